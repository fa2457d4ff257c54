"""A case as a system of sympy equations: a symbol for each named value, and its formula."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from sympy import Integer, Rational, Symbol

from safetycase.audit.claims import Calculation, Claimed, Exact, NamedValue, Reading
from safetycase.audit.expressions import fault_trees, markov
from safetycase.audit.expressions.algebra import manageable, symbols_in
from safetycase.audit.expressions.conditions import Conditions
from safetycase.audit.expressions.evaluation import Precise
from safetycase.audit.expressions.lookups import lookups
from safetycase.audit.expressions.translation import row_by_row
from safetycase.audit.numbers.amounts import Amount, Expression, Rows, single
from safetycase.audit.numbers.specials import Bound
from safetycase.audit.numbers.units import Units
from safetycase.audit.report import NotCovered, Work
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import Call, Name, Node, Number
from safetycase.model.markov import MarkovModel
from safetycase.model.trees import FaultTreeEntry

STEPS_FOR_ONE = 1_000_000
_REASONS = {
    "percentile": "percentile() is estimated from samples",
    "mean": "mean() is estimated from samples",
}


@dataclass(frozen=True)
class Equation:
    expression: Expression | None  # None where the second channel has no formula
    uses: frozenset[Expression]
    guards: tuple[Expression, ...] = ()  # it has a value only while none of them is negative
    is_given: bool = False  # its formula holds no name


class Network(Conditions):
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, case = calculation, calculation.case
        self.units = Units(calculation.year, case.header.units)
        self.names: dict[str, Rows] = {}
        self.equations: dict[Expression, Equation] = {}  # each after all that it uses
        self.values: dict[Expression, Exact] = {}  # as the first channel has them, in base units
        self.bounded: set[Expression] = set()  # beneath the bounds that are taken as claimed
        self.reruns: dict[str, Callable[[], Rows]] = {}  # by function
        self._positions: dict[Expression, int] = {}
        self._guards: dict[Expression, None] = {}
        self._lookups = lookups(calculation.calibrations, self.units)
        self._trees = {str(entry.id): entry for entry in case.all(FaultTreeEntry)}
        self._models = {str(entry.id): entry for entry in case.all(MarkovModel)}
        self._tree = cache(lambda name: fault_trees.Tree(self._trees[name]))

    def number(self, node: Number) -> Amount:
        return self.units.typed(node)

    def name(self, name: str) -> Rows:
        if name not in self.names:
            raise NotCovered(f"it rests on {name}, which is not covered")
        return self.names[name]

    def texts(self, column: str) -> Sequence[str]:
        return self.calculation.texts(column)

    def labels(self, name: str) -> Sequence[str] | None:
        return self.calculation.labels.get(name)

    def one(self, name: str) -> Amount:
        return self.name(name).amounts[0]

    def symbol(self, name: str) -> Expression:
        """Of a name, or of a row such as `parts.rate[2]`."""
        self.name(name.partition("[")[0])
        return Symbol(str(name))

    def value_of(self, expression: Expression) -> Exact:
        if not symbols_in(expression) <= self.values.keys():
            raise NotCovered("it rests on an unknown")
        return Precise(Work(STEPS_FOR_ONE)).of(expression, self.values)

    def not_negative(self, expression: Expression) -> None:
        self._guards[expression] = None

    def read(self, reading: Reading) -> Amount:
        unit = self.units.one(reading.unit)
        return Amount(reading.number * unit.expression, unit.dimension)

    def other_call(self, call: Call) -> Rows:
        function, calculation = call.function, self.calculation
        part, _, owner = function.rpartition(" of ")
        if function in self.reruns:
            return self.reruns[function]()
        if function in self._lookups:
            return row_by_row(self._lookups[function], self.rows(call.operands[0]))
        if function == "count":
            counted = call.operands[0]
            length = isinstance(counted, Name) and len(self.labels(counted.name) or ())
            return single(Amount(Integer(length or len(self.rows(counted).amounts))))
        if call in calculation.bounds:
            return self._bound(call, calculation.bounds[call])
        if owner in self._trees and part in fault_trees.PARTS:
            found = self._tree(owner).result(
                part, lambda name: self.one(name).expression, False, self.values
            )
            return single(found)
        if owner in self._models and part in markov.PARTS:
            return single(markov.Model(self._models[owner], part).result(self.one))
        if part.startswith("sequence "):
            raise NotCovered("the tree stands in an Open-PSA file")
        raise NotCovered(_REASONS.get(function, f"it has no second form of '{function}'"))

    def _bound(self, call: Call, claimed: Claimed) -> Rows:
        if corner := self.calculation.corners.get(call):
            with suppress(NotCovered):
                ends = {
                    self.symbol(n): Rational(self.read(r).expression) for n, r in corner.items()
                }
                (whole,), is_column = self.rows(call.operands[0])
                at_corner = self.written_out(whole.expression, ends, ends)
                return Rows((Amount(Bound(at_corner), whole.dimension),), is_column)
        self.bounded |= self.symbols_named_in(call)
        rows = (self.read(row._replace(number=Rational(row.number))) for row in claimed.rows)
        return Rows(
            tuple(Amount(Bound(a.expression), a.dimension) for a in rows), claimed.is_column
        )

    def with_guards(self, node: Node) -> tuple[Rows, tuple[Expression, ...]]:
        self._guards.clear()
        rows = self.rows(node)
        known = ((guard, symbols_in(guard)) for guard in self._guards)
        return rows, tuple(guard for guard, used in known if used and used <= self.values.keys())

    def symbols_named_in(self, node: Node) -> frozenset[Expression]:
        rows = (self.names.get(name.name, Rows(())) for name in tree.names(node))
        found = (s for each in rows for a in each.amounts for s in symbols_in(a.expression))
        return frozenset(symbol for symbol in found if symbol in self.values)

    def define(self, value: NamedValue, rows: Rows | None, guards: tuple[Expression, ...]) -> None:
        """Later formulas start from the claimed value, so that a fault is reported only once."""
        formula, claimed, amounts = value.formula, value.claimed, []
        is_given = formula is None or not tree.names(formula)
        all_it_names = cache(lambda: self.symbols_named_in(formula) if formula else frozenset())
        guards_on = _by_row(guards) if claimed.is_column else None
        for index, reading in enumerate(claimed.rows):
            symbol = Symbol(f"{value.name}[{index + 1}]" if claimed.is_column else str(value.name))
            own = rows.amounts[index].expression if rows else None
            if reading.number is None and formula:
                if own is None:
                    return
                symbol = manageable(own)  # what rests on an unknown is written out where it is used
            elif reading.number is not None:
                if own is None or not (uses := symbols_in(own)) <= self.values.keys():
                    self.equations[symbol] = Equation(None, all_it_names(), is_given=is_given)
                else:
                    if guards_on is not None:
                        guards = tuple(g for s in (None, *uses) for g in guards_on.get(s, ()))
                    uses = uses.union(*map(symbols_in, guards))
                    limits = (*guards, *_limits(value, symbol))
                    self.equations[symbol] = Equation(own, frozenset(uses), limits, is_given)
                self.values[symbol] = self.read(reading).expression
                self._positions[symbol] = len(self._positions)
            amounts.append(Amount(symbol, self.units.one(reading.unit).dimension))
        self.names[value.name] = Rows(tuple(amounts), claimed.is_column)

    def beneath(self, roots: Iterable[Expression], stop: Collection[Any] = ()) -> list[Expression]:
        """The symbols that the roots rest on, each after those it uses; none below `stop`."""
        found = {s for root in roots for s in symbols_in(root) if s in self.equations}
        waiting = list(found)
        while waiting:
            if (symbol := waiting.pop()) not in stop:
                waiting += self.equations[symbol].uses - found
                found |= self.equations[symbol].uses
        return sorted(found, key=self._positions.__getitem__)

    def moving(self, roots: Iterable[Expression], inputs: Collection[Any]) -> list[Expression]:
        """Those of them that must be worked out again when the inputs change."""
        changed: dict[Expression, None] = {}
        for symbol in self.beneath(roots, inputs):
            if symbol in inputs or any(used in changed for used in self.equations[symbol].uses):
                changed[symbol] = None
                if symbol not in inputs and self.equations[symbol].expression is None:
                    raise NotCovered(f"it rests on {symbol.name}, which is not covered")
        return [symbol for symbol in changed if symbol not in inputs]

    def written_out(
        self, expression: Expression, inputs: Collection[Any], known: Mapping[Any, Any]
    ) -> Expression:
        """In the inputs, with `known` formulas put in for some of them."""
        formulas = dict(known)
        for symbol in self.moving([expression], inputs):
            own: Expression = self.equations[symbol].expression
            formulas[symbol] = manageable(own.xreplace(formulas))
        return manageable(expression.xreplace(formulas))


def _limits(value: NamedValue, symbol: Expression) -> Iterator[Expression]:
    if value.least is not None:
        yield symbol - value.least
    if value.most is not None:
        yield value.most - symbol


def _by_row(guards: Iterable[Expression]) -> dict[Expression | None, list[Expression]]:
    """Each under a row that it speaks of; under None those that concern every row."""
    found: dict[Expression | None, list[Expression]] = {}
    for guard in guards:
        rows = (symbol for symbol in symbols_in(guard) if symbol.name.endswith("]"))
        found.setdefault(min(rows, key=str, default=None), []).append(guard)
    return found
