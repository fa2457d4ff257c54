"""The HTML of one chapter as Typst code. An element that is not known here keeps its content."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from safetycase.render.document.alarms import has_alarm
from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element
from safetycase.render.document.flow import (
    ALL_BLOCKS,
    SIDE_BY_SIDE,
    Node,
    block_look,
    is_block,
    is_caption,
    is_run_in_heading,
    is_short,
    is_step,
    items_of,
    trimmed,
)
from safetycase.render.document.grid import rows_of
from safetycase.render.document.once import SEE
from safetycase.render.document.outline import NUMBER, is_listed, level_of
from safetycase.render.document.pictures import EMBEDDED
from safetycase.render.document.targets import Targets
from safetycase.render.document.wrapping import SPACE
from safetycase.render.pdf.code import breakable, call, sequence, string, target, worded
from safetycase.render.pdf.formulas import Formulas
from safetycase.render.pdf.pictures import Pictures
from safetycase.render.pdf.tables import table_code
from safetycase.words import say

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
    "sc-term": "term",
    NUMBER: "numbered",
    "filename": "mono",
}
# In points. No function of the template takes more from the width than these.
_LABEL_LETTER = 4  # points
_INDENT = 24
_STEP_LABEL = 80
_SIDE = 88
_NARROWEST = 20
_BRIEF = 160  # characters
_BESIDE = 3_000
_SMALL = 700
_FEW_COLUMNS = 4
_ANNEX_SCALE = 0.85  # of drawings, as of the type


class Converter:
    def __init__(self, chapter: Chapter, targets: Targets, pictures: Pictures) -> None:
        self._chapter, self._is_annex = chapter, chapter.role != "text"
        self._targets, self._pictures = targets, pictures
        self._formulas = Formulas(self._linked, 9 if self._is_annex else 10)
        self._waiting = [""]  # anchors go with the text that follows, and so onto its page

    def code(self, width: float) -> str:
        content = self._content(self._chapter.tree, width)
        return sequence([content, *map(_anchor, self._targets.remaining_anchors(self._chapter))])

    def part(self, element: Element, width: float) -> str:
        """Of something that stands outside the chapter, and whose addresses start from it."""
        self._waiting = []
        return self._content(element, width)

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
        if self._chapter.role == "item":
            nodes = _with_side_headings(nodes)
        for are_blocks, run in groupby(nodes, is_block):
            if are_blocks:
                for block, after in pairwise([*(e for e in run if isinstance(e, Element)), None]):
                    assert block
                    code = self._block(block, width)
                    yield call("with-next", code) if _introduces(block, after) else code
            elif inline := trimmed(list(run)):
                yield self._inlines(inline, width)

    def _block(self, element: Element, width: float) -> str:
        tag = element.tag
        self._wait_for(element)
        if tag in HEADINGS:
            return self._heading(element, width)
        if tag == SIDE_BY_SIDE:
            title, rest = element.elements
            self._wait_for(title)
            return call(
                "beside",
                self._heading(title, _SIDE, "side-section"),
                self._content(rest, width - _SIDE),
            )
        if tag in ("ul", "ol"):
            return self._list(element, width)
        if tag == "table":
            return self._table(element, width)
        if tag == "figure":
            return self._figure(element, width)
        if self._is_annex and "sc-derivation" in element.classes:
            code = call("close-derivation", self._in_lines(element, width - _INDENT))
            return call("together", code) if _is_tiny(element) else code
        if "sc-typeset" in element.classes:
            return call("displayed", self._content(element, width - _INDENT))
        if tag == "hr":
            return "divider"
        if tag == "pre":
            lines = element.text.strip("\n").expandtabs(4).split("\n")
            return call("listing", *map(breakable, lines))
        if "sc-lines" in element.classes:  # a comparison, whose signs say what was added
            return call("listing", *(breakable(line.text) for line in element.elements))
        if is_step(element):
            label, line = element.elements
            return call(
                "step", self._content(label, _STEP_LABEL), self._content(line, width - _STEP_LABEL)
            )
        if tag not in ALL_BLOCKS:
            before = self._anchors_of(element) if tag == "a" else ""
            return sequence([before, self._styled(element, self._content(element, width))])
        if look := block_look(element):
            code = call(look, self._content(element, width - _INDENT))
            return call("together", code) if look == "derivation" and is_short(element) else code
        if is_run_in_heading(element):
            return call("with-next", self._content(element, width))
        return sequence(["parbreak()", self._content(element, width), "parbreak()"])

    def _table(self, table: Element, width: float) -> str:
        facts: list[Element] = []
        if "sc-legend" in table.classes:
            table = _names_run_on(table)
        if self._is_annex and "sc-facts" in table.classes:
            facts, table = _brief_facts(table)
        elif self._is_annex and (found := _only_row(table)):
            facts = [Element("div", {}, [each]) for each in found[0]]
            facts += [_fact(*pair) for pair in found[1]]
            table = Element("table")
        lines = [self._content(each, width - _INDENT) for each in facts]
        rest = table_code(table, width, self._content, self._is_annex)
        return sequence([call("facts", *lines) if lines else "", rest])

    def _figure(self, figure: Element, width: float) -> str:
        """Its caption stays on the page of what it names."""
        first = next((i for i, c in enumerate(figure.children) if is_caption(c)), None)
        if first is None:
            return sequence(["parbreak()", self._content(figure, width), "parbreak()"])
        above, (caption, *below) = trimmed(figure.children[:first]), figure.children[first:]
        assert isinstance(caption, Element)
        parts = [sequence(self._blocks(above, width)), self._content(caption, width)]
        parts.append(sequence(self._blocks(below, width)))
        if above:
            return sequence([call("captioned", *parts[:2]), parts[2]])
        return sequence([call("caption", parts[1]), parts[2]])

    def _in_lines(self, derivation: Element, width: float) -> str:
        """Title, steps and verdict, as many to a line as fit."""
        parts = []
        for run_on, run in groupby(_flat(derivation), _runs_on):
            if run_on:
                entries = (self._in_line(e, width) for e in run if isinstance(e, Element))
                parts.append(call("steps-in-line", *entries))
            else:
                parts += self._blocks(list(run), width)
        return sequence(parts)

    def _in_line(self, entry: Element, width: float) -> str:
        self._wait_for(entry)
        if not is_step(entry):
            return call("box", self._inlines(trimmed(entry.children), width))
        label, line = entry.elements
        room = max(width - _LABEL_LETTER * (len(label.text) + 4), width / 2)  # they share a box
        return call("labelled", self._content(label, width), self._inlines(line.children, room))

    def _heading(self, element: Element, width: float, look: str = "section") -> str:
        return call(
            look,
            self._anchors_of(element),
            self._inlines(trimmed(element.children), width),
            level=str(level_of(element)),
            outlined=str(is_listed(element)).lower(),
        )

    def _list(self, element: Element, width: float) -> str:
        entries = [self._content(item, width - _INDENT) for item in items_of(element)]
        if element.tag == "ul":
            is_close = self._chapter.role == "item" and _are_links(element)
            return call("list-in-line" if is_close else "list", *entries)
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
            code = self._pictures.drawing(
                self._chapter, element, width, _ANNEX_SCALE if self._is_annex else 1
            )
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
        if element.tag != "a":
            return code
        if (
            SEE in element.classes
            and (to := self._targets.destination(self._chapter, element.get("href")))
            and not to.is_outside
        ):
            page = call("page-of", target(to))
            code = worded(say("{section}, page {number}", section=code, number=page))
        return self._linked(element.get("href"), code)

    def _linked(self, href: str, code: str) -> str:
        destination = self._targets.destination(self._chapter, href)
        return call("refer", target(destination), code) if destination else code


def _anchor(label: str) -> str:
    return call("anchor", string(label))


def _with_side_headings(nodes: Sequence[Node]) -> list[Node]:
    """A minor heading over a few lines, or over a small table, stands to the left of them."""
    sections: list[list[Node]] = [[]]
    for node in nodes:
        if isinstance(node, Element) and node.tag in HEADINGS:
            sections.append([])
        sections[-1].append(node)
    found = sections[0]
    for title, *rest in sections[1:]:
        assert isinstance(title, Element)
        body = Element("div", {}, rest)
        is_text = not any(each.tag in ("table", "svg", "math", "img") for each in body.walk())
        is_small = len(body.text) < _SMALL and not any(map(_is_wide, body.walk()))
        fits = is_small or (is_text and len(body.text) < _BESIDE)
        if rest and fits and not is_listed(title):
            found.append(Element(SIDE_BY_SIDE, {}, [title, body]))
        else:
            found += [title, *rest]
    return found


def _is_wide(element: Element) -> bool:
    if element.tag == "svg":
        return any(each.tag == "a" for each in element.walk()) or len(element.text) > _BRIEF / 4
    return element.tag == "img" or (element.tag == "tr" and len(element.elements) > _FEW_COLUMNS)


def _flat(parent: Element) -> Iterator[Node]:
    """The parts of a derivation. The cells of a single row become steps like the others."""
    for child in parent.children:
        if isinstance(child, str):
            yield child
        elif "sc-steps" in child.classes or [e.tag for e in child.elements] == ["table"]:
            yield from _flat(child) if child.tag == "div" and not child.get("id") else [child]
        elif child.tag == "table" and (found := _only_row(child)):
            captions, pairs = found
            if anchor := child.get("id"):
                yield Element("p", {"id": anchor})
            yield from (Element("p", {}, [each]) for each in captions)
            yield from (Element("div", {"class": "sc-step"}, [*map(_bare, p)]) for p in pairs)
        else:
            yield child


def _bare(cell: Element) -> Element:
    return Element("span", {}, [Element("span", cell.attributes, cell.children)])


def _runs_on(node: Node) -> bool:
    if isinstance(node, str) or is_step(node):
        return not isinstance(node, str)
    is_plain = node.tag == "p" and node.classes in ([], ["sc-title"])
    return is_plain and _is_brief(node)


def _is_tiny(element: Element) -> bool:
    return is_short(element) and len(element.text) < 2 * _BRIEF


def _introduces(block: Element, after: Element | None) -> bool:
    """A line or two above a drawing, which may well go to the next page."""
    if block.tag != "p" or after is None or len(block.text) > 2 * _BRIEF:
        return False
    while after.tag in ("div", "figure") and after.elements:
        after = after.elements[0]
    return after.tag == "svg"


def _is_brief(element: Element) -> bool:
    return len(element.text) < _BRIEF and not any(map(is_block, element.children))


def _are_links(items: Element) -> bool:
    """And no more than that: a list of conditions or verdicts keeps its lines."""
    tags = [{each.tag for each in item.walk()} for item in items.elements]
    is_plain = all("a" in each and each.isdisjoint(("br", "math", "strong", "em")) for each in tags)
    return is_plain and all(map(_is_brief, items.elements)) and not has_alarm(items)


def _only_row(table: Element) -> tuple[list[Element], list[tuple[Element, Element]]] | None:
    """Of a table of one short row: its caption, and each heading with its cell."""
    rows, outside = rows_of(table)
    if "sc-table" not in table.classes or len(rows) != 2:
        return None
    if any(each.tag in ("svg", "img") for each in table.walk()):
        return None
    head, cells = (row.elements for row in rows)
    is_plain = len(head) == len(cells) and all(each.tag == "th" for each in head)
    is_plain &= not any(each.get("colspan") or each.get("rowspan") for each in (*head, *cells))
    if not is_plain or not _is_brief(Element("div", {}, [c for e in cells for c in e.children])):
        return None
    captions = [Element("small", {}, [each]) for each in trimmed(outside)]
    return captions, [pair for pair in zip(head, cells, strict=True) if pair[1].children]


def _names_run_on(element: Element) -> Element:
    """In a legend, a symbol's full name needs no line of its own."""
    children = [
        each if isinstance(each, str) else " " if each.tag == "br" else _names_run_on(each)
        for each in element.children
    ]
    return Element(element.tag, element.attributes, children)


def _fact(title: Element, value: Element) -> Element:
    name = Element("b", {"id": title.get("id")}, [*title.children, ":"])
    return Element("div", {}, [name, "\xa0", Element("span", value.attributes, value.children)])


def _brief_facts(table: Element) -> tuple[list[Element], Element]:
    """Each title with its value, where that can run on in a line; and a table of the others."""
    if [each.tag for each in table.elements] != ["tbody"]:
        return [], table
    facts, others = [], list[Node]()
    for row in table.elements[0].elements:
        if [cell.tag for cell in row.elements] == ["th", "td"] and _is_brief(row.elements[1]):
            facts.append(_fact(*row.elements))
        else:
            others.append(row)
    return facts, Element("table", table.attributes, others)
