"""The rows of long columns as tables, and the lines of a derivation that point to them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from safetycase.calc.derivation.steps import TOTALS, Listed, Tabulated
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Name, Relation, Texts
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import remark
from safetycase.words import counted, numeral, say

_LONGEST_HEADING = 20  # characters; a longer formula is numbered, and given above the table


def pointer(rows: Tabulated, href: str = "") -> Html:
    """Without an address, the table follows."""
    text = (
        tag("a", say("See the table of {table}", table=rows.table), href=href)
        if href
        else say("See the table of {table} below", table=rows.table)
    )
    if not rows.has_results:
        text = tag("a", say("Likewise, from the table of {table}", table=rows.table), href=href)
    label = counted("{count} row", "All {count} rows", len(rows.labels))
    return tag("div", tag("span", label), tag("div", text), class_="sc-step")


def row_table(rows: Tabulated, context: Context, anchor: str = "") -> Html:
    keys: list[Html] = []
    head = [tag("th", say("Row"), scope="col")]
    for column in rows.columns:
        title = _title(column, rows, context, keys)
        unit = fragment(" [", numeral(str(column.unit)), "]") if column.unit else None
        head.append(tag("th", title, unit, scope="col"))
    lines = zip(rows.labels, *map(_cells, rows.columns), strict=True)
    body = [tag("tr", tag("td", label), cells) for label, *cells in lines]
    totals = [
        tag(
            "tr",
            tag("th", word, scope="row"),
            [_cell(dict(column.totals).get(function), column) for column in rows.columns],
            class_="sc-marked",
        )
        for function, word in TOTALS.items()
        if any(function in dict(column.totals) for column in rows.columns)
    ]
    has_gaps = any(None in column.cells for column in rows.columns)
    table = tag(
        "table",
        tag("thead", tag("tr", head)),
        tag("tbody", joined(body, "\n")),
        tag("tfoot", totals) if totals else None,
        class_="sc-table",
    )
    return tag(
        "div",
        tag("p", tag("strong", say("Table of {table}", table=rows.table)), class_="sc-title"),
        keys,
        remark(say("A row with a dash does not count in that column.")) if has_gaps else None,
        tag("div", table, class_="sc-scroll", tabindex="0"),
        class_="sc-rows",
        id=anchor or None,
    )


def _title(column: Listed, rows: Tabulated, context: Context, keys: list[Html]) -> Html:
    node = column.node
    if isinstance(node, Texts):
        return fragment(node.name.partition(".")[2])
    if isinstance(node, Name):
        short = node.name.removeprefix(f"{rows.table}.")
        is_taken = any(plain(other.node) == short for other in rows.columns)
        return context.name(node.name) if is_taken else context.name_as(node.name, short)
    if len(plain(node)) <= _LONGEST_HEADING and not isinstance(node, Relation):
        return context.maths.inline(node)
    number = f"({len(keys) + 1})"
    keys.append(tag("p", number, " ", context.maths.inline(node), class_="sc-key"))
    return fragment(number)


def _cells(column: Listed) -> Iterator[Html]:
    return (_cell("–" if cell is None else cell, column) for cell in column.cells)


def _cell(cell: Figure | str | None, column: Listed) -> Html:
    if not isinstance(cell, Figure):
        return tag("td", cell)
    return tag("td", replace(cell, unit=PLAIN) if cell.unit == column.unit else cell)
