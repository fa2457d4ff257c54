"""All pages and files of one case, in terms that need no site generator."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from markupsafe import escape

from safetycase.assurance.assessment import Assessment
from safetycase.assurance.item_values import item_page
from safetycase.history.content import Reach
from safetycase.history.control import Control
from safetycase.history.timeline import Timeline
from safetycase.model.registers import REGISTERS
from safetycase.render.addresses import Addresses, slug
from safetycase.render.cells import evidence_path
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
    def __init__(self, links: Links, reach: Reach) -> None:
        self._reach = reach
        self.links, self.addresses = links, links.addresses
        self.assessment, self.case = links.assessment, links.assessment.case

    @cached_property
    def control(self) -> Control:
        return Timeline(self.assessment, self._reach).control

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

    def item_pages(self) -> Iterator[GeneratedPage]:
        pages = ItemPages(self.links)
        for item in self.case.items.values():
            summary = self.links.as_text(item.description or "")
            yield GeneratedPage(
                item_page(item.id), title_of(item), partial(pages.html, item), summary
            )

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
        return self._stamps[item.section if item else ""]

    @cached_property
    def _stamps(self) -> dict[str, str]:
        registers = {"": None, **REGISTERS}
        return {
            name: str(
                render(
                    "stamp.html",
                    case=self.case,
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


class Publisher:
    """Gives each assessed case its addresses, so that cases can link to each other."""

    def __init__(
        self, reach: Callable[[Assessment, str], Assessment | None], directory_urls: bool
    ) -> None:
        self._reach, self._directory_urls = reach, directory_urls
        self._links: dict[Assessment, Links] = {}

    def publication(self, assessment: Assessment) -> Publication:
        return Publication(self._links_of(assessment), self._reach)

    def _links_of(self, assessment: Assessment) -> Links:
        def reach(case_id: str) -> Links:
            return self._links_of(self._reach(assessment, case_id) or assessment)

        if assessment not in self._links:
            addresses = Addresses(f"cases/{slug(assessment.case.id)}", self._directory_urls)
            self._links[assessment] = Links(assessment, addresses, reach)
        return self._links[assessment]
