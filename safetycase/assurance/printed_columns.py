"""The cells of the tables that derivations print, for the second channel."""

from __future__ import annotations

from collections.abc import Iterator

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.audit.claims import PrintedColumn, Reading, Shown
from safetycase.calc.derivation.statements import with_tables
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.reals import real
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Statement


def printed_columns(evaluated: EvaluatedCase) -> Iterator[PrintedColumn]:
    """Each once, though many statements may show it."""
    results, seen = evaluated.results, set[object]()
    statements: list[Statement] = [each.definition for each in results.named.values()]
    statements += results.verdicts
    for statement, derivation in with_tables(statements, results, evaluated.display):
        for column in (column for table in derivation.tables for column in table.columns):
            figures = tuple(cell if isinstance(cell, Figure) else None for cell in column.cells)
            if any(figures) and (key := (column.key, figures, column.totals)) not in seen:
                seen.add(key)
                yield PrintedColumn(
                    f"the printed column {plain(column.node, 80)}",
                    statement.place,
                    column.node,
                    tuple(_shown(figure) if figure else None for figure in figures),
                    {function: _shown(figure) for function, figure in column.totals},
                )


def _shown(figure: Figure) -> Shown:
    reading = Reading(
        real(figure.number), tuple((atom.symbol, n) for atom, n in figure.unit.powers)
    )
    if figure.rounded is None:
        return Shown(reading, None)
    return Shown(reading, figure.digits, int(figure.rounded))
