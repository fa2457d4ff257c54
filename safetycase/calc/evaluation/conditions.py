"""Conditions, and `if`. Every branch stays in the graph, for the values at which it is taken."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from safetycase.calc.evaluation.blanks import lacking
from safetycase.calc.evaluation.evaluator import Evaluator, Function, common_side
from safetycase.calc.evaluation.texts import row_labelled, rows_with
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.jumps import FALSE, TRUE
from safetycase.calc.graph.shielding import Shield
from safetycase.calc.graph.values import Column, Quantity, Value, rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import Call, Logic, Node, Quoted, Relation, Texts
from safetycase.findings import Refusal


class Test(NamedTuple):
    """One comparison of a condition."""

    relation: Relation
    truth: Value  # 1 or 0
    working: Evaluator
    sides: tuple[Value, Value] | None  # in one unit; None for texts


class Branch(NamedTuple):
    value: Value  # means nothing in the rows where it is not taken
    working: Evaluator


@dataclass
class Conditional:
    """What a call with a condition has found. Its value jumps, so it cannot be rearranged."""

    tests: list[Test] = field(default_factory=list)


@dataclass(kw_only=True)
class Choice(Conditional):
    truth: Value
    branches: tuple[Branch, Branch]


def truth_of(condition: Node, evaluator: Evaluator, tests: list[Test]) -> Value:
    """1 where it holds, and 0 where not. Its comparisons are added to `tests`."""
    if isinstance(condition, Relation):
        tests.append(test := _test(condition, evaluator))
        return test.truth
    if not isinstance(condition, Logic):
        hint = "Compare it, as in 'x > 0'."
        raise Refusal("bad-argument", "a value is no condition", condition.place, hint)
    truth = truth_of(condition.operands[0], evaluator, tests)
    if condition.word == "not":
        return denied(truth, condition, evaluator)
    for operand in condition.operands[1:]:
        truth = _joined(condition, truth, operand, evaluator, tests)
    return truth


def _joined(
    logic: Logic, before: Value, operand: Node, evaluator: Evaluator, tests: list[Test]
) -> Value:
    """A later part needs a value only where the earlier ones leave the outcome open."""
    is_open = before if logic.word == "and" else denied(before, logic, evaluator)
    settled = FALSE if logic.word == "and" else TRUE
    if _is_taken_throughout(is_open):
        working, later = evaluator, truth_of(operand, evaluator, tests)
    else:
        working = evaluator.aside()
        with terms.leniently():
            later = truth_of(operand, working, tests)
    later = _shielded(operand, later, is_open, working, evaluator)
    return evaluator.each_row(
        logic, [is_open, later], lambda c, x: Quantity(jumps.chosen(c.term, x.term, settled))
    )


def denied(truth: Value, node: Node, evaluator: Evaluator) -> Value:
    return evaluator.each_row(node, [truth], lambda c: Quantity(jumps.denied(c.term)))


def _test(relation: Relation, evaluator: Evaluator) -> Test:
    if tree.compares_texts(relation):
        return Test(relation, _of_texts(relation, evaluator), evaluator, None)
    sides = evaluator.sides(relation)
    truth = evaluator.each_row(
        relation, sides, lambda a, b: Quantity(jumps.compared(a.term, relation.sign, b.term))
    )
    return Test(relation, truth, evaluator, sides)


def _of_texts(relation: Relation, evaluator: Evaluator) -> Value:
    (name,) = (each for each in tree.children(relation) if isinstance(each, Texts))
    (text,) = (each for each in tree.children(relation) if isinstance(each, Quoted))
    column = evaluator.scope.texts_of(name)
    matches = rows_with(text.text, column, text.place, evaluator.notes)

    def truth(row: int) -> Quantity:
        if text.text and not column.cells[row].strip():  # nobody can tell whether it would match
            hint = "Fill it in."
            if column.may_be_blank:
                hint = f'Give it one, or leave such items out first: {column.name} != "" and ….'
            with evaluator.blaming(name):
                return Quantity(lacking(column.labels[row], column.name, hint))
        return Quantity(TRUE if matches[row] == (relation.sign == "==") else FALSE)

    if name.label is None:
        return Column(column.table, column.labels, tuple(map(truth, range(len(matches)))))
    return truth(row_labelled(name.label, column.labels, column.table, name.place))


def _is_taken_throughout(taken: Value) -> bool:
    return all(row.value == 1 for row in rows_of(taken))


def branch(node: Node, taken: Value, evaluator: Evaluator) -> Branch:
    """A formula that needs a value only where it is `taken`. Its units must fit everywhere."""
    if _is_taken_throughout(taken):
        working, value = evaluator, evaluator.evaluate(node)
    else:
        working = evaluator.aside()
        with terms.leniently():
            value = working.evaluate(node)
    return Branch(_shielded(node, value, taken, working, evaluator), working)


def _shielded(
    node: Node, value: Value, taken: Value, working: Evaluator, evaluator: Evaluator
) -> Value:
    if working is not evaluator and any(row.value != 0 for row in rows_of(taken)):
        evaluator.notes += working.notes
    shield = Shield()

    def of_row(x: Quantity, c: Quantity) -> Quantity:
        return x if c.term is FALSE else Quantity(shield.of(x.term, c.term), x.unit, x.side)

    with evaluator.blaming(node):
        return evaluator.each_row(node, [value, taken], of_row)


class If(Function):
    usage = "if(condition, value, other value)"
    arguments = (3, 3)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        condition, then, otherwise = call.operands
        tests: list[Test] = []
        truth = truth_of(condition, evaluator, tests)
        branches = (
            branch(then, truth, evaluator),
            branch(otherwise, denied(truth, call, evaluator), evaluator),
        )
        evaluator.details[call] = Choice(tests, truth=truth, branches=branches)

        def choose(c: Quantity, *both: Quantity) -> Quantity:
            a, b = evaluator.in_one_unit(call, (then, otherwise), both, "choose between")
            side = common_side([a.side, b.side]) if c.value is None else (a if c.value else b).side
            return Quantity(jumps.chosen(c.term, a.term, b.term), a.unit, side)

        return evaluator.each_row(call, [truth, *(each.value for each in branches)], choose)
