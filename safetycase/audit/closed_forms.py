"""A result as one formula in the parameters: sympy puts the definitions in, and tidies up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from functools import lru_cache
from typing import Any

from sympy import Add, Mul, Rational, S, Symbol, exp, factor_terms, preorder_traversal, together

from safetycase.audit.expressions import fault_trees
from safetycase.audit.expressions.algebra import is_longer, symbols_in
from safetycase.audit.expressions.translation import Translator, row_by_row
from safetycase.audit.numbers import specials
from safetycase.audit.numbers.amounts import Amount, Expression, Rows, single
from safetycase.audit.report import Disagreement, NotCovered, Work
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import Call, Name, Negation, Node, Number, Power, Product, Sum
from safetycase.model.trees import FaultTreeEntry

_MOST_SYMBOLS = 24  # names and numbers, in a formula that is still short
_MOST_NODES = 200
_MOST_EVENTS = 4
_OVER_ROWS = {name: specials.special(name) for name in ("sum", "product", "min", "max")}
_BOUNDS = {name: specials.special(name) for name in ("lowest", "highest")}
_CALLS = {
    exp: "exp",
    specials.Ln: "ln",
    specials.Largest: "max",
    specials.Smallest: "min",
    specials.ChiSquared: "chi2",
    **{function: name for name, function in (_OVER_ROWS | _BOUNDS).items()},
}

# Gives a name's formula, or None to leave the name standing, and whether it is a column.
Definitions = Callable[[str], tuple[Node | None, bool]]
Trees = Callable[[str], FaultTreeEntry | None]
Numbers = Callable[[Decimal], Number]


def closed_form(name: str, definitions: Definitions, trees: Trees, number: Numbers) -> Node | None:
    """None where it has none that is short. The caller confirms it against the value."""
    writer = _Writer(definitions, trees)
    try:
        expression = _tidied(writer.name(name).amounts[0].expression)
        found = _Printer(writer.leaves, number).node(expression)
    except (NotCovered, Disagreement, RecursionError):
        return None
    leaves = sum(isinstance(node, Name | Number) for node in tree.walk(found))
    return found if leaves <= _MOST_SYMBOLS else None


def combined_form(
    formulas: Sequence[Node], combine: Callable[[list[Expression]], Any], number: Numbers
) -> Node | None:
    """What `combine` makes of these formulas, whose names stay. The caller confirms it."""
    writer = _Writer(lambda name: (None, False), lambda name: None)
    try:
        expression = combine([writer.rows(each).amounts[0].expression for each in formulas])
        if expression is None or is_longer(expression, _MOST_NODES):
            return None
        return _Printer(writer.leaves, number).node(expression)
    except (NotCovered, Disagreement, RecursionError):
        return None


class _Writer(Translator):
    """A column is one symbol here, and so is a number with a unit. Dimensions are not kept."""

    def __init__(self, definitions: Definitions, trees: Trees) -> None:
        self._definitions, self._trees, self._work = definitions, trees, Work(_MOST_NODES)
        self.leaves: dict[Expression, Node | str] = {}
        self._symbols: dict[object, Expression] = {}
        self._columns: set[Expression] = set()
        self._names: dict[str, Rows] = {}

    def _leaf(self, key: object, shown: Node | str) -> Expression:
        """Numbered as they come, so that sympy's cache serves all formulas of one shape."""
        if key not in self._symbols:
            self._symbols[key] = Symbol(f"x{len(self._symbols):03}")
            self.leaves[self._symbols[key]] = shown
        return self._symbols[key]

    def rows(self, node: Node) -> Rows:
        self._work.spend(1)
        return super().rows(node)

    def number(self, node: Number) -> Amount:
        if node.figure.unit or len(node.figure.number.as_tuple().digits) > 15:
            return Amount(self._leaf(node.figure, node))
        return Amount(Rational(*node.figure.number.as_integer_ratio()))

    def name(self, name: str) -> Rows:
        if name not in self._names:
            formula, is_column = self._definitions(name)
            rows = self.rows(formula) if formula else single(Amount(self._leaf(name, name)))
            if is_longer(rows.amounts[0].expression, _MOST_NODES):
                raise NotCovered("it is long")
            if is_column and not formula:
                self._columns.add(rows.amounts[0].expression)
            self._names[name] = Rows(rows.amounts, is_column)
        return self._names[name]

    def of_all_rows(self, function: str, operands: Sequence[Rows]) -> Amount:
        return super().of_all_rows(
            function,
            [
                single(self._over_rows(function, each)) if each.is_column else each
                for each in operands
            ],
        )

    def _over_rows(self, function: str, column: Rows) -> Amount:
        outside: list[Expression] = []
        inside: list[Expression] = []
        for factor in Mul.make_args(column.amounts[0].expression):
            is_common = function == "sum" and self._columns.isdisjoint(symbols_in(factor))
            (outside if is_common else inside).append(factor)
        return Amount(Mul(*outside, _OVER_ROWS[function](Mul(*inside))))

    def other_call(self, call: Call) -> Rows:
        part, _, owner = call.function.rpartition(" of ")
        if bound := _BOUNDS.get(call.function):
            return row_by_row(lambda x: Amount(bound(x.expression)), self.rows(call.operands[0]))
        if call.function == "count":
            return single(Amount(self._leaf(call, call)))
        entry = self._trees(owner) if part in ("rate", "probability") else None
        if not entry or len(entry.events) + len(entry.common_causes) > _MOST_EVENTS:
            raise NotCovered("it has no short formula")
        logic = fault_trees.Tree(entry)
        found = logic.result(part, lambda name: self.name(name).amounts[0].expression, True)
        return single(Amount(found.expression))

    def value_of(self, expression: Expression) -> Any:
        raise NotCovered("it depends on a value")

    def not_negative(self, expression: Expression) -> None:
        """A closed formula is shown for the case's values, which the first channel has admitted."""


