"""A long column as a table: its inputs and results, row by row, and their total."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from safetycase.calc.derivation.chains import Chains, is_long
from safetycase.calc.derivation.steps import Listed, Tabulated
from safetycase.calc.evaluation.functions import Count
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Column, Quantity, Value, is_known
from safetycase.calc.numbers.figures import DIGITS
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Call, Cells, Name, Node, Number
from safetycase.words import say

_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}


def of_formula(
    chains: Chains, subject: Node, formula: Node, value: Value, totalled: bool = False
) -> list[Tabulated]:
    """Nothing where the rows are few, and each is worked out."""
    if not (isinstance(value, Column) and is_long(value)):
        return []
    result = _listed(chains, subject, value, [DIGITS] * len(value.rows))
    if totalled and is_known(value) and (unit := value.rows[0].unit).is_rate:
        whole = terms.total([row.to(unit).term for row in value.rows])
        sides = {row.side for row in value.rows}
        total = Quantity(whole, unit, *(sides if len(sides) == 1 else ()))
        result = replace(result, totals=(("sum", chains.display.figure(total)),))
    return _table(value, [*_inputs(chains, formula), result])


def of_total(chains: Chains, call: Call) -> list[Tabulated]:
    """The rows that a call takes together, in the unit in which it does so."""
    operand, total = call.operands[0], chains.quantity(call, None)
    value = chains.working.evaluate(operand)
    if not isinstance(value, Column):
        return []
    if call.function != "product":
        value = replace(value, rows=tuple(row.to(total.unit) for row in value.rows))

    def written(digits: int) -> Node:
        figures = (chains.number(row, call.place, digits) for row in value.rows)
        return replace(call, operands=tuple(figures))

    is_added = total.value is not None and call.function in ("sum", "product")
    digits = chains.digits_for(written, total) if is_added else DIGITS
    result = _listed(chains, operand, value, [digits] * len(value.rows))
    if total.value is not None:
        result = replace(result, totals=((call.function, chains.display.figure(total)),))
    return _table(value, [*_inputs(chains, operand), result])


def of_check(chains: Chains, verdict: Verdict) -> list[Tabulated]:
    relation = verdict.check.relation
    sides = [(side, chains.working.evaluate(side)) for side in (relation.left, relation.right)]
    columns = [(side, value) for side, value in sides if isinstance(value, Column)]
    tables = [each for side, value in columns for each in of_formula(chains, side, side, value)]
    if not tables:
        return []
    outcomes = []
    for row in verdict.rows:
        left, right = chains.display.compared(row)
        about = {"left": left, "sign": _SIGNS.get(relation.sign, relation.sign), "right": right}
        outcomes.append(
            say("Holds: {left} {sign} {right}", **about)
            if row.holds
            else say("FAILS: {left} {sign} {right} is false", **about)
        )
    listed = [column for table in tables for column in table.columns]
    return _table(columns[0][1], [*listed, Listed(relation, tuple(outcomes))])


def _table(value: Column, columns: Sequence[Listed]) -> list[Tabulated]:
    """A column that rests on an unknown has nothing to show."""
    shown = [each for each in columns if any(cell is not None for cell in each.cells)]
    return [Tabulated(value.table, value.labels, ()).with_columns(shown)] if shown else []


def _listed(chains: Chains, node: Node, value: Column, digits: Sequence[int]) -> Listed:
    figures = (
        None if row.value is None else chains.display.figure(row, count)
        for row, count in zip(value.rows, digits, strict=True)
    )
    return Listed(node, tuple(figures))


def _inputs(chains: Chains, formula: Node) -> Iterator[Listed]:
    """In each row with digits enough that they give its result."""
    value = chains.working.evaluate(formula)
    if not isinstance(value, Column) or isinstance(formula, Name | Cells):
        return
    used = {plain(node): (node, column) for node, column in _columns_in(chains, formula)}
    digits = [
        DIGITS
        if all(_is_whole(chains, column.rows[row]) for _, column in used.values())
        else chains.digits_for(partial(chains.with_values, formula, row), quantity)
        for row, quantity in enumerate(value.rows)
    ]
    for node, column in used.values():
        if node is not formula:
            yield _listed(chains, node, column, digits)


def _is_whole(chains: Chains, quantity: Quantity) -> bool:
    return quantity.value is None or chains.display.figure(quantity).rounded is None


def _columns_in(chains: Chains, node: Node) -> Iterator[tuple[Node, Column]]:
    """Those that a row's values are taken from: names, and calls with steps of their own."""
    value = chains.working.values.get(node)
    if isinstance(node, Number | Cells) or isinstance(chains.function_of(node), Count):
        return
    if isinstance(value, Quantity):
        return
    # A lookup reads its first two arguments whole, and they may be of another table.
    is_lookup = isinstance(node, Call) and node.function == "lookup"
    for child in tree.children(node)[2 * is_lookup :]:
        yield from _columns_in(chains, child)
    if isinstance(value, Column) and (isinstance(node, Name) or chains.stands_apart(node)):
        yield node, value
