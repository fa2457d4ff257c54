"""A tree as one would type it, for messages, the terminal and fingerprints."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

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
from safetycase.words import translated
from safetycase.words.languages import spoken
from safetycase.words.notation import Notation


class _Style(NamedTuple):
    function: Callable[[str], str] = str  # the name of a method's function is words
    number: Callable[[str], str] = str
    comma: str = ", "


_TYPED = _Style()


def plain(node: Node, longest: int | None = None) -> str:
    """On a page it takes the decimal mark of the language, and its separator."""

    def respelt(_: str) -> str:
        return _cut(_plain(_Style(translated, translated, f"{spoken().separator} "), node), longest)

    return Notation(_cut(_plain(_TYPED, node), longest), respelt)


def _cut(text: str, longest: int | None) -> str:
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def _plain(style: _Style, node: Node, bracketed: bool = False) -> str:
    if bracketed:
        return f"({_plain(style, node)})"
    match node:
        case Number():
            return style.number(node.figure.typed)
        case Name():
            return f"{node.name}[{node.row}]" if node.row else node.name
        case Negation():
            return "-" + _plain(style, node.operand, brackets.after_minus(node.operand))
        case Sum() | Product():
            needed = brackets.in_sum if isinstance(node, Sum) else brackets.in_product
            first, *rest = [_plain(style, o, needed(o, not i)) for i, o in enumerate(node.operands)]
            return first + "".join(f" {s} {o}" for s, o in zip(node.signs[1:], rest, strict=True))
        case Power():
            base, exponent = (
                _plain(style, o, brackets.as_base(o)) for o in (node.base, node.exponent)
            )
            return f"{base}^{exponent}"
        case Call():
            arguments = style.comma.join(_plain(style, o) for o in node.operands)
            return f"{style.function(node.function)}({arguments})"
        case Relation():
            return f"{_plain(style, node.left)} {node.sign} {_plain(style, node.right)}"
        case Local():
            return node.name
        case Quoted():
            return quoted(node.text)
        case Texts():
            return node.name if node.label is None else f"{node.name}[{quoted(node.label)}]"
        case Row():
            return f"{_plain(style, node.operand)}[{quoted(node.label)}]"
        case Logic():
            parts = [_plain(style, o, brackets.in_logic(o, node.word)) for o in node.operands]
            return f"not {parts[0]}" if node.word == "not" else f" {node.word} ".join(parts)
        case Where():
            return " where ".join(_plain(style, o) for o in node.operands)
        case Over():
            term, low, high = (_plain(style, o) for o in node.operands)
            return f"{term} for {node.index} in {low}..{high}"
    return f"[{style.comma.join(_plain(style, o) for o in node.operands)}]"
