"""Chooses the digits of every value, so that no figure contradicts a verdict or a band."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache, cached_property

from safetycase.calc.evaluation.lookups import Lookup
from safetycase.calc.evaluation.results import Comparison, Results, Verdict
from safetycase.calc.evaluation.sides import harder_sides, limit_in, pulls
from safetycase.calc.graph.terms import NAMED, Term
from safetycase.calc.graph.values import Quantity, in_row, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import DIGITS, Figure, Side, figure
from safetycase.calc.numbers.reals import ONE, Real
from safetycase.calc.numbers.units import Unit
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Cells, Name, Number


def side_by_side(
    left: Quantity, right: Quantity, thresholds: Sequence[Real] = ()
) -> tuple[Figure, Figure]:
    """Two values in one unit, with figures that compare as they do."""
    if reals.compare(left.value, right.value) == 0:
        same = figure(left.value, left.unit, right.side or left.side, thresholds)
        return same, same
    between = [*thresholds, (left.value + right.value) / 2]
    first, second = (figure(q.value, q.unit, q.side, between) for q in (left, right))
    return first, second


def _size(quantity: Quantity) -> Hashable:
    return quantity.value * quantity.unit.size, quantity.unit.dimension


class Display:
    """A named value has one figure, wherever it is shown."""

    def __init__(self, results: Results, ceilings: Sequence[Figure] = ()) -> None:
        """`ceilings` are further edges of bands, such as those of a risk matrix."""
        self._results, self._ceilings, self.digits = results, ceilings, results.program.digits
        self._leanings: dict[Hashable, set[Side]] = defaultdict(set)  # towards the other side
        self._tied: set[Hashable] = set()  # with fewer digits one would pass the other
        self._tables = [f.table for f in results.functions.values() if isinstance(f, Lookup)]
        # By value, so that every other name for a checked value keeps clear of its limit too.
        self._thresholds: dict[Hashable, set[Real]] = defaultdict(set)
        self._sides: dict[Term, Side] = {}  # of the formulas in checks
        self._ties: dict[Hashable, Side] = {}  # of values that a check finds equal
        self._figures: dict[tuple[Term, Unit, Side, int], Figure] = {}
        self.edges = cache(self._edges)
        for verdict in results.verdicts.values():
            for index in range(len(verdict.rows)):
                self._keep_apart(verdict, index)
        self._typed = {
            in_row(result.value, 0).term: result.definition.expression.figure
            for result in results.named.values()
            if isinstance(result.definition, Definition)
            and isinstance(result.definition.expression, Number)
            and result.definition.unit is None
        }

    def _keep_apart(self, verdict: Verdict, index: int) -> None:
        relation, row = verdict.check.relation, verdict.rows[index]
        both, shared = (row.left, row.right), None
        if reals.compare(row.left.value, row.right.value) == 0:
            limit = limit_in(relation, self._results.program)
            shared = both[limit].side or both[1 - limit].side
        middle = (row.left.value + row.right.value) / 2 * row.left.unit.size
        way = Side(("<" in relation.sign) - (">" in relation.sign))
        nodes, leans = (relation.left, relation.right), (way, Side(-way))
        for node, compared, lean in zip(nodes, both, leans, strict=True):
            own = in_row(verdict.working.values[node], index)
            self._leanings[_size(own)].add(lean)
            if not isinstance(node, Name):
                self._sides[own.term] = compared.side
            if shared is None:
                self._thresholds[_size(own)].add(middle)
            elif shared:
                self._ties.setdefault(_size(own), shared)
            if shared is not None:
                self._tied.add(_size(own))

    def _edges(self, unit: Unit) -> list[Real]:
        """A figure must not step over the edge of a band, nor make a near certainty 1."""
        edges = [] if unit.dimension else [ONE / unit.size]
        for table in self._tables:
            if table.takes(unit):
                edges += [edge * table.unit.size / unit.size for edge in table.edges]
        return edges

    @cached_property
    def _inputs(self) -> dict[Term, bool]:
        """Each with whether the case states it as a figure."""
        return {
            row.term: isinstance(given.expression, Number | Cells)
            for result in self._results.named.values()
            if isinstance(given := result.definition, Definition)
            and (given.kind != "result" or given.assumptions)
            for row in rows_of(result.value)
        }

    def _digits_of(self, quantity: Quantity, asked: int | None) -> int:
        """An input keeps its digits, or it could seem to lie outside its own margin."""
        digits = asked or self.digits
        if digits >= DIGITS:
            return digits
        is_stated = self._inputs.get(quantity.term)
        is_kept = is_stated or (is_stated is not None and digits == self.digits)
        return DIGITS if is_kept or _size(quantity) in self._tied else digits

    def figure(self, quantity: Quantity, digits: int | None = None) -> Figure:
        term, unit = quantity.term, quantity.unit
        if term.operation is NAMED and term in self._typed and self._typed[term].unit == unit:
            return self._typed[term]
        tie = self._ties.get(_size(quantity)) if self._ties else None
        side = tie or self._sides.get(term, quantity.side)
        digits = self._digits_of(quantity, digits)
        if digits < DIGITS and not side:  # coarser figures must not show more room than there is
            leanings = self._leanings.get(_size(quantity), ())
            side = next(iter(leanings)) if len(leanings) == 1 else side
        key = term, unit, side, digits
        if key not in self._figures:
            apart = (middle / unit.size for middle in self._thresholds.get(_size(quantity), ()))
            thresholds = [*self.edges(unit), *apart]
            if is_brief := digits < DIGITS:
                alike = (each for each in self._ceilings if each.unit.dimension == unit.dimension)
                thresholds += [each.value * each.unit.size / unit.size for each in alike]
            self._figures[key] = figure(quantity.value, unit, side, thresholds, digits, is_brief)
        return self._figures[key]

    def admits(self, quantity: Quantity, shown: Figure) -> bool:
        """Whether another case's figure for a value agrees with this one's verdicts and bands."""
        size, unit = _size(quantity), quantity.unit
        apart = (middle / unit.size for middle in self._thresholds.get(size, ()))
        return size not in self._tied and all(
            reals.compare(shown.value, each) == reals.compare(quantity.value, each)
            for each in (*self.edges(unit), *apart)
        )

    def named(self, name: str) -> Figure | None:
        """None for what is not one number."""
        value = self._results.get(name)
        return (
            self.figure(value) if isinstance(value, Quantity) and value.value is not None else None
        )

    def in_rule(self, verdict: Verdict, name: str) -> Figure | None:
        """One number in a rule's condition, never laxer, whatever else that name is."""
        relation, value = verdict.check.relation, self._results.get(name)
        if not isinstance(value, Quantity):
            return None
        sides = zip((relation.left, relation.right), harder_sides(relation), strict=True)
        ways = {way for each in sides for node, way in pulls(*each) if node.name == name}
        side = ways.pop() if len(ways) == 1 else Side.NEAREST
        return self.figure(replace(value, side=side or value.side))

    def compared(self, row: Comparison) -> tuple[Figure, Figure]:
        left, right = self.figure(row.left), self.figure(row.right)
        if reals.compare(left.value, right.value) == reals.compare(row.left.value, row.right.value):
            return left, right
        return side_by_side(row.left, row.right, self.edges(row.left.unit))
