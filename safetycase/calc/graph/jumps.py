"""Operations that jump: comparisons, choices, rounding, and counts of whole things."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import Integer, Rational

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, ZERO, Real, Undefined
from safetycase.words import say

# A condition is a term of 1 or 0. These two are the same whatever moves.
TRUE, FALSE = Term(ONE), Term(ZERO)

LARGEST_FACTORIAL = 3_000
_LARGEST_CHOICE = 10_000
_A_HAIR = 1e-13  # floats land this far beside an edge that the exact value lies on


def _test(sign: str) -> Operation:
    def exact(left: Real, right: Real) -> Real:
        return ONE if terms.holds(reals.compare(left, right), sign) else ZERO

    def numeric(left: Any, right: Any) -> Any:
        np = terms.numpy()
        tie = np.isclose(left, right, rtol=_A_HAIR, atol=0)
        holds = np.where(tie, "=" in sign, (left < right) & ("<" in sign))
        return np.where(np.isnan(left) | np.isnan(right), np.nan, holds)

    return Operation(sign, exact, numeric, (-1, 1) if "<" in sign else None, never_negative=True)


_TESTS = {sign: _test(sign) for sign in ("<", "<=", "==")}
TESTS = frozenset(_TESTS.values())  # each bears its sign as its name


def _choose_numerically(condition: Any, then: Any, otherwise: Any) -> Any:
    np = terms.numpy()
    return np.where(np.isnan(condition), np.nan, np.where(condition > 0, then, otherwise))


CHOOSE = Operation("choose", lambda c, then, other: then if c else other, _choose_numerically)


def is_fixed(term: Term) -> bool:
    return term is TRUE or term is FALSE


def is_literal(term: Term) -> bool:
    return type(term) is Term and not (term.operation or term.recipe or term.value is None)


def compared(left: Term, sign: str, right: Term) -> Term:
    if sign == "!=":
        return denied(compared(left, "==", right))
    if ">" in sign:
        return compared(right, sign.replace(">", "<"), left)
    test = terms.apply(_TESTS[sign], left, right)
    return (TRUE if test.value else FALSE) if is_literal(left) and is_literal(right) else test


def chosen(condition: Term, then: Term, otherwise: Term) -> Term:
    """Both must have a value wherever the condition has one; `shielding` sees to that."""
    if is_fixed(condition):
        return then if condition is TRUE else otherwise
    return terms.apply(CHOOSE, condition, then, otherwise)


def denied(condition: Term) -> Term:
    return chosen(condition, FALSE, TRUE)


def floor(value: Real) -> Real:
    fraction = value if value.is_Rational else Rational(value)
    if not value.is_Rational and abs(value) > 10**300:
        raise Undefined("out-of-range", say("this number is too large to be rounded"))
    nearest = Integer((2 * fraction.p + fraction.q) // (2 * fraction.q))
    return nearest - 1 if reals.compare(value, nearest) < 0 else nearest


def _floor_numerically(x: Any) -> Any:
    np = terms.numpy()
    return np.where(np.isclose(x, np.rint(x), rtol=_A_HAIR, atol=0), np.rint(x), np.floor(x))


FLOOR = Operation("floor", floor, _floor_numerically, (1,))


def _count(value: Real, function: str) -> int:
    if not value.is_Integer or value < 0:
        message = say("{function}() takes whole numbers from 0", function=function)
        raise Undefined("out-of-domain", message, "Round with floor() or ceil() if that is meant.")
    return int(value)


def _factorial(value: Real) -> Real:
    if (n := _count(value, "factorial")) > LARGEST_FACTORIAL:
        message = say("factorial() takes at most {most}", most=LARGEST_FACTORIAL)
        raise Undefined("out-of-range", message, "For a quotient of them, use binomial().")
    return reals.settle(Integer(math.factorial(n)))


def _binomial(above: Real, below: Real) -> Real:
    n, k = _count(above, "binomial"), _count(below, "binomial")
    smaller = min(k, n - k)
    if smaller > _LARGEST_CHOICE or smaller * n.bit_length() > 30 * _LARGEST_CHOICE:
        raise Undefined("out-of-range", say("this binomial coefficient is too large"))
    return reals.settle(Integer(math.comb(n, k)))


def _of_counts(function: str, *values: Any) -> Any:
    from scipy import special

    np = terms.numpy()
    found = getattr(special, function)(*(np.rint(each) for each in values))
    for each in values:
        found = np.where(np.isclose(each, np.abs(np.rint(each)), _A_HAIR, 0), found, np.nan)
    return found


def _on_counts(name: str, exact: Callable[..., Real], in_scipy: str) -> Operation:
    reason = say("it moves an argument of {function}(), which takes whole numbers", function=name)
    return Operation(name, exact, partial(_of_counts, in_scipy), not_followed=reason)


FACTORIAL = _on_counts("factorial", _factorial, "factorial")
BINOMIAL = _on_counts("binomial", _binomial, "comb")


def _matching(only_one: bool) -> Operation:
    """Of the number of rows that match: a factor of 1, or no value."""

    def exact(count: Real) -> Real:
        if count < 1:
            raise Undefined("no-row-matches", say("no row matches"))
        if only_one and count > 1:
            raise Undefined("several-rows-match", say("several rows match"))
        return ONE

    def numeric(count: Any) -> Any:
        return terms.numpy().where(count == 1 if only_one else count >= 1, 1.0, math.nan)

    return Operation("matches", exact, numeric, (1,), (ONE,), never_negative=True)


SOME_ROW, ONE_ROW = _matching(only_one=False), _matching(only_one=True)
