"""What is struck through has been withdrawn, and is not read."""

from __future__ import annotations

from safetycase.findings import Findings
from safetycase.reading.spreadsheets.choices import RowChoices
from safetycase.reading.spreadsheets.grid import Grid, text_cell
from safetycase.reading.spreadsheets.header import Layout
from safetycase.words import say

_HINT = "Add 'struck: skip' if it is withdrawn, or 'struck: read' if it still counts."


def drop_struck_parts(grid: Grid) -> None:
    """Joined to the rest, a struck 12 before an 8 would be 128."""
    for cells in grid.rows.values():
        for at, cell in cells.items():
            if cell.unstruck:
                left = text_cell(cell.unstruck)
                cells[at] = cell._replace(text=left.text, kind=left.kind)


def unstruck_rows(
    grid: Grid, layout: Layout, rows: list[int], choices: RowChoices, findings: Findings
) -> list[int]:
    """The rows that are left. Struck cells in them are emptied."""
    report = findings.note if choices.struck else findings.warning
    hint = "" if choices.struck else _HINT
    tall = {(area.top, area.left) for area in grid.merges if area.bottom > area.top}
    header = sorted({layout.top, layout.bottom})
    left = []
    for row in header + rows:
        cells = grid.rows[row]
        struck = [at for at, cell in cells.items() if cell.unstruck == ""]
        if choices.struck == "read" or choices.of(cells) == "read":
            struck = []
        # A cell that is merged with the rows below stands for these too.
        own = {at for at in cells if (row, at) not in tall}
        if struck and row in header:
            if not choices.struck:
                message = say("this header is struck through, but its column is read")
                advice = "Delete the column, or add 'struck: read' if it still counts."
                findings.warning("struck-through", message, grid.place(row, struck[0]), advice)
            elif choices.struck == "skip":
                for each in rows:
                    _empty(grid, each, struck)
            continue
        if struck and own <= set(struck):
            message = say("row {row} is struck through, and is not read", row=row)
            report("struck-through", message, grid.place(row, struck[0]), hint)
        else:
            left += [] if row in header else [row]
            for at in struck:
                message = say("this cell is struck through, and is read as empty")
                report("struck-through", message, grid.place(row, at), hint)
            for at in (at for at, cell in cells.items() if cell.unstruck and not choices.struck):
                message = say("the part of this cell that is struck through is not read")
                advice = "Delete that part, or add 'struck: skip'."
                findings.note("struck-through", message, grid.place(row, at), advice)
        _empty(grid, row, struck)
    if choices.struck != "read":
        _warn_of_conditions(grid, left, findings)
    return left


def _empty(grid: Grid, row: int, columns: list[int]) -> None:
    cells = grid.rows[row]
    for at in cells.keys() & columns:
        cells[at] = cells[at]._replace(text="", kind="text", number="", unit="", doubt="")


def _warn_of_conditions(grid: Grid, rows: list[int], findings: Findings) -> None:
    for row, at in grid.filled_in(grid.maybe_struck, rows):
        message = say("a conditional format may strike cells through, but all of them are read")
        hint = "Add 'struck: read' if they still count. Otherwise delete them, and that format."
        findings.warning("struck-through", message, grid.place(row, at), hint)
        return
