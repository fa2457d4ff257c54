"""From a formula to its value: values put in, parts worked out, units converted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sympy import Rational

from safetycase.calc.derivation.conversions import factors, is_worth_showing, without_percent
from safetycase.calc.derivation.steps import Step
from safetycase.calc.evaluation.conditions import Choice, Conditional
from safetycase.calc.evaluation.display import Display
from safetycase.calc.evaluation.evaluator import Conversion, Evaluator, Function
from safetycase.calc.evaluation.formulas import Expansion
from safetycase.calc.evaluation.functions import Aggregate, Count
from safetycase.calc.graph.values import Column, Quantity, Value, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import DIGITS, Figure
from safetycase.calc.solving.solve import Solution
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Call, Cells, Name, Node, Number, Product, Relation, Row, Sum
from safetycase.findings import Place, Refusal
from safetycase.words import say

# By the digits of a case: how closely the figures of a line must give its result.
_TOLERANCE = {3: Rational(5, 1000), 4: Rational(1, 1000), DIGITS: Rational(2, 10 ** (DIGITS - 1))}
_MORE_DIGITS = (DIGITS, DIGITS + 2, DIGITS + 4, DIGITS + 7, 16, 24, 40, 80)
_JOINED: dict[str, tuple[type[Sum | Product], str]] = {"sum": (Sum, "+"), "product": (Product, "*")}
_MOST_WORKED = 3  # rows; more than these stand in a table


def is_long(value: Value | None) -> bool:
    return isinstance(value, Column) and len(value.rows) > _MOST_WORKED


def equals(shown: Figure) -> str:
    return "==" if shown.rounded is None else "≈"


class Chains:
    """For the nodes that one evaluator has worked out."""

    def __init__(self, working: Evaluator, display: Display, every_row: bool = False) -> None:
        self.working, self.display, self._every_row = working, display, every_row
        self._worked: dict[str, list[int]] = {}
        self._only: dict[str, int] = {}

    def within(self, working: Evaluator, value: Value, row: int | None) -> Chains:
        """For a part of a call, which may have no value in other rows than this one."""
        inner = Chains(working, self.display, self._every_row)
        inner._worked, inner._only = self._worked, dict(self._only)
        if isinstance(value, Column) and row is not None:
            inner._only[value.table] = row
        return inner

    def worked_rows(self, value: Value) -> list[tuple[int | None, str]]:
        """Those whose steps are shown, with their labels. One statement keeps to the same."""
        if not isinstance(value, Column):
            return [(None, "")]
        if (only := self._only.get(value.table)) is not None:
            return [(only, value.labels[only])]
        if self._every_row or not is_long(value):
            return list(enumerate(value.labels))
        if value.table not in self._worked:
            self._worked[value.table] = self.examples(value)
        return [(row, value.labels[row]) for row in self._worked[value.table]]

    def examples(self, value: Column, among: Sequence[bool] = ()) -> list[int]:
        """One row for each mix of units and of branches, since each has steps of its own."""
        values = (value, *self.working.values.values())
        columns = [v for v in values if isinstance(v, Column) and v.table == value.table]
        choices = (each.truth for each in self.working.details.values() if isinstance(each, Choice))
        truths = [v for v in choices if isinstance(v, Column) and v.table == value.table]
        best: dict[object, tuple[int, int]] = {}
        for row, cells in enumerate(zip(*(column.rows for column in columns), strict=True)):
            kind = *(c.unit for c in cells), *(truth.rows[row].value for truth in truths)
            rank = sum(c.value == 0 for c in cells), row  # a zero shows nothing
            if not among or among[row]:
                best[kind] = min(best.get(kind, rank), rank)
        return sorted(row for _, row in best.values())

    def figure_in(self, node: Node, row: int | None) -> Figure:
        return self.display.figure(self.quantity(node, row))

    def one_conversion_each(self, call: Call) -> list[Step]:
        """Of the rows that a call takes together: the first in each unit."""
        first = {c.before.unit: c for c in reversed(self.working.conversions.get(call, ()))}
        return self.conversion_lines(list(first.values())[::-1], call.place)

    def function_of(self, node: Node) -> Function | None:
        return self.working.scope.functions.get(node.function) if isinstance(node, Call) else None

    def is_long_total(self, node: Node) -> bool:
        """A sum or the like that has too many terms to be written out."""
        function = self.function_of(node)
        return (
            isinstance(node, Call)
            and isinstance(function, Aggregate)
            and not function.is_row_wise(node)
            and any(is_long(self.working.values.get(operand)) for operand in node.operands)
        )

    def formula_of(self, node: Node) -> Node | None:
        detail = self.working.details.get(node) if isinstance(node, Call) else None
        if isinstance(detail, Expansion) and not isinstance(detail, Solution):
            return detail.tree
        return None

    def stands_apart(self, node: Node) -> bool:
        """A call with a derivation of its own; other formulas use its result."""
        is_detailed = node in self.working.details and not self.formula_of(node)
        return is_detailed or self.is_long_total(node)

    def _is_conditional(self, node: Node) -> bool:
        return isinstance(node, Call) and isinstance(self.working.details.get(node), Conditional)

    def spelt_out(self, node: Node) -> Node:
        """With each formula function replaced by its formula."""
        if self.stands_apart(node):
            return node
        formula = self.formula_of(node)
        return self.spelt_out(formula) if formula else tree.with_children(node, self.spelt_out)

    def parts(self, node: Node) -> Iterator[Node]:
        """Operands before what uses them, as far as this chain goes."""
        if not (self.stands_apart(node) or isinstance(node, Row)):
            formula = self.formula_of(node)
            for child in (formula,) if formula else tree.children(node):
                yield from self.parts(child)
        yield node

    def quantity(self, node: Node, row: int | None) -> Quantity:
        return in_row(self.working.evaluate(node), row)

    def number(self, quantity: Quantity, place: Place, digits: int | None = None) -> Number:
        return Number(self.display.figure(quantity, digits), place)

    def with_values(self, node: Node, row: int | None, digits: int | None = None) -> Node:
        function = self.function_of(node)
        if isinstance(node, Name | Row) or self.stands_apart(node) or isinstance(function, Count):
            quantity = self.quantity(node, row)
            if quantity.value is not None:
                return self.number(quantity, node.place, digits)
            value = self.working.evaluate(node)
            if isinstance(node, Name) and isinstance(value, Column):
                return Name(node.name, node.place, value.labels[row or 0])
            if isinstance(node, Row) or self.is_long_total(node) or self._is_conditional(node):
                return node
        if formula := self.formula_of(node):
            return self.with_values(formula, row, digits)
        if isinstance(node, Cells):
            return self.with_values(node.operands[row or 0], None, digits)
        if (
            isinstance(node, Call)
            and isinstance(function, Aggregate)
            and not function.is_row_wise(node)
        ):
            return self._written_out(
                node, lambda part, index: self.with_values(part, index, digits)
            )
        return tree.with_children(node, lambda child: self.with_values(child, row, digits))

    def _written_out(self, call: Call, show: Callable[[Node, int | None], Node]) -> Node:
        operands: list[Node] = []
        for operand in call.operands:
            value = self.working.evaluate(operand)
            rows = range(len(value.rows)) if isinstance(value, Column) else [None]
            operands += [show(operand, index) for index in rows]
        if call.function not in _JOINED:
            return Call(call.function, tuple(operands), call.place)
        kind, sign = _JOINED[call.function]
        return (
            kind(tuple(operands), (sign,) * len(operands), call.place)
            if operands[1:]
            else operands[0]
        )

    def _with_parts(self, node: Node, row: int | None, digits: int) -> Node:
        """The outermost operation, with each operand worked out."""

        def worked_out(part: Node, index: int | None) -> Node:
            if isinstance(part, Number):
                return part
            quantity = self.quantity(part, index)
            if quantity.value is None:
                return self.with_values(part, index, digits)
            return self.number(quantity, part.place, digits)

        node = self._core(node)
        function = self.function_of(node)
        if (
            self.stands_apart(node)
            or isinstance(node, Name | Row | Cells)
            or isinstance(function, Count)
        ):
            return self.with_values(node, row, digits)
        if (
            isinstance(node, Call)
            and isinstance(function, Aggregate)
            and not function.is_row_wise(node)
        ):
            return self._written_out(node, worked_out)
        return tree.with_children(node, lambda child: worked_out(child, row))

    def _reproducing(self, write: Callable[[int], Node], exact: Quantity) -> Node:
        return self._with_enough_digits(write, exact)[1]

    def digits_for(self, write: Callable[[int], Node], exact: Quantity) -> int:
        return self._with_enough_digits(write, exact)[0]

    def _with_enough_digits(
        self, write: Callable[[int], Node], exact: Quantity
    ) -> tuple[int, Node]:
        """So that the figures give the result, as `1 - 0.99999` would not."""
        fewest = self.display.digits
        for digits in (*range(fewest, DIGITS), *_MORE_DIGITS):
            written = write(digits)
            if exact.value is None or not _is_rounded(written):
                break
            try:
                again = in_row(Evaluator(self.working.scope).evaluate(written), None).to(exact.unit)
            except Refusal:
                continue
            if abs(reals.add(again.value, -exact.value)) <= abs(exact.value) * _TOLERANCE[fewest]:
                break
        return digits, written

    def working_lines(
        self, subject: Node, node: Node, row: int | None, sign: str = "==", continues: bool = False
    ) -> list[Step]:
        """The lines between a formula and its last conversion; none repeats the one before.

        `continues` says that the formula stands directly above, so `subject` is not repeated.
        """
        exact, steps, before = self.quantity(node, row), [], plain(self.spelt_out(node))
        inner = [part for part in dict.fromkeys(self.parts(node)) if part is not self._core(node)]
        for label, write in ((say("Values"), self.with_values), (say("Parts"), self._with_parts)):
            line = self._reproducing(partial(write, node, row), exact)
            if (text := plain(line)) != before and not isinstance(line, Number):
                shown = "≈" if sign == "==" and _is_rounded(line) else sign
                steps.append(Step(label, None if continues else subject, shown, line))
                continues = sign == "=="
            before = text
            if converted := self.conversion_lines(self._conversions(inner, row), node.place):
                steps += converted
                continues, inner = False, []
        return steps

    def last_conversions(self, node: Node, row: int | None) -> list[Conversion]:
        return self._conversions([self._core(node)], row)

    def _core(self, node: Node) -> Node:
        formula = self.formula_of(node)
        return self._core(formula) if formula else node

    def _conversions(self, parts: Sequence[Node], row: int | None) -> list[Conversion]:
        """For a single value, those of all the rows that it sums up."""
        return [
            conversion
            for part in parts
            if not self.stands_apart(part)
            for conversion in self.working.conversions.get(part, ())
            if row is None or conversion.row in (None, row)
        ]

    def conversion_lines(self, conversions: Sequence[Conversion], place: Place) -> list[Step]:
        steps: dict[str, Step] = {}
        for conversion in conversions:
            if not is_worth_showing(conversion.before, conversion.after):
                continue
            before, after = without_percent(conversion.before), conversion.after
            operands = (self.number(before, place), *factors(before.unit, after.unit, place))
            left = Product(operands, ("*",) * len(operands), place) if operands[1:] else operands[0]
            right = self.number(after, place)
            sign = "≈" if _is_rounded(left) else equals(right.figure)
            steps.setdefault(
                plain(left), Step(say("Conversion"), left, sign, right, role="conversion")
            )
        return list(steps.values())

    def relation_with_values(self, relation: Relation, row: int | None) -> Step:
        left, right = (
            self._reproducing(partial(self.with_values, side, row), self.quantity(side, row))
            for side in (relation.left, relation.right)
        )
        return Step(say("Values"), left, relation.sign, right)


def _is_rounded(node: Node) -> bool:
    return any(isinstance(n, Number) and n.figure.rounded is not None for n in tree.walk(node))
