"""The mean over the common period of all tests, walked from each test to the next."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from math import ceil, lcm
from typing import Any

from sympy import Rational

from safetycase.audit.claims import Exact
from safetycase.audit.numbers.specials import numpy
from safetycase.audit.report import NotCovered, NoValue

_MOST_STEPS = 1_500_000
_MOST_CELLS = 20_000_000
_MOST_EXPOSURE = 50

# Is given, for each tested event, the probability that it works; then the other numbers.
Top = Callable[[Sequence[Any], Sequence[Any]], Any]


def _moments(intervals: Sequence[float], exposure: float, most: int) -> tuple[Any, Any]:
    """For each event the share of its interval that has passed, and the weights."""
    np, shortest = numpy(), min(intervals)
    if not shortest > 0:
        raise NotCovered("a test interval is 0")
    ratios = [Fraction(each / shortest).limit_denominator(10_000) for each in intervals]
    periods = [int(ratio * lcm(*(each.denominator for each in ratios))) for ratio in ratios]
    whole, pieces = lcm(*periods), max(ceil(exposure), 1)
    nodes, weights = np.polynomial.legendre.leggauss(len(intervals) // 2 + 6)
    is_near = all(abs(r * shortest / t - 1) < 1e-13 for r, t in zip(ratios, intervals, strict=True))
    if not is_near or sum(whole // each for each in set(periods)) * pieces * len(nodes) > most:
        raise NotCovered("its tests repeat only after too many of them")
    shares = ((np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces).ravel()
    spans = list(pairwise(sorted({t for each in periods for t in range(0, whole + 1, each)})))
    phases = [
        np.concatenate([(start % each + (end - start) * shares) / each for start, end in spans])
        for each in periods
    ]
    lengths = [(end - start) / whole / pieces / 2 for start, end in spans]
    return phases, np.outer(lengths, np.tile(weights, pieces)).ravel()


def precise_mean(top: Top, tested: int, steps: int, *given: Exact) -> Exact:
    """`given` holds each λT, each interval, and the other numbers."""
    np, intervals = numpy(), [float(each) for each in given[tested : 2 * tested]]
    if min(given[: 2 * tested]) < 0:
        raise NoValue("a rate or a test interval is negative")
    most = _MOST_STEPS // (steps + 20 * tested)
    phases, weights = _moments(intervals, min(float(sum(given[:tested])), most), most)
    with localcontext(prec=50):
        numbers = [Decimal(Rational(each).p) / Rational(each).q for each in given]
        working = [
            np.array([(-exposure * Decimal(share)).exp() for share in shares])
            for exposure, shares in zip(numbers, phases, strict=False)
        ]
        values = top(working, numbers[2 * tested :]) * np.array([*map(Decimal, weights)])
        return Rational(*values.sum().as_integer_ratio())


def mean_of_floats(top: Top, tested: int, *given: Any) -> Any:
    np = numpy()
    shape = np.broadcast_shapes(*map(np.shape, given))
    columns = [np.broadcast_to(each, shape).reshape(-1, 1) for each in given]
    intervals = np.hstack(columns[tested : 2 * tested])
    exposure = np.hstack(columns[:tested]).sum(axis=1)
    usable = (exposure <= _MOST_EXPOSURE) & (intervals > 0).all(axis=1)
    found = np.full(len(usable), np.nan)
    if usable.any():
        ratios = intervals[usable] / intervals[usable][:, :1]
        if not np.allclose(ratios, ratios[0], rtol=1e-12, atol=0):
            raise NotCovered("its test intervals move apart")
        for chosen in (usable & (exposure <= 1), usable & (exposure > 1)):
            if chosen.any():
                most = _MOST_CELLS // (tested * int(chosen.sum()))
                phases, weights = _moments(ratios[0].tolist(), exposure[chosen].max(), most)
                working = [np.exp(-x[chosen] * u) for x, u in zip(columns, phases, strict=False)]
                values = top(working, [each[chosen] for each in columns[2 * tested :]])
                found[chosen] = (values * weights).sum(axis=-1)
    return found.reshape(shape)
