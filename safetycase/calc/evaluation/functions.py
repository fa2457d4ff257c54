"""The general functions of the language."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sympy import Integer, Rational

from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.conditions import If
from safetycase.calc.evaluation.evaluator import Evaluator, Function, common_side
from safetycase.calc.evaluation.selections import LookUpRow, count_where, filtered
from safetycase.calc.evaluation.series import over_index
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax.tree import Call, Name, Node, Over, Where
from safetycase.findings import Refusal


@dataclass
class RowWise(Function):
    """A function of one value, applied to each row of a column."""

    usage: str
    compute: Callable[[Evaluator, Call, Quantity], Quantity]

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        return evaluator.row_by_row(call, call.operands, lambda x: self.compute(evaluator, call, x))


@dataclass
class Aggregate(Function):
    """A function of all its arguments and all their rows."""

    usage: str
    compute: Callable[[Evaluator, Call, Sequence[Node], Sequence[Quantity]], Quantity]
    row_wise_with_several: bool = False
    arguments = (1, None)

    def is_row_wise(self, call: Call) -> bool:
        return self.row_wise_with_several and len(call.operands) > 1

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        nodes = call.operands
        if isinstance(nodes[0], Where):
            return filtered(call, nodes[0], self.compute, evaluator)
        if isinstance(nodes[0], Over):
            return over_index(call, nodes[0], self.compute, evaluator)
        if self.is_row_wise(call):
            return evaluator.row_by_row(
                call, nodes, lambda *q: self.compute(evaluator, call, nodes, q)
            )
        rows = [(node, row) for node in nodes for row in rows_of(evaluator.evaluate(node))]
        if not rows:
            hint = "Give the table at least one row."
            raise Refusal("bad-argument", f"{call.function}() of no rows", call.place, hint)
        return self.compute(evaluator, call, *zip(*rows, strict=True))


class Count(Function):
    usage = "count(table)"

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        operand = call.operands[0]
        if isinstance(operand, Where):
            return count_where(call, operand, evaluator)
        rows = evaluator.scope.rows_in(operand.name) if isinstance(operand, Name) else None
        if rows is None:
            value = evaluator.evaluate(operand)
            if not isinstance(value, Column):
                message = "count() takes a table or a column"
                raise Refusal("bad-argument", message, operand.place, f"Write {self.usage}.")
            rows = len(value.rows)
        return Quantity(Term(Integer(rows)))


@dataclass
class Counting(Function):
    """A function of whole numbers, which neither rises nor falls throughout."""

    usage: str
    operation: terms.Operation
    arguments: tuple[int, int | None] = (1, 1)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        def compute(*given: Quantity) -> Quantity:
            role = f"an argument of {call.function}()"
            pairs = zip(call.operands, given, strict=True)
            counts = (evaluator.plain_number(call, node, x, role).term for node, x in pairs)
            return Quantity(terms.apply(self.operation, *counts))

        return evaluator.row_by_row(call, call.operands, compute)


def _aligned(
    operation: terms.Operation, verb: str
) -> Callable[[Evaluator, Call, Sequence[Node], Sequence[Quantity]], Quantity]:
    def compute(
        evaluator: Evaluator, call: Call, nodes: Sequence[Node], quantities: Sequence[Quantity]
    ) -> Quantity:
        aligned = evaluator.in_one_unit(call, nodes, quantities, verb)
        term = terms.apply(operation, *(quantity.term for quantity in aligned))
        return Quantity(term, aligned[0].unit, common_side(q.side for q in aligned))

    return compute


def _abs(_: Evaluator, __: Call, x: Quantity) -> Quantity:
    temperatures.refuse_celsius(x, "abs()")
    side = Side(x.side * reals.sign(x.value)) if x.value is not None else Side.NEAREST
    return Quantity(terms.apply(terms.MAX, x.term, terms.negated(x.term)), x.unit, side)


def _sqrt(evaluator: Evaluator, call: Call, x: Quantity) -> Quantity:
    return evaluator.power(call, call.operands, x, Quantity(Term(Rational(1, 2))))


def _rising(compute: Callable[[Term], Term]) -> Callable[[Evaluator, Call, Quantity], Quantity]:
    def of_plain_number(evaluator: Evaluator, call: Call, x: Quantity) -> Quantity:
        x = evaluator.plain_number(call, call.operands[0], x, f"the argument of {call.function}()")
        return Quantity(compute(x.term), PLAIN, x.side)

    return of_plain_number


def _logarithm(base: int) -> Callable[[Term], Term]:
    return lambda x: terms.scaled(terms.apply(terms.LN, x), 1 / reals.logarithm(Integer(base)))


def _ceil(x: Term) -> Term:
    return terms.negated(terms.apply(jumps.FLOOR, terms.negated(x)))


GENERAL: dict[str, Function] = {
    "sum": Aggregate("sum(column)", _aligned(terms.ADD, "add")),
    "product": Aggregate("product(column)", lambda e, call, _, q: e.multiplied(call, q)),
    "min": Aggregate("min(column) or min(a, b)", _aligned(terms.MIN, "compare"), True),
    "max": Aggregate("max(column) or max(a, b)", _aligned(terms.MAX, "compare"), True),
    "count": Count(),
    "abs": RowWise("abs(x)", _abs),
    "sqrt": RowWise("sqrt(x)", _sqrt),
    "exp": RowWise("exp(x)", _rising(lambda x: terms.apply(terms.EXP, x))),
    "ln": RowWise("ln(x)", _rising(lambda x: terms.apply(terms.LN, x))),
    "log10": RowWise("log10(x)", _rising(_logarithm(10))),
    "log2": RowWise("log2(x)", _rising(_logarithm(2))),
    "floor": RowWise("floor(x)", _rising(lambda x: terms.apply(jumps.FLOOR, x))),
    "ceil": RowWise("ceil(x)", _rising(_ceil)),
    "factorial": Counting("factorial(n)", jumps.FACTORIAL),
    "binomial": Counting("binomial(n, k)", jumps.BINOMIAL, (2, 2)),
    "if": If(),
    "lookup": LookUpRow(),
}
