"""Exact numbers. What is no fraction of moderate length is carried with 400 digits."""

from __future__ import annotations

from decimal import Context, Decimal
from functools import lru_cache
from math import gcd
from typing import Any, TypeAlias

from mpmath import libmp
from sympy import Float, Integer, Rational, integer_nthroot

from safetycase.words import say

Real: TypeAlias = Any  # sympy's Rational or Float

ZERO: Real = Integer(0)
ONE: Real = Integer(1)

PRECISION = 400
LARGEST_EXPONENT = 10_000
_LONGEST_FRACTION_BITS = 8_000
_NOISE = Rational(1, 10**350)
_NOISE_BITS = 1_100  # a little short of `_NOISE`
_BITS = libmp.dps_to_prec(PRECISION)
_SHORT = Context(prec=60)
_in_lowest_terms = getattr(Rational, "from_coprime_ints", Rational)  # from sympy 1.14


class Undefined(ArithmeticError):
    """An operation has no value for these operands."""

    def __init__(self, code: str, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.code, self.message, self.hint = code, message, hint


def real(value: Decimal | int | float) -> Real:
    return Rational(*value.as_integer_ratio())


def decimal(value: Real, context: Context) -> Decimal:
    """The value, correctly rounded as the context says."""
    fraction = value if value.is_Rational else Rational(value)
    return context.divide(Decimal(fraction.p), Decimal(fraction.q))


def sign(value: Real) -> int:
    if value.is_Rational:
        return int(value.p > 0) - int(value.p < 0)
    return int(libmp.mpf_sign(value._mpf_))


def compare(left: Real, right: Real) -> int:
    if left.is_Rational and right.is_Rational:
        difference = left.p * right.q - right.p * left.q
        return int(difference > 0) - int(difference < 0)
    return sign(add(left, -right))


def settle(value: Real) -> Real:
    """Keep a result small and in range, and make `sqrt(2)^2` exactly 2 again."""
    if value.is_Rational:
        if value.p.bit_length() + value.q.bit_length() <= _LONGEST_FRACTION_BITS:
            return value
        value = _inexact(value)
    if sign(value) == 0:
        return ZERO
    size = libmp.mpf_abs(value._mpf_)
    if libmp.mpf_lt(size, _power_of_ten(-LARGEST_EXPONENT)) or libmp.mpf_ge(
        size, _power_of_ten(LARGEST_EXPONENT + 1)
    ):
        raise _out_of_range()
    if _is_plainly_long(value):
        return value
    candidate = real(decimal(value, _SHORT))
    return candidate if abs(value - candidate) <= abs(value) * _NOISE else value


def _is_plainly_long(value: Real) -> bool:
    """A quick proof that a Float is near no decimal of 60 digits."""
    decade = _magnitude(value) * 30_103 // 100_000
    scaled = libmp.mpf_mul(value._mpf_, _power_of_ten(64 - decade), _BITS)
    beyond = libmp.to_fixed(scaled, 64) % 2**64
    return bool(0 < beyond < 2**64 - 1)


@lru_cache(maxsize=1_000)
def _power_of_ten(exponent: int) -> Any:
    return libmp.mpf_pow_int(libmp.ften, exponent, _BITS)


def _magnitude(value: Real) -> int:
    """The binary logarithm, give or take one."""
    if value.is_Rational:
        return int(value.p.bit_length() - value.q.bit_length())
    return int(value._mpf_[2] + value._mpf_[3])


def _fraction(above: int, below: int) -> Real:
    """Sympy's operators spend most of their time in finding out what their operands are."""
    common = gcd(above, below)
    return settle(_in_lowest_terms(above // common, below // common))


def add(*terms: Real) -> Real:
    total = terms[0]
    for term in terms[1:]:
        if total.is_Rational and term.is_Rational:
            total = _fraction(total.p * term.q + term.p * total.q, total.q * term.q)
            continue
        previous, total = total, total + term
        if (
            not total.is_Rational
            and _magnitude(total) < _magnitude(previous) - _NOISE_BITS
            and abs(total) <= abs(previous) * _NOISE
        ):
            total = ZERO
        total = settle(total)
    return total


def multiply(*factors: Real) -> Real:
    product = factors[0]
    for factor in factors[1:]:
        if product.is_Rational and factor.is_Rational:
            product = _fraction(product.p * factor.p, product.q * factor.q)
        else:
            product = settle(product * factor)
    return product


def reciprocal(value: Real) -> Real:
    if sign(value) == 0:
        raise Undefined("division-by-zero", say("division by zero"), "The divisor comes to 0.")
    if value.is_Rational:
        return _in_lowest_terms(sign(value) * value.q, abs(value.p))
    return ONE / value


def power(base: Real, exponent: Real) -> Real:
    if sign(base) == 0:
        if sign(exponent) == 0:
            raise Undefined(
                "out-of-domain", say("0^0 has no value"), "Check the base and the exponent."
            )
        return ZERO if sign(exponent) > 0 else reciprocal(base)
    if sign(base) < 0 and not exponent.is_Integer:
        raise Undefined(
            "out-of-domain", say("root of a negative number"), "Check the signs under the root."
        )
    if base.is_Rational and exponent.is_Rational and exponent.q <= 100:
        bits = (base.p.bit_length() + base.q.bit_length()) * abs(exponent.p)
        if bits <= _LONGEST_FRACTION_BITS:
            if exponent.is_Integer:
                above, below = base.p ** abs(exponent.p), base.q ** abs(exponent.p)
                return Rational(above, below) if exponent.p > 0 else Rational(below, above)
            top, top_exact = integer_nthroot(base.p, exponent.q)
            bottom, bottom_exact = integer_nthroot(base.q, exponent.q)
            if top_exact and bottom_exact:
                return Rational(top, bottom) ** exponent.p
    if exponent.is_Integer and abs(exponent.p) <= LARGEST_EXPONENT:  # as in each term of a series
        return _applied(lambda x, *rounding: libmp.mpf_pow_int(x, exponent.p, *rounding), base)
    size = exponential(logarithm(abs(base)) * exponent)
    return -size if sign(base) < 0 and exponent.p % 2 else size


def exponential(value: Real) -> Real:
    if _magnitude(value) > 10 and abs(value) * Rational(4343, 10_000) > LARGEST_EXPONENT:
        raise _out_of_range()
    return ONE if sign(value) == 0 else _applied(libmp.mpf_exp, value)


def logarithm(value: Real) -> Real:
    if sign(value) <= 0:
        message = (
            say("logarithm of zero") if sign(value) == 0 else say("logarithm of a negative number")
        )
        raise Undefined("out-of-domain", message, "The argument must be above 0.")
    return ZERO if compare(value, ONE) == 0 else _applied(libmp.mpf_log, value)


def _applied(function: Any, value: Real) -> Real:
    """Sympy's own functions spend most of their time looking for a symbolic form."""
    return settle(Float._new(function(_inexact(value)._mpf_, _BITS, "n"), _BITS))


def _inexact(value: Real) -> Real:
    if value.is_Rational:
        return Float._new(libmp.from_rational(value.p, value.q, _BITS, "n"), _BITS, zero=False)
    return value if value._prec == _BITS else Float(value, PRECISION)


def _out_of_range() -> Undefined:
    message = say("this step lies outside 1e-{exponent} to 1e{exponent}", exponent=LARGEST_EXPONENT)
    return Undefined("out-of-range", message, "Check the exponents.")
