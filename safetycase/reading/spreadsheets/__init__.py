"""Tables from CSV, TSV, XLSX, XLS and ODS files.

A reader for each format gives a `Grid` of cells. The table in it is then found in the same way
for all of them, and becomes a `Sheet`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from pathlib import Path

from safetycase.findings import Findings, Place
from safetycase.model.text import Text, one_line
from safetycase.reading.numbers import DecimalMark
from safetycase.reading.spreadsheets.body import body_rows
from safetycase.reading.spreadsheets.choices import NO_CHOICES, RowChoices
from safetycase.reading.spreadsheets.columns import Column, read_columns, warn_of_factor_in_title
from safetycase.reading.spreadsheets.header import HeaderWords, locate_header
from safetycase.reading.spreadsheets.mending import SheetColumns
from safetycase.reading.spreadsheets.sheet import Row, Sheet, table_rows
from safetycase.reading.spreadsheets.spare_rows import Substance, drop_spare_rows
from safetycase.reading.spreadsheets.struck import drop_struck_parts, unstruck_rows
from safetycase.reading.spreadsheets.workbook import read_grid

__all__ = ["Column", "Row", "Sheet", "read_sheet"]


def read_sheet(
    path: Path,
    place: Place,
    findings: Findings,
    *,
    sheet: Text | None = None,
    header: Text | None = None,
    expected: Collection[str] = (),
    decimal: DecimalMark | None = None,
    choices: RowChoices = NO_CHOICES,
    substance: Callable[[Sheet], Substance] | None = None,
) -> Sheet:
    """Read one table. `place` is where the file was named.

    `header` is a row (`4`), two rows (`4-5`) or the table's cells (`B4:H20`). Where it or `sheet`
    is not given, the `expected` header words help to find it. For items, `substance` tells from
    the header alone which rows are spare. Error values are left to whoever uses their cells.
    """
    words = HeaderWords(expected)
    grid = read_grid(path, place, findings, sheet, words)
    places = SheetColumns(grid)
    grid.source.sheets.append(places)
    if choices.struck != "read":
        drop_struck_parts(grid)
    layout = locate_header(grid, header, words, findings)
    of_items = substance(Sheet(read_columns(grid, layout, []), ())) if substance else None
    spare = drop_spare_rows(grid, layout, of_items, choices, findings)
    body = body_rows(grid, layout, words, choices, findings)
    row_numbers = unstruck_rows(grid, layout, body, choices, findings)
    columns = read_columns(grid, layout, row_numbers)
    warn_of_factor_in_title(grid, layout, columns, row_numbers, findings)
    rows = table_rows(grid, layout, columns, row_numbers)
    places.headers = {column.number: one_line(column.name) for column in columns}
    position = {row: index for index, row in enumerate(sorted(body + spare), 1)}
    positions = [position[row] for row in row_numbers]
    return Sheet(columns, rows, decimal, grid.delimiter, positions, places)
