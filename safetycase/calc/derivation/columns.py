"""A long column as a table: its inputs and results, row by row, and their total."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from safetycase.calc.derivation.chains import Chains, is_long
from safetycase.calc.derivation.steps import Listed, Tabulated
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Column, Quantity, Value, is_known
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Call, Cells, Name, Node, Texts
from safetycase.words import say

_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}


def of_formula(
    chains: Chains, subject: Node, formula: Node, value: Value, with_total: bool = False
) -> list[Tabulated]:
    """Nothing where the rows are few, and each is worked out."""
    if not (isinstance(value, Column) and is_long(value)):
        return []
    result = _listed(chains, subject, value.rows, [chains.display.digits] * len(value.rows))
    if with_total and is_known(value) and (unit := value.rows[0].unit).is_rate:
        whole = terms.total([row.to(unit).term for row in value.rows])
        sides = {row.side for row in value.rows}
        total = Quantity(whole, unit, *(sides if len(sides) == 1 else ()))
        result = replace(result, totals=(("sum", chains.display.figure(total)),))
    return table(value, [*inputs(chains, formula), result])


def of_total(chains: Chains, call: Call) -> list[Tabulated]:
    operand = call.operands[0]
    value = chains.working.evaluate(operand)
    if not isinstance(value, Column):
        return []
    return table(value, [*inputs(chains, operand), totalled(chains, call, value.rows)])


def totalled(chains: Chains, call: Call, rows: Sequence[Quantity | None]) -> Listed:
    """The rows that a call takes together, in the unit in which it does so; None for the others."""
    total = chains.quantity(call, None)
    if call.function != "product":
        rows = [row and row.to(total.unit) for row in rows]

    def written(digits: int) -> Node:
        figures = (chains.number(row, call.place, digits) for row in rows if row)
        return replace(call, operands=tuple(figures))

    is_added = total.value is not None and call.function in ("sum", "product")
    digits = chains.digits_for(written, total) if is_added else chains.display.digits
    result = _listed(chains, call.operands[0], rows, [digits] * len(rows))
    if total.value is None:
        return result
    return replace(result, totals=((call.function, chains.display.figure(total)),))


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
    listed = [column for each in tables for column in each.columns]
    return table(columns[0][1], [*listed, Listed(relation, tuple(outcomes))])


def table(value: Column, columns: Sequence[Listed]) -> list[Tabulated]:
    """A column that rests on an unknown has nothing to show."""
    shown = [each for each in columns if each.totals or any(c is not None for c in each.cells)]
    return [Tabulated(value.table, value.labels, ()).with_columns(shown)] if shown else []


def _listed(
    chains: Chains, node: Node, rows: Sequence[Quantity | None], digits: Sequence[int]
) -> Listed:
    figures = (
        None if row is None or row.value is None else chains.display.figure(row, count)
        for row, count in zip(rows, digits, strict=True)
    )
    return Listed(node, tuple(figures))


def of_texts(chains: Chains, node: Texts) -> Listed:
    return Listed(node, tuple(map(str, chains.working.scope.texts_of(node).cells)))


def inputs(chains: Chains, formula: Node, among: Sequence[bool] = ()) -> Iterator[Listed]:
    """In each row with digits enough that they give its result."""
    value = chains.working.evaluate(formula)
    if not isinstance(value, Column) or isinstance(formula, Name | Cells):
        return
    used = {plain(node): (node, rows) for node, rows in _used_by(chains, formula, value.table)}
    numbers = [rows for _, rows in used.values() if rows]
    digits = [
        chains.display.digits
        if (among and not among[row]) or all(_is_whole(chains, rows[row]) for rows in numbers)
        else chains.digits_for(partial(chains.with_values, formula, row), quantity)
        for row, quantity in enumerate(value.rows)
    ]
    for node, rows in used.values():
        if isinstance(node, Texts):
            yield of_texts(chains, node)
        elif node is not formula:
            yield _listed(chains, node, rows, digits)


def _is_whole(chains: Chains, quantity: Quantity) -> bool:
    return quantity.value is None or chains.display.figure(quantity).rounded is None


def _used_by(chains: Chains, node: Node, table: str) -> Iterator[tuple[Node, Sequence[Quantity]]]:
    """The columns that a row takes: names, texts, and calls with steps of their own."""
    if isinstance(node, Texts) and node.label is None and node.name.partition(".")[0] == table:
        yield node, ()
    working = _evaluator_of(node, chains.working)
    value = working.values[node] if working else None
    if isinstance(node, Cells) or isinstance(value, Quantity) or (value and value.table != table):
        return
    formula = Chains(working, chains.display).formula_of(node) if working else None
    for child in (formula,) if formula else tree.children(node):
        yield from _used_by(chains, child, table)
    if value and (isinstance(node, Name) or chains.stands_apart(node)):
        yield node, value.rows


def _evaluator_of(node: Node, working: Evaluator) -> Evaluator | None:
    """A branch that some rows do not take is worked out aside."""
    if node in working.values:
        return working
    return next(filter(None, (_evaluator_of(node, each) for each in working.asides)), None)
