"""Explains the glossary's terms where they stand."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from html import unescape

from safetycase.markup import Html, fragment, tag
from safetycase.model.text import one_line
from safetycase.render.addresses import slug

_TAG = re.compile(r"(<!--.*?-->|<[^>]*>)", re.DOTALL)
_NAME = re.compile(r"<(/?)([a-zA-Z][\w-]*)")
# Code, formulas and drawings; what is a link or a control already; and what other places repeat.
_LEFT_ALONE = {
    *("code", "pre", "kbd", "samp", "var", "math", "svg", "script", "style", "textarea"),
    *("a", "abbr", "button", "label", "select", "summary", "th"),
    *("h1", "h2", "h3", "h4", "h5", "h6"),
}
_LEFT_ALONE_LOOK = re.compile(
    r'class="[^"]*\b(?:arithmatex|mermaid|sc-(?:glossary|number|lines|steps))\b'
)
_EMPTY = ("br", "hr", "img", "input", "link", "meta")


def term_anchor(term: str) -> str:
    return f"term-{slug(term)}"


class Terms:
    def __init__(self, meanings: Mapping[str, str], page: str, ids: Collection[str]) -> None:
        """`page` is the glossary's address. No part of one of the `ids` is taken for a term."""
        self._links = {
            one_line(term): (f"{page}#{term_anchor(term)}", one_line(meaning))
            for term, meaning in meanings.items()
            if term.strip()
        }
        spelt = [self._spelt(term) for term in sorted(self._links, key=len, reverse=True)]
        self._anywhere = re.compile("|".join(spelt))
        held = (each for each in ids if " " in each and self._anywhere.search(each))
        passed = "".join(f"{self._spelt(each)}|" for each in sorted(held, key=len, reverse=True))
        # A sign that joins it to more makes it part of an ID, a name, a path or an entity.
        self._term = re.compile(
            rf"{passed}(?<![\w&#@])(?<!\w[-‑./\\:])({'|'.join(spelt)})(?!\w|[-‑.:\\]\w|[(=])"
        )

    @staticmethod
    def _spelt(term: str) -> str:
        """As it stands in HTML, where Markdown leaves quotes as they are."""
        words = (re.escape(fragment(word)) for word in term.split())
        spelt = r"\s+".join(words)
        for code, sign in ((r"\&\#39;", "'"), (r"\&\#34;", '"')):
            spelt = spelt.replace(code, f"(?:{code}|{sign})")
        return spelt

    def explained(self, html: str) -> Html:
        """Each term once in each section, so that a page is not all underlined."""
        if not (self._links and self._anywhere.search(html)):
            return Html(html)
        seen: set[str] = set()

        def linked(found: re.Match[str]) -> str:
            term = one_line(unescape(found[1] or ""))
            if term in seen or term not in self._links:
                return found[0]
            seen.add(term)
            href, meaning = self._links[term]
            return tag("a", Html(found[0]), href=href, title=meaning, class_="sc-term")

        pieces, within, depth = _TAG.split(html), "", 0
        for index, piece in enumerate(pieces):
            if not index % 2:
                if piece and not depth:
                    pieces[index] = self._term.sub(linked, piece)
            elif (found := _NAME.match(piece)) and not piece.endswith("/>"):
                name = found[2].lower()
                if depth:
                    depth += (name == within) * (-1 if found[1] else 1)
                elif not (found[1] or name in _EMPTY):
                    if name in ("h1", "h2"):
                        seen.clear()
                    if name in _LEFT_ALONE or _LEFT_ALONE_LOOK.search(piece):
                        within, depth = name, 1
        return Html("".join(pieces))
