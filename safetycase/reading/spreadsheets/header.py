"""Finds the header rows of a table."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from safetycase.findings import Findings, Place, Refusal
from safetycase.model.text import Text
from safetycase.reading.spreadsheets.grid import Area, Cell, Grid, parse_area
from safetycase.reading.spreadsheets.headings import folded, split_heading, unit_alone
from safetycase.reading.spreadsheets.totals import is_declared_total, is_figure
from safetycase.words import say

_ROWS_SEARCHED = 50
_HINT = "Give 'header' a row (4), two rows (4-5) or the table's cells (B4:H20)."


class Layout(NamedTuple):
    """`top` and `bottom` are the header's rows. They are the same for a header of one row."""

    top: int
    bottom: int
    bounds: Area | None = None


class HeaderWords:
    """The words that the caller expects in the header."""

    def __init__(self, expected: Collection[str]) -> None:
        self._words = {folded(split_heading(word)[0]) for word in expected} - {""}

    def count_in(self, cells: Mapping[int, Cell]) -> int:
        if not self._words:
            return 0
        return len(self._words & {folded(split_heading(cell.text)[0]) for cell in cells.values()})

    def rows_in(self, grid: Grid) -> dict[int, int]:
        """The first rows that hold enough of them to be a header, with how many."""
        enough = 1 if len(self._words) == 1 else 2
        counts = {row: self.count_in(grid.rows[row]) for row in sorted(grid.rows)[:_ROWS_SEARCHED]}
        return {row: count for row, count in counts.items() if count >= enough}


def is_unit_row(cells: Mapping[int, Cell]) -> bool:
    units = [unit_alone(cell.text) for cell in cells.values()]
    # One bare letter is as likely a name.
    evident = any(len(cell.text) > 1 or cell.text in "h%" for cell in cells.values())
    return None not in units and (evident if any(units) else len(units) > 1)


def locate_header(grid: Grid, given: Text | None, words: HeaderWords, findings: Findings) -> Layout:
    if not grid.rows:
        message = f"'{grid.name or grid.source.path.name}' has no filled cell"
        raise Refusal("empty-sheet", message, grid.budget.place, "Fill it, or name another.")
    if given is not None:
        return _given_layout(grid, given, findings)
    row = _row_by_words(grid, words) or _row_by_shape(grid)
    if _is_pair(grid, row, row + 1) and _is_second_row(grid, row):
        layout = Layout(row, row + 1)
    else:
        layout = Layout(row - 1 if _is_pair(grid, row - 1, row) else row, row)
    above = any(len(cells) > 1 for number, cells in grid.rows.items() if number < layout.top)
    if above or layout.top != layout.bottom:
        rows = say("rows {top}-{bottom}", top=layout.top, bottom=layout.bottom)
        rows = say("row {row}", row=row) if layout.top == layout.bottom else rows
        message = say("the header is taken from {rows}, and only what follows is read", rows=rows)
        findings.note("header-chosen", message, grid.row_place(layout.top), _HINT)
    return layout


def _given_layout(grid: Grid, given: Text, findings: Findings) -> Layout:
    rows = re.fullmatch(r"([0-9]{1,7})(?: ?[-–:] ?([0-9]{1,7}))?", given.strip())
    if area := parse_area(given.strip()):
        _crop(grid, area, findings)
        two_rows = _is_pair(grid, area.top, area.top + 1) and _is_second_row(grid, area.top)
        layout = Layout(area.top, area.top + two_rows, area)
    elif rows and int(rows[2] or rows[1]) - int(rows[1]) in (0, 1):
        layout = Layout(int(rows[1]), int(rows[2] or rows[1]))
        if layout.top == layout.bottom and is_unit_row(grid.row(layout.top + 1)):
            layout = Layout(layout.top, layout.top + 1)
    else:
        message = f"'{given}' is not a row, two neighbouring rows or a range of cells"
        raise Refusal("invalid-header", message, given.place, _HINT)
    for row in (layout.top, layout.bottom):
        if row not in grid.rows:
            message = f"row {row} is empty, so it cannot be the header"
            raise Refusal("invalid-header", message, given.place, _HINT)
    return layout


def _crop(grid: Grid, area: Area, findings: Findings) -> None:
    def inside(row: int) -> dict[int, Cell]:
        return {at: cell for at, cell in grid.row(row).items() if area.left <= at <= area.right}

    # A log grows, and a range that was once right would then lose its newest rows.
    below = inside(area.bottom + 1)
    is_total = is_declared_total(grid, area.bottom + 1, below)
    is_total = is_total or any(cell.sums for cell in below.values())
    if len(below) >= min(2, area.right - area.left + 1) and not is_total:
        message = say(
            "the table seems to go on below {area}, and that part is not read", area=str(area)
        )
        hint = "Extend the range, or leave an empty row under the table."
        findings.warning("rows-outside-range", message, grid.row_place(area.bottom + 1), hint)
    rows = {row: inside(row) for row in grid.rows if area.top <= row <= area.bottom}
    grid.rows = {row: cells for row, cells in rows.items() if cells}


