"""XLS, through xlrd, which keeps error values, number formats and hidden rows."""

from __future__ import annotations

import io
from functools import partial
from typing import Any

import xlrd

from safetycase.findings import Source
from safetycase.reading.spreadsheets.formats import builtin_format, number_cell, superscript
from safetycase.reading.spreadsheets.grid import Area, Budget, Cell, Grid, Tab, text_cell

_SUPERSCRIPT = 1


def xls_tabs(data: bytes, source: Source, budget: Budget) -> list[Tab]:
    _refuse_looping_sectors(data)
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),  # or it prints its warnings
    )
    # The public way to a sheet's visibility loads the sheet.
    return [
        Tab(name, bool(book._sheet_visibility[index]), partial(_read, book, index, source, budget))
        for index, name in enumerate(book.sheet_names())
    ]


def _refuse_looping_sectors(data: bytes) -> None:
    """xlrd follows the chain of short sectors without end where damage has closed it to a loop."""
    container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
    following, visited_from = container.SSAT, dict[int, int]()
    for start in range(len(following)):
        sector = start
        while 0 <= sector < len(following) and sector not in visited_from:
            visited_from[sector] = start
            sector = following[sector]
            if visited_from.get(sector) == start:
                raise ValueError("its sectors form a loop")


def _read(book: Any, index: int, source: Source, budget: Budget) -> Grid:
    sheet = book.sheet_by_index(index)
    grid = Grid(source, budget, sheet.name)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                grid.put(row + 1, column + 1, _cell(book, sheet, row, column))
    for top, bottom, left, right in sheet.merged_cells:
        grid.merge(Area(top + 1, left + 1, bottom, right))
    grid.hidden_rows = [
        range(row + 1, row + 2) for row, info in sheet.rowinfo_map.items() if info.hidden
    ]
    book.unload_sheet(index)
    return grid


def _cell(book: Any, sheet: Any, row: int, column: int) -> Cell:
    cell = sheet.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        text = cell.value
        runs = sheet.rich_text_runlist_map.get((row, column), [])
        for (start, font), (end, _) in zip(runs, [*runs[1:], (len(text), 0)], strict=False):
            if book.font_list[font].escapement == _SUPERSCRIPT:
                text = text[:start] + superscript(text[start:end]) + text[max(start, end) :]
        return text_cell(text)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), "error")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Cell("TRUE" if cell.value else "FALSE")
    key = book.xf_list[cell.xf_index].format_key
    code = book.format_map[key].format_str if key in book.format_map else None
    return number_cell(cell.value, code or builtin_format(key), from_1904=bool(book.datemode))
