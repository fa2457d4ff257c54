"""Results as further columns in the listing of a table or of a kind of item."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from safetycase.assurance.checks.placements import computed_columns
from safetycase.markup import Html
from safetycase.render.html.context import Context
from safetycase.render.html.parts.cells import Cell
from safetycase.render.html.parts.tables import Selection, selected
from safetycase.words import say

T = TypeVar("T")


def with_computed(
    table: str,
    context: Context,
    own: Collection[str],
    rows: Sequence[T],
    columns: Sequence[str],
    cell: Callable[[T, str], Cell],
    selection: Selection,
    title: Callable[[str], str],
) -> Html:
    """One of its `own` columns wins over a result of the same name."""
    asked = {*selection.columns, *selection.where}.difference(own)
    found = computed_columns(table, context.results) if asked else {}
    computed = {name: column for name, column in found.items() if name in asked}
    if not computed:
        return selected(rows, columns, cell, selection, title)

    def any_cell(index: int, column: str) -> Cell:
        if column not in computed:
            return cell(rows[index], column)
        quantity = computed[column].rows[index]
        if quantity.value is None:
            return Cell(say("depends on an unknown"))
        shown = context.evaluated.display.figure(quantity)
        return Cell(str(shown), [shown.typed], float(quantity.value * quantity.unit.size))

    def any_title(column: str) -> str:
        return column if column in computed else title(column)

    return selected(range(len(rows)), columns, any_cell, selection, any_title)
