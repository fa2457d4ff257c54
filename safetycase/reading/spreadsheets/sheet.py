"""A table that has been read."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from safetycase.findings import Refusal, did_you_mean
from safetycase.model.text import Text, one_line
from safetycase.reading.numbers import DecimalMark, plain_condition
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.grid import EMPTY, Budget, Cell, Grid, column_letters
from safetycase.reading.spreadsheets.header import Layout
from safetycase.reading.spreadsheets.headings import folded
from safetycase.reading.spreadsheets.mending import SheetColumns
from safetycase.reading.spreadsheets.values import CellText, Convention, cell_value

Row = tuple[CellText, ...]


@dataclass(frozen=True)
class Sheet:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    decimal: DecimalMark | None = None  # as the user gave it
    delimiter: str = ""  # empty for a workbook
    positions: Sequence[int] = ()  # of the rows, from 1, where struck rows between them count too
    places: SheetColumns | None = None

    def matching(self, name: str) -> list[Column]:
        """The columns of that name or header. Case and spaces count only to tell two apart."""
        for spelling in (one_line, folded):
            wanted = spelling(name)
            found = [
                column
                for column in self.columns
                if wanted in map(spelling, _names(column)) and wanted
            ]
            if found:
                return found
        # The only way to name one of two equal headers.
        return [
            c for c in self.columns if folded(name) == folded(f"Column {column_letters(c.number)}")
        ]

    def column(self, name: Text) -> Column:
        found = self.matching(name)
        if len(found) > 1:
            raise ambiguous_column(name, found)
        if not found:
            names = [column.name for column in self.columns]
            message = f"'{names[0].place.source.path.name}' has no column '{name}'"
            hint = did_you_mean(name, names, f"Its columns are: {', '.join(names[:30])}.")
            raise Refusal("unknown-column", message, name.place, hint)
        return found[0]

    def value(self, row: Row, column: Column, *, expression: bool = False) -> Text:
        """The cell in plain calc spelling, with its unit. It must not be converted again.

        With `expression`, text that is no number is passed on and not refused.
        """
        return cell_value(row[column.index], column, self._convention, expression)

    def condition(self, text: Text, column: Column) -> Text:
        """One line of a cell, with its numbers in plain spelling."""
        return plain_condition(text, lambda side: self._convention.for_text(column, side))

    @cached_property
    def _convention(self) -> Convention:
        return Convention(self.rows, self.decimal, self.delimiter)


def _names(column: Column) -> tuple[str, ...]:
    grouped = (f"{column.group} {column.name}", f"{column.group} {column.header}")
    return column.name, column.header, *grouped


def ambiguous_column(name: Text, found: Sequence[Column]) -> Refusal:
    headers = " and ".join(f"'{column.name}' (column {column.number})" for column in found[:2])
    hint = "Choose one under 'columns'. If their headers are the same, rename one."
    return Refusal("ambiguous-column", f"'{name}' fits {headers}", name.place, hint)


def table_rows(
    grid: Grid, layout: Layout, columns: Sequence[Column], numbers: list[int]
) -> tuple[Row, ...]:
    """The cells of the data rows."""
    budget = Budget(grid.budget.place)
    budget.spend(len(numbers) * len(columns))
    for row, at in grid.filled_in(grid.maybe_formatted, numbers):
        if grid.rows[row][at].kind == "number":
            doubt = "a conditional format may show it with another factor or unit"
            grid.rows[row][at] = grid.rows[row][at]._replace(doubt=doubt)
    merged = _merged_cells(grid, layout, columns, numbers)

    def text_at(row: int, column: int) -> CellText:
        cell, shown_in = merged.get((row, column)) or (grid.rows[row].get(column, EMPTY), row)
        budget.spend(0, len(cell.text))
        text = CellText(cell.text, grid.place(shown_in, column))
        text.cell = cell
        return text

    return tuple(tuple(text_at(row, column.number) for column in columns) for row in numbers)


def _merged_cells(
    grid: Grid, layout: Layout, columns: Sequence[Column], rows: list[int]
) -> dict[tuple[int, int], tuple[Cell, int]]:
    """A merged cell holds for each of its rows, in its first column. What it covers is empty."""
    budget = Budget(grid.budget.place)
    numbers = [column.number for column in columns]
    merged = {}
    for area in grid.merges:
        # One that reaches down from the header holds no data.
        cell = grid.row(area.top).get(area.left, EMPTY) if area.top > layout.bottom else EMPTY
        covered = numbers[bisect_left(numbers, area.left) : bisect_right(numbers, area.right)]
        for row in rows[bisect_left(rows, area.top) : bisect_right(rows, area.bottom)]:
            budget.spend(max(len(covered), 1))
            for column in covered:
                merged[row, column] = (cell, area.top) if column == area.left else (EMPTY, row)
    return merged
