"""Watches what plugins and extensions do to a case's page, so that nothing passes unseen."""

from __future__ import annotations

import re
from collections import Counter
from html.parser import HTMLParser

from markdown import Extension, Markdown
from markdown.preprocessors import Preprocessor

from safetycase.findings import Place, Refusal
from safetycase.reading.includes import INCLUDE
from safetycase.reading.markdown import unevaluated
from safetycase.render.html.furniture.numbers import read_labels
from safetycase.render.html.pages.written_pages import WrittenPage, without_metadata
from safetycase.render.storing.links import JUST_BEFORE_MKDOCS, LinkWriter, StoredLinks

_AFTER_INCLUDES = 31.5  # and before the fences, which start at 31.05
_REFERENCE = re.compile(r"\[\[[^\[\]\n]{1,200}\]\]")
_FENCE = re.compile(r"(?:```|~~~)[ \t]*(?:calc|safetycase)\b")
_OUR_LANGUAGE = re.compile(r"(?<!\S)(?:language-)?(?:calc|safetycase)(?!\S)")
_SUSPECT = re.compile(r"\[\[|&#91;|&#x5b;|&l(?:sqb|brack);|calc\b|safetycase", re.IGNORECASE)


class Guard(Extension):
    """MkDocs makes one Markdown for each page. This leaves it alone unless the page is a case's."""

    def __init__(self) -> None:
        super().__init__()
        self.is_on = False
        self.links: StoredLinks | None = None  # where links are wanted as a release stores them
        self.seen: list[str] = []

    def extendMarkdown(self, md: Markdown) -> None:
        if self.is_on:
            # Includes are in the text already, and what was escaped must stay text.
            if "snippet" in md.preprocessors:
                md.preprocessors["snippet"].run = list  # type: ignore[assignment]
            md.preprocessors.register(_Watching(self.seen), "safetycase", _AFTER_INCLUDES)
            read_labels(md)
            if self.links:
                md.treeprocessors.register(LinkWriter(self.links), "safetycase", JUST_BEFORE_MKDOCS)


class _Watching(Preprocessor):
    def __init__(self, seen: list[str]) -> None:
        super().__init__()
        self._seen = seen

    def run(self, lines: list[str]) -> list[str]:
        self._seen.append("\n".join(lines))
        return lines


def check_markdown(written: WrittenPage, seen: list[str]) -> None:
    """Raises `Refusal`. `seen` is what Markdown was given in the end."""

    def computed(markdown: str) -> Counter[str]:
        includes = (INCLUDE.fullmatch(line) for line in markdown.split("\n"))
        return Counter([*unevaluated(markdown), *(each[0].strip() for each in includes if each)])

    own = without_metadata(written.markdown)
    for markdown in (each for each in seen if each.strip() != own.strip()):
        _refuse_any(computed(markdown) - computed(own), Place(written.page.source), "this page")


def check_html(place: Place, before: str, after: str, page: str = "this page") -> None:
    """Raises `Refusal`. Plugins have made the one of the other."""
    if before != after and _SUSPECT.search(after):
        _refuse_any(Shown(after).computed - Shown(before).computed, place, page)


def check_themed(
    place: Place, handed: str, output: str, is_for_release: bool, page: str = "this page"
) -> None:
    """Raises `Refusal`. The theme was handed the one, and with the plugins made the other."""
    if handed in output:
        return
    check_html(place, handed, output, page)
    if is_for_release and Shown(handed).words != Shown(output).words:
        raise Refusal(
            "text-unseen",
            f"a plugin changes the words of {page} after the theme, too late to freeze them",
            place,
            "Leave the cases out. An author's page can be changed in 'on_page_markdown'.",
        )


def _refuse_any(arrived: Counter[str], place: Place, page: str) -> None:
    for text in arrived:
        raise Refusal(
            "text-unseen",
            f"a plugin or extension put '{text[:80]}' into {page}, where it is not evaluated",
            place,
            'Write it in the page itself, or include its file with --8<-- "path".',
        )


class Shown(HTMLParser):
    """The words of some HTML. Of a whole page, only those within the frame of its case."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.computed: Counter[str] = Counter()
        self._texts: list[str] = []
        self._open: Counter[str] = Counter()
        self._frame: int | None = None  # how deep it lies; -1 behind it
        self.feed(html)
        self.close()
        self.words = "".join("".join(self._texts).split())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        looks = dict(attrs).get("class") or ""
        if self._frame is None and "sc-page" in looks.split():
            self._frame, self._texts, self.computed = self._open["div"], [], Counter()
        self._open[tag] += 1
        if self._frame != -1 and tag in ("pre", "code", "div") and _OUR_LANGUAGE.search(looks):
            self.computed["```calc"] += 1

    def handle_endtag(self, tag: str) -> None:
        self._open[tag] = max(self._open[tag] - 1, 0)
        if tag == "div" and self._frame == self._open["div"]:
            self._frame = -1

    def handle_data(self, data: str) -> None:
        if self._frame != -1 and not (self._open["script"] or self._open["style"]):
            self._texts.append(data)
            self.computed.update(_FENCE.findall(data))
            if not (self._open["code"] or self._open["pre"]):
                self.computed.update(_REFERENCE.findall(data))
