"""The cells of one sheet, whatever file they came from, and the limits on their number."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from safetycase.findings import Place, Refusal, Source

MAX_CELLS = 250_000
MAX_ROWS = 100_000
MAX_CHARACTERS = 50_000_000
MAX_SHEETS = 1000

Kind = Literal["text", "number", "date", "error", "uncalculated"]
Sums = Literal["", "own column", "other columns"]  # what a formula gathers from other rows

# As Excel and LibreOffice write them into a CSV file, in English, German and Italian.
_ERROR_VALUE = re.compile(
    r"#(?:DIV/0!|N/[AD]|NV|(?:NAME|NOME)\?|(?:NULL|NULLO|NUM|ZAHL|REF|RIF|BEZUG|VALUE|VALORE|WERT"
    r"|SPILL|CALC)!)|Err:5\d\d|#{4,}"
)


class Cell(NamedTuple):
    text: str
    kind: Kind = "text"
    number: str = ""  # a stored number in plain spelling, in the unit below
    unit: str = ""  # what the number format shows behind it, such as "%"
    doubt: str = ""  # why what it shows cannot be calculated with
    unstruck: str | None = None  # what is left of the text, where any of it is struck through
    is_bold: bool = False
    sums: Sums = ""
    is_formula: bool = False


EMPTY = Cell("")


def text_cell(text: str) -> Cell:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\u200b", "").strip()
    kind: Kind = "error" if _ERROR_VALUE.fullmatch(text) else "text"
    return Cell(unicodedata.normalize("NFC", text), kind)


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


def column_letters(column: int) -> str:
    letters = ""
    while column > 0:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def parse_area(text: str) -> Area | None:
    corner = r"\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})"
    match = re.fullmatch(f"{corner} ?: ?{corner}", text)
    if match is None:
        return None
    area = Area(int(match[2]), column_number(match[1]), int(match[4]), column_number(match[3]))
    return area if area.top <= area.bottom and area.left <= area.right else None


def too_large(what: str, place: Place) -> Refusal:
    hint = "Copy the table's own rows and columns into a new file."
    return Refusal("spreadsheet-too-large", f"'{place.source.path.name}' {what}", place, hint)


@dataclass
class Budget:
    """What one file may still use. A few bytes of a workbook can stand for billions of cells."""

    place: Place
    cells: int = 0
    characters: int = 0

    def spend(self, cells: int, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters
        if self.cells > MAX_CELLS:
            raise too_large(f"has more than {MAX_CELLS:,} cells", self.place)
        if self.characters > MAX_CHARACTERS:
            raise too_large(f"has more than {MAX_CHARACTERS:,} characters", self.place)


@dataclass
class Grid:
    """Only filled cells are kept, so a stray one far away costs nothing."""

    source: Source
    budget: Budget
    name: str = ""
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    totals: list[Area] = field(default_factory=list)  # as the file's table definitions give them
    # Where a conditional format may strike cells through, or give them another number format.
    maybe_struck: list[Area] = field(default_factory=list)
    maybe_formatted: list[Area] = field(default_factory=list)
    # For text files only: the offsets at which each row's fields start, and its first line.
    delimiter: str = ""
    field_starts: dict[int, list[int]] = field(default_factory=dict)
    first_lines: dict[int, int] = field(default_factory=dict)

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell.text:
            self.budget.spend(1, len(cell.text))
            self.rows.setdefault(row, {})[column] = cell
            if len(self.rows) > MAX_ROWS:
                raise too_large(f"has more than {MAX_ROWS:,} rows", self.budget.place)

    def merge(self, area: Area) -> None:
        self.budget.spend(1)
        self.merges.append(area)

    def format_conditionally(self, area: Area, *, strikes: bool, formats: bool) -> None:
        for areas, applies in ((self.maybe_struck, strikes), (self.maybe_formatted, formats)):
            if applies:
                self.budget.spend(1)
                areas.append(area)

    def row(self, number: int) -> dict[int, Cell]:
        return self.rows.get(number, {})

    def filled_in(self, areas: Iterable[Area], rows: Sequence[int]) -> Iterator[tuple[int, int]]:
        """The row and column of each filled cell that is in an area, and in the sorted rows."""
        budget = Budget(self.budget.place)
        for area in sorted(set(areas)):
            for row in rows[bisect_left(rows, area.top) : bisect_right(rows, area.bottom)]:
                budget.spend(0, 10 + len(self.rows[row]))
                yield from ((row, at) for at in self.rows[row] if area.left <= at <= area.right)

    def field_count(self, row: int) -> int:
        return len(self.field_starts[row]) - 1

    def place(self, row: int, column: int) -> Place:
        if not self.delimiter:
            cell = f"{self.name}!{column_letters(column)}{row}"
            return Place(self.source, row, column, 1, cell)
        if row not in self.field_starts:
            return Place(self.source, row)
        starts, text = self.field_starts[row], self.source.text
        index = min(column, len(starts) - 1)
        start, end = starts[index - 1], starts[index] - 1
        line = self.first_lines[row] + text.count("\n", starts[0], start)
        line_start = max(text.rfind("\n", starts[0], start) + 1, starts[0])
        length = len(text[start:end].partition("\n")[0])
        return Place(self.source, line, start - line_start + 1, max(length, 1))

    def row_place(self, row: int) -> Place:
        return self.place(row, min(self.row(row), default=1))


class Tab(NamedTuple):
    """A sheet of a workbook. It is read only if it is needed."""

    name: str
    hidden: bool
    read: Callable[[], Grid]
