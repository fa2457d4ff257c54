"""A tree as one would type it, for messages, the terminal and fingerprints."""

from __future__ import annotations

from collections.abc import Callable

from safetycase.calc.syntax import brackets
from safetycase.calc.syntax.tree import (
    Call,
    Local,
    Logic,
    Name,
    Negation,
    Node,
    Number,
    Over,
    Power,
    Product,
    Quoted,
    Relation,
    Row,
    Sum,
    Texts,
    Where,
)


def plain(node: Node, longest: int | None = None, named: Callable[[str], str] = str) -> str:
    """`named` writes the name of a function, which for those of a method is words."""
    text = _plain(named, node)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def _plain(named: Callable[[str], str], node: Node, bracketed: bool = False) -> str:
    if bracketed:
        return f"({_plain(named, node)})"
    match node:
        case Number():
            return node.figure.typed
        case Name():
            return f"{node.name}[{node.row}]" if node.row else node.name
        case Negation():
            return "-" + _plain(named, node.operand, brackets.after_minus(node.operand))
        case Sum() | Product():
            needed = brackets.in_sum if isinstance(node, Sum) else brackets.in_product
            first, *rest = [_plain(named, o, needed(o, not i)) for i, o in enumerate(node.operands)]
            return first + "".join(f" {s} {o}" for s, o in zip(node.signs[1:], rest, strict=True))
        case Power():
            base, exponent = (
                _plain(named, o, brackets.as_base(o)) for o in (node.base, node.exponent)
            )
            return f"{base}^{exponent}"
        case Call():
            return f"{named(node.function)}({', '.join(_plain(named, o) for o in node.operands)})"
        case Relation():
            return f"{_plain(named, node.left)} {node.sign} {_plain(named, node.right)}"
        case Local():
            return node.name
        case Quoted():
            return quoted(node.text)
        case Texts():
            return node.name if node.label is None else f"{node.name}[{quoted(node.label)}]"
        case Row():
            return f"{_plain(named, node.operand)}[{quoted(node.label)}]"
        case Logic():
            parts = [_plain(named, o, brackets.in_logic(o, node.word)) for o in node.operands]
            return f"not {parts[0]}" if node.word == "not" else f" {node.word} ".join(parts)
        case Where():
            return " where ".join(_plain(named, o) for o in node.operands)
        case Over():
            term, low, high = (_plain(named, o) for o in node.operands)
            return f"{term} for {node.index} in {low}..{high}"
    return f"[{', '.join(_plain(named, o) for o in node.operands)}]"
