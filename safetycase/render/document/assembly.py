"""Puts the pages of a publication together as one document, which an output only has to set."""

from __future__ import annotations

import re
from dataclasses import dataclass

from safetycase.findings import Findings, Place, Source
from safetycase.model.case import Case
from safetycase.reading.folders import site_config
from safetycase.render.document.chapters import Chapter, chapters_of
from safetycase.render.document.cover import Cover, facts_of
from safetycase.render.document.dom import Element
from safetycase.render.document.outline import set_outline
from safetycase.render.document.targets import Targets
from safetycase.render.html.pages.written_pages import PLACEHOLDER
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.words import say, translated

_CODE = re.compile(r"(?<!`)(`++).{1,5000}?\1", re.DOTALL)


@dataclass(frozen=True)
class Document:
    """Its trees are plain HTML, MathML and SVG, with headings as `outline.py` leaves them.

    A drawing or formula has its alternative text in `aria-label`, and a picture in `alt`. A link
    of the class `sc-see` stands for something that is said elsewhere, and may get a page number.
    """

    cover: Cover
    body: list[Chapter]
    annexes: list[Chapter]  # they start on a new page
    targets: Targets
    place: Place  # of the case
    sources: list[Source]  # in which to look for a character that cannot be set

    @property
    def chapters(self) -> list[Chapter]:
        return [*self.body, *self.annexes]


def assemble(publication: Publication | StoredPublication, findings: Findings) -> Document:
    """Raises `Refusal` rather than leave anything out unseen."""
    frame, sources = publication.frame, []
    chapters = chapters_of(publication)
    if isinstance(publication, Publication):
        _warn_of_placeholders(publication.case, findings)
        sources = _sources(publication.case)
    body, annexes, items = (
        [each for each in chapters if each.role == role] for role in ("text", "listing", "item")
    )
    if items:
        annexes += [_items_title(frame.edition.place), *items]
    set_outline(body, annexes)
    targets = Targets(frame.addresses, publication.files, [*body, *annexes])
    cover = Cover(frame.control, facts_of(frame.control))
    return Document(cover, body, annexes, targets, frame.edition.place, sources)


def _items_title(place: Place) -> Chapter:
    title = translated(say("Items"))
    tree = Element("div", {}, [Element("h1", {}, [title])])
    return Chapter("items/", title, place, tree, "listing")


def _warn_of_placeholders(case: Case, findings: Findings) -> None:
    """Only a release knows what the site's plugins make of them."""
    has_site = any(map(site_config, (case.folder, *case.folder.parents[:3])))
    for page in case.pages if has_site else ():
        if found := PLACEHOLDER.search(_CODE.sub("", page.text)):
            message = f"'{found[0][:80]}' stands as typed in a draft's PDF, where no plugin runs"
            hint = "Include the text with --8<--, or export a release."
            findings.warning("not-in-pdf", message, Place(page.source), hint)


def _sources(case: Case) -> list[Source]:
    return [entry.id.place.source for held in case.sections.values() for entry in held.values()]
