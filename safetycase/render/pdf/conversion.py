"""The HTML of one chapter as Typst code. An element that is not known here keeps its content."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element
from safetycase.render.document.outline import is_listed, level_of
from safetycase.render.document.pictures import EMBEDDED
from safetycase.render.document.targets import Targets
from safetycase.render.pdf.code import SPACE, breakable, call, sequence, string, target
from safetycase.render.pdf.formulas import Formulas
from safetycase.render.pdf.pictures import Pictures
from safetycase.render.pdf.tables import table_code

# The function of template.typ that sets each.
_INLINE = {
    **dict.fromkeys(("strong", "b"), "strong"),
    **dict.fromkeys(("em", "i", "cite", "var"), "emph"),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), "mono"),
    **dict.fromkeys(("del", "s", "strike"), "strike"),
    **dict.fromkeys(("ins", "u"), "underline"),
    **{"sub": "lowered", "sup": "raised", "small": "quiet", "mark": "highlight", "q": "quote"},
}
_INLINE_CLASSES = {
    "footnote-ref": "note-mark",
    "sc-good": "good",
    "sc-bad": "bad",
    "sc-warn": "warn",
    "sc-value": "unbroken",
}
_BLOCKS = {
    **dict.fromkeys(("blockquote", "details"), "aside"),
    **dict.fromkeys(("summary", "dt", "label"), "lead"),
    **{"dd": "indented", "figcaption": "remark"},
}
_BLOCK_CLASSES = {
    **dict.fromkeys(("admonition", "sc-standing", "sc-comment", "tabbed-content"), "aside"),
    **dict.fromkeys(("admonition-title", "sc-heading"), "lead"),
    **dict.fromkeys(("sc-caption", "footnote"), "remark"),
    **dict.fromkeys(("sc-gap", "warning", "danger", "caution"), "alert"),
    **{"sc-derivation": "derivation", "sc-title": "with-next", "sc-curves": "together"},
}
_PLAIN_BLOCKS = {"p", "div", "section", "article", "aside", "figure", "header", "footer", "nav"}
_PLAIN_BLOCKS |= {"main", "dl", "li", "address", "center", "form", "fieldset", "tr", "td", "th"}
_ALL_BLOCKS = {*_BLOCKS, *_PLAIN_BLOCKS, *HEADINGS, "ul", "ol", "pre", "hr", "table"}
# In points. No function of the template takes more from the width than these.
_INDENT = 24
_STEP_LABEL = 80
_NARROWEST = 20

Node = Element | str


class Converter:
    def __init__(self, chapter: Chapter, targets: Targets, pictures: Pictures) -> None:
        self._chapter = chapter
        self._targets, self._pictures = targets, pictures
        self._formulas = Formulas(self._linked)
        self._waiting = [""]  # anchors go with the text that follows, and so onto its page

    def code(self, width: float) -> str:
        content = self._content(self._chapter.tree, width)
        return sequence([content, *map(_anchor, self._targets.remaining_anchors(self._chapter))])

    def _content(self, element: Element, width: float) -> str:
        self._wait_for(element)
        return sequence(self._blocks(element.children, max(width, _NARROWEST)))

    def _wait_for(self, element: Element) -> None:
        if anchor := element.get("id"):
            self._waiting.append(anchor)

    def _anchors(self) -> list[str]:
        waiting, self._waiting = self._waiting, []
        return list(map(_anchor, self._targets.anchors(self._chapter, waiting)))

    def _anchors_of(self, element: Element) -> str:
        """To stand before it: the contents repeat a heading, and a link cannot hold its target."""
        self._waiting += filter(None, (each.get("id") for each in element.walk()))
        return sequence(self._anchors())

    def _blocks(self, nodes: Sequence[Node], width: float) -> Iterator[str]:
        for is_block, run in groupby(nodes, _is_block):
            if is_block:
                yield from (self._block(e, width) for e in run if isinstance(e, Element))
            elif trimmed := _trimmed(list(run)):
                yield self._inlines(trimmed, width)

    def _block(self, element: Element, width: float) -> str:
        tag = element.tag
        self._wait_for(element)
        if tag in HEADINGS:
            return self._heading(element, width)
        if tag in ("ul", "ol"):
            return self._list(element, width)
        if tag == "table":
            return table_code(element, width, self._content)
        if tag == "hr":
            return "divider"
        if tag == "pre":
            lines = element.text.strip("\n").expandtabs(4).split("\n")
            return call("listing", *map(breakable, lines))
        if "sc-lines" in element.classes:  # a comparison, whose signs say what was added
            return call("listing", *(breakable(line.text) for line in element.elements))
        if "sc-step" in element.classes and len(element.elements) == len(element.children) == 2:
            label, line = element.elements
            return call(
                "step", self._content(label, _STEP_LABEL), self._content(line, width - _STEP_LABEL)
            )
        if tag not in _ALL_BLOCKS:
            before = self._anchors_of(element) if tag == "a" else ""
            return sequence([before, self._styled(element, self._content(element, width))])
        looks = [_BLOCK_CLASSES[name] for name in element.classes if name in _BLOCK_CLASSES]
        if look := (looks[-1] if looks else _BLOCKS.get(tag)):
            code = call(look, self._content(element, width - _INDENT))
            return call("together", code) if look == "derivation" and _is_short(element) else code
        if _is_run_in_heading(element):
            return call("with-next", self._content(element, width))
        return sequence(["parbreak()", self._content(element, width), "parbreak()"])

    def _heading(self, element: Element, width: float) -> str:
        return call(
            "section",
            self._anchors_of(element),
            self._inlines(_trimmed(element.children), width),
            level=str(level_of(element)),
            outlined=str(is_listed(element)).lower(),
        )

    def _list(self, element: Element, width: float) -> str:
        items = (
            child
            if isinstance(child, Element) and child.tag == "li"
            else Element("li", {}, [child])
            for child in element.children
            if isinstance(child, Element) or child.strip()
        )
        entries = [self._content(item, width - _INDENT) for item in items]
        if element.tag == "ul":
            return call("list", *entries)
        start, kind = element.get("start")[:9], element.get("type")
        return call(
            "enum",
            *entries,
            start=str(int(start)) if start.isdecimal() else "1",
            numbering=string(f"{kind}." if kind in ("a", "A", "i", "I") else "1."),
        )

    def _inlines(self, nodes: Sequence[Node], width: float) -> str:
        parts = self._anchors()
        for before, node in zip(["", *nodes], nodes, strict=False):
            if isinstance(node, Element):
                parts.append(self._inline(node, width))
            else:
                text = SPACE.sub(" ", node)
                starts_line = isinstance(before, Element) and before.tag == "br"
                parts.append(breakable(text.lstrip(" ") if starts_line else text))
        return sequence(parts)

    def _inline(self, element: Element, width: float) -> str:
        if element.is_unseen:
            return ""
        self._wait_for(element)
        if element.tag == "br":
            return "linebreak()"
        if element.tag == "input":
            if element.get("type") == "checkbox":
                return string("☑" if "checked" in element.attributes else "☐")
            return breakable(element.get("value"))
        if element.tag == "math":
            code = self._formulas.code(element, width)
        elif element.tag == "svg":
            code = self._pictures.drawing(self._chapter, element, width)
        elif element.tag == "img":
            code = self._pictures.picture(self._chapter, element, width)
        elif element.tag in EMBEDDED:
            code = self._pictures.left_out(self._chapter, element)
        else:
            before = self._anchors_of(element) if element.tag == "a" else ""
            return sequence([before, self._styled(element, self._inlines(element.children, width))])
        return sequence([self._anchors_of(element), code])

    def _styled(self, element: Element, code: str) -> str:
        looks = [_INLINE.get(element.tag), *map(_INLINE_CLASSES.get, element.classes)]
        for look in filter(None, looks):
            code = call(look, code)
        return self._linked(element.get("href"), code) if element.tag == "a" else code

    def _linked(self, href: str, code: str) -> str:
        destination = self._targets.destination(self._chapter, href)
        return call("refer", target(destination), code) if destination else code


def _anchor(label: str) -> str:
    return call("anchor", string(label))


def _is_block(node: Node) -> bool:
    """Also an unknown element around blocks."""
    if isinstance(node, str) or node.is_unseen or node.tag in ("svg", "math", *EMBEDDED):
        return False
    return node.tag in _ALL_BLOCKS or any(map(_is_block, node.children))


def _is_short(element: Element) -> bool:
    """Whether it surely fits on one page."""
    lines = sum(each.tag in ("p", "math", "mfrac", "mtr", "tr", "svg") for each in element.walk())
    return lines <= 16 and len(element.text) < 800


def _is_run_in_heading(element: Element) -> bool:
    only = element.children[0] if len(element.children) == 1 else ""
    return element.tag == "p" and isinstance(only, Element) and only.tag == "strong"


def _trimmed(nodes: Sequence[Node]) -> list[Node]:
    """Without the white space that a browser drops at the ends of a line."""
    kept = list(nodes)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        while kept and isinstance(text := kept[end], str):
            if stripped := strip(text, " \t\n\r\f"):
                kept[end] = stripped
                break
            del kept[end]
    return kept
