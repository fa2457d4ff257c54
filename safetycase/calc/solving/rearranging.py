"""Isolates one name in a relation, step by step and in the author's terms.

The result is a proposal: callers evaluate it and keep it only if it gives the bound
that `regions` found.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from safetycase.calc.evaluation.conditions import Conditional
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.formulas import Expansion, template
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Relation,
    Row,
    Sum,
)
from safetycase.words import say

_MOST_NODES = 400
_DEEPEST = 60
_INVERSES = {
    "sqrt": ("r^2", say("Square both sides")),
    "exp": ("ln(r)", say("Take the logarithm")),
    "ln": ("exp(r)", say("Exponentiate")),
    "log2": ("2^r", say("Exponentiate")),
    "log10": ("10^r", say("Exponentiate")),
}

Linear: TypeAlias = tuple[Node | None, Node | None]  # factor of the name, and the rest; None is 0


@dataclass(frozen=True)
class Move:
    action: str
    left: Node
    right: Node
    swaps_sides: bool = False


class _Stuck(Exception):
    pass


def rearrange(
    relation: Relation, target: str, varying: Collection[Term], evaluator: Evaluator
) -> list[Move] | None:
    """`varying` terms change with the target. The last move has it alone on the left."""
    try:
        return _Rearranger(target, varying, relation).moves(evaluator)
    except _Stuck:
        return None


def written_out(
    node: Node, leaves: Mapping[str, Node | None], varying: Collection[Term], evaluator: Evaluator
) -> Node | None:
    """With the definitions of all that varies put in, down to the `leaves`; None if too long.

    A leaf is replaced by its node, if it has one.
    """
    visited = itertools.count(1)

    def expanded(node: Node, evaluator: Evaluator, depth: int) -> Node:
        value = evaluator.values.get(node)
        if value is None or not any(row.term in varying for row in rows_of(value)):
            return node
        if next(visited) > _MOST_NODES or depth > _DEEPEST:
            raise _Stuck
        if isinstance(node, Row) or (
            isinstance(node, Call) and isinstance(evaluator.details.get(node), Conditional)
        ):
            raise _Stuck
        if isinstance(node, Name):
            if node.name in leaves:
                return leaves[node.name] or node
            working = evaluator.scope.working_of(node.name)
            if working is None:
                raise _Stuck
            return expanded(*working, depth + 1)
        if isinstance(node, Call) and isinstance(detail := evaluator.details.get(node), Expansion):
            return expanded(detail.tree, evaluator, depth + 1)
        inner = tree.with_children(node, lambda child: expanded(child, evaluator, depth + 1))
        return node if tree.children(inner) == tree.children(node) else inner

    try:
        return expanded(node, evaluator, 0)
    except _Stuck:
        return None


class _Rearranger:
    def __init__(self, target: str, varying: Collection[Term], relation: Relation) -> None:
        self.target, self.varying, self.relation = target, varying, relation
        self.place = relation.place
        self.one = template("1", self.place)

    def moves(self, evaluator: Evaluator) -> list[Move]:
        left, right = (
            written_out(side, {self.target: None}, self.varying, evaluator)
            for side in tree.children(self.relation)
        )
        if left is None or right is None:
            raise _Stuck
        moves = []
        if (left, right) != tree.children(self.relation):
            moves.append(Move(say("Put in the definitions"), left, right))
        if not self._holds_target(left):
            left, right = right, left
            moves.append(Move(say("Swap the sides"), left, right, swaps_sides=True))
        while not isinstance(left, Name) or self._holds_target(right):
            moves.append(self._next(left, right))
            left, right = moves[-1].left, moves[-1].right
            if len(moves) > _DEEPEST:
                raise _Stuck
        if left.name != self.target:
            raise _Stuck
        return moves or [Move("", left, right)]

    def _holds_target(self, node: Node) -> bool:
        return any(name.name == self.target for name in tree.names(node))

    def _next(self, left: Node, right: Node) -> Move:
        inner = [child for child in tree.children(left) if self._holds_target(child)]
        if self._holds_target(right):
            return self._collect(left, right)
        if isinstance(left, Product):
            return self._undo_product(left, right, inner)
        if isinstance(left, Sum) and len(inner) == 1:
            return self._undo_sum(left, right, inner[0])
        if isinstance(left, Negation):
            return Move(say("Change the signs"), left.operand, Negation(right, self.place))
        if isinstance(left, Power) and inner == [left.base]:
            square = isinstance(left.exponent, Number) and left.exponent.figure.typed == "2"
            root = self._fill("sqrt(r)" if square else "r^(1 / n)", r=right, n=left.exponent)
            return Move(say("Take the root"), left.base, root)
        if isinstance(left, Power) and inner == [left.exponent]:
            exponent = self._fill("ln(r) / ln(b)", r=right, b=left.base)
            return Move(say("Take the logarithm"), left.exponent, exponent)
        if isinstance(left, Call) and left.function in _INVERSES:
            formula, action = _INVERSES[left.function]
            return Move(action, left.operands[0], self._fill(formula, r=right))
        return self._collect(left, right)

    def _fill(self, formula: str, **arguments: Node) -> Node:
        return template(formula, self.place, arguments)

    def _undo_sum(self, left: Sum, right: Node, inner: Node) -> Move:
        parts = list(zip(left.signs, left.operands, strict=True))
        others = [(sign, operand) for sign, operand in parts if operand is not inner]
        if ("+", inner) in parts:
            moved = [("+", right), *(("-" if s == "+" else "+", o) for s, o in others)]
        else:
            moved = [*others, ("-", right)]
        return Move(say("Move the other terms across"), inner, self._sum(moved) or self.one)

    def _undo_product(self, left: Product, right: Node, inner: Sequence[Node]) -> Move:
        parts = list(zip(left.signs, left.operands, strict=True))
        above, below = ([o for s, o in parts if s == sign and o not in inner] for sign in "*/")
        inner_above, inner_below = (
            [o for s, o in parts if s == sign and o in inner] for sign in "*/"
        )
        if inner_above and inner_below:
            product = self._quotient([right, *below, *inner_below], [])
            return Move(
                say("Multiply by the divisor"), self._quotient([*above, *inner_above], []), product
            )
        if inner_below:
            divisor = self._quotient(inner_below, [])
            return Move(
                say("Solve for the divisor"), divisor, self._quotient(above, [right, *below])
            )
        if not above and not below:
            return self._collect(left, right)
        action = say("Divide by the other factors") if above else say("Multiply by the divisor")
        return Move(action, self._quotient(inner_above, []), self._quotient([right, *below], above))

    def _collect(self, left: Node, right: Node) -> Move:
        (a, b), (c, d) = self._linear(left), self._linear(right)
        factor, rest = self._sum([("+", a), ("-", c)]), self._sum([("+", d), ("-", b)])
        if factor is None or rest is None:
            raise _Stuck
        name = Name(self.target, self.place)
        return Move(
            say("Collect {name}", name=self.target), self._quotient([name, factor], []), rest
        )

    def _linear(self, node: Node) -> Linear:
        if not self._holds_target(node):
            return None, node
        match node:
            case Name():
                return self.one, None
            case Negation():
                a, b = self._linear(node.operand)
                return self._sum([("-", a)]), self._sum([("-", b)])
            case Sum():
                factors, rests = zip(*map(self._linear, node.operands), strict=True)
                a, b = (self._sum(list(zip(node.signs, p, strict=True))) for p in (factors, rests))
                return a, b
            case Product():
                return self._linear_product(node)
            case Call(function="sum", operands=(column,)):
                a, b = self._linear(column)
                if a and not b:
                    return Call("sum", (a,), self.place), None
        raise _Stuck

    def _linear_product(self, node: Product) -> Linear:
        parts = list(zip(node.signs, node.operands, strict=True))
        inner = [(sign, operand) for sign, operand in parts if self._holds_target(operand)]
        if len(inner) > 1 or inner[0][0] == "/":
            raise _Stuck
        below = [operand for sign, operand in parts if sign == "/"]
        a, b = (
            part
            and self._quotient(
                [part if o is inner[0][1] else o for s, o in parts if s == "*"], below
            )
            for part in self._linear(inner[0][1])
        )
        return a, b

    def _sum(self, parts: Sequence[tuple[str, Node | None]]) -> Node | None:
        present = [(sign, operand) for sign, operand in parts if operand is not None]
        if not present:
            return None
        (sign, first), *rest = present
        if sign == "-":
            first = Negation(first, self.place)
        if not rest:
            return first
        signs, operands = (
            (first.signs, first.operands) if isinstance(first, Sum) else (("+",), (first,))
        )
        return Sum((*operands, *(o for _, o in rest)), (*signs, *(s for s, _ in rest)), self.place)

    def _quotient(self, above: Sequence[Node], below: Sequence[Node]) -> Node:
        """One fraction bar, however many the operands bring."""
        sides: tuple[list[Node], list[Node]] = [], []

        def place(node: Node, under: bool) -> None:
            if isinstance(node, Product):
                for sign, operand in zip(node.signs, node.operands, strict=True):
                    place(operand, under != (sign == "/"))
            elif not (isinstance(node, Number) and node.figure.typed == "1"):
                sides[under].append(node)

        for under, nodes in enumerate((above, below)):
            for node in nodes:
                place(node, bool(under))
        top, bottom = (
            Product(tuple(s), ("*",) * len(s), self.place)
            if len(s) > 1
            else s[0]
            if s
            else self.one
            for s in sides
        )
        return Product((top, bottom), ("*", "/"), self.place) if sides[1] else top
