"""A register with too many columns for legible type: its prose moves to a line below each row."""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.render.document.columns import Cell, easy_widths
from safetycase.render.document.dom import Element
from safetycase.render.document.flow import is_block

RECORD = "sc-record"
_LEGIBLE = 8.0  # points
_KEPT = 2  # the columns that name a row


def as_records(rows: Sequence[Element], cells: Sequence[Cell], width: float) -> list[Element]:
    """The rows as they are, if they fit or are no plain grid below one header."""
    grid = [row.elements for row in rows]
    if len(grid) < 2 or any(cell.rows > 1 or cell.columns > 1 for cell in cells):
        return list(rows)
    head, *body = grid
    if any(each.tag != "th" for each in head) or any(len(row) != len(head) for row in body):
        return list(rows)
    easy, length = easy_widths(cells), [0.0] * len(head)
    for cell in cells:
        length[cell.column] += cell.most if cell.row else 0
    moved: set[int] = set()
    for column in sorted(range(_KEPT, len(head)), key=length.__getitem__, reverse=True):
        if sum(ems for at, ems in enumerate(easy) if at not in moved) * _LEGIBLE <= width:
            break
        moved.add(column)
    if not moved:
        return list(rows)
    kept = [column for column in range(len(head)) if column not in moved]
    records = [Element("tr", {}, [head[column] for column in kept])]
    for row, own in zip(rows[1:], body, strict=True):
        first, *others = (own[column] for column in kept)
        fields = [_field(head[at], own[at]) for at in sorted(moved) if own[at].children]
        if fields:
            spanning = {**first.attributes, "rowspan": "2", "class": RECORD}
            first = Element(first.tag, spanning, first.children)
        records.append(Element("tr", row.attributes, [first, *others]))
        if fields:
            below = Element("td", {"colspan": str(len(others)), "class": RECORD}, [*fields])
            records.append(Element("tr", {}, [below]))
    return records


def _field(title: Element, cell: Element) -> Element:
    content = cell.children
    if [each.tag for each in cell.elements] == ["p"] and cell.text == cell.elements[0].text:
        content = cell.elements[0].children
    gap = "" if any(map(is_block, content[-1:])) else "\u2003"
    name = Element("b", {}, [*title.children, ":"])
    return Element("span", {"id": cell.get("id")}, [name, " ", *content, gap])
