"""The real roots of a polynomial with rational coefficients."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import lru_cache
from typing import Any

from sympy import QQ, Float
from sympy.polys.densetools import dup_eval
from sympy.polys.rootisolation import dup_isolate_real_roots_sqf
from sympy.polys.sqfreetools import dup_sqf_part

from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Real

_MOST_STEPS = 3_000
_DIGITS = Context(prec=reals.PRECISION + 60, Emin=MIN_EMIN, Emax=MAX_EMAX)


@lru_cache(maxsize=256)  # several checks, and each branch of one, meet the same polynomials
def real_roots(coefficients: tuple[Any, ...]) -> list[Real]:
    """Highest power first. Sympy isolates each root; its own refinement is 50 times slower."""
    simple = dup_sqf_part(list(coefficients), QQ) if len(coefficients) > 2 else list(coefficients)
    if len(simple) < 2:
        return []
    if len(simple) == 2:
        return [reals.settle(QQ.to_sympy(-simple[1] / simple[0]))]
    ranges = dup_isolate_real_roots_sqf(simple, QQ, fast=True)
    return [reals.settle(_refined(simple, low, high)) for low, high in ranges]


def _refined(coefficients: list[Any], low: Any, high: Any) -> Real:
    """Newton's method, with bisection wherever it would leave the range."""
    if low == high:
        return QQ.to_sympy(low)
    # An end of the range may be the neighbouring root.
    at_low = dup_eval(coefficients, low + (high - low) / 2**1000, QQ)
    with localcontext(_DIGITS):  # many times as fast as mpmath
        *polynomial, left, right = (
            Decimal(int(number.numerator)) / int(number.denominator)
            for number in (*coefficients, low, high)
        )
        x, tolerance = (left + right) / 2, Decimal(10) ** -reals.PRECISION
        for _ in range(_MOST_STEPS):
            value = slope = Decimal(0)
            for coefficient in polynomial:
                value, slope = value * x + coefficient, slope * x + value
            if abs(value) <= abs(x * slope) * tolerance:
                break
            left, right = (x, right) if (value > 0) == (at_low > 0) else (left, x)
            newton = x - value / slope if slope else left
            x = newton if left < newton < right else (left + right) / 2
    return Float(reals.real(x), reals.PRECISION)
