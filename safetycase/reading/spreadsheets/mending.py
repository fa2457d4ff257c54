"""Tells in which column a finding stands, and which mapping would mend it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

from safetycase.findings import Place
from safetycase.model.text import one_line
from safetycase.reading.spreadsheets.choices import quoted
from safetycase.reading.spreadsheets.grid import EMPTY, Grid, column_letters
from safetycase.reading.spreadsheets.spare_rows import spans

_MOST_WORDS = 30
_OF_A_WORD = ("bad-value", "unknown-name", "syntax-error", "not-a-number", "cell-error")


class SheetColumns:
    """Filled in as the reader learns what the columns are. All are keyed by the column's number."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.headers: dict[int, str] = {}
        self.fields: dict[int, str] = {}
        self.named: set[int] = set()  # under `columns`
        self.formulas: set[int] = set()

    def cell_at(self, place: Place) -> tuple[int, int] | None:
        grid = self._grid
        if not grid.delimiter:
            return (place.line, place.column) if place.cell.startswith(f"{grid.name}!") else None
        index = bisect_right(self._first_lines, place.line) - 1
        if index < 0:
            return None
        row = self._rows[index]
        starts = grid.field_starts[row]
        before = grid.source.lines[self._first_lines[index] - 1 : place.line - 1]
        offset = starts[0] + sum(len(line) + 1 for line in before) + place.column - 1
        return row, min(bisect_right(starts, offset), len(starts) - 1)

    def text_at(self, row: int, column: int) -> str:
        return self._grid.row(row).get(column, EMPTY).text

    def column_at(self, place: Place) -> str:
        if (cell := self.cell_at(place)) is None:
            return ""
        header = self.headers.get(cell[1])
        return f"column {column_letters(cell[1])}" + (f" ('{header}')" if header else "")

    def rows_at(self, places: Sequence[Place]) -> str:
        word = "lines" if self._grid.delimiter else "rows"
        return f"{word} {spans(sorted({place.line for place in places}))}"

    def mending(self, code: str, places: Sequence[Place]) -> str:
        if not self.fields or code not in (*_OF_A_WORD, "dead-link", "unit-mismatch"):
            return ""
        cells = [cell for place in places if (cell := self.cell_at(place))]
        if not cells or (field := self.fields.get(at := cells[0][1])) in (None, "id"):
            return ""
        keep = f"add keep: [{quoted(self.headers[at])}]"
        if at in self.named:
            keep = f"take '{field}' out of the mapping, and {keep}"
        texts = (self.text_at(*cell) for cell in cells)
        words = list(dict.fromkeys(map(one_line, texts)))[:_MOST_WORDS]
        if code == "dead-link":
            return f"If the column holds text and no IDs, {keep}."
        if code == "unit-mismatch":
            advice = f"If the column's numbers lack their unit, add units: {{{field}: …}}."
            return advice if at in self.formulas else ""
        if code == "cell-error":
            keep = f"if the column is not needed, {keep}"
            return keep[0].upper() + keep[1:] + "."
        pairs = ", ".join(f"{quoted(word)}: …" for word in words)
        return f"To say what the log means, add values: {{{field}: {{{pairs}}}}}. Or {keep}."

    @cached_property
    def _rows(self) -> list[int]:
        return list(self._grid.first_lines)

    @cached_property
    def _first_lines(self) -> list[int]:
        return list(self._grid.first_lines.values())
