"""The rows of long columns, for the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from safetycase.calc.derivation.merging import SharedTables
from safetycase.calc.derivation.steps import TOTALS, Tabulated
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.syntax.plain import plain
from safetycase.model.text import one_line


def table_lines(tables: Iterable[Tabulated]) -> Iterator[str]:
    shared = SharedTables()
    for table in tables:
        shared.add(table)
    for rows in (each.rows for each in shared.tables):
        totals = [dict(column.totals) for column in rows.columns]
        cells = (["–" if c is None else c for c in column.cells] for column in rows.columns)
        grid = [
            (rows.table, *(plain(column.node) for column in rows.columns)),
            *zip(rows.labels, *cells, strict=True),
            *(
                (word, *(each.get(function) for each in totals))
                for function, word in TOTALS.items()
                if any(function in each for each in totals)
            ),
        ]
        lines = [[_text(cell) for cell in line] for line in grid]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        yield ""
        yield from (f"    {'  '.join(map(str.ljust, line, widths))}".rstrip() for line in lines)


def _text(cell: Figure | str | None) -> str:
    return cell.typed if isinstance(cell, Figure) else one_line(cell or "")
