"""The styles of the document. One that a template has under the same name is taken as it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from docx.oxml.ns import qn

from safetycase.render.word.ooxml import Xml, every, remove, twips, value, xml

BODY, CAPTION, LIST, CODE = "Body Text", "caption", "List Paragraph", "HTML Preformatted"
ASIDE, ALERT, REMARK = "Case Note", "Case Warning", "Case Remark"
FORMULA, STEP, GAP = "Case Formula", "Case Step", "Case Gap"
TABLE, STEPS = "Case Table", "Case Derivation"
CELLS = {9: "Case Table Text", 8: "Case Table Text Small", 7: "Case Table Text Tiny"}  # by points
LINK, MONO, QUIET = "Hyperlink", "HTML Code", "Case Quiet"
GOOD, BAD, WARN = "Case Holds", "Case Fails", "Case Open"
MARGIN = "Case Control"
CELL_PADDING = 3.0  # points, on each side

_RULE, _TINT, _QUIET, _WARN = "B9BDC4", "F1F2F4", "4D535B", "8A4B00"


class Styles:
    """By name, since a German Word calls the style `heading 1` by the ID `berschrift1`."""

    def __init__(self, root: Xml, language: str, width: float) -> None:
        self._ids: dict[str, str] = {}
        for style in every(root, "w:style"):
            for name in every(style, "w:name"):
                if own := style.get(qn("w:styleId")):
                    self._ids[f"{style.get(qn('w:type'))} {name.get(qn('w:val'))}".lower()] = own
        taken = {each.lower() for each in self._ids.values()}
        for kind, name, base, look in _styles(width):
            if (key := f"{kind} {name}".lower()) in self._ids:
                continue
            own = name.title().replace(" ", "")
            while own.lower() in taken:
                own += "X"
            self._ids[key] = own
            based = value("w:basedOn", self.id(base, kind)) if base else None
            style = xml("w:style", value("w:name", name), based, xml("w:qFormat"), *look, type=kind)
            style.set(qn("w:styleId"), own)
            if name in ("Normal", "Normal Table"):
                style.set(qn("w:default"), "1")
            elif name.startswith("Case "):
                style.set(qn("w:customStyle"), "1")
            root.append(style)
        remove(every(root, "w:vanish"))  # it would hide text
        _set_language(root, language)

    def id(self, name: str, kind: str = "paragraph") -> str:
        return self._ids[f"{kind} {name}".lower()]


def _set_language(root: Xml, language: str) -> None:
    holder = root
    for name in ("w:docDefaults", "w:rPrDefault", "w:rPr"):
        if holder.find(qn(name)) is None:
            holder.insert(0, xml(name))
        holder = holder.find(qn(name))
    if not every(holder, "w:lang"):
        holder.append(xml("w:lang"))
    for each in every(root, "w:lang"):
        each.set(qn("w:val"), language)


def _type(size: float = 0, colour: str = "", bold: bool = False, font: str = "") -> Xml:
    return xml(
        "w:rPr",
        xml("w:rFonts", ascii=font, hAnsi=font, cs=font) if font else None,
        xml("w:b") if bold else None,
        value("w:color", colour) if colour else None,
        value("w:sz", round(2 * size)) if size else None,
    )


def _spaced(before: float, after: float, *first: Xml, then: Sequence[Xml] = ()) -> Xml:
    return xml("w:pPr", *first, xml("w:spacing", before=twips(before), after=twips(after)), *then)


def _line(side: str, colour: str = _RULE, eighths: int = 4, space: int = 0) -> Xml:
    return xml(f"w:{side}", val="single", sz=eighths, space=space, color=colour)


def shading(fill: str) -> Xml:
    return xml("w:shd", val="clear", color="auto", fill=fill)


def _barred(colour: str, fill: str) -> Xml:
    bar = xml("w:pBdr", _line("left", colour, 18, 6))
    return _spaced(3, 5, bar, shading(fill), then=[xml("w:ind", left=160)])


def _padded(*first: Xml, above: int) -> Xml:
    across = twips(CELL_PADDING)
    sides = {"top": above, "left": across, "bottom": above, "right": across}
    margins = (xml(f"w:{side}", w=each, type="dxa") for side, each in sides.items())
    return xml("w:tblPr", *first, xml("w:tblCellMar", *margins))


def _right_tab(width: float, leader: str) -> Xml:
    return xml("w:tabs", xml("w:tab", val="right", leader=leader, pos=twips(width)))


def _styles(width: float) -> Iterator[tuple[str, str, str, list[Xml]]]:
    """Kind, name, the style that it is based on, and its look."""
    yield "paragraph", "Normal", "", [xml("w:pPr", xml("w:widowControl")), _type(10, font="Arial")]
    for level, size in enumerate((16, 13, 11, 10, 10, 10), 1):
        rank = [value("w:outlineLvl", level - 1)]
        place = _spaced(size + 2, 5, xml("w:keepNext"), xml("w:keepLines"), then=rank)
        yield "paragraph", f"heading {level}", "Normal", [place, _type(size, bold=True)]
    thin = xml("w:spacing", before=0, after=0, line=120, lineRule="exact")
    paragraphs = {
        BODY: [_spaced(0, 6)],
        "Title": [_spaced(10, 16), _type(24, bold=True)],
        "Subtitle": [_spaced(48, 0), _type(13, _QUIET)],
        "TOC Heading": [_spaced(18, 8, xml("w:keepNext")), _type(14, bold=True)],
        "toc 1": [_spaced(5, 1, _right_tab(width, "dot")), _type(bold=True)],
        "toc 2": [_spaced(0, 1, _right_tab(width, "dot"), then=[xml("w:ind", left=240)])],
        CAPTION: [_spaced(4, 6, xml("w:keepLines")), _type(9, _QUIET)],
        LIST: [_spaced(0, 3)],
        CODE: [_spaced(0, 6, shading(_TINT)), _type(8.5, font="Courier New")],
        ASIDE: [_barred(_RULE, _TINT)],
        ALERT: [_barred(_WARN, "FFF6E5")],
        REMARK: [_spaced(0, 5), _type(9, _QUIET)],
        FORMULA: [_spaced(2, 2), _type(10.5)],
        STEP: [_spaced(0, 0), _type(8, _QUIET)],
        GAP: [xml("w:pPr", thin), _type(2)],
        MARGIN: [_spaced(0, 0, _right_tab(width, "none")), _type(8, _QUIET)],
        **{name: [_spaced(1, 1), _type(size)] for size, name in CELLS.items()},
    }
    yield from (("paragraph", name, "Normal", look) for name, look in paragraphs.items())
    colours = {LINK: "1A4FB4", QUIET: _QUIET, GOOD: "176B2C", BAD: "B3261E", WARN: _WARN}
    yield from (("character", name, "", [_type(colour=each)]) for name, each in colours.items())
    yield "character", MONO, "", [_type(font="Courier New")]
    yield "table", "Normal Table", "", []
    rules = xml("w:tblBorders", *map(_line, ("top", "bottom", "insideH")))
    head = xml("w:tblStylePr", xml("w:tcPr", shading(_TINT)), type="firstRow")
    yield "table", TABLE, "Normal Table", [_padded(rules, above=30), head]
    bar = xml("w:tblBorders", _line("left", eighths=8))
    yield "table", STEPS, "Normal Table", [_padded(bar, above=0)]
