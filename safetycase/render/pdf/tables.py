"""An HTML table as Typst tables that repeat their header."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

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
from safetycase.render.pdf.code import array, call, points, sequence, worded

Content = Callable[[Element, float], str]  # the code of what an element holds, within a width

_ANCHOR = re.compile(r'anchor\("t[0-9]+"\)')  # in a string of text its quotes are escaped
_FEW_ROWS = 4  # of which none is tall fit on any page
_MOST_UNBROKEN_ROWS = 15
_MOST_AIRY_ROWS = 40  # a longer table of one-line rows is set closely
_SMALLEST_FOLDED = 7.0  # points; if a long table is narrow enough for it, it runs in two columns
_GUTTER = 12.0
_NARROWER = 0.92
_OBJECTS = ("math", "svg", "img", "table")


class _Cell(Cell):
    """The type is narrower than the measure. A word has the full measure, so only lines break."""

    @property
    def most(self) -> float:
        return max(self.least, PADDING + _NARROWER * (super().most - PADDING))


def _cells(rows: Sequence[Element]) -> list[Cell]:
    return [_Cell(c.element, c.row, c.column, c.rows, c.columns) for c in cells_of(rows)]


def table_code(table: Element, width: float, content: Content, is_close: bool) -> str:
    """`is_close` sets it in smaller type, and lets it fill the end of a page."""
    rows, outside = rows_of(table)
    cells = _cells(rows)
    if "sc-table" in table.classes and cells:
        records = as_records(rows, cells, width)
        rows, cells = (rows, cells) if records == rows else (records, _cells(records))
    # A browser, too, shows above the table what stands in it outside any cell.
    strays = Element("div", {}, [c for c in outside if isinstance(c, str) or c.tag != "caption"])
    captions = [c for c in outside if isinstance(c, Element) and c.tag == "caption"]
    code = [content(strays, width)]
    code += [call("caption", content(caption, width)) for caption in captions]
    for index, part in enumerate(lay_out(cells, width, 8 if is_close else 9) if cells else ()):
        if index:
            code.append(call("caption", worded(CONTINUED)))
        code.append(_part_code(part, rows, cells, content, 0 if is_close else _MOST_UNBROKEN_ROWS))
    return sequence(code)


def _part_code(
    part: Part, rows: Sequence[Element], cells: Sequence[Cell], content: Content, most_unbroken: int
) -> str:
    position = {column: index for index, column in enumerate(part.widths)}
    header_rows = count_header_rows(rows, cells)
    header, body = list[str](), list[str]()
    shown = [
        (cell, own, sum(part.widths[column] for column in own) - PADDING * part.size)
        for cell in cells
        if (own := [c for c in range(cell.column, cell.column + cell.columns) if c in position])
    ]
    # A row stays on one page, unless it might be taller than one.
    tall = {cell.row for cell, _, width in shown if may_be_tall(cell, width / part.size)}
    continued = {cell.row for cell in cells if cell.rows > 1 and RECORD in cell.element.classes}
    for cell, own, width in shown:
        code = content(
            _without_links(cell.element) if cell.row < header_rows else cell.element, width
        )
        is_marked = "sc-marked" in (*rows[cell.row].classes, *cell.element.classes)
        options = {"x": str(position[own[0]]), "y": str(cell.row)}
        options |= {"colspan": str(len(own))} if len(own) > 1 else {}
        options |= {"rowspan": str(cell.rows)} if cell.rows > 1 else {}
        if cell.row < header_rows or is_marked:
            options["fill"] = "marked" if is_marked else "tint"
        if aligned := alignment(cell.element):
            options["align"] = aligned
        is_record = RECORD in cell.element.classes
        if is_record and cell.rows == 1:
            options["stroke"] = "(top: none)"
        elif cell.row in continued and cell.rows == 1:
            options["stroke"] = "(bottom: none)"
        if cell.row in tall or (is_record and cell.row + cell.rows - 1 in tall):
            options["breakable"] = "true"
        code = call("strong", code) if cell.element.tag == "th" or is_marked else code
        (header if cell.row < header_rows else body).append(call("cell", code, **options))
    # A label may stand only once, and the header stands on every page.
    anchors = [found for each in header for found in _ANCHOR.findall(each)]
    repeated = (
        [call("table.header", *(_ANCHOR.sub("[]", each) for each in header))] if header else []
    )
    widths = array(f"{width:.2f}fr" for width in part.widths.values())
    is_dense = len(rows) > _MOST_AIRY_ROWS and all(
        cell.most <= width / part.size + 2 * PADDING
        for cell, _, width in shown
        if cell.row >= header_rows
    )
    if is_dense and (needs := _needs(cells, header_rows)):
        size = min(part.size, (sum(part.widths.values()) - _GUTTER) / 2 / sum(needs))
        if size >= _SMALLEST_FOLDED and len(needs) == len(part.widths):
            widths = array(f"{ems:.2f}fr" for ems in needs)
            code = call("folded-sheet", points(size), widths, *repeated, *body)
            return sequence([*anchors, code])
    code = call("dense-sheet" if is_dense else "sheet", points(part.size), widths, *repeated, *body)
    code = sequence([*anchors, code])
    if len(rows) <= _FEW_ROWS and not tall:
        return call("whole", code)
    # Only a table of few rows is measured, since that sets it twice.
    return call("whole-if-short", code) if len(rows) <= most_unbroken else code


def _without_links(element: Element) -> Element:
    """PDF/UA allows none in a header that is repeated."""
    children = [
        each if isinstance(each, str) else _without_links(each) for each in element.children
    ]
    attributes = {name: value for name, value in element.attributes.items() if name != "href"}
    return Element(element.tag, attributes, children)


def _needs(cells: Sequence[Cell], header_rows: int) -> list[float]:
    """The ems of each column if only its header breaks; none where cells span."""
    needs: dict[int, float] = {}
    for cell in cells:
        if (
            cell.rows > 1
            or cell.columns > 1
            or any(each.tag in _OBJECTS for each in cell.element.walk())
        ):
            return []
        own = cell.least if cell.row < header_rows else cell.most
        needs[cell.column] = max(needs.get(cell.column, 0), own)
    return [needs[column] for column in sorted(needs)]
