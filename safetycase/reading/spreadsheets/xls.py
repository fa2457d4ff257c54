"""XLS, through xlrd, which keeps error values, number formats and hidden rows."""

from __future__ import annotations

import io
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd

from safetycase.findings import Source
from safetycase.reading.spreadsheets.formats import builtin_format, number_cell, shown_text
from safetycase.reading.spreadsheets.grid import Area, Budget, Cell, Grid, Tab
from safetycase.reading.spreadsheets.styles import Run, Style, rich_cell, styled
from safetycase.reading.spreadsheets.xls_records import read_records

_SUPERSCRIPT = 1
_BOLD_WEIGHT = 600
_EXCEL_97 = 80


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
    if book.biff_version >= _EXCEL_97:
        read_records(book.mem, book._sh_abs_posn[index], grid, partial(_format_code, book))
    book.unload_sheet(index)
    return grid


def _format_code(book: Any, key: int) -> str:
    code = book.format_map[key].format_str if key in book.format_map else None
    return code or builtin_format(key)


def _cell(book: Any, sheet: Any, row: int, column: int) -> Cell:
    cell = sheet.cell(row, column)
    record = book.xf_list[cell.xf_index]
    font = book.font_list[record.font_index]
    code = _format_code(book, record.format_key)
    style = Style(code, bool(font.struck_out), font.weight >= _BOLD_WEIGHT)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        starts = sheet.rich_text_runlist_map.get((row, column), [])
        return shown_text(rich_cell(_runs(book, cell.value, starts), style), code)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return styled(Cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), "error"), style)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return styled(Cell("TRUE" if cell.value else "FALSE"), style)
    return styled(number_cell(cell.value, code, from_1904=bool(book.datemode)), style)


def _runs(book: Any, text: str, starts: list[tuple[int, int]]) -> list[Run]:
    if not starts:
        return [Run(text)]
    units = text.encode("utf-16-le", "surrogatepass")  # which the file counts in
    edges = [0, *(2 * start for start, _ in starts), len(units)]
    first, *others = (units[a:b].decode("utf-16-le", "replace") for a, b in pairwise(edges))
    fonts = (book.font_list[index] for _, index in starts)
    return [Run(first)] + [
        Run(piece, font.escapement == _SUPERSCRIPT, bool(font.struck_out))
        for piece, font in zip(others, fonts, strict=True)
    ]
