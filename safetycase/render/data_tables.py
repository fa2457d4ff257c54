"""A case's own tables. A column that is calculated with shows the values as they were read."""

from __future__ import annotations

from markupsafe import Markup, escape

from safetycase.calc.plain import plain
from safetycase.calc.statements import Definition
from safetycase.calc.tree import Cells, Number
from safetycase.calc.values import Column
from safetycase.render.cells import Cell, text_cell
from safetycase.render.derivations import source_of
from safetycase.render.links import Links
from safetycase.render.prose import prose
from safetycase.render.tables import Selection, selected
from safetycase.render.templating import render


def data_table(name: str, links: Links, selection: Selection) -> Markup:
    data, named = links.assessment.case.tables[name], links.results.named

    def cell(row: int, column: str) -> Cell:
        typed, result = data.rows[row].get(column), named.get(f"{name}.{column}")
        if not (
            result
            and isinstance(result.value, Column)
            and isinstance(result.definition, Definition)
        ):
            return text_cell(typed)
        cells, quantity = result.definition.expression, result.value.rows[row]
        written = cells.operands[row] if isinstance(cells, Cells) else cells
        formula = Markup(links.maths.inline(written))
        if quantity.value is None:
            return Cell(formula, [plain(written)])
        shown = (
            written.figure
            if isinstance(written, Number)
            else links.assessment.display.figure(quantity)
        )
        html = (
            escape(shown)
            if isinstance(written, Number)
            else formula + f" {'=' if shown.rounded is None else '≈'} {shown}"
        )
        return Cell(html, [typed or ""], float(quantity.value * quantity.unit.size))

    def title(column: str) -> str:
        as_typed = column in data.units and f"{name}.{column}" not in named
        return f"{column} [{data.units[column]}]" if as_typed else column

    return render(
        "data_table.html",
        anchors=[]
        if selection.placed
        else [name, *(f"{name}.{column}" for column in data.columns)],
        description=prose(data.source.description, links),
        table=selected(range(len(data.rows)), data.columns, cell, selection, title),
        source=source_of(name, links),
        file=data.source.file,
    )
