"""MathML as Word's equations. An element that is not known here is refused.

LibreOffice turns an equation into its own language, in which `in` or `%` mean something and every
operator needs its operands. So all but the common operators is marked as plain text.
"""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.render.document.dom import Element, Unprintable
from safetycase.render.document.formulas import ROWS, TOKENS, is_bracketed, parts_of
from safetycase.render.word.ooxml import Xml, value, xml

_SCHEMATA = {
    "mfrac": ("m:f", "m:num", "m:den"),
    "msub": ("m:sSub", "m:e", "m:sub"),
    "msup": ("m:sSup", "m:e", "m:sup"),
    "msubsup": ("m:sSubSup", "m:e", "m:sub", "m:sup"),
    "munder": ("m:limLow", "m:e", "m:lim"),
    "mover": ("m:limUpp", "m:e", "m:lim"),
}
_OPERANDS = {"munderover": 3, "mroot": 2} | {tag: len(s) - 1 for tag, s in _SCHEMATA.items()}
_LIMITS = {
    **dict.fromkeys(("msub", "munder"), ("m:sub",)),
    **dict.fromkeys(("msup", "mover"), ("m:sup",)),
    **dict.fromkeys(("msubsup", "munderover"), ("m:sub", "m:sup")),
}
_OPERATORS = {*"=≠<>≤≥≈+−×"}
_LARGE = {*"∑∏∫"}
_UNSTRETCHED = {*"⌈⌊"}  # LibreOffice would slant them until they look alike
_ACCENTS = {"^": "\u0302", "~": "\u0303", "¯": "\u0305", "˙": "\u0307", "→": "\u20d7"}
_NOTHING, _THIN = " ", "\u2009"
_PLAIN_HTML = ("a", "span", "abbr", "code", "b", "strong", "i", "em", "wbr")


def equation(math: Element) -> Xml:
    return xml("m:oMath", *_row(parts_of(math)))


def displayed(math: Element) -> Xml:
    """On a line of its own, where Word sets fractions in full size."""
    return xml("m:oMathPara", xml("m:oMathParaPr", value("m:jc", "left")), equation(math))


def _row(parts: Sequence[Element]) -> list[Xml]:
    if is_bracketed(parts) and parts[0].text not in _UNSTRETCHED:
        ends = xml("m:dPr", value("m:begChr", parts[0].text), value("m:endChr", parts[2].text))
        return [xml("m:d", ends, _argument("m:e", parts[1]))]
    row: list[Xml] = []
    waiting, has_operand = list(reversed(parts)), False
    while waiting:
        part = waiting.pop()
        is_operator = _is_operator(part)
        if is_operator and not has_operand and (part.text != "−" or part.get("form") == "infix"):
            row.append(_text(_NOTHING))
        if waiting and not _is_operator(waiting[-1]) and (large := _large(part, waiting[-1])):
            row += large
            waiting.pop()
        elif is_operator:
            row.append(xml("m:r", _font(), xml("m:t", part.text.strip())))
        else:
            row += _node(part)
        has_operand = not is_operator
    return row if has_operand else [*row, _text(_NOTHING)]


def _is_operator(part: Element) -> bool:
    return part.tag == "mo" and part.text.strip() in _OPERATORS and "sc-ten" not in part.classes


def _argument(name: str, part: Element) -> Xml:
    return xml(name, *_row([part]))


def _large(part: Element, term: Element) -> list[Xml]:
    """A sum, product or integral, which in Word holds the term that follows it."""
    names = _LIMITS.get(part.tag, ())
    sign, *limits = _operands(part) if names else [part]
    if sign.tag != "mo" or sign.text not in _LARGE:
        return []
    given = dict(zip(names, limits, strict=True))
    look = xml(
        "m:naryPr",
        value("m:chr", sign.text),
        value("m:limLoc", "subSup" if part.tag.startswith("msu") else "undOvr"),
        *(value(f"{name}Hide", 1) for name in ("m:sub", "m:sup") if name not in given),
    )
    ends = (_argument(n, given[n]) if n in given else xml(n) for n in ("m:sub", "m:sup"))
    return [xml("m:nary", look, *ends, _argument("m:e", term))]


