"""Paragraphs, runs, links and bookmarks, and the setting that an element inherits."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.parts.document import DocumentPart

from safetycase.render.document.targets import Destination
from safetycase.render.word import styles
from safetycase.render.word.ooxml import Xml, characters, every, flag, is_a, twips, value, xml

_EXPONENT = re.compile("([⁻⁰¹²³⁴-⁹]+)")
_EXPONENT_FONT = "Calibri"  # Arial has only some raised digits
_NARROWEST = 20.0


@dataclass(frozen=True)
class Setting:
    width: float  # in points, what is left beside the indent
    style: str = styles.BODY
    indent: float = 0
    align: str = ""
    with_next: bool = False
    depth: int = 0  # of lists
    letters: str = ""  # a style of characters
    marks: frozenset[str] = frozenset()
    link: Destination | None = None

    def marked(self, mark: str) -> Setting:
        return replace(self, marks=self.marks | {mark})

    def indented(self, points: float) -> Setting:
        points = min(points, max(self.width - _NARROWEST, 0))
        return replace(self, width=self.width - points, indent=self.indent + points)


class Writer:
    def __init__(self, part: DocumentPart, known: styles.Styles) -> None:
        self._part, self.styles = part, known
        self._bookmarks = 10_000  # above those in a template's header

    def paragraph(self, setting: Setting, *content: Xml, new_page: bool = False) -> Xml:
        # A template may count these by itself, beside the numbers that the case has given.
        is_counted = setting.style.startswith("heading") or setting.style == styles.CAPTION
        look = xml(
            "w:pPr",
            value("w:pStyle", self.styles.id(setting.style)),
            flag("w:keepNext", setting.with_next),
            flag("w:pageBreakBefore", new_page),
            xml("w:numPr", value("w:numId", 0)) if is_counted else None,
            xml("w:ind", left=twips(setting.indent)) if setting.indent else None,
            value("w:jc", setting.align) if setting.align else None,
        )
        return xml("w:p", look, *content)

    def text(self, text: str, setting: Setting) -> list[Xml]:
        parts = enumerate(_EXPONENT.split(text))
        return [self.run(characters(part), setting, bool(n % 2)) for n, part in parts if part]

    def run(self, content: Xml, setting: Setting, is_exponent: bool = False) -> Xml:
        marks, letters = setting.marks, setting.letters
        look = xml(
            "w:rPr",
            value("w:rStyle", self.styles.id(letters, "character")) if letters else None,
            xml("w:rFonts", ascii=_EXPONENT_FONT, hAnsi=_EXPONENT_FONT) if is_exponent else None,
            *(xml(f"w:{mark}") for mark in ("b", "i", "strike") if mark in marks),
            value("w:highlight", "yellow") if "highlight" in marks else None,
            value("w:u", "single") if "u" in marks else None,
            *[value("w:vertAlign", m) for m in ("superscript", "subscript") if m in marks][:1],
        )
        return xml("w:r", look if len(look) else None, content)

    def link(self, to: Destination, *runs: Xml) -> Xml:
        if not to.is_outside:
            return xml("w:hyperlink", *runs, anchor=bookmark_name(to.name))
        # Word takes the whole file for damaged if an address is malformed.
        address = re.sub(r"[^\w\-.~:/?#\[\]@!$&'()*+,;=%]|%(?![0-9a-fA-F]{2})", _quoted, to.name)
        relation = self._part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        return xml("w:hyperlink", *runs, r_id=relation)

    def bookmarks(self, names: Iterable[str]) -> list[Xml]:
        marks = []
        for name in names:
            self._bookmarks += 1
            marks.append(xml("w:bookmarkStart", id=self._bookmarks, name=name))
            marks.append(xml("w:bookmarkEnd", id=self._bookmarks))
        return marks


def _quoted(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace"))


def bookmark_name(label: str) -> str:
    """With an underscore, Word keeps it out of the reader's own list."""
    return f"_{label}"


def unused_bookmarks(body: Xml) -> list[Xml]:
    used = {link.get(qn("w:anchor")) for link in every(body, "w:hyperlink")}
    starts = (s for s in every(body, "w:bookmarkStart") if s.get(qn("w:name")) not in used)
    return [mark for start in starts for mark in (start, start.getnext())]


def keep_with_next(blocks: Iterable[Xml]) -> None:
    for look in (each for block in blocks for each in every(block, "w:pPr")):
        if not every(look, "w:keepNext"):
            look.insert(1, xml("w:keepNext"))


def make_list_item(paragraph: Xml, list_id: int, depth: int, hanging: float) -> None:
    look = paragraph[0]
    for old in every(look, "w:numPr"):
        look.remove(old)
    place = sum(any(is_a(e, f"w:{n}") for n in ("pStyle", "keepNext")) for e in look)
    look.insert(place, xml("w:numPr", value("w:ilvl", depth), value("w:numId", list_id)))
    for indent in every(look, "w:ind"):
        indent.set(qn("w:hanging"), str(twips(hanging)))
