"""Puts the pages of a publication together as one document, which an output only has to set."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from safetycase.findings import Findings, Place, Source
from safetycase.history.editions.edition import StoredEdition
from safetycase.model.case import Case
from safetycase.reading.folders import site_config
from safetycase.render.document.alternatives import describe
from safetycase.render.document.annexes import chosen
from safetycase.render.document.chapters import Chapter, chapters_of
from safetycase.render.document.cover import Cover, cover_of
from safetycase.render.document.extensions import Extensions
from safetycase.render.document.grid import anchor_in_cells
from safetycase.render.document.once import Once
from safetycase.render.document.outline import outline_annexes, outline_body
from safetycase.render.document.shortfalls import Shortfalls
from safetycase.render.document.targets import Targets
from safetycase.render.document.wishes import Wishes
from safetycase.render.html.pages.written_pages import PLACEHOLDER
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.words import say

_CODE = re.compile(r"(?<!`)(`++).{1,5000}?\1", re.DOTALL)


@dataclass(frozen=True)
class Document:
    """Its trees are plain HTML, MathML and SVG, with headings as `outline.py` leaves them.

    A drawing or formula has its alternative text in `aria-label`, and a picture in `alt`. A link
    of the class `sc-see` stands for something that is said elsewhere, and may get a page number.
    """

    cover: Cover
    body: list[Chapter]
    annexes: list[Chapter]  # generated
    targets: Targets
    place: Place  # of the case
    sources: list[Source]  # in which to look for a character that cannot be set
    shortfalls: Shortfalls

    @property
    def chapters(self) -> list[Chapter]:
        return [*self.body, *self.annexes]


def assemble(
    publication: Publication | StoredPublication, findings: Findings, wishes: Wishes | None = None
) -> Document:
    """Raises `Refusal` rather than leave anything out unseen."""
    frame, place, wishes = publication.frame, publication.frame.edition.place, wishes or Wishes()
    chapters = chapters_of(publication, wishes.markdown)
    shortfalls, sources = Shortfalls(findings, "note"), []
    if isinstance(publication, Publication):
        shortfalls = Shortfalls(findings, publication.case.header.expectations.new_gaps)
        _warn_of_placeholders(publication.case, findings)
        sources = _sources(publication.case)
    if not isinstance(frame.edition, StoredEdition):
        _report_unused(wishes.markdown.unused, shortfalls, Place(place.source))
    body = [each for each in chapters if each.role == "text"]
    annexes, lacks = chosen([c for c in chapters if c.role != "text"], wishes.annexes, place)
    cover = cover_of(publication, body[0], lacks)
    extensions, once = Extensions(shortfalls), Once(frame.addresses.page)
    for chapter in body:
        extensions.make_plain(chapter)
    outline_body(body)
    once.without_placed(body, annexes)
    outline_annexes(annexes, body)
    once.without_repeats(chapters := [*body, *annexes])
    for chapter in chapters:
        describe(chapter, shortfalls)
        anchor_in_cells(chapter.tree)
    targets = Targets(frame.addresses, publication.files, chapters, once.moved)
    return Document(cover, body, annexes, targets, place, sources, shortfalls)


def _report_unused(names: Iterable[str], shortfalls: Shortfalls, place: Place) -> None:
    for name in names:
        message = say("the site's Markdown has '{name}', which this document cannot use", name=name)
        hint = "Export a release, which keeps the pages as the site shows them."
        shortfalls.add("not-in-pdf", message, place, hint)


def _warn_of_placeholders(case: Case, findings: Findings) -> None:
    """Only a release knows what the site's plugins make of them."""
    has_site = any(map(site_config, (case.folder, *case.folder.parents[:3])))
    for page in case.pages if has_site else ():
        if found := PLACEHOLDER.search(_CODE.sub("", page.text)):
            message = f"'{found[0][:80]}' stands as typed in a draft, where no plugin runs"
            hint = "Include the text with --8<--, or export a release."
            findings.warning("not-in-pdf", message, Place(page.source), hint)


def _sources(case: Case) -> list[Source]:
    return [entry.id.place.source for held in case.sections.values() for entry in held.values()]