def _row_by_words(grid: Grid, words: HeaderWords) -> int | None:
    counts = words.rows_in(grid)
    if not counts:
        return None
    first, best = min(counts), max(counts, key=counts.__getitem__)
    if best > first and not _is_pair(grid, first, best) and not _is_form(grid.rows[first]):
        raise _unclear(f"row {first} and row {best} both look like a header", grid.row_place(first))
    return best


def _row_by_shape(grid: Grid) -> int:
    """The first row that is no title. It is refused unless it looks like a header."""
    numbers = sorted(grid.rows)[:_ROWS_SEARCHED]
    width = max(len(grid.rows[row]) for row in numbers)
    for index, row in enumerate(numbers):
        cells = grid.rows[row]
        if _is_pair(grid, row, row + 1) and _is_second_row(grid, row):
            return row
        if (len(cells) == 1 < width) or 2 * len(cells) < width or _is_form(cells):
            continue
        if any(map(is_figure, cells.values())):
            raise _unclear(f"row {row} holds figures, so it is no header", grid.row_place(row))
        below = [grid.rows[each] for each in numbers[index + 1 :]]
        if below and _looks_like_header(below[0], below[1:], cells, numbers[index + 1] > row + 1):
            message = f"row {row} and row {numbers[index + 1]} both look like a header"
            raise _unclear(message, grid.row_place(row))
        return row
    raise _unclear("no row looks like a header", grid.row_place(numbers[0]))


def _looks_like_header(
    cells: dict[int, Cell], below: list[dict[int, Cell]], above: dict[int, Cell], after_gap: bool
) -> bool:
    """Whether the row under a likely header could be the true one."""
    if not below or any(re.search(r"\d", split_heading(cell.text)[0]) for cell in cells.values()):
        return False
    over_figures = any(all(at in row and is_figure(row[at]) for row in below) for at in cells)
    only_words = not any(map(is_figure, cells.values()))
    return only_words and (over_figures or after_gap or len(cells) > len(above))


def _is_form(cells: dict[int, Cell]) -> bool:
    """A line such as `Project: | Crossing`, or a comment."""
    texts = [cell.text for cell in cells.values()]
    labelled = texts[0].endswith(":") and not all(text.endswith(":") for text in texts)
    return labelled or texts[0].startswith("# ")


def _is_pair(grid: Grid, upper: int, lower: int) -> bool:
    """Whether two rows could form one header: groups above names, or names above units."""
    above, below = grid.row(upper), grid.row(lower)
    if lower != upper + 1 or not above or not below or _is_form(above):
        return False
    if (is_unit_row(below) and below.keys() <= above.keys()) or _names_groups(grid, upper):
        return True
    if any(is_figure(cell) for cell in (*above.values(), *below.values())):
        return False
    if len(above) == 1 and (min(above) == min(below) or len(below) == 1):
        return False  # a title
    return not below.keys() <= above.keys()


def _is_second_row(grid: Grid, upper: int) -> bool:
    """Whether the row under `upper` is surely no data. Taking data for a header would lose it."""
    above, below = grid.row(upper), grid.row(upper + 1)
    if is_unit_row(below) or _names_groups(grid, upper):
        return True
    merges = [area for area in grid.merges if area.top == upper]
    first = min(above)
    if first not in below:
        # An empty first cell could be data too, so names must stand under a group's span.
        return bool(merges) or any(at + 1 in below and at + 1 not in above for at in above)
    if _repeats_a_name(above, below):
        return True
    groups = {area.left for area in merges if area.right > area.left}
    return bool(groups) and (first in groups or min(below) < first)


def _repeats_a_name(above: Mapping[int, Cell], below: Mapping[int, Cell]) -> bool:
    """Its first. Further right, data may well equal its header, as `Open` does."""
    first = min(above)
    return first in below and folded(below[first].text) == folded(above[first].text)


def _names_groups(grid: Grid, upper: int) -> bool:
    """Whether the row below names each column of merged groups, perhaps by figures."""
    above, below = grid.row(upper), grid.row(upper + 1)
    merges = [area for area in grid.merges if area.top == upper and area.left in above]
    groups = [area for area in merges if area.bottom == upper and area.right > area.left]
    if not groups or len(above) < 2 or any(map(is_figure, above.values())):
        return False
    is_spanned = any(area.bottom == upper + 1 for area in merges)
    return (is_spanned or _repeats_a_name(above, below)) and all(
        at in below for area in groups for at in range(area.left, area.right + 1)
    )


def _unclear(message: str, place: Place) -> Refusal:
    return Refusal("unclear-header", message, place, _HINT)
