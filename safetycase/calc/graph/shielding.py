"""Gives a branch a value where it is not taken, so that the whole graph can always be rerun.

In `if(x > 0, 1/x, 0)`, the division becomes `1 / if(x > 0, x, 1)`.
"""

from __future__ import annotations

from contextlib import suppress

from sympy import Rational

from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.carrying import admits
from safetycase.calc.graph.terms import Guard, Operation, Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, ZERO, Real, Undefined
from safetycase.words import say

_ALWAYS_DEFINED = frozenset(
    (terms.ADD, terms.MULTIPLY, terms.MIN, terms.MAX, jumps.CHOOSE, jumps.FLOOR, *jumps.TESTS)
)


class Shield:
    """For the rows of one branch."""

    def __init__(self) -> None:
        self._untouched: set[Term] = set()

    def of(self, root: Term, taken: Term) -> Term:
        """Raises `Undefined` where the branch is taken and has no value."""
        done: dict[Term, Term] = {}
        waiting = [root]
        while waiting:
            term = waiting[-1]
            if term in done or term in self._untouched or _stands_alone(term):
                done.setdefault(waiting.pop(), term)
                continue
            guarded = (guard.inner for guard in term.guards if guard.inner.serial < term.serial)
            if missing := [each for each in (*term.operands, *guarded) if each not in done]:
                waiting += missing
                continue
            done[term] = _copy(term, done, taken)
            if done[term] is term and taken is not jumps.TRUE:
                self._untouched.add(term)
        return done[root]


def _stands_alone(term: Term) -> bool:
    """A name must have a value of its own, and an estimate keeps its operands."""
    operation = term.operation
    if operation is None or term.recipe or operation.taken_of or operation.spelt_out:
        return True
    return operation is terms.NAMED


def _copy(term: Term, done: dict[Term, Term], taken: Term) -> Term:
    operation, operands = term.operation, tuple(done[each] for each in term.operands)
    if operation is None:
        return term
    if taken is not jumps.TRUE:
        operands = tuple(
            each if value is None else jumps.chosen(taken, each, Term(value))
            for each, value in zip(operands, _harmless(operation, term, operands), strict=True)
        )
    if operands == term.operands and term.value is not None and not term.guards:
        return term
    copy = terms.apply(operation, *operands)
    copy.is_mean = term.is_mean
    guards = [_shielded(guard, done.get(guard.inner, copy), taken) for guard in term.guards]
    for guard in guards:  # a guard is seen only if what it looks at is part of the graph
        copy = terms.apply(jumps.CHOOSE, jumps.TRUE, copy, guard.inner)
    copy.guards = tuple(guards)
    return copy


def _shielded(guard: Guard, inner: Term, taken: Term) -> Guard:
    inner = jumps.chosen(taken, inner, Term(Rational(guard.bounds.low) / guard.unit_size))
    if inner.value is not None and not (admits(guard, inner) or terms.is_lenient()):
        raise Undefined("out-of-domain", say("a value lies outside its formula's range"))
    return guard._replace(inner=inner)


def _harmless(operation: Operation, term: Term, operands: tuple[Term, ...]) -> list[Real | None]:
    """What stands in for each operand where the branch is not taken; None for itself."""
    values, is_defined = [each.value for each in operands], term.value is not None
    if operation in _ALWAYS_DEFINED or (
        is_defined and (operation.not_followed or all(map(jumps.is_literal, operands)))
    ):
        return [None] * len(operands)
    if operation is terms.POWER:
        is_whole = jumps.is_literal(operands[1]) and values[1].is_Integer and values[1] > 0
        return [None if is_whole else ONE, None]
    if operation is terms.RECIPROCAL:  # proofs ask a divisor to keep its sign
        return [-ONE if values[0] is not None and reals.sign(values[0]) < 0 else ONE]
    if operation is terms.EXP:
        return [ZERO]
    if is_defined and not any(value is None for value in values):
        return values
    for value in (*(operation.edges or ())[:1], ONE, Rational(1, 2), ZERO):
        with suppress(Undefined):
            operation.exact(*[value] * len(operands))
            return [value] * len(operands)
    return [None] * len(operands)
