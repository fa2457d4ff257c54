"""A goal with a condition in it is one goal for each way in which the condition may turn out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from safetycase.assurance.proofs.expressions import goals_of, is_constant, variables_in
from safetycase.assurance.proofs.narrowing import span_of
from safetycase.assurance.proofs.spans import Box
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.rewriting import rewritten
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import ONE, ZERO, Real
from safetycase.calc.solving.regions import Condition

_OPPOSITE = {"<": "<=", "<=": "<"}  # with the sides swapped


class Way(NamedTuple):
    truth: Real
    where: list[Condition]


def first_test(goal: Condition) -> Term | None:
    """It has no other beneath it."""
    return next((term for term in goal.order if term.operation in jumps.TESTS), None)


def ways_of(test: Term) -> Iterator[Way]:
    """Together they cover every point at which both sides have a value."""
    (left, right), sign = test.operands, test.operation.name if test.operation else ""
    yield Way(ONE, goals_of(left, sign, right))
    yield Way(ZERO, [Condition(right, _OPPOSITE.get(sign, "<"), left)])
    if sign == "==":
        yield Way(ZERO, [Condition(left, "<", right)])


def opposite(condition: Condition) -> Condition:
    return Condition(condition.right, _OPPOSITE[condition.sign], condition.left)


def restricted(way: Way, box: Box, constraints: Sequence[Condition]) -> tuple[Box, list[Condition]]:
    box, kept = dict(box), list(constraints)
    for condition in way.where:
        variables, is_exact = variables_in(condition.order), False
        if len(variables) == 1:
            box[variables[0]], is_exact = span_of(condition, variables[0], box[variables[0]])
        if not is_exact:
            kept.append(condition)
    return box, kept


def decided(goal: Condition, test: Term, truth: Real) -> Condition:
    """Without the branches that are then not taken. Raises `Undefined`."""
    done = {test: Term(truth)}

    def make(term: Term) -> Term:
        operands = tuple(done[each] for each in term.operands)
        if term.operation is None or operands == term.operands:
            return term
        if term.operation is jumps.CHOOSE and is_constant(operands[0]):
            return operands[1] if operands[0].value else operands[2]
        if all(map(is_constant, operands)):
            return Term(terms.apply(term.operation, *operands).value)
        # The case's own values may lie on another branch, so none is computed from them.
        return Term(term.value, term.operation, operands)

    left, right = (rewritten(side, done, make) for side in (goal.left, goal.right))
    return Condition(left, goal.sign, right)
