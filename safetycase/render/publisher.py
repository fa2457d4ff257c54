"""Gives each case and release its addresses, so that they can link to each other."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from safetycase.assurance.assessment import Assessment
from safetycase.findings import Findings, Refusal
from safetycase.history.content import Reach
from safetycase.history.facts import NAMES
from safetycase.history.frozen import FrozenCases
from safetycase.history.releases import read_releases
from safetycase.history.timeline import Timeline
from safetycase.model.case import Origin
from safetycase.render.addresses import Addresses
from safetycase.render.history.editions import Edition
from safetycase.render.history.pages import stored_record
from safetycase.render.history.shelves import Shelf, base_of, copy_edition
from safetycase.render.links import Links
from safetycase.render.publication import GeneratedPage, Publication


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
