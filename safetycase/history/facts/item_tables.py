"""What formulas read of items as tables, so that an item that comes or goes is a change."""

from __future__ import annotations

from safetycase.calc.evaluation.program import Program, Table
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Cells, Texts, is_blank
from safetycase.findings import Refusal
from safetycase.history.facts.canonical import canonical, mark
from safetycase.history.facts.facts import Fact, Said
from safetycase.model.text import one_line


def of_cells(cells: Cells) -> dict[str, Said]:
    return {
        f"row {label}": Said(mark(canonical(cell)), "none given" if is_blank(cell) else plain(cell))
        for label, cell in zip(cells.labels, cells.operands, strict=True)
    }


def of_table(table: Table, program: Program) -> Fact:
    """Its rows, each with the texts that any formula compares."""
    roots = [
        each.expression for each in program.definitions.values() if isinstance(each, Definition)
    ]
    nodes = (n for root in (*roots, *(c.relation for c in program.checks)) for n in tree.walk(root))
    read = {node.name for node in nodes if isinstance(node, Texts)}
    columns = {c: _texts(table, c) for c in sorted(table.columns) if f"{table.name}.{c}" in read}
    rows = {}
    for index, label in enumerate(table.labels):
        cells = {column: texts[index] for column, texts in columns.items() if texts}
        shown = ", ".join(f"{column} = {text}" for column, text in cells.items())
        rows[f"row {label}"] = Said(mark(cells), shown or label)
    return Fact(fields=rows)


def _texts(table: Table, column: str) -> list[str]:
    try:
        return [one_line(text) for text in table.texts(column)] if table.texts else []
    except Refusal:  # the formula that reads it has a finding
        return []
