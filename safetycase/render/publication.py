"""All pages and files of one case, in terms that need no site generator."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

from markupsafe import escape

from safetycase.assurance.assessment import Assessment
from safetycase.assurance.item_values import item_page
from safetycase.findings import Findings, Refusal
from safetycase.history.content import Reach
from safetycase.history.facts import NAMES
from safetycase.history.frozen import FrozenCases
from safetycase.history.releases import read_releases
from safetycase.history.timeline import Timeline
from safetycase.model.case import Origin
from safetycase.model.items import Item
from safetycase.model.pages import Page
from safetycase.model.registers import REGISTERS
from safetycase.render.addresses import Addresses
from safetycase.render.cells import evidence_path
from safetycase.render.history.editions import Edition, Shelved
from safetycase.render.history.pages import control_table, history_pages, review_note, stored_record
from safetycase.render.history.shelves import Shelf, base_of, copy_edition
from safetycase.render.item_pages import ItemPages, title_of
from safetycase.render.links import Links
from safetycase.render.method_pages import method_pages
from safetycase.render.overview import standing
from safetycase.render.prose import prose
from safetycase.render.registers import has_content, listing
from safetycase.render.tables import Selection
from safetycase.render.templating import render
from safetycase.render.written_pages import WrittenPage


@dataclass(frozen=True)
class GeneratedPage:
    key: str
    title: str
    body: Callable[[], str]
    summary: str = ""  # for search

    def html(self) -> str:
        return f"<h1>{escape(self.title)}</h1>{self.body()}"


class Publication:
    def __init__(self, links: Links, edition: Edition) -> None:
        self.edition, self.control = edition, edition.control
        self.links, self.addresses = links, links.addresses
        self.assessment, self.case = links.assessment, links.assessment.case

    @cached_property
    def written_pages(self) -> list[WrittenPage]:
        return [WrittenPage(page, self.links) for page in self.case.pages]

    @cached_property
    def front_page(self) -> GeneratedPage | None:
        """For a case without an `index.md`."""
        if any(page.key == "index" for page in self.case.pages):
            return None
        description = prose(self.case.header.description, self.links)
        body = partial(
            render, "front.html", links=self.links, case=self.case, description=description
        )
        return GeneratedPage("index", self.case.header.title, body)

    @cached_property
    def registers(self) -> list[GeneratedPage]:
        listings = [
            GeneratedPage(
                f"registers/{name}", register.title, partial(listing, name, self.links, Selection())
            )
            for name, register in REGISTERS.items()
            if has_content(name, self.links)
        ]
        return [*listings, *(GeneratedPage(*page) for page in method_pages(self.links))]

    @cached_property
    def history_pages(self) -> list[GeneratedPage]:
        return [GeneratedPage(*page) for page in history_pages(self.edition, self.links)]

    @cached_property
    def contents(self) -> list[tuple[str, str]]:
        """The key and title of each page but those of items."""
        front = [self.front_page] if self.front_page else []
        written = [each.page for each in self.written_pages]
        pages: list[GeneratedPage | Page] = [*front, *written, *self.registers, *self.history_pages]
        return [(page.key, page.title) for page in pages]

    def shelve(self) -> None:
        """Offers this version in the switcher of each."""
        keys = {*dict(self.contents), *(page.key for page in self.item_pages())}
        is_working_copy, summary = not self.edition.is_frozen, self.case.header.changes or ""
        self.edition.shelf.append(
            Shelved(self.control, self.addresses, keys, is_working_copy, summary)
        )

    def item_pages(self) -> Iterator[GeneratedPage]:
        pages = ItemPages(self.links)

        def body(item: Item) -> str:
            return "".join([review_note(item.id, self.edition), pages.html(item)])

        for item in self.case.items.values():
            summary = self.links.as_text(item.description or "")
            yield GeneratedPage(item_page(item.id), title_of(item), partial(body, item), summary)

    @property
    def files(self) -> dict[str, Path]:
        """By their path below the case's address."""
        evidence = self.case.evidence_files.items()
        return {
            **self.case.attachments,
            **{evidence_path(key, file.path.name): file.path for key, file in evidence},
        }

    def above(self, key: str) -> str:
        """What every page says of the case that it belongs to."""
        item = self.case.items.get(key.removeprefix("items/")) if key.startswith("items/") else None
        stamp, edition = self._stamps[item.section if item else ""], self.edition
        if not (edition.shelf[1:] or edition.is_frozen or edition.drift):
            return stamp
        context = {"edition": edition, "addresses": self.addresses, "contents": self.contents}
        return stamp + str(render("history/switcher.html", key=key, **context))

    def document_control(self, key: str) -> str:
        return str(control_table(self.edition, self.links)) if key == "index" else ""

    @cached_property
    def _stamps(self) -> dict[str, str]:
        registers = {"": None, **REGISTERS}
        return {
            name: str(
                render(
                    "stamp.html",
                    case=self.case,
                    control=self.control,
                    addresses=self.addresses,
                    name=name,
                    register=register,
                )
            )
            for name, register in registers.items()
        }

    def below(self, key: str) -> str:
        """A summary or conclusion never stands without what is still open."""
        is_summary = key == "index" or "conclusion" in key.lower() or "summary" in key.lower()
        shown = is_summary and any(
            w.page.key == key and w.shows_overview for w in self.written_pages
        )
        return str(standing(self.links)) if is_summary and not shown else ""


