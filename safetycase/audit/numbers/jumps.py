"""Comparisons, choices, rounding and counting, each with its own arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from functools import cmp_to_key, partial, reduce
from typing import Any

from sympy import Integer, Rational, S

from safetycase.audit.claims import Exact
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.specials import numpy, special
from safetycase.audit.report import NotCovered, NoValue

_NEAR = 1e-14
_MOST_FACTORS = 10_000


def _comparison(orders: tuple[int, ...]) -> Any:
    def floats(a: Any, b: Any) -> Any:
        np = numpy()
        order = np.sign(a - b) * (abs(a - b) > _NEAR * abs(a))
        return np.where(np.isnan(order), np.nan, np.isin(order, orders))

    def exact(a: Exact, b: Exact) -> Exact:
        return Integer(int(precise.order(a, b) in orders))

    return special(f"ordered{orders}", exact, floats)


_ORDERS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
COMPARISONS = {sign: _comparison(orders) for sign, orders in _ORDERS.items()}


def _either(condition: Any, then: Any, otherwise: Any) -> Any:
    np = numpy()
    return np.where(condition == 1, then, np.where(condition == 0, otherwise, np.nan))


# In precise arithmetic only the branch that is taken is looked at. See `evaluation`.
Either = special("either", floats=_either)


def _provided(value: Exact, *guards: Exact) -> Exact:
    if any(precise.sign(guard) < 0 for guard in guards):
        raise NoValue("an argument leaves its range")
    return value


def _provided_floats(value: Any, *guards: Any) -> Any:
    return numpy().where(reduce(numpy().minimum, guards) >= 0, value, float("nan"))


Provided = special("provided", _provided, _provided_floats)  # that none of the others is negative


def _unmoved(value: Exact, *shifts: Exact) -> Exact:
    if any(map(precise.sign, shifts)):
        raise NotCovered("the range of an index moves")
    return value


Unmoved = special(
    "unmoved", _unmoved, lambda value, *shifts: _provided_floats(value, *(-abs(s) for s in shifts))
)


def _whole(direction: int, x: Exact) -> Exact:
    fraction = Rational(x)
    candidates = (Integer(fraction.p // fraction.q + step) for step in (0, 1)[::direction])
    return next(each for each in candidates if precise.order(each, x) * direction >= 0)


Ceiling = special("ceil", partial(_whole, 1), lambda x: numpy().ceil(x - abs(x) * _NEAR))
Floor = special("floor", partial(_whole, -1), lambda x: numpy().floor(x + abs(x) * _NEAR))


def _ways(n: Exact, k: Exact) -> int:
    """To draw k of n in order."""
    if not all(each.is_Integer and each >= 0 for each in (n, k)):
        raise NoValue("it counts with what is no whole number from 0")
    if k > _MOST_FACTORS:
        raise NotCovered("it has too many factors")
    return reduce(int.__mul__, range(int(n - k) + 1, int(n) + 1), 1)


def _binomial(n: Exact, k: Exact) -> Exact:
    k = min(k, n - k) if k <= n else k
    return Integer(_ways(n, k) // _ways(k, k))


def _gamma_floats(n: Any) -> Any:
    from scipy.special import gammaln

    return numpy().where(n == numpy().floor(n), gammaln(n + 1), float("nan"))


def _binomial_floats(n: Any, k: Any) -> Any:
    return numpy().rint(numpy().exp(_gamma_floats(n) - _gamma_floats(k) - _gamma_floats(n - k)))


Factorial = special(
    "factorial", lambda n: Integer(_ways(n, n)), lambda n: numpy().exp(_gamma_floats(n)), 20
)
Binomial = special("binomial", _binomial, _binomial_floats, 20)


def _among(name: str, combine: Callable[[list[Exact]], Exact], step: str, start: float) -> Any:
    """Of a condition and a value for each row in turn. It has no value without a row."""

    def exact(*pairs: Exact) -> Exact:
        kept = [x for holds, x in zip(pairs[::2], pairs[1::2], strict=True) if holds == S.One]
        if not kept:
            raise NoValue("no row matches")
        return combine(kept)

    def floats(*pairs: Any) -> Any:
        kept = (_either(c, x, start) for c, x in zip(pairs[::2], pairs[1::2], strict=True))
        return _provided_floats(reduce(getattr(numpy(), step), kept), sum(pairs[::2]) - 1)

    return special(f"{name} where", exact, floats)


_BY_SIZE = cmp_to_key(precise.order)
AMONG = {
    "sum": _among("sum", precise.add, "add", 0),
    "product": _among("product", precise.multiply, "multiply", 1),
    "min": _among("min", lambda xs: min(xs, key=_BY_SIZE), "minimum", float("inf")),
    "max": _among("max", lambda xs: max(xs, key=_BY_SIZE), "maximum", -float("inf")),
}
