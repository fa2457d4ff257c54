"""The derivations of `where` and `lookup`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from safetycase.calc.derivation import columns
from safetycase.calc.derivation.branches import WorkOut
from safetycase.calc.derivation.chains import Chains, equals
from safetycase.calc.derivation.steps import Entry, Listed, Step
from safetycase.calc.evaluation.conditions import Test
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.selections import Filtered, Found
from safetycase.calc.graph.values import Column, Quantity, in_row
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import Call, Name, Node, Quoted, Row, Texts
from safetycase.words import say


def of_filter(chains: Chains, call: Call, detail: Filtered, work_out: WorkOut) -> Iterator[Entry]:
    """A row that counts is worked, and a table shows which others do, and why."""
    operand, truth = tree.children(call.operands[0])[0], detail.truth
    counts = [row.value == 1 for row in truth.rows]
    shown = [column for test in detail.tests for column in _compared(chains, test, truth)]
    for test in detail.tests:
        for side in tree.children(test.relation) if test.sides else ():
            if isinstance(test.working.values[side], Quantity) and not isinstance(side, Name):
                yield from work_out(chains.within(test.working, truth, None), side)
    rows = truth.rows
    if detail.rows:
        value, working = detail.rows.working.values[operand], detail.rows.working
        rows = tuple(in_row(value, row) for row in range(len(counts)))
        examples = chains.within(working, truth, None).examples(replace(truth, rows=rows), counts)
        for row in examples if not isinstance(operand, Name) else ():
            yield from work_out(chains.within(working, truth, row), operand)
        shown += columns.inputs(chains.within(working, truth, None), operand, counts)
    yield from chains.one_conversion_each(call)
    counted = [row if is_in else None for row, is_in in zip(rows, counts, strict=True)]
    yield from columns.table(truth, [*shown, columns.totalled(chains, call, counted)])


def _compared(chains: Chains, test: Test, truth: Column) -> Iterator[Listed]:
    """Each side that differs by row, with figures that compare as the values do."""
    inner = chains.within(test.working, truth, None)
    for index, side in enumerate(tree.children(test.relation)):
        if isinstance(side, Texts) and side.label is None:
            yield columns.of_texts(inner, side)
        elif test.sides and isinstance(test.working.values[side], Column):
            yield from columns.inputs(inner, side)
            pairs = ([in_row(each, row) for each in test.sides] for row in range(len(truth.rows)))
            yield Listed(side, tuple(_figure(inner, index, *pair) for pair in pairs))


def _figure(chains: Chains, index: int, left: Quantity, right: Quantity) -> Figure | None:
    if left.value is None or right.value is None:
        own = (left, right)[index]
        return None if own.value is None else chains.display.figure(own)
    return chains.display.compared(Comparison(left, right, True))[index]


def of_lookup(chains: Chains, call: Call, detail: Found, work_out: WorkOut) -> Iterator[Entry]:
    """The row that each key finds, and its value."""
    wanted, keys, key = call.operands
    if not isinstance(key, Quoted | Texts):
        yield from work_out(chains, key)
    for row, _ in chains.worked_rows(chains.working.evaluate(call)):
        if (found := detail.rows[row or 0]) is None:
            continue
        label = detail.column.labels[found]
        match = _cell(chains, keys, found)
        sign = "==" if isinstance(match, Quoted) else equals(chains.figure_in(keys, found))
        yield Step(say("Row found"), _in_row(keys, label), sign, match)
        if not isinstance(wanted, Name):
            yield from work_out(chains.within(chains.working, detail.column, found), wanted)
        elif detail.column.rows[found].value is not None:
            sign = equals(chains.figure_in(wanted, found))
            yield Step(say("Value"), _in_row(wanted, label), sign, _cell(chains, wanted, found))


def _in_row(node: Node, label: str) -> Node:
    return replace(node, label=label) if isinstance(node, Texts) else Row(node, label, node.place)


def _cell(chains: Chains, column: Node, row: int) -> Node:
    if isinstance(column, Texts):
        return Quoted(str(chains.working.scope.texts_of(column).cells[row]), column.place)
    return chains.number(chains.quantity(column, row), column.place)
