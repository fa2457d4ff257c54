"""An HTML table as Word tables that repeat their header."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from safetycase.render.document.columns import PADDING, Cell, Part, lay_out
from safetycase.render.document.dom import Element
from safetycase.render.document.grid import (
    CONTINUED,
    alignment,
    cells_of,
    count_header_rows,
    may_be_tall,
    rows_of,
)
from safetycase.render.document.records import RECORD, as_records
from safetycase.render.word import styles
from safetycase.render.word.formula_lines import EM, least_width, width
from safetycase.render.word.ooxml import Xml, flag, is_a, twips, value, xml
from safetycase.render.word.paragraphs import Setting, Writer, keep_with_next
from safetycase.words import translated

Content = Callable[[Element, Setting], list[Xml]]  # the blocks of what an element holds

_MOST_COLUMNS = 63  # that Word opens
_FEW_ROWS = 4
_USUAL_SIZE = 8.0  # points


class _Cell(Cell):
    """An equation does not shrink with the type of its table, and a typewriter's letter is wide."""

    @cached_property
    def _formulas(self) -> list[Element]:
        return [each for each in self.element.walk() if each.tag == "math"]

    @cached_property
    def _slack(self) -> float:
        return 1.16 if any(each.tag in ("code", "pre") for each in self.element.walk()) else 1.03

    @property
    def least(self) -> float:
        formulas = (least_width(each) / _USUAL_SIZE + PADDING for each in self._formulas)
        return max([super().least * self._slack, *formulas])

    @property
    def most(self) -> float:
        formulas = (width(each) * EM / _USUAL_SIZE + 2 * PADDING for each in self._formulas)
        return max([super().most * self._slack, *formulas])


class Tables:
    def __init__(self, writer: Writer, content: Content) -> None:
        self._writer, self._content = writer, content

    def blocks(self, table: Element, setting: Setting, largest: int) -> Iterator[Xml]:
        rows, outside = rows_of(table)
        if "sc-table" in table.classes and (cells := _cells(rows)):
            rows = as_records(rows, cells, setting.width)
        cells = _cells(rows)
        captions = [c for c in outside if isinstance(c, Element) and c.tag == "caption"]
        # A browser, too, shows above the table what stands in it outside any cell.
        strays = Element("div", {}, [each for each in outside if each not in captions])
        yield from self._content(strays, setting)
        above = replace(setting, style=styles.CAPTION, with_next=True)
        for caption in captions:
            yield from self._content(caption, above)
        parts = lay_out(cells, setting.width, largest, _MOST_COLUMNS) if cells else []
        for index, part in enumerate(parts):
            if index:
                yield self._writer.paragraph(
                    above, *self._writer.text(translated(CONTINUED), above)
                )
            head = count_header_rows(rows, cells)
            lines = list(self._rows(part, rows, cells, head, setting))
            widths = list(part.widths.values())
            title = " ".join(" ".join(each.text for each in captions).split())
            yield from self.table(styles.TABLE, widths, lines, setting, bool(head), title)

    def _rows(
        self, part: Part, rows: Sequence[Element], cells: Sequence[Cell], head: int, outer: Setting
    ) -> Iterator[Xml]:
        style = styles.CELLS[max(int(part.size), min(styles.CELLS))]
        at = {
            (row, column): cell
            for cell in cells
            for row in range(cell.row, cell.row + cell.rows)
            for column in range(cell.column, cell.column + cell.columns)
            if column in part.widths
        }
        for number, row in enumerate(rows):
            line, is_tall, goes_on = list[Xml](), False, False
            for cell, widths in _across([(at.get((number, c)), w) for c, w in part.widths.items()]):
                room = sum(widths) - 2 * styles.CELL_PADDING
                setting = Setting(room, style, marks=outer.marks, link=outer.link)
                look, blocks = [value("w:gridSpan", len(widths)) if widths[1:] else None], []
                if cell:
                    is_marked = "sc-marked" in (*row.classes, *cell.element.classes)
                    look += _look(cell, number, is_marked)
                    setting = replace(setting, align=alignment(cell.element))
                    setting = (
                        setting.marked("b") if cell.element.tag == "th" or is_marked else setting
                    )
                    blocks = self._content(cell.element, setting) if cell.row == number else []
                    is_tall |= may_be_tall(cell, room / part.size)
                    goes_on |= RECORD in cell.element.classes and cell.row + cell.rows > number + 1
                line.append(self.cell(sum(widths), blocks, setting, *look))
            is_few = len(rows) <= _FEW_ROWS and number < len(rows) - 1
            if number < head or ((goes_on or is_few) and not is_tall):
                keep_with_next(line)
            # A row stays on one page, unless it might be taller than one.
            marks = flag("w:cantSplit", not is_tall), flag("w:tblHeader", number < head)
            yield xml("w:tr", xml("w:trPr", *marks), *line)

    def cell(self, points: float, blocks: Sequence[Xml], setting: Setting, *look: Xml) -> Xml:
        end = None if blocks and is_a(blocks[-1], "w:p") else self._writer.paragraph(setting)
        size = xml("w:tcW", w=twips(points), type="dxa")
        return xml("w:tc", xml("w:tcPr", size, *look), *blocks, end)

    def table(
        self,
        style: str,
        widths: Sequence[float],
        rows: Sequence[Xml],
        setting: Setting,
        has_head: bool = False,
        title: str = "",
    ) -> list[Xml]:
        """With a gap after it, without which Word would join it to the next."""
        look = xml(
            "w:tblPr",
            value("w:tblStyle", self._writer.styles.id(style, "table")),
            xml("w:tblW", w=twips(sum(widths)), type="dxa"),
            xml("w:tblInd", w=twips(setting.indent), type="dxa"),
            xml("w:tblLayout", type="fixed"),
            xml("w:tblLook", val="0620" if has_head else "0600", firstRow=int(has_head)),
            value("w:tblCaption", title[:250]) if title else None,
        )
        grid = xml("w:tblGrid", *(xml("w:gridCol", w=twips(each)) for each in widths))
        gap = self._writer.paragraph(Setting(setting.width, styles.GAP))
        return [xml("w:tbl", look, grid, *rows), gap]


def _cells(rows: Sequence[Element]) -> list[Cell]:
    return [_Cell(c.element, c.row, c.column, c.rows, c.columns) for c in cells_of(rows)]


def _across(places: Sequence[tuple[Cell | None, float]]) -> list[tuple[Cell | None, list[float]]]:
    """Each cell with the widths of its columns. A row that is too short has None."""
    found: list[tuple[Cell | None, list[float]]] = []
    for cell, points in places:
        if not (found and cell and found[-1][0] is cell):
            found.append((cell, []))
        found[-1][1].append(points)
    return found


def _look(cell: Cell, row: int, is_marked: bool) -> Iterator[Xml]:
    if cell.rows > 1:
        yield value("w:vMerge", "restart" if cell.row == row else "continue")
    elif RECORD in cell.element.classes:
        yield xml("w:tcBorders", value("w:top", "nil"))
    if is_marked:
        yield styles.shading("E3EDFF")
