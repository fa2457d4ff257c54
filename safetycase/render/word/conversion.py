"""The HTML of one chapter as Word's blocks. An element that is not known here keeps its content."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from safetycase.findings import Findings
from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element, Unprintable
from safetycase.render.document.drawings import POINTS_PER_PIXEL, Drawing
from safetycase.render.document.flow import (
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
from safetycase.render.document.outline import NUMBER, is_listed, level_of
from safetycase.render.document.pictures import EMBEDDED, Picture, left_out, picture_of
from safetycase.render.document.targets import Targets
from safetycase.render.document.wrapping import SPACE
from safetycase.render.word import lists, styles
from safetycase.render.word.formula_lines import lines_of
from safetycase.render.word.formulas import displayed, equation
from safetycase.render.word.ooxml import Xml, every, is_a, value, xml
from safetycase.render.word.paragraphs import (
    Setting,
    Writer,
    bookmark_name,
    keep_with_next,
    make_list_item,
)
from safetycase.render.word.pictures import Pictures
from safetycase.render.word.tables import Tables
from safetycase.words import say, translated

LISTED_LEVELS = 2  # of the contents, which Word fills again by level alone

_MARKS = {
    **dict.fromkeys(("strong", "b"), "b"),
    **dict.fromkeys(("em", "i", "cite", "var"), "i"),
    **dict.fromkeys(("del", "s", "strike"), "strike"),
    **dict.fromkeys(("ins", "u"), "u"),
    **{"sub": "subscript", "sup": "superscript", "mark": "highlight"},
}
_LETTERS = {**dict.fromkeys(("code", "kbd", "samp", "tt"), styles.MONO), "small": styles.QUIET}
_VERDICTS = {"sc-good": styles.GOOD, "sc-bad": styles.BAD, "sc-warn": styles.WARN}
_BARRED = {"aside": styles.ASIDE, "alert": styles.ALERT}
_BAR = 8.0  # points
_STEP_LABEL = 72.0


@dataclass
class Shared:
    """What the chapters of one document have in common."""

    writer: Writer
    targets: Targets
    pictures: Pictures
    lists: lists.Lists
    findings: Findings
    tallest: float  # that a picture may be
    contents: list[tuple[int, str, Element]] = field(default_factory=list)  # level and bookmark


class Converter:
    def __init__(self, chapter: Chapter, shared: Shared) -> None:
        self._chapter, self._shared, self._writer = chapter, shared, shared.writer
        self.tables = Tables(shared.writer, self.content)
        self._waiting: list[str] = []  # anchors go with the text that follows, onto its page
        self._after_space = True

    def whole(self, setting: Setting) -> list[Xml]:
        self._waiting = [""]
        blocks = self.content(self._chapter.tree, setting)
        if rest := self._shared.targets.remaining_anchors(self._chapter):
            blocks = blocks or [self._writer.paragraph(setting)]
            blocks[-1].extend(self._writer.bookmarks(map(bookmark_name, rest)))
        return blocks

    def content(self, element: Element, setting: Setting) -> list[Xml]:
        """It never ends with a table."""
        self._wait_for(element)
        return list(self._blocks(element.children, setting))

    def _wait_for(self, element: Element) -> None:
        if anchor := element.get("id"):
            self._waiting.append(anchor)

    def _bookmarks(self) -> list[Xml]:
        waiting, self._waiting = self._waiting, []
        labels = self._shared.targets.anchors(self._chapter, waiting)
        return self._writer.bookmarks(map(bookmark_name, labels))

    def _blocks(self, nodes: Sequence[Node], setting: Setting) -> Iterator[Xml]:
        for are_blocks, run in groupby(nodes, is_block):
            if not are_blocks:
                yield from self._paragraphs(trimmed(list(run)), setting)
                continue
            for are_steps, blocks in groupby((e for e in run if isinstance(e, Element)), is_step):
                if are_steps:
                    yield from self._steps(list(blocks), setting)
                else:
                    yield from (each for block in blocks for each in self._block(block, setting))

    def _block(self, element: Element, setting: Setting) -> list[Xml]:
        self._wait_for(element)
        if element.tag in HEADINGS:
            return [self._heading(element, setting)]
        if element.tag in ("ul", "ol"):
            return list(self._list(element, setting))
        if element.tag == "table":
            largest = 9 if self._chapter.role == "text" else 8
            return list(self.tables.blocks(element, setting, largest))
        if element.tag == "figure" and any(map(is_caption, element.children)):
            return self._figure(element, setting)
        if element.tag == "hr":
            rule = self._writer.paragraph(Setting(setting.width, styles.GAP))
            rule[0].append(xml("w:pBdr", xml("w:bottom", val="single", sz=4, color="auto")))
            return [rule]
        if element.tag == "pre":
            return [self._listing(element.text.strip("\n").expandtabs(4).split("\n"), setting)]
        if "sc-lines" in element.classes:  # a comparison, whose signs say what was added
            return [self._listing([line.text for line in element.elements], setting)]
        look = block_look(element) or ("with-next" if is_run_in_heading(element) else "")
        blocks = self.content(element, _within(look, self._styled(element, setting)))
        if look in ("derivation", "together") and is_short(element):
            _keep_together(blocks)
        return blocks

    def _heading(self, element: Element, outer: Setting) -> Xml:
        level = level_of(element)
        setting = Setting(outer.width, f"heading {level}", outer.indent)
        heading = self._paragraph(trimmed(element.children), setting)
        if is_listed(element) and level <= LISTED_LEVELS:
            name = f"_Toc{len(self._shared.contents) + 1:09}"
            self._shared.contents.append((level, name, element))
            heading[1:1] = self._writer.bookmarks([name])
        return heading

    def _list(self, element: Element, outer: Setting) -> Iterator[Xml]:
        list_id, depth = self._shared.lists.id_of(element), min(outer.depth, lists.DEEPEST)
        items = list(items_of(element))
        hanging = lists.INDENT + 6 * (element.tag == "ol") * (len(str(len(items))) - 1)
        style = styles.LIST if outer.style == styles.BODY else outer.style
        setting = replace(outer.indented(hanging), style=style, depth=depth + 1)
        for item in items:
            blocks = self.content(item, setting)
            if not blocks or not is_a(blocks[0], "w:p") or every(blocks[0], "w:numPr"):
                blocks.insert(0, self._writer.paragraph(replace(setting, with_next=bool(blocks))))
            make_list_item(blocks[0], list_id, depth, hanging)
            yield from blocks

    def _listing(self, lines: Sequence[str], outer: Setting) -> Xml:
        setting = replace(outer, style=styles.CODE)
        paragraph = self._writer.paragraph(setting, *self._bookmarks())
        for index, line in enumerate(lines):
            paragraph.extend([xml("w:r", xml("w:br"))] if index else [])
            paragraph.extend(self._writer.text(line, setting))
        return paragraph

    def _figure(self, figure: Element, setting: Setting) -> list[Xml]:
        """Its caption stays on the page of what it names."""
        first = next(index for index, each in enumerate(figure.children) if is_caption(each))
        above, (caption, *below) = trimmed(figure.children[:first]), figure.children[first:]
        assert isinstance(caption, Element)
        blocks = list(self._blocks(above, setting))
        keep_with_next(blocks[-1:])
        blocks += self.content(caption, replace(setting, style=styles.CAPTION, with_next=not above))
        return [*blocks, *self._blocks(below, setting)]

    def _steps(self, steps: Sequence[Element], outer: Setting) -> list[Xml]:
        """A table, since only an equation with a paragraph to itself has full-size fractions."""
        first = min(_STEP_LABEL, outer.width / 4)
        widths, rows = (first, outer.width - first), []
        for step in steps:
            self._wait_for(step)
            cells = []
            for part, width, style in zip(
                step.elements, widths, (styles.STEP, styles.FORMULA), strict=True
            ):
                setting = Setting(width - 2 * styles.CELL_PADDING, style)
                blocks = self.content(part, setting)
                place = value("w:vAlign", "center" if is_short(step) else "top")
                cells.append(self.tables.cell(width, blocks, setting, place))
            whole = xml("w:trPr", xml("w:cantSplit")) if is_short(step) else None
            rows.append(xml("w:tr", whole, *cells))
        return self.tables.table(styles.STEPS, widths, rows, outer)

    def _paragraphs(self, nodes: Sequence[Node], setting: Setting) -> Iterator[Xml]:
        # Word would centre an equation that is alone in its paragraph, unless told otherwise.
        is_alone = len(nodes) == 1 or setting.style == styles.FORMULA
        for are_displayed, run in groupby(nodes, lambda node: _is_displayed(node, is_alone)):
            if not are_displayed:
                if own := trimmed(list(run)):
                    yield from self._unless_empty(own, setting)
                continue
            for math in (each for each in run if isinstance(each, Element)):
                self._waiting += filter(None, (each.get("id") for each in math.walk()))
                for index, line in enumerate(lines_of(math, setting.width - _BAR)):
                    place = setting.indented(_BAR) if index else setting
                    yield self._writer.paragraph(place, *self._bookmarks(), displayed(line))

    def _unless_empty(self, nodes: Sequence[Node], setting: Setting) -> Iterator[Xml]:
        parts = [each for node in nodes if isinstance(node, Element) for each in node.walk()]
        has_text = any(node.strip() if isinstance(node, str) else node.text for node in nodes)
        if has_text or any(each.tag not in ("span", "a") for each in parts):
            yield self._paragraph(nodes, setting)
        else:
            self._waiting += filter(None, (each.get("id") for each in parts))

    def _paragraph(self, nodes: Sequence[Node], setting: Setting) -> Xml:
        self._after_space = True
        paragraph = self._writer.paragraph(setting, *self._bookmarks())
        pieces = [piece for node in nodes for piece in self._inline(node, setting)]
        for link, run in groupby(pieces, lambda piece: piece[1].link):
            content = [each for each, _ in run]
            paragraph.extend([self._writer.link(link, *content)] if link else content)
        return paragraph

    def _inline(self, node: Node, setting: Setting) -> Iterator[tuple[Xml, Setting]]:
        if isinstance(node, str):
            text = SPACE.sub(" ", translated(node))
            if text := text.lstrip(" ") if self._after_space else text:
                self._after_space = text.endswith(" ")
                yield from ((run, setting) for run in self._writer.text(text, setting))
            return
        if node.is_unseen:
            return
        is_object = node.tag in ("math", "svg", "img", "br", "input", *EMBEDDED)
        for each in node.walk() if is_object else [node]:
            self._wait_for(each)
        yield from ((mark, setting) for mark in self._bookmarks())
        if is_object:
            place = replace(setting, link=None) if node.tag == "math" else setting
            yield from ((each, place) for each in self._object(node, setting))
            self._after_space = node.tag == "br"
            return
        # Without brackets, the mark of a footnote would pass for a power.
        ends = (
            "[]" if "footnote-ref" in node.classes else _quotes() if node.tag == "q" else ("", "")
        )
        inner = self._styled(node, setting)
        for child in (ends[0], *node.children, ends[1]):
            yield from self._inline(child, inner)

    def _object(self, element: Element, setting: Setting) -> list[Xml]:
        if element.tag == "br":
            return [xml("w:r", xml("w:br"))]
        if element.tag == "input":
            box = "☑" if "checked" in element.attributes else "☐"
            is_box = element.get("type") == "checkbox"
            return self._writer.text(box if is_box else element.get("value"), setting)
        if element.tag == "math":
            lines = lines_of(element, setting.width)
            return [e for line in lines for e in (xml("w:r", xml("w:br")), equation(line))][1:]
        return self.picture(element, setting, self._shared.tallest)

    def picture(self, element: Element, setting: Setting, tallest: float) -> list[Xml]:
        shared, picture = self._shared, None
        if element.tag == "svg":
            drawing = Drawing(element)
            picture = Picture(drawing.file(), "svg", drawing.width * POINTS_PER_PIXEL)
        elif element.tag == "img":
            picture = picture_of(element, self._chapter, shared.targets)
        if picture is None:
            words = translated(left_out(element, self._chapter, shared.findings))
            return self._writer.text(f"[{words}]", replace(setting, letters=styles.WARN))
        text = element.get("alt" if element.tag == "img" else "aria-label")
        try:
            shown = shared.pictures.inline(picture, text, max(setting.width, 1), tallest)
        except Unprintable as cause:
            name = (element.get("src") or text)[:80]
            raise Unprintable(f"the picture '{name}' cannot be drawn: {cause}") from None
        return [xml("w:r", shown)]

    def _styled(self, element: Element, setting: Setting) -> Setting:
        """A verdict keeps its colour within a link, and a link within a verdict."""
        letters = _LETTERS.get(element.tag, "")
        if mark := _MARKS.get(element.tag):
            setting = setting.marked(mark)
        if NUMBER in element.classes and setting.style == styles.CAPTION:
            setting = setting.marked("b")
        if element.tag == "a" and (
            to := self._shared.targets.destination(self._chapter, element.get("href"))
        ):
            setting = replace(setting, link=to)
            letters = "" if "sc-term" in element.classes else styles.LINK
        if setting.letters in _VERDICTS.values():
            letters = ""
        letters = next((_VERDICTS[c] for c in element.classes if c in _VERDICTS), letters)
        return replace(setting, letters=letters) if letters else setting


def _quotes() -> tuple[str, str]:
    opening, _, closing = translated(say("“{title}”", title="|")).partition("|")
    return opening, closing


def _within(look: str, setting: Setting) -> Setting:
    if look in _BARRED:
        return replace(setting.indented(_BAR), style=_BARRED[look])
    if look == "remark" and setting.style == styles.BODY:
        return replace(setting, style=styles.REMARK)
    if look in ("lead", "with-next"):
        return replace(setting.marked("b") if look == "lead" else setting, with_next=True)
    return setting.indented(lists.INDENT) if look == "indented" else setting


def _is_displayed(node: Node, is_alone: bool) -> bool:
    if isinstance(node, str) or node.tag != "math":
        return False
    return node.get("display") == "block" or is_alone


def _keep_together(blocks: Sequence[Xml]) -> None:
    """A table that ends them lets go of what follows."""
    if len(blocks) > 1 and is_a(blocks[-2], "w:tbl") and not every(blocks[-1], "w:r"):
        keep_with_next([*blocks[:-2], *blocks[-2][:-1]])
    else:
        keep_with_next(blocks[:-1])
