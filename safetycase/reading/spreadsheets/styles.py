"""The formatting that changes what a cell says, or what its row is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from safetycase.reading.spreadsheets.grid import Cell, text_cell

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Style(NamedTuple):
    code: str = "General"  # the number format
    is_struck: bool = False
    is_bold: bool = False


PLAIN = Style()


class Run(NamedTuple):
    """A piece of a text in one font."""

    text: str
    is_raised: bool = False
    is_struck: bool | None = None  # None: as the cell is


def styled(cell: Cell, style: Style) -> Cell:
    if not (style.is_struck or style.is_bold):
        return cell
    return cell._replace(unstruck="" if style.is_struck else None, is_bold=style.is_bold)


def rich_cell(runs: Sequence[Run], style: Style) -> Cell:
    cell = _joined(runs)
    kept = [r for r in runs if not (style.is_struck if r.is_struck is None else r.is_struck)]
    if len(kept) < len(runs) and (left := _joined(kept).text) != cell.text:
        cell = cell._replace(unstruck=left)
    return cell._replace(is_bold=True) if style.is_bold else cell


def _joined(runs: Iterable[Run]) -> Cell:
    """Flattened, 10 with a raised 6 would be 106."""
    return text_cell("".join(r.text.translate(_RAISED) if r.is_raised else r.text for r in runs))
