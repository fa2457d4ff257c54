"""A field that an item lacks. It is an error in every row that counts, and only there."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.graph.values import Column, Quantity
from safetycase.calc.numbers.reals import ONE, ZERO, Real, Undefined
from safetycase.calc.syntax.tree import Cells, is_blank
from safetycase.words import say

_LACKING = "lacking"
_HINT = "Give it one, or leave it out with 'where'. It is never taken as zero."


def lacking(label: str, column: str, hint: str = _HINT) -> Term:
    """Raises `Undefined`, but in a branch. Where that is not taken, its operand becomes 0."""
    field = column.partition(".")[2]
    message = say("{item} has no '{field}' for {column}", item=label, field=field, column=column)

    def exact(counts: Real) -> Real:
        if counts:
            raise Undefined("missing-field", message, hint)
        return ZERO

    def numeric(counts: Any) -> Any:
        return terms.numpy().where(counts == 0, 0.0, math.nan)

    operation = Operation(_LACKING, exact, numeric, edges=(ZERO,), not_followed=message)
    return terms.apply(operation, Term(ONE))


def required(cell: Quantity) -> Quantity:
    """One cell of a column that was taken leniently."""
    operation = cell.term.operation
    if operation and operation.name == _LACKING:
        terms.apply(operation, *cell.term.operands)
    return cell


def for_use(name: str, column: Column, cells: Cells) -> Column:
    """The column as a formula gets it."""
    rows = (
        Quantity(lacking(label, name), row.unit) if is_blank(cell) else row
        for label, row, cell in zip(column.labels, column.rows, cells.operands, strict=True)
    )
    return replace(column, rows=tuple(rows))
