"""The pages of a publication as HTML trees, in the order of the document."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest

from markdown import Markdown

from safetycase.findings import Place, Refusal
from safetycase.history.storage.pages import Role
from safetycase.markup import fragment
from safetycase.render.document.dom import Element, Unprintable, parse
from safetycase.render.document.wishes import SiteMarkdown
from safetycase.render.html.frame import Leaf
from safetycase.render.html.furniture.numbers import read_labels
from safetycase.render.html.history.signatures import signatures
from safetycase.render.html.history.switcher import VERSIONS
from safetycase.render.html.pages.written_pages import without_metadata
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")


@dataclass(frozen=True, eq=False)
class Chapter:
    key: str
    title: str
    place: Place
    tree: Element
    role: Role


@contextmanager
def refusing(title: str, place: Place) -> Iterator[None]:
    try:
        yield
    except Unprintable as cause:
        message, hint = f"'{title}' cannot go into the document: {cause}", "Write it more plainly."
        raise Refusal("unprintable", message, place, hint) from None


def chapters_of(publication: Publication | StoredPublication, site: SiteMarkdown) -> list[Chapter]:
    """The list of versions is the site's way between them, and means nothing on paper."""
    markdown = Markdown(extensions=list(site.extensions), extension_configs=site.extensions)
    read_labels(markdown)

    def html(leaf: Leaf) -> str:
        if leaf.html:
            return leaf.html()
        assert leaf.written and isinstance(publication, Publication)
        prose = markdown.reset().convert(without_metadata(leaf.written.markdown))
        return publication.finished(leaf.written, leaf.written.with_values(prose))

    frame, found = publication.frame, []
    for leaf in (each for each in publication.leaves if each.key != VERSIONS):
        place = _place(leaf, publication)
        with refusing(leaf.title, place):
            tree = parse(html(leaf))
            if leaf.key == "index":  # the rest of document control is on the cover
                tree.children += parse(fragment(signatures(frame.control))).children
        if leaf.role == "text":
            _without_site_controls(tree)
        found.append(Chapter(leaf.key, leaf.title, place, tree, leaf.role))
    return found


def _place(leaf: Leaf, publication: Publication | StoredPublication) -> Place:
    if leaf.written:
        return Place(leaf.written.page.source)
    items = publication.case.items if isinstance(publication, Publication) else {}
    item = items.get(leaf.key.removeprefix("items/"))
    return item.id.place if item else publication.frame.edition.place


def _without_site_controls(tree: Element) -> None:
    """Stored pages are the site's, with links beside headings and tabs above their content."""
    for element in tree.walk():
        element.children = [
            child
            for child in element.children
            if isinstance(child, str) or {"headerlink", "linenos"}.isdisjoint(child.classes)
        ]
        inner = {name: each for each in element.elements for name in each.classes}
        if {"tabbed-labels", "tabbed-content"} <= inner.keys():
            tabs = zip_longest(inner["tabbed-labels"].elements, inner["tabbed-content"].elements)
            element.children = [
                part
                for label, block in tabs
                for part in (
                    label or "",
                    Element("div", {"class": "tabbed-content"}, [block or ""]),
                )
            ]
