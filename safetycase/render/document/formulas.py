"""The parts of MathML."""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.render.document.dom import Element, Unprintable

TOKENS = {"mi", "mn", "mo", "mtext"}
ROWS = {"math", "mrow", "mstyle", "mtd", "mtr", "semantics"}
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}


def parts_of(node: Element) -> list[Element]:
    if any(isinstance(child, str) and child.strip() for child in node.children):
        raise Unprintable(f"a formula holds bare text in <{node.tag}>")
    return [part for part in node.elements if not part.is_unseen]


def is_bracketed(parts: Sequence[Element]) -> bool:
    if len(parts) != 3 or not parts[0].tag == parts[2].tag == "mo":
        return False
    return _CLOSING.get(parts[0].text) == parts[2].text


def continues(row: Element) -> bool:
    """Whether a row goes on with the one above it, unlike that of a matrix."""
    cells = row.elements
    return len(cells) == 1 and any(each.get("form") == "infix" for each in cells[0].elements[:1])