class _StoredOnly(Publication):
    """A release that this version of the tool cannot compute: one page, of its stored figures."""

    def __init__(self, links: Links, edition: Edition, body: Callable[[], str]) -> None:
        super().__init__(links, replace(edition, drift=()))
        self.front_page = GeneratedPage("index", self.case.header.title, body)
        self.written_pages, self.registers, self.history_pages = [], [], []

    def item_pages(self) -> Iterator[GeneratedPage]:
        return iter(())

    def document_control(self, key: str) -> str:
        return ""

    def below(self, key: str) -> str:
        return ""


class Publisher:
    """Gives each case and release its addresses, so that they can link to each other."""

    def __init__(self, reach: Reach, directory_urls: bool) -> None:
        self._reach, self._directory_urls = reach, directory_urls
        self._links: dict[Assessment, Links] = {}
        self._timeline = cache(partial(Timeline, reach=reach))
        self._edition = cache(self._working_edition)
        self._shelves: dict[Path, Shelf] = {}

    def publication(self, assessment: Assessment) -> Publication:
        """Of a working copy."""
        return Publication(self._links_of(assessment), self._edition(assessment))

    def _working_edition(self, assessment: Assessment) -> Edition:
        return self._shelf_of(assessment).working_edition(self._timeline(assessment))

    def release_publication(self, assessment: Assessment, version: str) -> Publication:
        """Of one release of a working copy. Raises `Refusal`."""
        shelf = self._shelf_of(assessment)
        frozen = shelf.open(self._timeline(assessment).release(version))
        for error in frozen.errors:
            raise Refusal(error.code, error.message, error.place, error.hint)
        return self._released(shelf, frozen)

    def whole_site(self, assessments: Sequence[Assessment]) -> list[Publication]:
        """These working copies, their releases, and the releases that they build on."""
        found = [self.publication(each) for each in assessments]
        for publication in found:
            publication.shelve()
        wanted = {r.folder for each in assessments for r in self._shelf_of(each).releases}
        for origin in (origin for each in assessments for origin in _origins_below(each)):
            wanted.add(origin.folder)
            if (folder := origin.folder.parent.parent) not in self._shelves:
                self._shelves[folder] = Shelf(read_releases(folder, origin.case, Findings()))
        for shelf in self._shelves.values():
            for release in (each for each in reversed(shelf.releases) if each.folder in wanted):
                found += self._with_copies(shelf, shelf.open(release))
        return found

    def _with_copies(self, shelf: Shelf, frozen: FrozenCases) -> Iterator[Publication]:
        main = self._released(shelf, frozen)
        main.shelve()
        yield main
        for part in frozen.parts.values() if not frozen.errors else ():
            if part is not frozen.main:
                yield Publication(self._links_of(part), copy_edition(part, frozen.reach))

    def _released(self, shelf: Shelf, frozen: FrozenCases) -> Publication:
        links, edition = self._links_of(frozen.main), shelf.released_edition(frozen)
        if frozen.errors:
            objections = [finding.message for finding in frozen.errors]
            return _StoredOnly(links, edition, partial(stored_record, frozen.release, objections))
        return Publication(links, edition)

    def _shelf_of(self, assessment: Assessment) -> Shelf:
        shelf = Shelf(self._timeline(assessment).releases)
        return self._shelves.setdefault(assessment.case.folder, shelf)

    def _links_of(self, assessment: Assessment) -> Links:
        if assessment not in self._links:
            reach = self._reach
            drift = () if assessment.case.origin else self._edition(assessment).drift
            for shelf in self._shelves.values():
                if frozen := shelf.holder_of(assessment):
                    reach = frozen.reach
                    drift = shelf.drift(frozen) if assessment is frozen.main else ()
            self._links[assessment] = Links(
                assessment,
                Addresses(base_of(assessment.case), self._directory_urls),
                lambda case_id: self._links_of(reach(assessment, case_id) or assessment),
                {each.label: each for each in drift if each.key == f"{NAMES}/{each.label}"},
            )
        return self._links[assessment]


def _origins_below(assessment: Assessment) -> Iterator[Origin]:
    return (other.case.origin for other in assessment.related.values() if other.case.origin)
