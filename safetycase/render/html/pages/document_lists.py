"""The page of references, and that of the glossary."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from html import unescape
from unicodedata import normalize
from urllib.parse import urlsplit

from safetycase.markup import Html, joined, tag
from safetycase.model.document import GLOSSARY, REFERENCES, CitedDocument
from safetycase.render.html.context import Context
from safetycase.render.html.furniture.citing import page_of, reference_anchor
from safetycase.render.html.furniture.terms import term_anchor
from safetycase.render.html.parts.cells import evidence_path
from safetycase.render.html.parts.elements import grid, link, scrolling, small
from safetycase.render.html.parts.prose import prose
from safetycase.words import dated, say


def furniture_pages(context: Context) -> Iterator[tuple[str, str, Callable[[], Html]]]:
    case = context.evaluated.case
    titles = {REFERENCES: say("References"), GLOSSARY: say("Glossary")}
    for name in case.document_lists:
        yield page_of(name, case), titles[name], partial(document_list, name, context)


def document_list(name: str, context: Context) -> Html:
    return _references(context) if name == REFERENCES else _glossary(context)


def _references(context: Context) -> Html:
    cited = context.evaluated.case.references.values()
    columns: dict[str, list[str | None]] = {
        say("Title"): [_title(each, context) for each in cited],
        say("Author"): [each.author for each in cited],
        say("Document number"): [each.number for each in cited],
        say("Version"): [each.version for each in cited],
        say("Date"): [dated(each.date or "") for each in cited],
    }
    filled = {title: cells for title, cells in columns.items() if any(cells)}
    rows = (
        tag("tr", _key(f"[{each.id}]", reference_anchor(each.id)), [tag("td", c) for c in cells])
        for each, *cells in zip(cited, *filled.values(), strict=True)
    )
    return scrolling(grid((say("ID"), *filled), rows, "sc-references"))


def _key(text: str, anchor: str) -> Html:
    return tag("td", tag("strong", text, id=anchor))


def _title(cited: CitedDocument, context: Context) -> Html:
    lines: list[str] = [cited.title]
    if cited.url:
        lines.append(small(link(cited.url, cited.url) if _is_web(cited.url) else cited.url))
    if file := context.evaluated.case.reference_files.get(cited.id):
        href = context.addresses.file(evidence_path(cited.id, file.path.name))
        digest = say("SHA-256 {digest}", digest=tag("code", file.sha256, class_="sc-digest"))
        lines += [small(link(href, file.path.name)), small(digest)]
    return joined(lines, tag("br"))


def _is_web(url: str) -> bool:
    try:
        return urlsplit(url).scheme in ("http", "https", "ftp")
    except ValueError:
        return False


def _glossary(context: Context) -> Html:
    terms = sorted(context.evaluated.case.glossary.items(), key=lambda pair: _folded(pair[0]))
    rows = (
        tag("tr", _key(term, term_anchor(term)), tag("td", prose(said, context, inline=True)))
        for term, said in terms
    )
    return scrolling(grid((say("Term"), say("Meaning")), rows, "sc-glossary"))


def as_read(meaning: str, context: Context) -> str:
    """Without its markup, for a tip."""
    return unescape(re.sub("<[^>]*>", "", prose(meaning, context)))


def _folded(term: str) -> str:
    return normalize("NFKD", term.casefold())
