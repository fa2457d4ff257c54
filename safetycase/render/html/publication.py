"""All pages and files of one case, in terms that need no site generator."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from html import unescape
from pathlib import Path
from typing import TypeVar

from safetycase.assurance.assembly.item_values import item_page
from safetycase.findings import fails
from safetycase.history.editions.edition import EvaluatedEdition
from safetycase.history.storage.pages import Role
from safetycase.markup import Html, fragment, tag
from safetycase.model.document import GLOSSARY
from safetycase.model.items import Item
from safetycase.render.html.context import Context
from safetycase.render.html.frame import Frame, Leaf
from safetycase.render.html.furniture.citing import page_of
from safetycase.render.html.furniture.numbers import before_title
from safetycase.render.html.furniture.terms import Terms
from safetycase.render.html.history.pages import history_pages
from safetycase.render.html.history.reviews import review_note
from safetycase.render.html.history.stand_ins import not_computed, or_else
from safetycase.render.html.methods.pages import method_pages
from safetycase.render.html.pages.document_lists import as_read, furniture_pages
from safetycase.render.html.pages.item_pages import ItemPages, title_of
from safetycase.render.html.pages.overview import standing
from safetycase.render.html.pages.registers import has_content, listing
from safetycase.render.html.pages.reruns import rerun_pages
from safetycase.render.html.pages.written_pages import WrittenPage
from safetycase.render.html.parts.cells import evidence_path
from safetycase.render.html.parts.comments import below_page
from safetycase.render.html.parts.elements import bullets, link
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.parts.tables import Selection

T = TypeVar("T")


@dataclass(frozen=True)
class GeneratedPage:
    key: str
    title: str
    body: Callable[[], Html]
    summary: str = ""  # for search
    listed_in: tuple[str, str] | None = None

    def html(self) -> Html:
        return tag("h1", self.title) + self.body()

    def leaf(self, role: Role, html: Callable[[], Html] | None = None) -> Leaf:
        return Leaf(
            self.key, self.title, role, html or self.html, None, None, self.summary, self.listed_in
        )


class Publication:
    def __init__(self, context: Context, edition: EvaluatedEdition, frame: Frame) -> None:
        self.edition, self.control, self.frame = edition, edition.control, frame
        self.context, self.addresses = context, context.addresses
        self.evaluated, self.case = context.evaluated, context.evaluated.case
        # A release is shown even where this version of the tool can no longer compute all of it.
        self.is_faulty = fails(edition.objections)

    @cached_property
    def leaves(self) -> list[Leaf]:
        """In the order of reading."""
        front = [self._leaf(self.front_page, "text")] if self.front_page else []
        return [
            *front,
            *(Leaf(w.page.key, w.title, "text", None, w) for w in self.written_pages),
            *(self._leaf(page, "listing") for page in (*self.registers, *self.history_pages)),
            *(self._leaf(page, "item") for page in self.item_pages()),
        ]

    def _leaf(self, page: GeneratedPage, role: Role) -> Leaf:
        def stand_in() -> Html:
            return tag("h1", page.title) + not_computed(
                self.case.items.get(page.key.removeprefix("items/"))
            )

        def html() -> Html:
            return self._explained(self._or_else(page.html, stand_in) + self._below(page.key))

        return page.leaf(role, html)

    def _explained(self, html: Html) -> Html:
        return self._terms.explained(html) if self.case.glossary else html

    @cached_property
    def _terms(self) -> Terms:
        page = self.addresses.page(page_of(GLOSSARY, self.case))
        meanings = {
            term: self._or_else(partial(as_read, said, self.context), partial(str, said))
            for term, said in self.case.glossary.items()
        }
        return Terms(meanings, page, self.case.items)

    def _or_else(self, make: Callable[[], T], stand_in: Callable[[], T]) -> T:
        return or_else(make, stand_in) if self.is_faulty else make()

    def finished(self, written: WrittenPage, with_values: str) -> Html:
        body = written.with_blocks(with_values)
        heading = (
            None if "<h1" in body else tag("h1", before_title(written.number), written.page.title)
        )
        return self._explained(fragment(heading, body, self._below(written.page.key)))

    @cached_property
    def written_pages(self) -> list[WrittenPage]:
        return [WrittenPage(page, self.context, self.is_faulty) for page in self.case.pages]

    @property
    def description(self) -> str:
        """As plain text, for a cover."""
        html = self._or_else(partial(prose, self.case.header.description, self.context), Html)
        return unescape(re.sub(r"<[^>]*>", "", html)).strip()

    @cached_property
    def front_page(self) -> GeneratedPage | None:
        """For a case without an `index.md`."""
        if any(page.key == "index" for page in self.case.pages):
            return None
        description = partial(prose, self.case.header.description, self.context)
        pages = bullets(link(self.addresses.page(w.page.key), w.title) for w in self.written_pages)
        return GeneratedPage("index", self.case.header.title, lambda: description() + pages)

    @cached_property
    def registers(self) -> list[GeneratedPage]:
        listings = [
            GeneratedPage(
                f"registers/{name}",
                register.title,
                partial(listing, name, self.context, Selection()),
            )
            for name, register in self.case.registers.items()
            if self._or_else(partial(has_content, name, self.context), lambda: True)
            and f"registers/{name}" not in self.case.page_keys.values()
        ]
        pages = (
            *furniture_pages(self.context),
            *rerun_pages(self.context),
            *method_pages(self.context),
        )
        return [*listings, *(GeneratedPage(*page) for page in pages)]

    @cached_property
    def history_pages(self) -> list[GeneratedPage]:
        pages = history_pages(self.edition, self.context, self.frame.shelf)
        return [GeneratedPage(*page) for page in pages]

    def item_pages(self) -> Iterator[GeneratedPage]:
        pages = ItemPages(self.context)

        def body(item: Item) -> Html:
            return review_note(item.id, self.edition) + pages.html(item)

        for item in self.case.items.values():
            summary = self._or_else(partial(self.context.as_text, item.description or ""), str)
            register = self.case.registers.get(item.section)
            listed_in = (f"registers/{item.section}", register.title) if register else None
            key = item_page(item.id)
            yield GeneratedPage(key, title_of(item), partial(body, item), summary, listed_in)

    @property
    def files(self) -> dict[str, Path]:
        """By their path below the case's address."""
        evidence = {**self.case.evidence_files, **self.case.reference_files}.items()
        return {
            **({self.control.logo: self.case.logo} if self.case.logo else {}),
            **self.case.published_files,
            **{evidence_path(key, file.path.name): file.path for key, file in evidence},
        }

    def _below(self, key: str) -> Html:
        """A summary or conclusion never stands without what is still open."""
        is_summary = key == "index" or "conclusion" in key.lower() or "summary" in key.lower()
        shown = is_summary and any(
            w.page.key == key and w.shows_overview for w in self.written_pages
        )
        said = self._or_else(partial(below_page, key, self.context), Html)
        return said + standing(self.context) if is_summary and not shown else said
