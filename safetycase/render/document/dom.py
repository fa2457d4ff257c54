"""HTML as a tree, with the end tags that authors may leave out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from safetycase.markup import tag as html_tag

DEEPEST = 150

_VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source"}
_VOID |= {"track", "wbr"}
_UNSEEN = {"script", "style", "template", "title", "desc", "annotation", "annotation-xml"}
# What a start tag ends, and the elements beyond which it does not look.
_ENDS = {
    "p": ({"p"}, {"div", "li", "td", "th", "blockquote", "details", "section"}),
    "li": ({"li"}, {"ul", "ol"}),
    **dict.fromkeys(("dt", "dd"), ({"dt", "dd"}, {"dl"})),
    **dict.fromkeys(("td", "th"), ({"td", "th"}, {"table"})),
    "tr": ({"tr"}, {"table"}),
    **dict.fromkeys(("tbody", "tfoot"), ({"thead", "tbody"}, {"table"})),
}


class Unprintable(Exception):
    """Content that cannot be set faithfully. The page that holds it makes a finding of it."""


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list[Element | str] = field(default_factory=list)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    @property
    def classes(self) -> list[str]:
        return self.get("class").split()

    @property
    def elements(self) -> list[Element]:
        return [child for child in self.children if isinstance(child, Element)]

    @property
    def is_unseen(self) -> bool:
        """A browser does not show it either."""
        return self.tag in _UNSEEN

    @property
    def text(self) -> str:
        seen = (c for c in self.children if isinstance(c, str) or not c.is_unseen)
        return "".join(child if isinstance(child, str) else child.text for child in seen)

    def walk(self) -> Iterator[Element]:
        waiting = [self]
        while waiting:
            yield (element := waiting.pop())
            waiting += reversed(element.elements)


def parse(html: str) -> Element:
    builder = _Builder()
    builder.feed(html)
    builder.close()
    return builder.open[0]


def from_words(tag: str, words: str, look: str = "") -> Element:
    """An element around text, a message or HTML."""
    return parse(html_tag(tag, words, class_=look or None)).elements[0]


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("div")]
        self._drawing: Element | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _ENDS:
            self._close(*_ENDS[tag])
        element = Element(tag, {name: value or "" for name, value in attrs})
        if self._drawing and self._drawing not in self.open:
            self._drawing = None
        if tag == "svg" or self._drawing:
            self._drawing = self._drawing or element
            # SVG is XML, where `viewBox` is not `viewbox`.
            names = re.findall(r"(?<=[<\s])[\w:-]+(?=[\s=/>])", self.get_starttag_text() or "")
            spelled = {name.lower(): name for name in reversed(names)}
            element.tag = spelled.get(tag, tag)
            element.attributes = {spelled.get(n, n): v for n, v in element.attributes.items()}
        self.open[-1].children.append(element)
        if tag not in _VOID:
            self.open.append(element)
        if len(self.open) > DEEPEST:
            raise Unprintable(f"its elements are nested more than {DEEPEST} deep")

    def handle_endtag(self, tag: str) -> None:
        self._close({tag}, set())

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)

    def _close(self, tags: set[str], bounds: set[str]) -> None:
        for depth in range(len(self.open) - 1, 0, -1):
            tag = self.open[depth].tag.lower()
            if tag in tags:
                del self.open[depth:]
            if tag in tags or tag in bounds:
                return
