"""Gives each heading its level in the whole document, its number, and its place in the contents.

Afterwards the tag of a heading is its level, a `span.sc-number` in it holds its number, and
`is_listed` tells whether the contents show it. No output counts for itself.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element

NUMBER = "sc-number"
_LISTED = "data-listed"
_LETTER = re.compile(r"(?:\w+\s)?([A-Z]{1,2})(?:\.\d+)*")
_TYPED_LETTER = re.compile(r"[\d.\s]*(?:Annex|Appendix|Anhang|Anlage)\s+([A-Z])\b")


def is_listed(heading: Element) -> bool:
    return _LISTED in heading.attributes


def level_of(heading: Element) -> int:
    return int(heading.tag[1])


def number_of(element: Element) -> str:
    return next((e.text.strip() for e in element.walk() if NUMBER in e.classes), "")


def headings(chapters: Sequence[Chapter]) -> Iterator[Element]:
    return (each for chapter in chapters for each in chapter.tree.walk() if each.tag in HEADINGS)


def outline_body(body: Sequence[Chapter]) -> None:
    """Its numbers are those of the site, or none: a comment on "3.2" must be found in both."""
    for chapter in body:
        _set_levels(chapter, deepest=3)


def outline_annexes(annexes: Sequence[Chapter], body: Sequence[Chapter]) -> None:
    """Their letters follow those of the authors' own."""
    for chapter in annexes:
        _set_levels(chapter, deepest=2)
    found = (_LETTER.fullmatch(number_of(h)) or _TYPED_LETTER.match(h.text) for h in headings(body))
    _count(annexes, before=max((_rank(m[1]) for m in found if m), default=0))


def _rank(letters: str) -> int:
    return _rank(letters[:-1]) * 26 + ascii_uppercase.index(letters[-1]) + 1 if letters else 0


def _set_levels(chapter: Chapter, deepest: int) -> None:
    """No level is skipped, whatever the authors typed."""
    above: list[str] = []
    for heading in headings([chapter]):
        above = [*(tag for tag in above if tag < heading.tag), heading.tag]
        level = min(len(above) + (chapter.role == "item"), len(HEADINGS))
        heading.tag = f"h{level}"
        heading.attributes.pop(_LISTED, None)
        if level <= deepest:
            heading.attributes[_LISTED] = ""


def _count(chapters: Sequence[Chapter], before: int) -> None:
    counts = [before]
    for heading in filter(is_listed, headings(chapters)):
        counts = [*counts, *[0] * len(HEADINGS)][: level_of(heading)]
        counts[-1] += 1
        number = ".".join([_letters(counts[0]), *map(str, counts[1:])])
        heading.children[:0] = [Element("span", {"class": NUMBER}, [number]), " "]


def _letters(count: int) -> str:
    before, last = divmod(count - 1, len(ascii_uppercase))
    return (_letters(before) if before > 0 else "") + ascii_uppercase[last]
