"""The columns of a table, named from one or two header rows."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from safetycase.model.text import Text, one_line
from safetycase.reading.spreadsheets.grid import EMPTY, Budget, Grid, column_letters
from safetycase.reading.spreadsheets.header import Layout, is_unit_row
from safetycase.reading.spreadsheets.headings import split_heading, unit_alone

# Signs of a factor, in a heading whose unit was not understood.
_SCALE = re.compile(
    r"[%‰]|\b(?:ppm|FIT|percent|prozent|percentuale|mio|millions?|thousands?|tausend|tsd)\b"
    r"|10 ?[\^⁻-]|10[²³⁴-⁹]|\d[eE][+-]?\d|\b1[ .,']?000\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    index: int  # into a row of the sheet
    number: int  # in the file, from 1
    name: Text  # on one line and without the unit; the group leads it where names repeat
    unit: str
    header: Text  # as written
    group: str = ""
    unit_is_unclear: bool = False


def read_columns(grid: Grid, layout: Layout, body: list[int]) -> tuple[Column, ...]:
    """A column with data and no header is named by its letter, so that nothing is lost."""
    numbers = sorted({at for row in (layout.top, layout.bottom, *body) for at in grid.rows[row]})
    budget = Budget(grid.budget.place)
    upper = _spread(grid, layout.top, numbers, budget)
    lower = {at: cell.text for at, cell in grid.row(layout.bottom).items()}
    if layout.top == layout.bottom:
        upper, lower = {}, upper
    has_unit_row = bool(upper) and is_unit_row(grid.row(layout.bottom))
    columns = []
    group_to_the_left = ""
    for index, number in enumerate(numbers):
        above, own = upper.get(number, ""), lower.get(number, "")
        budget.spend(1, len(above) + len(own) + len(group_to_the_left))
        if above or not own:
            group_to_the_left = above if own else ""
        place = grid.place(layout.bottom if own and not has_unit_row else layout.top, number)
        if above and own and (has_unit_row or not split_heading(own)[0]):
            name, unit = split_heading(above)
            header, group, unit = f"{above} {own}", "", unit_alone(own) or unit
        else:
            header, group = own or above, (above or group_to_the_left) if own else ""
            name, unit = split_heading(header)
        group_name, group_unit = split_heading(group)
        # Without merged cells, nothing tells how far to the right a group's unit holds.
        unclear = bool((group_unit and not above) or _SCALE.search(f"{group_name} {name}"))
        states_no_unit = not unit and header.rstrip().endswith("]")
        unclear = unclear and not unit and not states_no_unit
        name = name or one_line(header) or f"Column {column_letters(number)}"
        unit = unit or (group_unit if above and not states_no_unit else "")
        columns.append(
            Column(index, number, Text(name, place), unit, Text(header, place), group_name, unclear)
        )
    return _told_apart(columns)


def _spread(grid: Grid, row: int, numbers: list[int], budget: Budget) -> dict[int, str]:
    """The texts of a row, where a merged cell gives its text to each column that it covers."""
    texts = {at: cell.text for at, cell in grid.row(row).items()}
    for area in grid.merges:
        if area.top <= row <= area.bottom:
            covered = range(area.left, min(area.right, numbers[-1]) + 1)
            budget.spend(len(covered))
            texts.update(dict.fromkeys(covered, grid.row(area.top).get(area.left, EMPTY).text))
    return texts


def _told_apart(columns: list[Column]) -> tuple[Column, ...]:
    counts = Counter(column.name for column in columns)
    return tuple(
        replace(column, name=Text(f"{column.group} {column.name}", column.name.place))
        if counts[column.name] > 1 and column.group
        else column
        for column in columns
    )
