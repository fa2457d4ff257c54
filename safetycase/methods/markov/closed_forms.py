"""A result as one formula, by sympy's rational functions."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sympy import QQ, Add, Mul, exp
from sympy.polys.fields import sfield

from safetycase.methods.markov.chain import START, Chain
from safetycase.methods.markov.elimination import Arithmetic, eliminated
from safetycase.methods.markov.lowering import OVER_TIME

_MOST_SYMBOLS = 10
_MOST_MONOMIALS = 60  # of any step, which bounds the work
_MOST_EXPONENTIALS = 8

Course = dict[tuple[Any, int], Any]  # over time: by (a, k), the factor of tᵏ · exp(−at)


class _TooLong(Exception):
    pass


def formula(part: str, chain: Chain, operands: Sequence[Any]) -> Any | None:
    """Of the chain's rates and time as sympy expressions. None where there is no short one."""
    field, given = sfield(list(operands[: len(chain.edges)]), domain=QQ)
    if not 0 < len(field.gens) <= _MOST_SYMBOLS:
        return None
    arithmetic = Arithmetic(
        field.one,
        lambda parts: reduce(lambda a, b: _short(a + b), parts),
        lambda a, b: _short(a * b),
        lambda a, b: _short(operator.truediv(a, b)),
    )
    try:
        rates = list(map(_short, given))
        if part in OVER_TIME:
            return _over_time(part, chain, rates, operands[-1])
        return _quotient(eliminated(part, chain, rates, arithmetic))
    except (_TooLong, ZeroDivisionError, CycleError):
        return None


def _over_time(part: str, chain: Chain, rates: Sequence[Any], time: Any) -> Any | None:
    """State by state, which needs a model without repair and tests that restore all."""
    if any(chain.restored):
        return None
    field, moves = rates[0].field, list(zip(chain.edges, rates, strict=True))
    sources = {state: [a for a, b in chain.edges if b == state] for state in range(len(chain))}
    courses: dict[int, Course] = {}
    for state in TopologicalSorter(sources).static_order():
        leaving = sum((rate for (source, _), rate in moves if source == state), field.zero)
        inflow = _mixed([(rate, courses[a]) for (a, b), rate in moves if b == state])
        is_start = state == (0 if part == "pfd" else START)
        courses[state] = {(leaving, 0): field.one} if is_start else _gathered(inflow, leaving)
    down = _mixed([(1, course) for state, course in courses.items() if chain.down[state]])
    if part == "pfd":
        down = {(a, k - 1): factor for (a, k), factor in _gathered(down, field.zero).items()}
    return Add(*(_quotient(c) * time**k * exp(-_quotient(a) * time) for (a, k), c in down.items()))


def _mixed(parts: Sequence[tuple[Any, Course]]) -> Course:
    found: Course = defaultdict(int)
    for weight, course in parts:
        for key, factor in course.items():
            found[key] = _short(weight * factor + found[key])
    if len(found) > _MOST_EXPONENTIALS:
        raise _TooLong
    return {key: factor for key, factor in found.items() if factor}


def _gathered(inflow: Course, leaving: Any) -> Course:
    """The solution of P′ = inflow − leaving · P with P(0) = 0."""
    parts: list[tuple[Any, Course]] = []
    for (a, k), factor in inflow.items():
        if not (gap := leaving - a):
            parts.append((factor / (k + 1), {(a, k + 1): 1}))
            continue
        steps = [(-1) ** j * math.perm(k, j) / gap ** (j + 1) for j in range(k + 1)]
        own = {(a, k - j): step for j, step in enumerate(steps)}
        parts.append((factor, own | {(leaving, 0): -steps[k]}))
    return _mixed(parts)


def _short(quotient: Any) -> Any:
    polynomials = quotient.numer, quotient.denom
    if any(len(each) > _MOST_MONOMIALS or max(each.degrees()) > 20 for each in polynomials):
        raise _TooLong
    return quotient


def _quotient(found: Any) -> Any:
    """Factored, and each factor with its term of lowest degree positive, as in 1 − β."""
    constant, shown = QQ(1), []
    for polynomial, side in ((found.numer, 1), (found.denom, -1)):
        content, factors = polynomial.factor_list()
        constant *= content**side
        for factor, power in factors:
            sign = 1 if min(factor.terms(), key=lambda term: sum(term[0]))[1] > 0 else -1
            constant *= sign**power
            shown.append((factor * sign).as_expr() ** (power * side))
    return Mul(QQ.to_sympy(constant), *shown)
