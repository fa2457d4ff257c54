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
_TYPED_NUMBER = re.compile(r"\s*(\d{1,2})(?:\.\d+)*\.?\s")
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


def outline_body(body: Sequence[Chapter], as_on_the_site: bool) -> None:
    """A case that says nothing about its document has numbers on paper alone."""
    for chapter in body:
        _set_levels(chapter, deepest=3)
    if not (as_on_the_site or _has_numbers(body)):
        _count(body, lettered=False, before=0)


def outline_annexes(annexes: Sequence[Chapter], body: Sequence[Chapter]) -> None:
    """Their letters follow those of the authors' own."""
    for chapter in annexes:
        _set_levels(chapter, deepest=2)
    found = (_LETTER.fullmatch(number_of(h)) or _TYPED_LETTER.match(h.text) for h in headings(body))
    _count(annexes, lettered=True, before=max((_rank(m[1]) for m in found if m), default=0))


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


def _has_numbers(chapters: Sequence[Chapter]) -> bool:
    """The site's, or the authors' own: those are cited, so none are set beside them."""
    found = list(headings(chapters))
    typed = {int(match[1]) for each in found if (match := _TYPED_NUMBER.match(each.text))}
    return {1, 2} <= typed or any(map(number_of, found))


def _count(chapters: Sequence[Chapter], lettered: bool, before: int) -> None:
    counts = [before]
    for heading in filter(is_listed, headings(chapters)):
        counts = [*counts, *[0] * len(HEADINGS)][: level_of(heading)]
        counts[-1] += 1
        first = _letters(counts[0]) if lettered else str(counts[0])
        number = ".".join([first, *map(str, counts[1:])])
        heading.children[:0] = [Element("span", {"class": NUMBER}, [number]), " "]


def _letters(count: int) -> str:
    before, last = divmod(count - 1, len(ascii_uppercase))
    return (_letters(before) if before > 0 else "") + ascii_uppercase[last]
