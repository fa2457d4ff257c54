"""Word's definitions of lists. Each list has its own, so that it starts where its page says."""

from __future__ import annotations

from docx.oxml.ns import qn

from safetycase.render.document.dom import Element
from safetycase.render.word.ooxml import Xml, every, twips, value, xml

INDENT = 18.0  # points
DEEPEST = 8
_FORMATS = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}


class Lists:
    def __init__(self, root: Xml) -> None:
        self._root, self._bullets = root, 0
        names = (("w:num", "w:numId"), ("w:abstractNum", "w:abstractNumId"))
        taken = (each.get(qn(key), "") for name, key in names for each in every(root, name))
        self._last = max((int(each) for each in taken if each.isdecimal()), default=0)
        self._place = len(every(root, "w:numPicBullet", "w:abstractNum"))

    def id_of(self, element: Element) -> int:
        if element.tag == "ul":
            self._bullets = self._bullets or self._added("bullet", 1)
            return self._bullets
        start = element.get("start")[:9]
        form = _FORMATS.get(element.get("type"), "decimal")
        return self._added(form, int(start) if start.isdecimal() else 1)

    def _added(self, form: str, start: int) -> int:
        self._last += 1
        levels = (
            xml(
                "w:lvl",
                value("w:start", start),
                value("w:numFmt", form),
                value("w:lvlText", "•–"[level % 2] if form == "bullet" else f"%{level + 1}."),
                xml("w:pPr", xml("w:ind", left=twips(INDENT * (level + 1)), hanging=twips(INDENT))),
                ilvl=level,
            )
            for level in range(DEEPEST + 1)
        )
        # All definitions come before all of their uses.
        self._root.insert(self._place, xml("w:abstractNum", *levels, abstractNumId=self._last))
        self._place += 1
        use = xml("w:num", value("w:abstractNumId", self._last), numId=self._last)
        self._root.insert(self._place, use)
        return self._last
