"""Breaks MathML into lines that fit. LibreOffice breaks no equation, and Word no fraction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from safetycase.render.document.dom import Element
from safetycase.render.document.formulas import ROWS, TOKENS, continues, is_bracketed, parts_of
from safetycase.render.html.diagrams import svg

EM = 12.0  # points: LibreOffice sets every equation in this size, whatever the text around it
_SCRIPT = 0.72
_TALLEST = 14  # lines
_SHORT = 12.0  # ems of a figure with its unit
_TYPED = {
    "mfrac": "/",
    **dict.fromkeys(("msub", "munder"), "_"),
    **dict.fromkeys(("msup", "mover"), "^"),
    **dict.fromkeys(("msubsup", "munderover"), "_^"),
}
_BREAKS = {*"=≠<>≤≥≈+−×·/", "and", "or", "where"}


def lines_of(math: Element, points: float) -> list[Element]:
    """What is too wide for one line has brackets in place of its bar, root or raised place."""
    room = points / EM
    if _fits(math, room) and not any(map(_is_chain, _outermost(math))):
        return [math]
    lines, used = [list[Element]()], 0.0
    for term in _terms([piece for part in _outermost(math) for piece in _pieces(part, room)]):
        for together in [term] if sum(map(width, term)) <= room else [[each] for each in term]:
            needed = sum(map(width, together))
            if lines[-1] and used + needed > room:
                lines.append([])
                used = 0
            lines[-1] += together
            used += needed
    return [Element("math", {}, [*line]) for line in lines]


def least_width(math: Element) -> float:
    """In points, so that no name or figure is split."""
    if math.tag in TOKENS or width(math) <= _SHORT:
        return EM * min(width(math), 2 * _SHORT)
    return max(map(least_width, parts_of(math)))


def width(node: Element) -> float:
    """In ems, and rather too much."""
    if node.tag in TOKENS:
        is_spaced = node.tag == "mo" or "sc-unit" in node.classes
        gaps = 0.3 if is_spaced else 0.05
        return svg.text_width(node.text) / svg.FONT_SIZE + gaps
    widths = [width(part) for part in parts_of(node)] or [0.4]
    match node.tag:
        case "mfrac" | "mtable" | "munder" | "mover" | "munderover":
            return max(widths) + 0.5
        case "msub" | "msup" | "msubsup":
            return widths[0] + _SCRIPT * max(widths[1:], default=0)
        case "msqrt" | "mroot":
            return sum(widths) + 1.2
    return sum(widths) + (0.6 * (len(widths) - 1) if node.tag == "mtr" else 0)


def _height(node: Element) -> int:
    heights = [] if node.tag in TOKENS else [_height(part) for part in parts_of(node)]
    return sum(heights) if node.tag in ("mfrac", "mtable") else max(heights, default=1)


def _fits(node: Element, room: float) -> bool:
    return width(node) <= room and _height(node) <= _TALLEST


def _is_chain(node: Element) -> bool:
    """Lines that the site has broken for its own width, unlike the rows of a matrix."""
    rows = parts_of(node) if node.tag == "mtable" else []
    return len(rows) > 1 and len(rows[0].elements) == 1 and all(map(continues, rows[1:]))


def _outermost(node: Element) -> Iterator[Element]:
    for part in parts_of(node):
        if part.tag in ROWS and any(map(_is_chain, part.elements)) and not _is_enclosed(part):
            yield from _outermost(part)
        else:
            yield part


def _is_enclosed(node: Element) -> bool:
    return node.tag in ROWS and is_bracketed(parts_of(node))


def _pieces(node: Element, room: float) -> list[Element]:
    if _fits(node, room) and not _is_chain(node) and node.tag not in ("mtr", "mtd"):
        return [node]
    if node.tag in TOKENS:
        return _split(node, room)
    parts = parts_of(node)
    if node.tag in ROWS or _is_chain(node):
        return [piece for part in parts for piece in _pieces(part, room)]
    if node.tag == "mtable":
        rows = (_joined([_pieces(c, room) for c in parts_of(row)], ";") for row in parts)
        return _joined([[_sign("["), *row, _sign("]")] for row in rows], ";")
    if node.tag == "msqrt":
        return [_sign("√"), *_enclosed(_pieces(Element("mrow", {}, [*parts]), room))]
    operands = [_operand(part, room) for part in parts]
    if node.tag == "mroot" and len(operands) == 2:
        exponent = [Element("mn", {}, ["1"]), _sign("/"), *operands[1]]
        return [*operands[0], _sign("^"), *_enclosed(exponent)]
    signs = _TYPED.get(node.tag, "")
    if not signs or len(signs) != len(operands) - 1 or node.get("linethickness"):
        return [node]  # of no known form, and so refused when it is set
    flat = operands[0]
    for sign, operand in zip(signs, operands[1:], strict=True):
        flat = [*flat, _sign(sign), *operand]
    return _enclosed(flat) if node.tag == "mfrac" else flat


def _operand(node: Element, room: float) -> list[Element]:
    pieces = _pieces(node, room)
    return pieces if node.tag in TOKENS or _is_enclosed(node) else _enclosed(pieces)


def _split(token: Element, room: float) -> list[Element]:
    """A name that is longer than a line. Its index is written as it was typed."""
    text, texts = _typed(token), [""]
    for letter in text:
        if texts[-1] and width(Element("mi", {}, [texts[-1] + letter])) > room:
            texts.append("")
        texts[-1] += letter
    return [token] if len(texts) == 1 else [Element(token.tag, {}, [each]) for each in texts]


def _typed(node: Element | str) -> str:
    if isinstance(node, str):
        return node
    return {"sub": "_", "sup": "^"}.get(node.tag, "") + "".join(map(_typed, node.children))


def _terms(pieces: Sequence[Element]) -> Iterator[list[Element]]:
    """Each begins with the sign before which a line may end, or follows a comma."""
    numbers, number = [], 0
    for before, piece in zip([None, *pieces], pieces, strict=False):
        is_break = piece.text.strip() in _BREAKS and "sc-ten" not in piece.classes
        if before and before.text.strip() not in (*_BREAKS, "("):
            number += is_break or before.text in (",", ";")
        numbers.append(number)
    for _, term in groupby(zip(numbers, pieces, strict=True), lambda pair: pair[0]):
        yield [piece for _, piece in term]


def _sign(text: str) -> Element:
    return Element("mo", {}, [text])


def _enclosed(pieces: Sequence[Element]) -> list[Element]:
    return [_sign("("), *pieces, _sign(")")]


def _joined(parts: Sequence[Sequence[Element]], sign: str) -> list[Element]:
    return [piece for part in parts for piece in (_sign(sign), *part)][1:]
