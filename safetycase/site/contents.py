"""What the cases add to one build of a site."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from safetycase.long_work import show_progress
from safetycase.markup import Html, tag
from safetycase.render.addresses import page_url, quoted, relative
from safetycase.render.html.frame import Leaf
from safetycase.render.html.pages.page_titles import as_theme_text
from safetycase.render.html.publication import Publication
from safetycase.render.html.site_pages import failure, list_of_cases
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.render.spreadsheets.downloads import made_downloads
from safetycase.site import assets, light_pages, navigation, search
from safetycase.site.comment_words import words_file
from safetycase.site.lean_html import lean
from safetycase.site.shells import Shape, Shell
from safetycase.words import Language, say, speaking, translated

# With the theme a page costs some 5 ms and 20 kB, so beyond this item pages share one copy.
MOST_THEMED_ITEMS = 300
_SECTIONS = {
    "registers": say("Registers"),
    "history": say("History"),
    "methods": say("Methods"),
    "allocations": say("Allocations"),
    "arguments": say("Arguments"),
    "assessments": say("Assessments"),
    "conversions": say("Conversions"),
    "event_trees": say("Event trees"),
    "fault_trees": say("Fault trees"),
    "fmeas": say("FMEAs"),
    "markov_models": say("Markov models"),
    "risk_matrices": say("Risk matrices"),
}

T = TypeVar("T")
Sections = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class SitePage:
    leaf: Leaf
    publication: Publication | StoredPublication | None = None
    sections: Sections | None = None  # None keeps it out of the navigation
    language: Language | None = None  # of a page that belongs to no case
    is_lean: bool = False

    @property
    def is_stored(self) -> bool:
        return isinstance(self.publication, StoredPublication)

    @property
    def wide(self) -> bool:
        return self.leaf.role == "listing" and self.leaf.key.startswith("registers/")

    def in_its_language(self, work: Callable[..., T], *arguments: object) -> T:
        if self.publication:
            return self.publication.frame.in_its_language(work, *arguments)
        with speaking(self.language):
            return work(*arguments)

    def body(self, from_markdown: str = "") -> Html:
        if self.leaf.html:
            return self.leaf.html()
        assert self.leaf.written and isinstance(self.publication, Publication)
        return self.publication.finished(self.leaf.written, from_markdown)

    def framed(self, body: Html, url: str) -> Html:
        if self.publication:
            return self.publication.frame.around(self.leaf, body, url)
        return Html(relative(tag("div", body, class_="sc-page"), url))


@dataclass
class Contents:
    directory_urls: bool
    pages: dict[str, SitePage] = field(default_factory=dict)  # for MkDocs, by path without ending
    shapes: dict[str, Shape] = field(default_factory=dict)  # of the shells, likewise
    shells: dict[Shape, Shell] = field(default_factory=dict)
    files: dict[str, Path] = field(default_factory=assets.asset_files)
    search_entries: list[dict[str, Any]] = field(default_factory=list)
    late_pages: dict[str, tuple[SitePage, Shape | None]] = field(default_factory=dict)
    language: Language | None = None  # of the site, where all its cases agree
    _light_depths: set[int] = field(default_factory=set)  # of the pages that share their theme
    _downloads: dict[str, bytes] = field(default_factory=dict)

    def url(self, path: str) -> str:
        return quoted(page_url(path, self.directory_urls))

    def add_list(self, path: str, title: str, publications: Iterable[Publication]) -> None:
        body = partial(list_of_cases, title, list(publications))
        leaf = Leaf("", say("All cases"), "listing", body)
        self.pages[path] = SitePage(leaf, None, () if path != "index" else None, self.language)

    def add(self, publication: Publication | StoredPublication) -> None:
        frame, leaves = publication.frame, publication.leaves
        base, is_frozen = frame.addresses.base, frame.edition.origin is not None
        if isinstance(publication, Publication):
            keys, made = {leaf.key for leaf in leaves}, made_downloads(publication)
            frame.downloads = {key: files for key, files in made.items() if key in keys}
        for files in frame.downloads.values():
            offered = {name: each for name, each in files.items() if isinstance(each, bytes)}
            self._downloads |= {f"{base}/registers/{name}": each for name, each in offered.items()}
        self._downloads |= words_file()
        self.files |= {f"{base}/{path}": file for path, file in publication.files.items()}
        are_items_themed = sum(leaf.role == "item" for leaf in leaves) <= MOST_THEMED_ITEMS
        for leaf in leaves:
            path = frame.addresses.path(leaf.key)
            sections = ((key, translated(title)) for key, title in _sections(leaf))
            is_lean = not are_items_themed and leaf.role != "text"
            page = SitePage(
                leaf, publication, ((base, frame.control.title), *sections), None, is_lean
            )
            if leaf.role == "item" and not are_items_themed:
                self.late_pages[path] = page, None
                self._light_depths.add(self.url(path).count("/"))
            elif is_frozen:
                self.late_pages[path] = page, self._shape(path, page)
            else:
                self.pages[path] = page
            if not (is_frozen or leaf.written):
                summary = f"{translated(leaf.summary)} ({frame.control.title})".strip()
                self.search_entries.append(search.entry(self.url(path), leaf.title, summary))
        for shape in map(_light_shape, self._light_depths):
            self.shapes[shape.path(self.directory_urls)] = shape

    def add_for_release(self, publication: Publication, with_generated: bool) -> None:
        """The authors' pages and the files that they may show. The others only to watch them."""
        if with_generated:
            publication.frame.shelve(publication.leaves)
            publication.frame.in_its_language(self.add, publication)
            return
        addresses = publication.addresses
        self.files |= {f"{addresses.base}/{path}": file for path, file in publication.files.items()}
        for leaf in (each for each in publication.leaves if each.written):
            self.pages[addresses.path(leaf.key)] = SitePage(leaf, publication)

    def _shape(self, path: str, page: SitePage) -> Shape:
        assert isinstance(page.publication, StoredPublication)
        stored = page.publication.stored.pages.get(page.leaf.key)
        has_headings = bool(stored and not page.wide and navigation.has_headings(stored.html))
        shape = Shape(self.url(path).count("/"), page.wide, has_headings)
        self.shapes[shape.path(self.directory_urls)] = shape
        return shape

    def add_failure(self, paths: Iterable[str], report: str) -> None:
        """Every address that had values shows the errors instead."""
        leaf = Leaf("", say("Errors"), "listing", partial(failure, report))
        self.pages |= {path: SitePage(leaf) for path in paths}
        self.pages["cases/index"] = SitePage(leaf, sections=())

    def late_files(self) -> Iterator[tuple[str, bytes]]:
        """What MkDocs need not know of: downloads, releases, and large cases' items."""
        yield from self._downloads.items()
        for depth in sorted(self._light_depths):
            shell = self.shells[_light_shape(depth)]
            yield light_pages.script_path(depth), light_pages.script(shell)
        for done, (path, (page, shape)) in enumerate(self.late_pages.items()):
            show_progress("Writing pages", done, len(self.late_pages))
            yield self.file_of(path), page.in_its_language(self._late, page, shape, path).encode()

    def file_of(self, path: str) -> str:
        return page_url(path, self.directory_urls) + "index.html" * self.directory_urls

    def _late(self, page: SitePage, shape: Shape | None, path: str) -> str:
        url, body = self.url(path), page.body()
        content = page.framed(body, url)
        if page.is_lean:
            content = Html(lean(content))
        if shape is None:
            return light_pages.page(page.leaf.title, content, url)
        title, toc = as_theme_text(page.leaf.title), navigation.contents_of(body)
        return assets.with_own_head(self.shells[shape].filled(title, content, url, toc))


def _light_shape(depth: int) -> Shape:
    return Shape(depth, wide=False, has_headings=False)


def _sections(leaf: Leaf) -> Sections:
    """Below that of its case."""
    *folders, _ = leaf.key.split("/")
    if leaf.role == "text":
        return tuple((name, _folder_title(name)) for name in folders)
    folder = "registers" if leaf.role == "item" else leaf.key.partition("/")[0]
    return ((folder, translated(_SECTIONS.get(folder) or _folder_title(folder))),)


def _folder_title(name: str) -> str:
    return name.replace("-", " ").replace("_", " ").capitalize()
