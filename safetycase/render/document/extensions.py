"""Turns what Markdown extensions leave to a browser into plain HTML, or says that it cannot."""

from __future__ import annotations

import re
from html import unescape

from safetycase.render.document.attributes import is_hidden, number_as_shown, strike_if_styled
from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element, parse
from safetycase.render.document.shortfalls import Shortfalls
from safetycase.render.document.site_markdown import FOREIGN_FENCE
from safetycase.words import say, translated

BARS = ("¯", "―", "‾")
_EMOJI = {"twemoji", "emojione", "gemoji"}
_ICON_SIZE = "13"  # pixels
_TEX = re.compile(r"\s*\\[(\[](.*)\\[)\]]\s*", re.DOTALL)
_TOKENS = ("mi", "mn", "mo", "mtext")
_ROWS = ("math", "mrow", "mstyle", "msqrt", "mspace", "mtable", "mtr", "mtd")
_OPERANDS = {
    **dict.fromkeys(("mfrac", "msub", "msup", "munder", "mover", "mroot"), 2),
    **dict.fromkeys(("msubsup", "munderover"), 3),
}


class Extensions:
    def __init__(self, shortfalls: Shortfalls) -> None:
        self._shortfalls = shortfalls
        self._spelt_out: set[tuple[str, str]] = set()

    def make_plain(self, chapter: Chapter) -> None:
        self._within(chapter.tree, chapter)

    def _within(self, parent: Element, chapter: Chapter) -> None:
        for index, child in enumerate(parent.children):
            if isinstance(child, str) or child.tag in ("math", "svg"):
                continue
            if plain := self._plain(child, parent, chapter):
                parent.children[index] = plain
            else:
                self._within(child, chapter)

    def _plain(self, element: Element, parent: Element, chapter: Chapter) -> Element | None:
        if is_hidden(element):
            return Element("span", _anchor_of(element))
        classes = set(element.classes)
        if "arithmatex" in classes:
            return self._formula(element, chapter)
        if classes & {"mermaid", FOREIGN_FENCE} and all(e.tag != "svg" for e in element.walk()):
            name = next(iter(sorted(classes - {FOREIGN_FENCE})), "")
            return self._as_source(element, element.text, name, chapter)
        if classes & _EMOJI:
            return self._emoji(element, chapter)
        if element.tag == "abbr" and parent.tag not in HEADINGS:
            return self._abbreviation(element, parent)
        if {"critic", "comment"} <= classes:  # or it would pass for a part of the sentence
            element.children = ["[", *element.children, "]"]
        if "task-list-control" in classes:
            element.tag = "span"
        if element.tag == "ol":
            number_as_shown(element)
        strike_if_styled(element)
        return None

    def _abbreviation(self, element: Element, parent: Element) -> Element | None:
        """Paper has no tooltips, so it is spelt out where it first stands."""
        meaning = element.get("title")
        if not meaning or (element.text, meaning) in self._spelt_out:
            return None
        self._spelt_out.add((element.text, meaning))
        is_said = meaning.casefold() in parent.text.casefold()
        return None if is_said else Element("span", {}, [element, f" ({meaning})"])

    def _emoji(self, element: Element, chapter: Chapter) -> Element | None:
        name = element.get("title") or element.get("alt")
        for icon in (each for each in element.elements if each.tag == "svg"):
            label = name or translated(say("Icon"))
            icon.attributes |= {"width": _ICON_SIZE, "height": _ICON_SIZE, "aria-label": label}
        if element.tag != "img" or element.get("src").startswith("data:"):
            return None
        message = say("the emoji '{name}' is only named in the document", name=name)
        self._shortfalls.add("not-in-pdf", message, chapter.place, "Write it in words.")
        return Element("span", {}, [name])

    def _formula(self, element: Element, chapter: Chapter) -> Element:
        scripts = ["".join(map(str, e.children)) for e in element.walk() if e.tag == "script"]
        source = unescape(scripts[0]) if scripts else element.text
        source = found[1] if (found := _TEX.fullmatch(source)) else source
        if math := _from_tex(source, "inline" if element.tag == "span" else "block"):
            return Element(element.tag, {**_anchor_of(element), "class": "sc-typeset"}, [math])
        return self._as_source(element, source, "TeX", chapter)

    def _as_source(self, element: Element, source: str, name: str, chapter: Chapter) -> Element:
        message = say(
            "the {language} text '{start}' stands as typed in the document",
            language=name,
            start=" ".join(source.split())[:40],
        )
        hint = "Put it into the case as a picture, or write a formula more plainly."
        self._shortfalls.add("not-in-pdf", message, chapter.place, hint)
        if element.tag in ("span", "code"):
            return Element("code", _anchor_of(element), [source])
        words = translated(say("The site draws this from its {language} text:", language=name))
        lead = Element("p", {"class": "sc-caption"}, [words])
        return Element("div", _anchor_of(element), [lead, Element("pre", {}, [source])])


def _anchor_of(element: Element) -> dict[str, str]:
    return {"id": element.get("id")} if element.get("id") else {}


def _from_tex(source: str, display: str) -> Element | None:
    """None unless every part of it is one that a document sets faithfully."""
    from latex2mathml.converter import convert

    try:
        [math] = parse(convert(source, display=display)).elements
    except Exception:  # the converter's errors have no common class
        return None
    if not all(map(_is_faithful, math.walk())):
        return None
    for power in (each for each in math.walk() if each.tag == "msup"):
        if set(power.elements[1].text) <= {*"′″‴"}:  # raised as they are
            power.tag = "mrow"
    for row in (each for each in math.walk() if each.tag == "mrow"):
        spaced: list[Element | str] = []
        for part in row.elements:  # or "sin x" would read "sinx"
            is_word = part.tag in ("mi", "mo") and part.text.isalpha() and len(part.text) > 1
            spaced += [part, Element("mspace")] if is_word else [part]
        row.children = spaced
    return math


def _is_faithful(part: Element) -> bool:
    if part.get("linethickness") or part.get("mathvariant") not in ("", "normal", "italic"):
        return False
    if part.tag in _TOKENS:  # an unknown command is passed on as a name
        return not part.elements and "\\" not in part.text
    if part.tag in ("mover", "munder") and part.elements and part.elements[-1].tag == "mo":
        # It must reach over all that it applies to, and only a bar does so.
        base, mark = part.elements[0], part.elements[-1]
        if mark.text not in BARS and (len(base.text) > 1 or part.tag == "munder"):
            return False
    if any(isinstance(child, str) and child.strip() for child in part.children):
        return False
    return part.tag in _ROWS or len(part.elements) == _OPERANDS.get(part.tag)
