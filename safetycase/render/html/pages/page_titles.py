"""A page's title and metadata as text: themes put them into their templates unescaped."""

from __future__ import annotations

import re
from contextlib import suppress
from html import unescape
from typing import Any

import yaml

from safetycase.markup import fragment
from safetycase.model.pages import Page
from safetycase.reading.markdown import HEADING, front_matter
from safetycase.render.html.furniture.numbers import unlabelled

# A code span, the start of a tag, or of a link that is no plain web address or path.
_ACTIVE = re.compile(r"(?<![`\\])`[^`]+`(?!`)|(<|(?<=\])\((?=(?!https?:|mailto:)[^/()]*[:&]))")


def with_inert_title(page: Page, markdown: str) -> str:
    front = front_matter(page.source)
    body = markdown.split("\n", front.count("\n"))[-1]
    start = len(body) - len(body.lstrip())
    metadata = _metadata(front)
    if heading := HEADING.match(body, start):
        body = body[:start] + _ACTIVE.sub(_as_text, heading[0]) + body[heading.end() :]
    # Failing all else, MkDocs takes the file's name for the title.
    if "title" in metadata or _escaped(page.key) != page.key:
        metadata["title"] = _escaped(page.title)
    elif heading and "<" in (shown := unescape(unlabelled(heading[1] or heading[2] or ""))):
        metadata["title"] = _escaped(shown)  # Material unescapes a heading for `<title>`
    # Without the empty line MkDocs would take "Note: …" for metadata, and drop it.
    return f"---\n{yaml.safe_dump(metadata)}---\n{body}" if metadata else f"\n{body}"


def as_theme_text(text: str) -> str:
    """Escaped, as a plain string, and with the quotes spelled as MkDocs spells them."""
    return fragment(text).replace("&#34;", "&quot;").replace("&#39;", "&#x27;")


def _as_text(found: re.Match[str]) -> str:
    return {"<": "&lt;", "(": "&#40;"}[found[1]] if found[1] else found[0]


def _metadata(front: str) -> dict[str, Any]:
    given: dict[str, Any] = {}
    with suppress(yaml.YAMLError, ValueError, LookupError):
        given = next(yaml.safe_load_all(front), {})
    # Another template might leave out what every page says of its case.
    return {key: _escaped(value) for key, value in given.items() if key != "template"}


def _escaped(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _escaped(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_escaped(each) for each in value]
    return as_theme_text(value) if isinstance(value, str) else value
