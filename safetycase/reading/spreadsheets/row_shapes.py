"""What the rows of a table have in common, so that one of another kind stands out."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from statistics import median_high, median_low

from safetycase.reading.spreadsheets.grid import Budget, Cell, Grid

_DIGITS = re.compile(r"\d+")
_LONGEST_ID = 40


def has_digit(text: str) -> bool:
    return _DIGITS.search(text) is not None


def _pattern(text: str) -> str:
    """`H-#` for `H-12`, and nothing for a text without digits."""
    return _DIGITS.sub("#", text) if len(text) <= _LONGEST_ID and has_digit(text) else ""


class RowShapes:
    def __init__(self, grid: Grid, rows: Sequence[int]) -> None:
        self._grid, self._rows = grid, rows
        self.continued: set[int] = set()  # rows into which a cell above them is merged
        self.merged_width: dict[int, int] = {}  # of each row's widest cell
        budget = Budget(grid.budget.place)
        for area in grid.merges:
            if area.left in grid.row(area.top):
                reached = rows[bisect_right(rows, area.top) : bisect_right(rows, area.bottom)]
                budget.spend(len(reached))
                self.continued.update(reached)
                width = area.right - area.left + 1
                self.merged_width[area.top] = max(width, self.merged_width.get(area.top, 1))

    @cached_property
    def _full(self) -> list[dict[int, Cell]]:
        return [cells for row in self._rows if len(cells := self._grid.rows[row]) > 1]

    @cached_property
    def _filled(self) -> Counter[int]:
        return Counter(at for cells in self._full for at in cells)

    @cached_property
    def first_column(self) -> int:
        return min(self._filled, default=0)

    @cached_property
    def _patterns(self) -> Counter[str]:
        firsts = (cells.get(self.first_column) for cells in self._full)
        return Counter(_pattern(cell.text) for cell in firsts if cell)

    @cached_property
    def usual_width(self) -> int:
        """How many cells most rows fill."""
        return median_high([len(cells) for cells in self._full] or [1])

    @cached_property
    def _bold(self) -> Counter[int]:
        return Counter(at for cells in self._full for at, cell in cells.items() if cell.is_bold)

    @cached_property
    def _usual_merged_width(self) -> int:
        full = (row for row in self._rows if len(self._grid.rows[row]) > 1)
        return median_low([self.merged_width.get(row, 1) for row in full] or [1])

    @cached_property
    def _id_pattern_count(self) -> int:
        return sum(n for pattern, n in self._patterns.items() if pattern and " " not in pattern)

    @property
    def has_ids(self) -> bool:
        """Whether most rows begin with something like `H-12`."""
        return 2 * self._id_pattern_count > len(self._full)

    def continues_series(self, cells: Mapping[int, Cell]) -> bool:
        """Whether it begins as other rows do but for the number, as `H-4` after `H-3`."""
        pattern = _pattern(cells[self.first_column].text) if self.first_column in cells else ""
        return bool(pattern) and self._patterns[pattern] > (len(cells) > 1)

    def is_usual_id(self, cell: Cell) -> bool:
        return _pattern(cell.text) == self._patterns.most_common(1)[0][0]

    def is_emphasised(self, cells: Mapping[int, Cell]) -> bool:
        """Bold in a column where most rows are not."""
        return any(
            cell.is_bold and 2 * self._bold[at] <= self._filled[at] for at, cell in cells.items()
        )

    def is_merged_across(self, row: int, columns: int) -> bool:
        """Over half of the table or more, and unlike the rows of data."""
        width = self.merged_width.get(row, 1)
        return width > self._usual_merged_width and 2 * width >= columns

    def is_left_empty(self, column: int) -> bool:
        return bool(self._full) and not self._filled[column]
