"""The columns of a table, named from one or two header rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from safetycase.findings import Findings
from safetycase.model.text import Text, one_line
from safetycase.reading.spreadsheets.factors import (
    hints_at_factor,
    hints_at_scale,
    holds_factor,
    states_factor,
)
from safetycase.reading.spreadsheets.grid import EMPTY, Budget, Grid, column_letters
from safetycase.reading.spreadsheets.header import Layout, is_unit_row
from safetycase.reading.spreadsheets.headings import split_heading, unit_alone
from safetycase.reading.spreadsheets.totals import is_figure
from safetycase.words import say


@dataclass(frozen=True)
class Column:
    index: int  # into a row of the sheet
    number: int  # in the file, from 1
    name: Text  # on one line and without the unit; the group leads it where names repeat
    unit: str
    header: Text  # as written
    group: str = ""
    unit_is_unclear: bool = False
    hides_factor: bool = False  # so that not even a cell with a unit of its own is clear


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
            name, upper_unit = split_heading(above)
            header, group, unit = f"{above} {own}", "", unit_alone(own) or upper_unit
        else:
            header, group = own or above, (above or group_to_the_left) if own else ""
            name, unit = split_heading(header)
            upper_unit = split_heading(above)[1]
        group_name, group_unit = split_heading(group)
        # Without merged cells, nothing tells how far to the right a group's unit holds.
        unclear = bool((group_unit and not above) or hints_at_scale(f"{group_name} {name}"))
        states_no_unit = not unit and header.rstrip().endswith("]")
        unclear = unclear and not unit and not states_no_unit
        words = f"{group_name} {name} {upper_unit if unit else ''}"
        name = name or one_line(header) or f"Column {column_letters(number)}"
        unit = unit or (group_unit if above and not states_no_unit else "")
        hidden = hints_at_factor(words) and not holds_factor(unit) and not states_no_unit
        texts = Text(name, place), unit, Text(header, place)
        columns.append(Column(index, number, *texts, group_name, unclear or hidden, hidden))
    return _told_apart(columns)


def warn_of_factor_in_title(
    grid: Grid, layout: Layout, columns: Sequence[Column], body: list[int], findings: Findings
) -> None:
    """Such as "All rates in 10^-6/h" above headers that do not say so."""
    above = (row for row in sorted(grid.rows) if row < layout.top)
    stated = [(r, at) for r in above for at, c in grid.rows[r].items() if states_factor(c.text)]
    if not stated or any(holds_factor(c.unit) or c.header.endswith("[-]") for c in columns):
        return
    if any(is_figure(cell) for row in body for cell in grid.rows[row].values()):
        message = say("this text above the header gives a factor, which is not applied")
        hint = "Put it into each header that it is for, as in 'Rate [10^-6/h]'. "
        hint += "If it is for none, give 'header' the table's cells."
        findings.warning("unclear-unit", message, grid.place(*stated[0]), hint)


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
