"""The derivations of `if`, and of a sum or the like over an index."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TypeAlias

from safetycase.calc.derivation.chains import Chains
from safetycase.calc.derivation.steps import Entry, Step
from safetycase.calc.evaluation.conditions import Choice, Test
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.series import Series
from safetycase.calc.graph.values import Column, Value, in_row, is_known
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import (
    Call,
    Local,
    Name,
    Node,
    Number,
    Over,
    Product,
    Quoted,
    Sum,
    Texts,
)
from safetycase.words import counted, say

WorkOut: TypeAlias = Callable[[Chains, Node], list[Entry]]

_MOST_LISTED = 24  # terms; of more, the first and the last are shown
_FIRST, _LAST = 10, 2


def of_choice(chains: Chains, call: Call, choice: Choice, work_out: WorkOut) -> Iterator[Entry]:
    value = chains.working.evaluate(call)
    rows = chains.worked_rows(value) if isinstance(choice.truth, Column) else [(None, "")]
    for row, label in rows:
        holds = in_row(choice.truth, row).value
        if holds is None:
            continue
        for test in choice.tests:
            yield from _of_test(chains.within(test.working, value, row), test, row, work_out)
        taken, branch = call.operands[1 if holds else 2], choice.branches[0 if holds else 1]
        note = say("the condition holds") if holds else say("the condition does not hold")
        title = say("Branch for {row}", row=label) if label else say("Branch")
        yield Step(title, call, "==", taken, note)
        if not isinstance(taken, Name):
            yield from work_out(chains.within(branch.working, value, row), taken)
        given = branch.value
        for index, _ in [(row, "")] if label else chains.worked_rows(value):
            converted = chains.working.conversions.get(call, ())
            own = [each for each in converted if each.before is in_row(given, index)]
            yield from chains.conversion_lines(own, call.place)


def _of_test(chains: Chains, test: Test, row: int | None, work_out: WorkOut) -> Iterator[Entry]:
    relation, holds = test.relation, in_row(test.truth, row).value
    if holds is None:  # an earlier part of the condition has decided
        return
    note = say("true") if holds else say("false")
    yield Step(say("Condition"), relation.left, relation.sign, relation.right, note)
    if test.sides is None:
        (name,) = (each for each in tree.children(relation) if isinstance(each, Texts))
        column = chains.working.scope.texts_of(name)
        label = column.labels[row or 0] if name.label is None else name.label
        index = (
            (row or 0) if name.label is None else [x.strip() for x in column.labels].index(label)
        )
        cell = Quoted(str(column.cells[index]), name.place)
        yield Step(say("Values"), replace(name, label=label), "==", cell)
        return
    for side in (each for each in tree.children(relation) if not isinstance(each, Name)):
        yield from work_out(chains, side)
    conversions = test.working.conversions.get(relation, ())
    yield from chains.conversion_lines(
        [c for c in conversions if c.row in (None, row)], relation.place
    )
    left, right = (in_row(side, row) for side in test.sides)
    sign = ("<", "==", ">")[reals.compare(left.value, right.value) + 1]
    first, second = chains.display.compared(Comparison(left, right, bool(holds)))
    yield Step(say("Values"), Number(first, relation.place), sign, Number(second, relation.place))


def of_series(chains: Chains, call: Call, series: Series, work_out: WorkOut) -> Iterator[Entry]:
    (over,) = (each for each in call.operands if isinstance(each, Over))
    value = chains.working.evaluate(call)
    for end in (each for each in over.operands[1:] if not isinstance(each, Local)):
        yield from work_out(chains, end)
    for row, _ in chains.worked_rows(value) if is_known(value) else ():
        indices = series.ranges[(row or 0) if series.ranges[1:] else 0]
        node, first = series.terms[indices[0]]
        start = Number(Figure(Decimal(indices[0])), over.place)
        yield Step(say("First term"), Local(over.index, over.place), "==", start)
        yield from work_out(chains.within(first.working, value, row), node)
        terms = [series.terms[index][1].value for index in indices]
        write = partial(_written_out, chains, call, terms, row)
        is_whole = len(terms) <= _MOST_LISTED
        line = write(chains.digits_for(write, in_row(value, row))) if is_whole else write()
        is_exact = not any(
            isinstance(n, Number) and n.figure.rounded is not None for n in tree.walk(line)
        )
        title = counted("{count} term", "{count} terms", len(terms))
        yield Step(title, Local(call.function, call.place), "==" if is_exact else "≈", line)


def _written_out(
    chains: Chains, call: Call, terms: Sequence[Value], row: int | None, *digits: int
) -> Node:
    shown = terms if len(terms) <= _MOST_LISTED else [*terms[:_FIRST], None, *terms[-_LAST:]]
    parts = tuple(
        Local("…", call.place)
        if each is None
        else chains.number(in_row(each, row), call.place, *digits)
        for each in shown
    )
    if call.function == "sum":
        return Sum(parts, ("+",) * len(parts), call.place)
    if call.function == "product":
        return Product(parts, ("*",) * len(parts), call.place)
    return Call(call.function, parts, call.place)
