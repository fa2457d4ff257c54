"""From a parsed formula to sympy expressions. No text of the author's is ever run."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sympy import Integer, Rational, exp

from safetycase.audit.expressions.algebra import root_of
from safetycase.audit.expressions.formulas import FORMULAS, Formula
from safetycase.audit.numbers.amounts import (
    Amount,
    Expression,
    Rows,
    common_dimension,
    product,
    single,
    total,
)
from safetycase.audit.numbers.jumps import Provided
from safetycase.audit.numbers.specials import Largest, Ln, RoundedDown, Smallest
from safetycase.audit.report import Disagreement
from safetycase.calc.syntax.tree import (
    Call,
    Cells,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Relation,
    Sum,
    is_blank,
)


def _extreme(function: Any, amounts: Sequence[Amount]) -> Amount:
    expression = function(*(each.expression for each in amounts))
    return Amount(expression if amounts[1:] else amounts[0].expression, common_dimension(amounts))


_OF_ONE: dict[str, Callable[[Amount], Amount]] = {
    "abs": lambda x: _extreme(Largest, [x, -x]),
    "sqrt": lambda x: x.to_the(Rational(1, 2)),
    "exp": lambda x: Amount(exp(x.plain())),
    "ln": lambda x: Amount(Ln(x.plain())),
    "log10": lambda x: Amount(Ln(x.plain()) / Ln(Integer(10))),
    "log2": lambda x: Amount(Ln(x.plain()) / Ln(Integer(2))),
    "rounded down": lambda x: Amount(RoundedDown(x.expression), x.dimension),
}
OF_ALL: dict[str, Callable[[Sequence[Amount]], Amount]] = {
    "sum": total,
    "product": product,
    "min": partial(_extreme, Smallest),
    "max": partial(_extreme, Largest),
}


def row_by_row(compute: Callable[..., Amount], *operands: Rows) -> Rows:
    lengths = {len(each.amounts) for each in operands if each.is_column}
    if len(lengths) > 1:
        raise Disagreement("its columns differ in length")
    rows = (
        compute(*(each.amounts[row if each.is_column else 0] for each in operands))
        for row in range(max(lengths, default=1))
    )
    return Rows(tuple(rows), bool(lengths))


def _difference(left: Amount, right: Amount) -> Amount:
    return left - right


class Translator(ABC):
    is_in_a_branch = False  # what it asks of its arguments then counts only where it is taken

    @abstractmethod
    def number(self, node: Number) -> Amount: ...

    @abstractmethod
    def name(self, name: str) -> Rows: ...

    @abstractmethod
    def other_call(self, call: Call) -> Rows:
        """A function that depends on the case. Raises `NotCovered` for one that is not known."""

    @abstractmethod
    def value_of(self, expression: Expression) -> Any: ...

    @abstractmethod
    def not_negative(self, expression: Expression) -> None:
        """Is told what must not be negative, if the formula is to have a value."""

    def of_all_rows(self, function: str, operands: Sequence[Rows]) -> Amount:
        return OF_ALL[function]([amount for rows in operands for amount in rows.amounts])

    def rows(self, node: Node) -> Rows:
        match node:
            case Number():
                return single(self.number(node))
            case Name():
                return self.name(node.name)
            case Negation():
                return row_by_row(Amount.__neg__, self.rows(node.operand))
            case Sum() | Product():
                return row_by_row(partial(_chain, node), *map(self.rows, node.operands))
            case Power():
                return row_by_row(self._power, self.rows(node.base), self.rows(node.exponent))
            case Cells():
                return self._cells(node)
            case Call():
                return self._call(node)
            case Relation():
                return row_by_row(_difference, self.rows(node.left), self.rows(node.right))
        return self.other_call(Call(type(node).__name__, (), node.place))

    def sides(self, relation: Relation) -> list[tuple[Expression, Expression]]:
        """Left and right, for each row."""
        left, right = self.rows(relation.left), self.rows(relation.right)
        pairs: list[tuple[Expression, Expression]] = []

        def pair(a: Amount, b: Amount) -> Amount:
            common_dimension([a, b])
            pairs.append((a.expression, b.expression))
            return a

        row_by_row(pair, left, right)
        return pairs

    def _cells(self, node: Cells) -> Rows:
        """A blank one has no value, in the dimension of the others."""
        given = {cell: self.rows(cell).amounts[0] for cell in node.operands if not is_blank(cell)}
        blank = Amount(Provided(Integer(0), Integer(-1)))
        blank = Amount(blank.expression, next(iter(given.values()), blank).dimension)
        return Rows(tuple(given.get(cell, blank) for cell in node.operands), True)

    def _power(self, base: Amount, exponent: Amount) -> Amount:
        plain = exponent.plain()
        return base.to_the(plain, self.value_of(plain) if base.dimension else None)

    def _call(self, call: Call) -> Rows:
        function = call.function
        if function == "solve":
            return self._solve(*call.operands)
        if not (function in _OF_ONE or function in OF_ALL or function in FORMULAS):
            return self.other_call(call)
        operands = [self.rows(operand) for operand in call.operands]
        if function in _OF_ONE:
            return row_by_row(_OF_ONE[function], *operands)
        if function in FORMULAS:
            return row_by_row(partial(self._formula, FORMULAS[function]), *operands)
        if function in ("min", "max") and operands[1:]:
            return row_by_row(lambda *amounts: OF_ALL[function](amounts), *operands)
        return single(self.of_all_rows(function, operands))

    def _formula(self, formula: Formula, *arguments: Amount) -> Amount:
        guards = []
        for position, argument in enumerate(arguments):
            guards.append(argument.expression)
            if position in formula.shares:
                guards.append(1 - argument.plain())
        return self._guarded(formula.body(*arguments), guards)

    def _guarded(self, amount: Amount, guards: Sequence[Expression]) -> Amount:
        if self.is_in_a_branch:
            return Amount(Provided(amount.expression, *guards), amount.dimension)
        for guard in guards:
            self.not_negative(guard)
        return amount

    def _solve(self, relation: Node, name: Node) -> Rows:
        if not isinstance(relation, Relation):
            raise Disagreement("solve() is given no comparison")

        def root(excess: Amount, unknown: Amount) -> Amount:
            found = root_of(excess.expression, unknown.expression, relation.sign)
            return self._guarded(Amount(found, unknown.dimension), [found])

        return row_by_row(root, self.rows(relation), self.rows(name))


def _chain(node: Sum | Product, *amounts: Amount) -> Amount:
    signed = zip(node.signs, amounts, strict=True)
    if isinstance(node, Sum):
        return total([-amount if sign == "-" else amount for sign, amount in signed])
    return product(
        [amount.to_the(Integer(-1)) if sign == "/" else amount for sign, amount in signed]
    )
