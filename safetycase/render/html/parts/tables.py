"""Rows of cells as a table that can be sorted and filtered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from safetycase.markup import Html, joined, tag
from safetycase.model.columns import column_title
from safetycase.model.items import KINDS
from safetycase.model.pages import Placement
from safetycase.render.html.parts.cells import Cell
from safetycase.render.html.parts.elements import remark
from safetycase.words import listed, say, translated
from safetycase.words.languages import ENGLISH, spoken

T = TypeVar("T")

_SENTENCE = 30  # characters
_BLANK = tag("td")


@dataclass(frozen=True)
class Selection:
    """The rows and columns that a page asks for."""

    columns: Sequence[str] = ()
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    placed: bool = False

    @staticmethod
    def of(placement: Placement) -> Selection:
        return Selection(placement.columns, {str(k): v for k, v in placement.where.items()}, True)

    def keeps(self, row: T, cell: Callable[[T, str], Cell]) -> bool:
        return all(
            not set(map(_folded, wanted)).isdisjoint(map(_folded, cell(row, column).values))
            for column, wanted in self.where.items()
        )

    def caption(self, kept: int, total: int) -> Html:
        """A filtered list says so, or it would pass for the whole."""
        if not self.where:
            return Html()
        conditions = [
            say("{column} is {values}", column=column, values=_linked_by(say("or"), values))
            for column, values in self.where.items()
        ]
        text = say(
            "{kept} of {total}, where {conditions}.",
            kept=kept,
            total=total,
            conditions=_linked_by(say("and"), conditions),
        )
        return remark(text)


def _linked_by(conjunction: str, parts: Sequence[str]) -> str:
    return listed([each for part in parts for each in (conjunction, part)][1:], " ")


def _folded(text: str) -> str:
    return "-".join(text.casefold().split())


def heading(column: str) -> str:
    return KINDS[column].plural if column in KINDS else column_title(column)


def table(
    rows: Iterable[T],
    columns: Sequence[str],
    cell: Callable[[T, str], Cell],
    title: Callable[[str], str] = heading,
    keep_empty: bool = False,
) -> Html:
    """A column with nothing in it is left out, unless it was asked for."""
    grid = [[cell(row, column) for column in columns] for row in rows]
    if not grid:
        return tag("p", say("None."))
    shown = [i for i in range(len(columns)) if keep_empty or any(cells[i].html for cells in grid)]
    head = tag("tr", [header_cell(title(columns[i])) for i in shown])
    status = columns.index("status") if "status" in columns and spoken() is not ENGLISH else None
    body = joined(
        (tag("tr", *[_data(cells[i], i == status) for i in shown]) for cells in grid), "\n"
    )
    whole = tag("table", tag("thead", head), tag("tbody", body), class_="sc-table")
    return tag("div", whole, class_="sc-scroll sc-register", tabindex="0")


def header_cell(title: str) -> Html:
    """With its English, so that an address that sorts by it is the same in every language."""
    return tag(
        "th", title, scope="col", data_key=None if translated(title) == title else str(title)
    )


def _data(cell: Cell, is_keyed: bool = False) -> Html:
    if not cell.html:
        return _BLANK
    if is_keyed and cell.values:
        return tag("td", cell.html, data_key=str(cell.values[0]))
    if cell.order is not None:
        return tag("td", cell.html, data_order=repr(cell.order))
    # On a narrow screen a sentence would be squeezed to a word a line.
    if cell.values and len(cell.values[0]) > _SENTENCE:
        return tag("td", cell.html, class_="sc-text")
    return tag("td", cell.html)


def selected(
    rows: Sequence[T],
    columns: Sequence[str],
    cell: Callable[[T, str], Cell],
    selection: Selection,
    title: Callable[[str], str] = heading,
) -> Html:
    kept = [row for row in rows if selection.keeps(row, cell)]
    html = table(
        kept, selection.columns or columns, cell, title, keep_empty=bool(selection.columns)
    )
    return selection.caption(len(kept), len(rows)) + html
