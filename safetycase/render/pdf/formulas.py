"""MathML as Typst. An element that is not known here is refused, since it may change the sense."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from safetycase.render.pdf.code import array, call, pieces, points, sequence, string
from safetycase.render.pdf.dom import Element, Unprintable

_TOKENS = {"mi", "mn", "mo", "mtext"}
_ROWS = {"math", "mrow", "mstyle", "mtd", "mtr", "semantics"}
# The Typst function, and the name of each argument where it has one.
_SCHEMATA = {
    "mfrac": ("math.frac", ("", "")),
    "msub": ("math.attach", ("", "br")),
    "msup": ("math.attach", ("", "tr")),
    "msubsup": ("math.attach", ("", "br", "tr")),
    "munder": ("limited", ("", "b")),
    "mover": ("limited", ("", "t")),
    "munderover": ("limited", ("", "b", "t")),
    "mroot": ("nth-root", ("", "")),
}
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_SHORT = 30  # characters that stay together when a formula is set as running text


class Formulas:
    def __init__(self, linked: Callable[[str, str], str]) -> None:
        self._linked = linked  # puts a link to an address around code

    def code(self, math: Element, width: float) -> str:
        """It shrinks to fit. One that would become too small is set as running text."""
        display = math.get("displaystyle") == "true" or math.get("display") == "block"
        body = self._node(math)
        body = call("math.display", body) if display else body
        if len(math.text) <= _SHORT:
            return call("formula", points(width), body)
        return call("formula", points(width), body, running=array(self._running(math)))

    def _node(self, node: Element) -> str:
        if node.tag in _TOKENS:
            return self._token(node)
        parts = _parts(node)
        if node.tag in _ROWS:
            return self._row(parts)
        if node.tag == "msqrt":
            return call("math.sqrt", self._row(parts))
        if node.tag == "mspace":
            return "h(0.3em)"
        if node.tag == "mtable":
            rows = (array(map(self._node, _parts(row))) for row in parts)
            return call("stacked", *rows)
        if node.tag not in _SCHEMATA:
            raise Unprintable(f"a formula holds <{node.tag}>, which cannot be set")
        function, names = _SCHEMATA[node.tag]
        if len(parts) != len(names) or node.get("linethickness"):
            raise Unprintable(f"a formula holds an <{node.tag}> of an unusual form")
        arguments = list(zip(names, map(self._node, parts), strict=True))
        named = {name: code for name, code in arguments if name}
        unit = "h(0.2em)" if "sc-unit" in parts[0].classes else ""
        if unit:
            arguments[0] = "", self._inside(parts[0])
        return sequence([unit, call(function, *(c for n, c in arguments if not n), **named)])

    def _row(self, parts: Sequence[Element]) -> str:
        row = sequence(map(self._node, parts))
        return call("math.lr", row) if _is_bracketed(parts) else row

    def _token(self, token: Element) -> str:
        text = token.text.strip()
        if token.tag != "mo" or len(text) != 1:
            gap = "h(0.2em)" if "sc-unit" in token.classes else ""
            return sequence([gap, self._inside(token)])
        sign = call("sign", string(text))
        if "sc-ten" in token.classes:
            return call("tight", sign)
        # At the start of a line, Typst would take the sign for that of a number.
        return sequence(["nothing", sign]) if token.get("form") == "infix" else sign

    def _inside(self, element: Element) -> str:
        """The HTML in a token: a name, with its link and its index."""
        parts: list[str] = []
        for child in element.children:
            if isinstance(child, str):
                parts.append(call("word", string(child)))
            elif child.tag == "a":
                parts.append(self._linked(child.get("href"), self._inside(child)))
            elif child.tag in ("sub", "sup"):
                script = {"br" if child.tag == "sub" else "tr": self._inside(child)}
                parts = [call("math.attach", sequence(parts), **script)]
            elif child.tag in ("span", "code", "b", "strong", "i", "em"):
                parts.append(self._inside(child))
            else:
                raise Unprintable(f"a formula holds <{child.tag}>, which cannot be set")
        return sequence(parts)

    def _running(self, node: Element) -> list[str]:
        """Parts that may stand on different lines. Brackets take the place of bars and roots."""
        if node.tag in _TOKENS:
            long = pieces(node.text) if len(node.text) > 2 * _SHORT else []
            if node.tag == "mo":
                return [call("sign", string(node.text.strip()))] if node.text.strip() else []
            return [call("word", string(piece)) for piece in long] or [self._node(node)]
        parts = _parts(node)
        if len(node.text) <= _SHORT and node.tag not in ("mtr", "mtd"):
            return [self._node(node)]
        if node.tag == "mfrac":
            above, below = (_enclosed(self._running(part)) for part in parts)
            return _enclosed([*above, call("sign", '"/"'), *below])
        if node.tag == "msup":
            base, exponent = (_enclosed(self._running(part)) for part in parts)
            return [*base, call("word", '"^"'), *exponent]
        is_chain = node.tag == "mtable" and all(_continues(row) for row in parts[1:])
        if node.tag not in _ROWS and node.tag != "msqrt" and not is_chain:
            return [self._node(node)]
        flat = [code for part in parts for code in self._running(part)]
        return [call("word", '"sqrt"'), *_enclosed(flat)] if node.tag == "msqrt" else flat


def _parts(node: Element) -> list[Element]:
    if any(isinstance(child, str) and child.strip() for child in node.children):
        raise Unprintable(f"a formula holds bare text in <{node.tag}>")
    return [part for part in node.elements if not part.is_unseen]


def _is_bracketed(parts: Sequence[Element]) -> bool:
    if len(parts) != 3 or not parts[0].tag == parts[2].tag == "mo":
        return False
    return _CLOSING.get(parts[0].text) == parts[2].text


def _continues(row: Element) -> bool:
    """Whether a row goes on with the one above it, unlike that of a matrix."""
    cells = row.elements
    return len(cells) == 1 and any(each.get("form") == "infix" for each in cells[0].elements[:1])


def _enclosed(parts: list[str]) -> list[str]:
    return [call("sign", '"("'), *parts, call("sign", '")"')]
