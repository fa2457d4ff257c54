"""Which operands need brackets. Every printer asks here, so that none drops one."""

from __future__ import annotations

from safetycase.calc.syntax.tree import (
    Call,
    Local,
    Logic,
    Name,
    Negation,
    Node,
    Number,
    Product,
    Row,
    Sum,
)


def is_negative(node: Node) -> bool:
    return isinstance(node, Negation) or (isinstance(node, Number) and node.figure.number < 0)


def in_sum(operand: Node, first: bool) -> bool:
    return isinstance(operand, Sum) or (not first and starts_with_minus(operand))


def in_product(operand: Node, first: bool) -> bool:
    return isinstance(operand, Sum | Product) or (not first and is_negative(operand))


def after_minus(operand: Node) -> bool:
    return isinstance(operand, Sum | Product) or is_negative(operand)


def as_base(operand: Node) -> bool:
    if isinstance(operand, Number):
        shown = operand.figure
        return shown.number < 0 or bool(shown.unit) or shown.parts[1] is not None
    return not isinstance(operand, Name | Call | Local | Row)


def in_logic(operand: Node, word: str) -> bool:
    """Also around `and` within `or`, which few readers are sure of."""
    return word == "not" or (isinstance(operand, Logic) and operand.word != "not")


def starts_with_minus(node: Node) -> bool:
    return is_negative(node.operands[0] if isinstance(node, Product) else node)
