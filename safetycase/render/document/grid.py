"""The rows and cells of an HTML table, each in its place."""

from __future__ import annotations

import re
from collections.abc import Sequence

from safetycase.render.document.columns import Cell
from safetycase.render.document.dom import Element
from safetycase.render.document.records import RECORD
from safetycase.words import say

_GROUPS = ("thead", "tbody", "tfoot")
_ALIGNMENT = re.compile(r"(?:^|text-align:\s*)(right|center)")
_MOST_UNBROKEN_LINES = 12
_WIDEST_SPAN = 1000
CONTINUED = say("The table above, with its further columns:")


def rows_of(table: Element) -> tuple[list[Element], list[Element | str]]:
    rows, outside = [], list[Element | str]()
    for child in table.children:
        is_group = isinstance(child, Element) and child.tag in _GROUPS
        for entry in child.children if isinstance(child, Element) and is_group else [child]:
            if isinstance(entry, Element) and entry.tag == "tr":
                rows.append(entry)
                outside += [c for c in entry.children if isinstance(c, str) or not _is_cell(c)]
            else:
                outside.append(entry)
    return rows, outside


def anchor_in_cells(tree: Element) -> None:
    """Only cells are set, so a link to a row or a group of rows must arrive in the first."""
    for part in [each for each in tree.walk() if each.tag in ("tr", *_GROUPS) and each.get("id")]:
        if cell := next(filter(_is_cell, part.walk()), None):
            cell.children.insert(0, Element("span", {"id": part.attributes.pop("id")}))


def _is_cell(element: Element) -> bool:
    return element.tag in ("td", "th")


def cells_of(rows: Sequence[Element]) -> list[Cell]:
    cells: list[Cell] = []
    free_from: dict[int, int] = {}  # by column, the first row that no cell reaches down into
    for number, row in enumerate(rows):
        column = 0
        for element in filter(_is_cell, row.elements):
            while free_from.get(column, 0) > number:
                column += 1
            down = min(_span(element, "rowspan"), len(rows) - number)
            across = _span(element, "colspan")
            cells.append(Cell(element, number, column, down, across))
            free_from |= dict.fromkeys(range(column, column + across), number + down)
            column += across
    return cells


def _span(cell: Element, attribute: str) -> int:
    written = cell.get(attribute).strip()
    return min(max(int(written[:9]), 1), _WIDEST_SPAN) if written.isdecimal() else 1


def count_header_rows(rows: Sequence[Element], cells: Sequence[Cell]) -> int:
    count = min((cell.row for cell in cells if cell.element.tag != "th"), default=1)
    reaches_out = any(cell.row < count < cell.row + cell.rows for cell in cells)
    return 0 if reaches_out or count == len(rows) else count


def may_be_tall(cell: Cell, ems: float) -> bool:
    inner = list(cell.element.walk())
    if (cell.rows > 1 and RECORD not in cell.element.classes) or any(
        each.tag in ("pre", "table", "mtable", "img") for each in inner
    ):
        return True
    lines = sum(each.tag in ("br", "p", "li", "div", "svg") for each in inner)
    return lines + cell.most / max(ems, 1) > _MOST_UNBROKEN_LINES


def alignment(cell: Element) -> str:
    """`right`, `center` or none."""
    found = _ALIGNMENT.search(cell.get("style") or cell.get("align"))
    return found[1] if found else ""
