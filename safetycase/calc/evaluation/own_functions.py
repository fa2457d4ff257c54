"""The case's own functions. A call stands for the formula with its arguments put in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import Expansion
from safetycase.calc.graph.values import Value
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.forms import put_in
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import FunctionDefinition
from safetycase.calc.syntax.tree import Call, Local, Node
from safetycase.findings import Refusal

MOST_PARTS = 2_000
DEEPEST = 40

Arguments: TypeAlias = "Mapping[str, tuple[Node, Arguments]]"


class OwnFunction(Function):
    def __init__(self, definition: FunctionDefinition) -> None:
        formula = definition.body.formula
        if formula is None:
            raise ValueError("the function has not been read")
        self.definition, self.formula, self.names = definition, formula, definition.body.arguments
        self.usage = f"{definition.name}({', '.join(self.names)})"
        self.arguments = len(self.names), len(self.names)
        self.meaning = definition.remark or plain(formula, 200)

    @property
    def head(self) -> Call:
        place = self.definition.place
        return Call(self.definition.name, tuple(Local(each, place) for each in self.names), place)

    @property
    def written(self) -> str:
        return f"{self.usage} = {plain(self.formula)}"

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        for parts, depth in enumerate(_depths(call), 1):
            if parts > MOST_PARTS or depth > DEEPEST:
                limit = f"is nested over {DEEPEST} deep" if depth > DEEPEST else "is too long"
                message = f"written out, this call of {call.function}() {limit}"
                raise Refusal("too-complex", message, call.place, "Give inner results names.")
        evaluator.spend(parts, call)
        for operand in call.operands:
            evaluator.evaluate(operand)
        expansion = put_in(self.formula, dict(zip(self.names, call.operands, strict=True)))
        evaluator.details[call] = Expansion(expansion)
        try:
            return evaluator.evaluate(expansion)
        except Refusal as refusal:
            found = refusal.finding
            message = f"{found.message}, in {self.usage} at {self.definition.place.brief}"
            raise Refusal(found.code, message, call.place, found.hint) from None


def _depths(call: Call) -> Iterator[int]:
    """Of each part that it has once all own functions in it are written out."""
    waiting: list[tuple[Node, Arguments, int]] = [(call, {}, 0)]
    while waiting:
        node, given, depth = waiting.pop()
        yield depth
        if isinstance(node, Local) and node.name in given:
            waiting.append((*given[node.name], depth))
        elif isinstance(node, Call) and node.body and node.body.formula:
            pairs = zip(node.body.arguments, node.operands, strict=False)
            waiting.append((node.body.formula, {n: (x, given) for n, x in pairs}, depth + 1))
        else:
            waiting += [(child, given, depth + 1) for child in tree.children(node)]
