"""Evaluates a whole program, in whatever order it was written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sympy import Rational

from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.evaluator import Conversion, Evaluator, common_side, describe
from safetycase.calc.evaluation.program import Program
from safetycase.calc.evaluation.resolving import Resolver
from safetycase.calc.evaluation.results import Result, Results
from safetycase.calc.evaluation.sides import Sides
from safetycase.calc.evaluation.verdicts import hold_against_printed, judge
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check, Definition, Unknown
from safetycase.findings import Refusal

_LARGEST = Rational(10**300)


class Runner:
    def __init__(self, program: Program) -> None:
        self.program, self.results = program, Results(program)
        self.resolver = Resolver(self.results)
        self.finished: set[str] = set()
        self.sides = Sides(program)

    def run(self) -> Results:
        """All but the definitions on demand that nothing uses; `require` evaluates those."""
        program, results = self.program, self.results
        for name, definition in list(program.definitions.items()):
            if isinstance(definition, Unknown) or not definition.on_demand:
                self.require(name)
        for own in program.own_functions.values():
            self._look_over(own.definition.name, own.formula)
        for check in program.checks:
            if (uses := self.ready(check.relation)) is not None:
                with program.findings.catching():
                    results.verdicts[check] = judge(check, uses, results)
        for stated in program.stated:
            _, sound = self.resolver.names_in(stated.printed)
            if self.ready(stated.subject) is not None and sound:
                with program.findings.catching():
                    results.deviations[stated] = hold_against_printed(stated, results, self.sides)
        return results

    def _look_over(self, name: str, formula: tree.Node) -> None:
        """A function that nothing calls is still shown, so its names must exist."""
        with self.program.findings.catching():
            if self.ready(formula) is not None:
                for call in (each for each in tree.walk(formula) if isinstance(each, tree.Call)):
                    Evaluator(self.results).function_for(call)
                return
        self.program.broken.add(name)

    def settle(self, check: Check) -> bool | None:
        """Add a check after the run. None, and no check, where a side has no number."""
        uses = self.ready(check.relation)
        if uses is None or not all(is_known(v) for n in uses if (v := self.results.get(n))):
            return None
        with self.program.findings.catching():
            self.results.verdicts[check] = judge(check, uses, self.results)
            self.program.add(check)
            return self.results.verdicts[check].holds
        return None

    def ready(self, expression: tree.Node) -> tuple[str, ...] | None:
        """The names in an expression, once all of them have a value."""
        uses, sound = self.resolver.names_in(expression)
        for name in uses:
            self.require(name)
        return uses if sound and self._available(uses) else None

    def _available(self, names: Iterable[str]) -> bool:
        return not any(map(self.program.is_broken, names))

    def require(self, name: str) -> None:
        """Depth first without recursion, since a chain may be thousands long."""
        path: dict[str, tuple[tuple[str, ...], Iterator[str]]] = {}
        self._enter(name, path)
        while path:
            current = next(reversed(path))
            uses, remaining = path[current]
            following = next(remaining, None)
            if following is None:
                del path[current]
                self._finish(current, uses)
            elif following in path:
                self._report_cycle(list(path)[list(path).index(following) :])
            else:
                self._enter(following, path)

    def _enter(self, name: str, path: dict[str, tuple[tuple[str, ...], Iterator[str]]]) -> None:
        definition = None if name in self.finished else self.program.find(name)
        if definition is None:
            return
        uses: tuple[str, ...] = ()
        if isinstance(definition, Definition):
            uses, sound = self.resolver.names_in(definition.expression)
            if not sound:
                self.program.broken.add(name)
        path[name] = uses, iter(uses)

    def _report_cycle(self, cycle: list[str]) -> None:
        if self._available(cycle):
            shown = cycle if len(cycle) <= 20 else [*cycle[:10], "…", *cycle[-10:]]
            message = f"'{cycle[0]}' depends on itself: {' → '.join([*shown, cycle[0]])}"
            hint = "Give one of them a value, or declare it 'unknown' and use solve()."
            self.program.findings.error(
                "cycle", message, self.program.definitions[cycle[0]].place, hint
            )
        self.program.broken.update(cycle)

    def _finish(self, name: str, uses: tuple[str, ...]) -> None:
        self.finished.add(name)
        definition = self.program.definitions[name]
        if self._available((name, *uses)):
            with self.program.findings.catching():
                self.results.named[name] = self._evaluate(definition, uses)
        if name not in self.results.named:
            self.program.broken.add(name)

    def _evaluate(self, definition: Definition | Unknown, uses: tuple[str, ...]) -> Result:
        working = Evaluator(self.results)
        if isinstance(definition, Unknown):
            return Result(definition, Quantity(Term(None), definition.unit), working)
        value = working.evaluate(definition.expression)
        rows, conversions = [], []
        used = {name: _side_of(self.results.get(name)) for name in uses}
        sides: dict[Side, Side] = {}  # once for all rows that are alike
        for index, row in enumerate(rows_of(value)):
            if row.side not in sides:
                sides[row.side] = self.sides.rounding(definition, row, used)
            named = self._named(definition, row, sides[row.side])
            is_other = named.unit.size != row.unit.size or named.unit.zero != row.unit.zero
            if is_other and row.value is not None:
                conversions.append(
                    Conversion(row, named, index if isinstance(value, Column) else None)
                )
            rows.append(named)
        self.program.findings.add(*working.notes)
        value = replace(value, rows=tuple(rows)) if isinstance(value, Column) else rows[0]
        if definition.accept:
            definition.accept(value)
        return Result(definition, value, working, uses, tuple(conversions))

    def _named(self, definition: Definition, quantity: Quantity, side: Side) -> Quantity:
        unit = quantity.unit if definition.unit is None else definition.unit
        if unit.dimension != quantity.unit.dimension:
            message = f"{describe(definition.expression, quantity)} cannot be shown in {unit or 1}"
            hint = f"'in' converts within one dimension, and {unit or 1} is {unit.kind}."
            raise Refusal("unit-mismatch", message, definition.expression.place, hint)
        if definition.unit is not None and temperatures.is_thermal(quantity):
            with temperatures.refusing_at(definition.expression.place):
                unit = temperatures.shown_in(quantity, unit)
        term = terms.apply(terms.NAMED, quantity.to(unit).term)
        if term.value is not None and reals.sign(term.value) and not _in_range(abs(term.value)):
            message = f"'{definition.name}' lies outside 1e-300 to 1e300"
            raise Refusal("out-of-range", message, definition.place, "Check the exponents.")
        if definition.bounds:
            term.guard(term.operands[0], definition.bounds, unit.size)
        return Quantity(term, unit, side)


def _side_of(value: Value | None) -> Side:
    return common_side(row.side for row in rows_of(value)) if value else Side.NEAREST


def _in_range(size: reals.Real) -> bool:
    if size.is_Rational and abs(size.p.bit_length() - size.q.bit_length()) < 900:
        return True
    return bool(1 / _LARGEST <= size <= _LARGEST)
