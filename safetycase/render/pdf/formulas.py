"""MathML as Typst. An element that is not known here is refused, since it may change the sense."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from safetycase.render.document.dom import Element, Unprintable
from safetycase.render.document.extensions import BARS
from safetycase.render.document.formulas import ROWS, TOKENS, continues, is_bracketed, parts_of
from safetycase.render.document.wrapping import pieces
from safetycase.render.pdf.code import array, call, points, sequence, string

# The Typst function, and the name of each argument where it has one.
_SCHEMATA = {
    "mfrac": ("math.frac", ("", "")),
    "msub": ("math.attach", ("", "br")),
    "msup": ("math.attach", ("", "tr")),
    "msubsup": ("math.attach", ("", "br", "tr")),
    "munder": ("limited", ("", "b")),
    "mover": ("limited", ("", "t")),
    "munderover": ("limited", ("", "b", "t")),
    "mroot": ("nth-root", ("", "index")),
}
_ACCENTS = ("^", "~", "˙", "¨", "→")
_GAP = "h(0.2em)"
_LETTER = 0.42  # ems, on average
_SHORT = 30  # characters that stay together when a formula is set as running text


class Formulas:
    def __init__(self, linked: Callable[[str, str], str], em: float) -> None:
        self._em = em  # in points, at most
        self._linked = linked  # puts a link to an address around code

    def code(self, math: Element, width: float) -> str:
        """It shrinks to fit. One that would become too small is set as running text."""
        display = math.get("displaystyle") == "true" or math.get("display") == "block"
        if _length(math) * _LETTER * self._em <= width:
            math = _unstacked(math)
        body = self._node(math, full_size=display)
        body = call("math.display", body) if display else body
        alt = string(math.get("aria-label"))
        if _surely_fits(math, width / self._em):  # measuring costs more than setting
            return call("small-formula", alt, body)
        if len(math.text) <= _SHORT:
            return call("formula", points(width), alt, body)
        return call("formula", points(width), alt, body, running=array(self._running(math)))

    def _node(self, node: Element, full_size: bool = False) -> str:
        """`full_size` keeps the figures of a fraction within a fraction legible."""
        if node.tag in TOKENS:
            return self._token(node)
        parts = parts_of(node)
        if node.tag in ROWS:
            return self._row(parts, full_size)
        if node.tag == "msqrt":
            return call("math.sqrt", self._row(parts, full_size))
        if node.tag == "mspace":
            return "h(0.3em)"
        if node.tag == "mtable":
            rows = (array(self._node(cell, full_size) for cell in parts_of(row)) for row in parts)
            return call("stacked", *rows)
        if node.tag not in _SCHEMATA:
            raise Unprintable(f"a formula holds <{node.tag}>, which cannot be set")
        function, names = _SCHEMATA[node.tag]
        if len(parts) != len(names) or node.get("linethickness"):
            raise Unprintable(f"a formula holds an <{node.tag}> of an unusual form")
        if node.tag == "mfrac":
            return call(function, *(self._beside_bar(part, full_size) for part in parts))
        if node.tag in ("mover", "munder") and parts[1].tag == "mo":
            if (mark := parts[1].text.strip()) in BARS:
                line = "math.overline" if node.tag == "mover" else "math.underline"
                return call(line, self._node(parts[0], full_size))
            if node.tag == "mover" and mark in _ACCENTS:
                return call("math.accent", self._node(parts[0], full_size), string(mark))
        scripts = dict(zip(names[1:], map(self._script, parts[1:]), strict=True))
        if "sc-unit" in parts[0].classes:
            return sequence([_GAP, call(function, self._inside(parts[0]), **scripts)])
        return call(function, self._node(parts[0], full_size), **scripts)

    def _script(self, script: Element) -> str:
        """With a bar, 2 to the power of a half would look like two and a half."""
        sides = parts_of(script) if script.tag == "mfrac" else []
        if len(sides) != 2:
            return self._node(script)
        above, below = (
            [self._node(side)] if side.tag in TOKENS else _enclosed([self._node(side)])
            for side in sides
        )
        return sequence([*above, call("word", '"/"'), *below])

    def _beside_bar(self, part: Element, full_size: bool) -> str:
        code = self._node(part, full_size)
        if part.tag == "mtable":  # its further lines could pass for terms after the fraction
            code = call("math.lr", sequence(_enclosed([code])))
        # Of two bars, the longer one must be seen to be the main one.
        code = sequence([_GAP, code, _GAP]) if part.tag == "mfrac" else code
        return call("math.display", code) if full_size else code

    def _row(self, parts: Sequence[Element], full_size: bool) -> str:
        # At the start of a line, Typst would take an operator for the sign of a number.
        start = "nothing" if parts and parts[0].get("form") == "infix" else ""
        row = sequence([start, *(self._node(part, full_size) for part in parts)])
        return call("math.lr", row) if is_bracketed(parts) else row

    def _token(self, token: Element) -> str:
        text = token.text.strip()
        if token.tag != "mo" or len(text) != 1:
            gap = _GAP if "sc-unit" in token.classes else ""
            return sequence([gap, self._inside(token)])
        sign = call("sign", string(text))
        return call("tight", sign) if "sc-ten" in token.classes else sign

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
        if node.tag in TOKENS:
            long = pieces(node.text) if len(node.text) > 2 * _SHORT else []
            if node.tag == "mo":
                return [call("sign", string(node.text.strip()))] if node.text.strip() else []
            return [call("word", string(piece)) for piece in long] or [self._node(node)]
        parts = parts_of(node)
        if len(node.text) <= _SHORT and node.tag not in ("mtr", "mtd"):
            return [self._node(node)]
        if node.tag == "mfrac":
            above, below = (_enclosed(self._running(part)) for part in parts)
            return _enclosed([*above, call("sign", '"/"'), *below])
        if node.tag == "msup":
            base, exponent = (_enclosed(self._running(part)) for part in parts)
            return [*base, call("word", '"^"'), *exponent]
        is_chain = node.tag == "mtable" and all(continues(row) for row in parts[1:])
        if node.tag not in ROWS and node.tag != "msqrt" and not is_chain:
            return [self._node(node)]
        flat = [code for part in parts for code in self._running(part)]
        return [call("word", '"sqrt"'), *_enclosed(flat)] if node.tag == "msqrt" else flat


def _length(node: Element) -> float:
    """In letters, on one line."""
    if node.tag in TOKENS:
        return len(node.text) + 1.5 * (node.tag == "mo")
    lengths = [_length(part) for part in node.elements]
    return max(lengths, default=0) + 1 if node.tag == "mfrac" else sum(lengths)


def _unstacked(node: Element) -> Element:
    """The site breaks a long sum or product for a narrow window. Paper may have room for it."""
    if node.tag in TOKENS or all(each.tag != "mtable" for each in node.walk()):
        return node
    rows = node.elements
    if (
        node.tag == "mtable"
        and rows[1:]
        and len(rows[0].elements) == 1
        and all(map(continues, rows[1:]))
    ):
        return Element(
            "mrow", {}, [_unstacked(part) for row in rows for part in parts_of(row.elements[0])]
        )
    children = [each if isinstance(each, str) else _unstacked(each) for each in node.children]
    return Element(node.tag, node.attributes, children)


def _surely_fits(math: Element, room: float) -> bool:
    """Even if it stood on one line, with an em for each letter and more for each operator."""
    tags = Counter(each.tag for each in math.walk())
    letters = sum(0.55 if each in "0123456789." else 1.05 for each in math.text)
    ems = letters + 0.3 * (tags["mo"] + tags["mi"]) + tags["mfrac"] + 1.5 * tags["msqrt"]
    return ems <= room and not tags["mtable"] and tags["mfrac"] <= 6


def _enclosed(parts: list[str]) -> list[str]:
    return [call("sign", '"("'), *parts, call("sign", '")"')]
