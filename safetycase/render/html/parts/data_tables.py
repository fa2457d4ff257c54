"""A case's own tables. A column that is calculated with shows the values as they were read."""

from __future__ import annotations

from safetycase.calc.graph.values import Column
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Cells, Number
from safetycase.markup import Html, fragment, joined
from safetycase.render.html.context import Context
from safetycase.render.html.parts.cells import EMPTY, Cell
from safetycase.render.html.parts.computed_columns import with_computed
from safetycase.render.html.parts.derivations import source_of
from safetycase.render.html.parts.elements import anchors, remark
from safetycase.render.html.parts.prose import plain_text, prose
from safetycase.render.html.parts.tables import Selection
from safetycase.words import listed, numeral, say


def data_table(name: str, context: Context, selection: Selection) -> Html:
    data, named = context.evaluated.case.tables[name], context.results.named

    def cell(row: int, column: str) -> Cell:
        typed, result = data.rows[row].get(column), named.get(f"{name}.{column}")
        if not (
            result
            and isinstance(result.value, Column)
            and isinstance(result.definition, Definition)
        ):
            return Cell(plain_text(typed, context), [typed]) if typed else EMPTY
        cells, quantity = result.definition.expression, result.value.rows[row]
        written = cells.operands[row] if isinstance(cells, Cells) else cells
        formula = context.maths.inline(written)
        if quantity.value is None:
            return Cell(formula, [plain(written)])
        shown = (
            written.figure
            if isinstance(written, Number)
            else context.evaluated.display.figure(quantity)
        )
        html = (
            fragment(shown)
            if isinstance(written, Number)
            else formula + numeral(f" {'=' if shown.rounded is None else '≈'} {shown}")
        )
        return Cell(html, [typed or ""], float(quantity.value * quantity.unit.size))

    def title(column: str) -> str:
        as_typed = column in data.units and f"{name}.{column}" not in named
        return listed((column, " [", numeral(data.units[column]), "]"), "") if as_typed else column

    rows, origin = range(len(data.rows)), []
    if source := source_of(name, context):
        origin.append(say("Source: {source}.", source=source))
    if data.source.file:
        origin.append(say("Read from {file}.", file=data.source.file))
    return fragment(
        None if selection.placed else anchors([name, *(f"{name}.{c}" for c in data.columns)]),
        prose(data.source.description, context),
        with_computed(name, context, data.columns, rows, data.columns, cell, selection, title),
        remark(joined(origin, " ")) if origin else None,
    )
