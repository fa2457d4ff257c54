"""A long-run result or the MTTF as one formula, by sympy's rational functions."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import reduce
from typing import Any

from sympy import QQ, Mul
from sympy.polys.fields import sfield

from safetycase.methods.markov.chain import Chain
from safetycase.methods.markov.elimination import Arithmetic, eliminated

_MOST_SYMBOLS = 10
_MOST_MONOMIALS = 60  # of any step, which bounds the work


class _TooLong(Exception):
    pass


def formula(part: str, chain: Chain, rates: Sequence[Any]) -> Any | None:
    """Of the chain's rates as sympy expressions. None where it is not short."""
    field, given = sfield(list(rates), domain=QQ)
    if not 0 < len(field.gens) <= _MOST_SYMBOLS:
        return None
    arithmetic = Arithmetic(
        field.one,
        lambda parts: reduce(lambda a, b: _short(a + b), parts),
        lambda a, b: _short(a * b),
        lambda a, b: _short(operator.truediv(a, b)),
    )
    try:
        found = eliminated(part, chain, list(map(_short, given)), arithmetic)
    except (_TooLong, ZeroDivisionError):
        return None
    return _factored(found.numer) / _factored(found.denom)


def _short(quotient: Any) -> Any:
    polynomials = quotient.numer, quotient.denom
    if any(len(each) > _MOST_MONOMIALS or max(each.degrees()) > 20 for each in polynomials):
        raise _TooLong
    return quotient


def _factored(polynomial: Any) -> Any:
    """Each factor with its term of lowest degree positive, as in 1 − β."""
    constant, factors = polynomial.factor_list()
    shown = []
    for factor, power in factors:
        sign = 1 if min(factor.terms(), key=lambda term: sum(term[0]))[1] > 0 else -1
        constant *= sign**power
        shown.append((factor * sign).as_expr() ** power)
    return Mul(QQ.to_sympy(constant), *shown)
