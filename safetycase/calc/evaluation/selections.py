"""`where` and `lookup`. Rows that match at other values stay in the graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from safetycase.calc.evaluation.conditions import Branch, Conditional, Test, branch, truth_of
from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.texts import TextColumn, row_labelled, rows_with
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.jumps import FALSE, TRUE
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.graph.values import Column, Quantity, Value, in_row
from safetycase.calc.numbers.reals import ONE, ZERO, Undefined
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Call, Name, Node, Quoted, Texts, Where
from safetycase.findings import Finding, Refusal
from safetycase.words import say

Combine: TypeAlias = Callable[[Evaluator, Call, Sequence[Node], Sequence[Quantity]], Quantity]

_ROWS_NAMED = 5


@dataclass(kw_only=True)
class Filtered(Conditional):
    truth: Column  # 1 in the rows that count
    rows: Branch | None  # None for `count`


@dataclass(kw_only=True)
class Found(Conditional):
    column: Column  # the first argument of `lookup`
    rows: list[int | None]  # the one of them that each key finds


def _truths(where: Where, value: Value, evaluator: Evaluator, truth: Value) -> Column:
    both = evaluator.each_row(where, [value, truth], lambda _, c: c)
    if not isinstance(both, Column):
        hint = "Choose between single values with if()."
        raise Refusal("bad-argument", "'where' filters the rows of a table", where.place, hint)
    return both


def filtered(call: Call, where: Where, combine: Combine, evaluator: Evaluator) -> Quantity:
    operand, condition = where.operands
    tests: list[Test] = []
    truth = truth_of(condition, evaluator, tests)
    rows = branch(operand, truth, evaluator)
    truth = _truths(where, rows.value, evaluator, truth)
    evaluator.details[call] = Filtered(tests, truth=truth, rows=rows)
    conditions = [row.term for row in truth.rows]
    possible = [row for row, each in enumerate(conditions) if each is not FALSE]
    try:
        factor = _requiring(jumps.SOME_ROW, conditions)
        if not conditions:
            raise Undefined("no-row-matches", "")
    except Undefined as problem:
        message = f"no row of '{truth.table}' meets {plain(condition, 120)}"
        hint = "Correct the condition. If none is meant to, write if(count(… where …) > 0, …, 0)."
        raise Refusal(problem.code, message, condition.place, hint) from None
    quantities = [in_row(rows.value, row) for row in possible or [0]]
    nodes, conditions = [operand] * len(quantities), [conditions[row] for row in possible]
    if not all(map(jumps.is_fixed, conditions)):
        quantities = _or_neutral(call, nodes, quantities, conditions, evaluator)
    return _times(combine(evaluator, call, nodes, quantities), factor)


def _or_neutral(
    call: Call,
    nodes: Sequence[Node],
    quantities: Sequence[Quantity],
    conditions: Sequence[Term],
    evaluator: Evaluator,
) -> list[Quantity]:
    """Where a row does not count, something that changes nothing stands for it."""
    neutral = Term(ZERO)
    if call.function == "product":
        role, neutral = "a factor that a number filters", Term(ONE)
        quantities = [evaluator.plain_number(call, nodes[0], each, role) for each in quantities]
    elif call.function != "sum":
        quantities = evaluator.in_one_unit(call, nodes, quantities, "compare")
        neutral = _matching(conditions, quantities)
    return [
        Quantity(jumps.chosen(condition, each.term, neutral), each.unit, each.side)
        for condition, each in zip(conditions, quantities, strict=True)
    ]


def _matching(conditions: Sequence[Term], quantities: Sequence[Quantity]) -> Term:
    """The value of a row that matches, if one does."""
    found = quantities[0].term
    for condition, quantity in zip(conditions[1:], quantities[1:], strict=True):
        found = jumps.chosen(condition, quantity.term, found)
    return found


def _requiring(operation: Operation, conditions: Sequence[Term]) -> Term | None:
    """A factor that has no value where the wrong number of rows match; None if that cannot be."""
    factor = terms.apply(operation, terms.total([c for c in conditions if c is not FALSE]))
    is_sure = all(map(jumps.is_fixed, conditions)) or (
        operation is jumps.SOME_ROW and TRUE in conditions
    )
    return None if is_sure and factor.value is not None else factor


def _times(quantity: Quantity, factor: Term | None) -> Quantity:
    if factor is None:
        return quantity
    return Quantity(
        terms.apply(terms.MULTIPLY, quantity.term, factor), quantity.unit, quantity.side
    )


def count_where(call: Call, where: Where, evaluator: Evaluator) -> Quantity:
    operand, condition = where.operands
    tests: list[Test] = []
    truth = truth_of(condition, evaluator, tests)
    labels = evaluator.scope.labels_of(operand.name) if isinstance(operand, Name) else None
    if isinstance(operand, Name) and labels is not None:
        value: Value = Column(operand.name, labels, (Quantity(TRUE),) * len(labels))
    else:
        value = branch(operand, truth, evaluator).value
    truth = _truths(where, value, evaluator, truth)
    evaluator.details[call] = Filtered(tests, truth=truth, rows=None)
    count = terms.total([row.term for row in truth.rows])
    if count.value == 0:
        message = say(
            "no row of '{table}' meets {condition}, so the count is 0",
            table=truth.table,
            condition=plain(condition, 120),
        )
        evaluator.notes.append(Finding("note", "no-row-matches", message, condition.place))
    return Quantity(count)


class LookUpRow(Function):
    usage = "lookup(values, keys, key)"
    arguments = (3, 3)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        wanted, keys, key = call.operands
        values = evaluator.evaluate(wanted)
        column = evaluator.scope.texts_of(keys) if isinstance(keys, Texts) else None
        among = column or evaluator.evaluate(keys)
        is_whole = not isinstance(keys, Texts) or keys.label is None
        if not (isinstance(values, Column) and is_whole) or isinstance(among, Quantity):
            message = "the first two arguments of lookup() are columns"
            hint = 'Write lookup(factors.pi, factors.place, "trackside").'
            raise Refusal("bad-argument", message, call.place, hint)
        if among.table != values.table:
            message = f"columns of '{values.table}' and '{among.table}' cannot be combined"
            hint = "The first two arguments of lookup() are columns of one table."
            raise Refusal("column-mismatch", message, call.place, hint)
        found = evaluator.details[call] = Found(column=values, rows=[])

        def pick(conditions: Sequence[Term]) -> Quantity:
            return _only_match(call, values, conditions, found, evaluator)

        if isinstance(among, TextColumn):
            return _by_text(among, key, pick, evaluator)
        numbers = among.rows

        def by_number(x: Quantity) -> Quantity:
            nodes = [key, *[keys] * len(numbers)]
            x, *others = evaluator.in_one_unit(key, nodes, [x, *numbers], "compare")
            return pick([jumps.compared(each.term, "==", x.term) for each in others])

        return evaluator.row_by_row(call, [key], by_number)


def _by_text(
    keys: TextColumn, key: Node, pick: Callable[[Sequence[Term]], Quantity], evaluator: Evaluator
) -> Value:
    def of(text: str, at: Node | TextColumn, row: int = 0) -> Quantity:
        place = at.cells[row].place if isinstance(at, TextColumn) else at.place
        matches = rows_with(text.strip(), keys, place, evaluator.notes)
        return pick([TRUE if each else FALSE for each in matches])

    if not isinstance(key, Texts):
        return of(key.text if isinstance(key, Quoted) else "", key)
    own = evaluator.scope.texts_of(key)
    if key.label is not None:
        row = row_labelled(key.label, own.labels, own.table, key.place)
        return of(own.cells[row], own, row)
    return Column(own.table, own.labels, tuple(of(t, own, r) for r, t in enumerate(own.cells)))


def _only_match(
    call: Call, values: Column, conditions: Sequence[Term], found: Found, evaluator: Evaluator
) -> Quantity:
    matching = [row for row, each in enumerate(conditions) if each.value == 1]
    try:
        factor = _requiring(jumps.ONE_ROW, conditions)
        if not conditions:
            raise Undefined("no-row-matches", "")
    except Undefined as problem:
        labels = [values.labels[row] for row in matching[:_ROWS_NAMED]]
        which = f"{len(matching)} rows ({', '.join(labels)})" if matching else "no row"
        message = f"{plain(call.operands[2], 60)} matches {which} of '{values.table}'"
        raise Undefined(problem.code, message, "lookup() needs exactly one row.") from None
    found.rows.append(matching[0] if matching else None)
    possible = [row for row, each in enumerate(conditions) if each is not FALSE] or [0]
    possible.sort(key=lambda row: row not in matching)  # the first gives the unit
    nodes = [call.operands[0]] * len(possible)
    rows = evaluator.in_one_unit(call, nodes, [values.rows[row] for row in possible], "choose from")
    term = _matching([conditions[row] for row in possible], rows)
    return _times(Quantity(term, rows[0].unit, rows[0].side), factor)
