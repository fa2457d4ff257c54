"""The cases' own section of the navigation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mkdocs.structure import StructureItem
from mkdocs.structure.nav import Link, Navigation, Section
from mkdocs.structure.pages import Page
from mkdocs.structure.toc import AnchorLink, TableOfContents

from safetycase.render.html.pages.page_titles import as_theme_text

_HEADING = re.compile(r'<h2 (?:[^<>]* )?id="([^"]+)"[^<>]*>(.{0,2000}?)</h2>')
_NUMBERED = re.compile(r'<h\d (?:[^<>]* )?id="([^"]+)"[^<>]*><span class="sc-number">([^<>]+)<')
_MARKUP = re.compile(r'<a class="headerlink".*?</a>|<[^>]*>')


class NavEntry(NamedTuple):
    sections: tuple[tuple[str, str], ...]  # what tells each apart, and its title
    page: Page
    listed: bool = True  # an unlisted page still opens its section


def add_section(nav: Navigation, title: str, entries: Sequence[NavEntry]) -> None:
    top = Section(as_theme_text(title), [])
    sections: dict[tuple[tuple[str, str], ...], Section] = {(): top}
    for path, page, listed in entries:
        for depth in range(1, len(path) + 1):
            if path[:depth] not in sections:
                sections[path[:depth]] = Section(as_theme_text(path[depth - 1][1]), [])
                _append(sections[path[: depth - 1]], sections[path[:depth]])
        page.parent = sections[path]
        sections[path].children += [page] * listed
    pages = list(_pages_in(top))
    for before, after in pairwise(pages):
        before.next_page, after.previous_page = after, before
    nav.items.append(top)
    nav.pages.extend(pages)


def add_link(nav: Navigation, title: str, url: str) -> None:
    nav.items.append(Link(as_theme_text(title), url))


def _append(section: Section, child: StructureItem) -> None:
    section.children.append(child)
    child.parent = section


def _pages_in(section: Section) -> Iterator[Page]:
    for child in section.children:
        if isinstance(child, Section):
            yield from _pages_in(child)
        elif isinstance(child, Page):
            yield child


def contents_of(body: str) -> TableOfContents:
    """For a page that did not pass through Markdown."""
    found = _HEADING.findall(body)
    return TableOfContents([AnchorLink(_MARKUP.sub("", text), anchor, 2) for anchor, text in found])


def with_numbers(entries: Iterable[AnchorLink], body: str) -> None:
    """Markdown made the table of contents before the headings had their numbers."""
    numbers, waiting = dict(_NUMBERED.findall(body)), list(entries)
    for entry in waiting if numbers else ():
        waiting += entry.children
        if entry.id in numbers:
            entry.title = f"{numbers[entry.id]} {entry.title}"


def has_headings(body: str) -> bool:
    return bool(_HEADING.search(body))