def _operands(node: Element) -> list[Element]:
    if node.tag not in _OPERANDS:
        raise Unprintable(f"a formula holds <{node.tag}>, which cannot be set")
    parts = parts_of(node)
    if len(parts) != _OPERANDS[node.tag] or node.get("linethickness"):
        raise Unprintable(f"a formula holds an <{node.tag}> of an unusual form")
    return parts


def _node(node: Element) -> list[Xml]:
    if node.tag in TOKENS:
        return _token(node)
    if node.tag in ROWS:
        return _row(parts_of(node))
    if node.tag == "mspace":
        return [_text(" ")]
    if node.tag == "mtable":
        return [_matrix([parts_of(row) for row in parts_of(node)])]
    if node.tag == "msqrt":
        look = xml("m:radPr", value("m:degHide", 1))
        return [xml("m:rad", look, xml("m:deg"), xml("m:e", *_row(parts_of(node))))]
    parts = _operands(node)
    if node.tag == "mroot":
        return [xml("m:rad", _argument("m:deg", parts[1]), _argument("m:e", parts[0]))]
    if node.tag == "munderover":
        return _node(Element("mover", {}, [Element("munder", {}, [*parts[:2]]), parts[2]]))
    if node.tag == "mover" and (accent := _ACCENTS.get(parts[1].text)):
        return [xml("m:acc", xml("m:accPr", value("m:chr", accent)), _argument("m:e", parts[0]))]
    name, *arguments = _SCHEMATA[node.tag]
    if node.tag == "mfrac":  # of two bars, the longer one must be seen to be the main one
        gap = Element("mspace")
        parts = [Element("mrow", {}, [gap, p, gap]) if p.tag == "mfrac" else p for p in parts]
        # The further lines of a broken sum could pass for terms after the fraction.
        parts = [_in_brackets(p) if p.tag == "mtable" else p for p in parts]
    return [xml(name, *map(_argument, arguments, parts))]


def _in_brackets(part: Element) -> Element:
    return Element("mrow", {}, [Element("mo", {}, ["("]), part, Element("mo", {}, [")"])])


def _matrix(rows: Sequence[Sequence[Element]]) -> Xml:
    count = max([1, *map(len, rows)])
    columns = xml("m:mc", xml("m:mcPr", value("m:count", count), value("m:mcJc", "left")))
    filled = ([*row, *[Element("mtd")] * (count - len(row))] for row in rows or [[]])
    lines = (xml("m:mr", *(_argument("m:e", cell) for cell in row)) for row in filled)
    return xml("m:m", xml("m:mPr", xml("m:mcs", columns)), *lines)


def _token(token: Element) -> list[Xml]:
    if token.tag == "mo":
        sign = token.text.strip()
        return [_text({",": ", ", ";": "; ", "/": " / "}.get(sign, sign))]
    if token.get("mathvariant") not in ("", "normal", "italic"):
        raise Unprintable(f"a formula holds {token.get('mathvariant')} letters")
    return _inside(token, _THIN if "sc-unit" in token.classes else "") or [_text(_NOTHING)]


def _inside(element: Element, gap: str = "") -> list[Xml]:
    """The HTML in a token: a name, with its index."""
    parts: list[Xml] = []
    for child in element.children:
        if isinstance(child, str):
            parts.append(_text(child if parts else gap + child))
        elif child.tag in ("sub", "sup"):
            name, base, script = _SCHEMATA[f"m{child.tag}"]
            below = xml(base, *(parts or [_text(_NOTHING)]))
            parts = [xml(name, below, xml(script, *(_inside(child) or [_text(_NOTHING)])))]
        elif child.tag in _PLAIN_HTML:
            parts += _inside(child)
        else:
            raise Unprintable(f"a formula holds <{child.tag}>, which cannot be set")
    return parts


def _text(text: str) -> Xml:
    # In LibreOffice a straight quote would end the text, and a last backslash would hide its end.
    text = text.replace('"', "”").replace("\n", " ") + _NOTHING * text.endswith("\\")
    content = xml("m:t", text or _NOTHING, xml_space="preserve")
    return xml("m:r", xml("m:rPr", xml("m:nor")), _font(), content)


def _font() -> Xml:
    return xml("w:rPr", xml("w:rFonts", ascii="Cambria Math", hAnsi="Cambria Math"))
