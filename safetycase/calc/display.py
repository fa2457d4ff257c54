"""Chooses the digits of every value, so that no figure contradicts a verdict or a band."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from safetycase.calc import reals
from safetycase.calc.figures import DIGITS, Figure, Side, figure
from safetycase.calc.lookups import Lookup
from safetycase.calc.reals import ONE, Real
from safetycase.calc.results import Comparison, Results
from safetycase.calc.statements import Definition
from safetycase.calc.terms import NAMED, Term
from safetycase.calc.tree import Number
from safetycase.calc.units import Unit
from safetycase.calc.values import Quantity, in_row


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


class Display:
    """A named value has one figure, wherever it is shown."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._tables = [f.table for f in results.functions.values() if isinstance(f, Lookup)]
        self._thresholds: dict[Term, list[Real]] = defaultdict(list)
        self._sides: dict[Term, Side] = {}
        self._figures: dict[tuple[Term, Unit, Side, int], Figure] = {}
        self.edges = cache(self._edges)
        for verdict in results.verdicts.values():
            nodes = verdict.check.relation.left, verdict.check.relation.right
            for index, row in enumerate(verdict.rows):
                for node in nodes:
                    self._keep_apart(in_row(verdict.working.values[node], index), row)
        self._typed = {
            in_row(result.value, 0).term: result.definition.expression.figure
            for result in results.named.values()
            if isinstance(result.definition, Definition)
            and isinstance(result.definition.expression, Number)
            and result.definition.unit is None
        }

    def _keep_apart(self, own: Quantity, row: Comparison) -> None:
        if reals.compare(row.left.value, row.right.value) == 0:
            self._sides[own.term] = own.side or row.right.side or row.left.side
        else:
            middle = (row.left.value + row.right.value) / 2
            self._thresholds[own.term].append(middle * row.left.unit.size / own.unit.size)

    def _edges(self, unit: Unit) -> list[Real]:
        """A figure must not step over the edge of a band, nor make a near certainty 1."""
        edges = [] if unit.dimension else [ONE / unit.size]
        for table in self._tables:
            if table.takes(unit):
                edges += [edge * table.unit.size / unit.size for edge in table.edges]
        return edges

    def figure(self, quantity: Quantity, digits: int = DIGITS) -> Figure:
        term, unit = quantity.term, quantity.unit
        if term.operation is NAMED and term in self._typed and self._typed[term].unit == unit:
            return self._typed[term]
        side = self._sides.get(term, quantity.side)
        key = term, unit, side, digits
        if key not in self._figures:
            thresholds = [*self.edges(unit), *self._thresholds.get(term, ())]
            self._figures[key] = figure(quantity.value, unit, side, thresholds, digits)
        return self._figures[key]

    def named(self, name: str) -> Figure | None:
        """None for what is not one number."""
        value = self._results.get(name)
        return (
            self.figure(value) if isinstance(value, Quantity) and value.value is not None else None
        )

    def compared(self, row: Comparison) -> tuple[Figure, Figure]:
        left, right = self.figure(row.left), self.figure(row.right)
        if reals.compare(left.value, right.value) == reals.compare(row.left.value, row.right.value):
            return left, right
        return side_by_side(row.left, row.right, self.edges(row.left.unit))
