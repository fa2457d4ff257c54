"""The rows that a template keeps ready: nothing is typed, and their formulas say nothing."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from safetycase.findings import Findings
from safetycase.reading.spreadsheets.choices import RowChoices
from safetycase.reading.spreadsheets.grid import Cell, Grid
from safetycase.reading.spreadsheets.header import Layout
from safetycase.words import say

_NOTHING = re.compile(r"[-–—]|0|FALSE")
_LOST_REFERENCE = ("#REF!", "#BEZUG!", "#RIF!")


class Substance(NamedTuple):
    """The columns in which the result of a formula makes its row an item."""

    columns: Collection[int]
    has_title: bool


def drop_spare_rows(
    grid: Grid, layout: Layout, substance: Substance | None, choices: RowChoices, findings: Findings
) -> list[int]:
    """Without `substance` the rows are calculated with, so that even a row of zeros counts."""
    below = {row: cells for row, cells in grid.rows.items() if row > layout.bottom}
    untyped = {row for row, cells in below.items() if not any(map(_is_typed, cells.values()))}
    if not untyped:
        return []
    others = [cells for row, cells in below.items() if row not in untyped]
    inputs = {at for cells in others for at, cell in cells.items() if _is_typed(cell)}

    def is_spare(cells: dict[int, Cell]) -> bool:
        if choices.of(cells) or any(cell.sums for cell in cells.values()):
            return False
        said = {at for at, cell in cells.items() if _says_something(cell)}
        if substance is None:
            has_error = any(cell.kind == "error" for cell in cells.values())
            return has_error and bool(others) and not said and inputs.isdisjoint(cells)
        if not said.isdisjoint(substance.columns):
            return False
        return substance.has_title or not said

    spare = sorted(row for row in untyped if is_spare(below[row]))
    for row in spare:
        if any(cell.text in _LOST_REFERENCE for cell in below[row].values()):
            message = say("row {row} holds only formulas, one of them broken: not read", row=row)
            hint = "Mend the reference if the row had content. Otherwise delete the row."
            findings.warning("spare-rows", message, grid.row_place(row), hint)
    if spare:
        message = say(
            "rows with nothing but formulas or their error values are not read: {rows}",
            rows=spans(spare),
        )
        hint = "If one of them is data, name it under 'read_rows'."
        findings.note("spare-rows", message, grid.row_place(spare[0]), hint)
    for row in spare:
        del grid.rows[row]
    return spare


def spans(numbers: list[int]) -> str:
    """`4-9, 12` for sorted numbers."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number - runs[-1][1] <= 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:12]]
    return ", ".join(shown + ["…"] * (len(runs) > len(shown)))


def _is_typed(cell: Cell) -> bool:
    return not cell.is_formula and cell.kind != "error"


def _says_something(cell: Cell) -> bool:
    """A formula without a stored result may."""
    return cell.kind != "error" and not _NOTHING.fullmatch(cell.number or cell.text)