@lru_cache(maxsize=256)
def _tidied(expression: Expression) -> Expression:
    if not expression.has(Add) or is_longer(expression, 120):
        return expression
    forms = expression, factor_terms(expression), factor_terms(together(expression))
    return min(forms, key=lambda form: sum(1 for _ in preorder_traversal(form)))


class _Printer:
    def __init__(self, leaves: dict[Expression, Node | str], number: Numbers) -> None:
        self._leaves, self._number = leaves, number
        self._one = number(Decimal(1))
        self._place = self._one.place

    def node(self, expression: Expression) -> Node:
        if expression.is_Symbol and expression in self._leaves:
            leaf = self._leaves[expression]
            return Name(leaf, self._place) if isinstance(leaf, str) else leaf
        if expression.is_Add:
            return self._sum(expression)
        if expression.is_Rational or expression.is_Mul or _divides(expression):
            return self._product(expression)
        operands = tuple(map(self.node, expression.args))
        if expression.is_Pow and expression.exp == S.Half:
            return Call("sqrt", operands[:1], self._place)
        if expression.is_Pow or isinstance(expression, specials.Raised):
            return Power(operands[0], operands[1], self._place)
        if type(expression) not in _CALLS:
            raise NotCovered("it cannot be written in the language")
        return Call(_CALLS[type(expression)], operands, self._place)

    def _sum(self, expression: Expression) -> Node:
        terms = sorted(expression.args, key=lambda term: (_is_negative(term), _position(term)))
        signs = ["+", *("-" if _is_negative(term) else "+" for term in terms[1:])]
        operands = (self.node(-t if s == "-" else t) for t, s in zip(terms, signs, strict=True))
        return Sum(tuple(operands), tuple(signs), self._place)

    def _product(self, expression: Expression) -> Node:
        coefficient, factors = expression.as_coeff_mul(rational=True)
        if coefficient < 0:
            if flip := next(
                (f for f in factors if f.is_Add and any(map(_is_negative, f.args))), None
            ):
                others = [self.node(-coefficient * Mul(*(f for f in factors if f is not flip)))]
                return self._joined([*others * (others[0] is not self._one), self.node(-flip)])
            return Negation(self.node(Mul(-coefficient, *factors, evaluate=False)), self._place)
        factors = sorted(factors, key=lambda f: (not f.as_base_exp()[0].is_Symbol, _position(f)))
        above = [self.node(factor) for factor in factors if not _divides(factor)]
        below = [self.node(factor.base**-factor.exp) for factor in factors if _divides(factor)]
        top, bottom = self._fraction(coefficient, may_divide=bool(factors))
        numerator = self._joined([*top, *above])
        if not (bottom or below):
            return numerator
        return Product((numerator, self._joined([*bottom, *below])), ("*", "/"), self._place)

    def _fraction(self, number: Expression, may_divide: bool) -> tuple[list[Node], list[Node]]:
        """As one short decimal above the bar or below it, if there is one."""
        if number == 1:
            return [], []
        forms = [
            (d, n) for n, x in enumerate((number, number and 1 / number)) if (d := _decimal(x))
        ]
        if not number or (forms and not may_divide and forms[0][1] == 0):
            return [self._number(forms[0][0] if forms else Decimal(0))], []
        if not forms:
            return [self._number(Decimal(number.p))], [self._number(Decimal(number.q))]
        figure, is_below = min(
            forms, key=lambda form: (len(form[0].as_tuple().digits), form[0] < 1)
        )
        return ([], [self._number(figure)]) if is_below else ([self._number(figure)], [])

    def _joined(self, factors: Sequence[Node]) -> Node:
        if not factors[1:]:
            return factors[0] if factors else self._one
        return Product(tuple(factors), ("*",) * len(factors), self._place)


def _decimal(number: Expression) -> Decimal | None:
    figure = Context(prec=15).divide(Decimal(number.p), Decimal(number.q)).normalize()
    return figure if figure.as_integer_ratio() == (number.p, number.q) else None


def _divides(factor: Expression) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0)


def _is_negative(term: Expression) -> bool:
    return bool(term.as_coeff_Mul()[0].p < 0)


def _position(expression: Expression) -> str:
    """Keeps the author's order, as far as it can."""
    return str(min((symbol.name for symbol in symbols_in(expression)), default=""))
