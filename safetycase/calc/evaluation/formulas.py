"""Functions written in the language itself, so that their derivation shows the formula."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Self

from safetycase.calc.evaluation.evaluator import Evaluator, Function, describe
from safetycase.calc.graph.terms import Bounds, is_lenient
from safetycase.calc.graph.values import Column, Quantity, Value, in_row, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.reals import ONE
from safetycase.calc.numbers.units import TIME, Unit, Vocabulary
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.parser import parse_value
from safetycase.calc.syntax.tree import Call, Name, Node
from safetycase.findings import Place, Refusal, Source
from safetycase.model.text import Text

_DEEPEST_CALLS = 3


@dataclass(frozen=True)
class Argument:
    """What an argument must be. No argument of a formula is negative."""

    wanted: str
    time_power: int | None = 0  # None for any dimension
    at_most_one: bool = False
    whole: bool = False
    fits: Callable[[Unit], bool] | None = None  # in place of `time_power`

    def admits(self, quantity: Quantity) -> bool:
        if self.fits:
            return self.fits(quantity.unit)
        if self.time_power is None:
            return True
        if self.time_power == -1:
            return quantity.unit.is_rate
        return quantity.unit.dimension == ({(TIME, 1)} if self.time_power else set())

    def contains(self, quantity: Quantity) -> bool:
        if quantity.value is None:
            return True
        if self.whole and not (quantity.value * quantity.unit.size).is_Integer:
            return False
        too_large = self.at_most_one and reals.compare(quantity.value * quantity.unit.size, ONE) > 0
        return reals.sign(quantity.value) >= 0 and not too_large


RATE = Argument("a rate", -1)
DURATION = Argument("a time", 1)
NUMBER = Argument("a plain number")
FRACTION = Argument("a number from 0 to 1", at_most_one=True)
AMOUNT = Argument("a quantity", None)


@dataclass(frozen=True)
class Expansion:
    tree: Node


def template(formula: str, place: Place, arguments: Mapping[str, Node] | None = None) -> Node:
    """One of our own formulas, with trees put in for its names. Faults point to `place`."""

    def fill(node: Node) -> Node:
        if isinstance(node, Name) and arguments and node.name in arguments:
            return arguments[node.name]
        return replace(tree.with_children(node, fill), place=place)

    return fill(_parsed(formula))


@cache
def _parsed(formula: str) -> Node:
    return parse_value(Text(formula, Place(Source(Path(), formula))), Vocabulary())[0]


class Formula(Function):
    def __init__(self, name: str, meaning: str, body: str, **kinds: Argument) -> None:
        self.meaning, self.body, self.kinds = meaning, body, kinds
        self.usage = f"{name}({', '.join(kinds)})"
        self.arguments = len(kinds), len(kinds)
        self.name, self._side = name, Side.NEAREST
        self._result: tuple[Argument, str] = AMOUNT, ""

    def giving(self, kind: Argument, hint: str) -> Self:
        """For arguments that are each of the right kind, but may not suit each other."""
        self._result = kind, hint
        return self

    def rounding(self, side: Side) -> Self:
        """For a result that is a bound."""
        self._side = side
        return self

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        if _nesting(call, evaluator) > _DEEPEST_CALLS:
            message = f"formulas are nested more than {_DEEPEST_CALLS} deep"
            raise Refusal("too-complex", message, call.place, "Give the inner results names.")
        require_kinds(self, self.kinds, call, evaluator)
        expansion = template(
            self.body, call.place, dict(zip(self.kinds, call.operands, strict=True))
        )
        evaluator.details[call] = Expansion(expansion)
        value, (kind, hint) = evaluator.evaluate(expansion), self._result
        if wrong := next((row for row in rows_of(value) if not kind.admits(row)), None):
            message = f"{self.name}() must give {kind.wanted}, not {describe(expansion, wrong)}"
            raise Refusal("unit-mismatch", message, call.place, hint)
        guard_kinds(self.kinds, call, evaluator, value)
        rows = tuple(replace(row, side=self._side or row.side) for row in rows_of(value))
        return replace(value, rows=rows) if isinstance(value, Column) else rows[0]


def require_kinds(
    function: Function, kinds: Mapping[str, Argument], call: Call, evaluator: Evaluator
) -> None:
    for (name, kind), operand in zip(kinds.items(), call.operands, strict=True):
        for quantity in rows_of(evaluator.evaluate(operand)):
            if kind.admits(quantity) and (is_lenient() or kind.contains(quantity)):
                continue
            code = "out-of-domain" if kind.admits(quantity) else "unit-mismatch"
            wanted = kind.wanted + " that is not negative" * (
                code == "out-of-domain" and not kind.at_most_one
            )
            message = f"'{name}' must be {wanted}, not {describe(operand, quantity)}"
            raise Refusal(code, message, operand.place, f"Write {function.usage}.")


def guard_kinds(
    kinds: Mapping[str, Argument], call: Call, evaluator: Evaluator, result: Value
) -> None:
    """Holds samples, margins and proofs to the ranges that `require_kinds` asks for."""
    for kind, operand in zip(kinds.values(), call.operands, strict=True):
        bounds = Bounds(0, 1) if kind.at_most_one else Bounds(whole=kind.whole)
        for index, row in enumerate(rows_of(result)):
            given = in_row(evaluator.evaluate(operand), index)
            row.term.guard(given.term, bounds, given.unit.size)


def _nesting(node: Node, evaluator: Evaluator) -> int:
    function = evaluator.scope.functions.get(node.function) if isinstance(node, Call) else None
    inner = max((_nesting(child, evaluator) for child in tree.children(node)), default=0)
    return inner + isinstance(function, Formula)
