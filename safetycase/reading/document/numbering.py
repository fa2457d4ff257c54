"""Numbers the sections, figures, tables and equations of a case, in the order of its pages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from safetycase.findings import Findings, Place
from safetycase.model.document import Numbering
from safetycase.model.header import Header
from safetycase.model.pages import Label, Page
from safetycase.reading.document.labels import typed_number
from safetycase.words import say

_DEEPEST = 3


def number(pages: Sequence[Page], header: Header, findings: Findings) -> Numbering:
    labels = [label for page in pages for label in page.labels]
    given, titles = dict(_captions(labels)), dict[str, str]()
    if _numbers_sections(pages, header, findings):
        chapters = _Chapters(labels)
        for page in pages:
            if page.key != "index" or len(pages) == 1:
                titles[page.key] = chapters.number(page, given)
    named = defaultdict[str, list[tuple[str, Label]]](list)
    for page in pages:
        for label in (each for each in page.labels if each.name):
            named[label.name].append((page.key, label))
    return Numbering(given, titles, {name: tuple(each) for name, each in named.items()})


def _captions(labels: Sequence[Label]) -> Iterator[tuple[Label, str]]:
    """A number that an author has typed is not given again."""
    typed = {(each.kind, each.typed) for each in labels if each.typed}
    counters: dict[str, Iterator[str]] = defaultdict(lambda: map(str, count(1)))
    for label in labels:
        if label.form in ("picture", "framed", "caption"):
            yield label, next(n for n in counters[label.kind] if (label.kind, n) not in typed)


def _numbers_sections(pages: Sequence[Page], header: Header, findings: Findings) -> bool:
    if header.document and header.document.sections:
        return header.document.sections == "numbered"
    headings = [each for page in pages for each in _sections(page)]
    if header.document is None and not any(each.name for each in headings):
        return False
    typed = [each for page in pages for each in _typed(page)]
    # Without a 1 and a 2 it may be no numbering at all, but "2 out of 3".
    if typed and not {"1", "2"} <= {number.partition(".")[0] for number, _ in typed}:
        message = say("this heading starts with a number, so no section is given one")
        hint = "Under 'document', write 'sections: numbered' or 'sections: as-typed'."
        findings.note("typed-number", message, typed[0][1], hint)
    return not typed


def _sections(page: Page) -> list[Label]:
    return [each for each in page.labels if each.form == "heading" and each.level]


def _typed(page: Page) -> Iterator[tuple[str, Place]]:
    """A page without a heading has its title from its metadata or its file's name."""
    sections = _sections(page)
    has_heading = any(each.level == 1 for each in sections)
    if page.key == "index":  # its title is the case's, which gets no number
        sections = sections[1:] if sections and sections[0].level == 1 else sections
    elif not has_heading and (number := typed_number(page.title)):
        yield number, Place(page.source)
    yield from ((each.typed, each.place) for each in sections if each.typed and each.kind == "sec")


class _Chapters:
    def __init__(self, labels: Sequence[Label]) -> None:
        taken = {each.typed for each in labels if each.kind == "annex"}
        self._numbers = map(str, count(1))
        self._letters = (each for each in map(_letters, count()) if each not in taken)

    def number(self, page: Page, given: dict[Label, str]) -> str:
        """Adds the page's headings to `given`, and returns the number of its title."""
        headings = _sections(page)
        titles = [each for each in headings if each.level == 1]
        # The level and number of each open section, and how many it holds so far.
        path: list[tuple[int, str, Iterator[int]]] = []
        if page.key == "index":  # the whole case, below its title
            headings = [each for each in headings if each not in titles[:1]]
        elif not titles:
            path.append((1, next(self._numbers), count(1)))
        else:
            headings = headings[headings.index(titles[0]) :]
        title = path[0][1] if path else ""
        for heading in headings:
            level = heading.level or 0
            path = [each for each in path if each[0] < level]
            if path:
                own = f"{path[-1][1]}.{next(path[-1][2])}"
            elif heading.kind == "annex":
                own = heading.typed or next(self._letters)
            else:
                own = next(self._numbers)
            path.append((level, own, count(1)))
            is_typed = heading.typed and (heading.kind == "annex" or not own[0].isdigit())
            if len(path) <= _DEEPEST and not is_typed:
                given[heading] = own
        return title or (given.get(titles[0], "") if titles else "")


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
