"""Moments in the long run of several test cycles, with weights that give a mean over time.

Between two tests all is smooth, so Gauss's rule is exact to the last digits. The common period may
hold millions of tests. But where a cycle is n times as long as what it shares with the others, the
part that it is in is independent of them, and is an axis with a Gauss rule of its own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from safetycase.methods.fault_tree.diagram import Values

MOST_MOMENTS = 2_000_000
_MOST_NODES = 400
_SAME_RATIO = 2e-14
_NEGLIGIBLE = 1e-15


class TooManyMoments(Exception):
    pass


class Cycle(NamedTuple):
    """The events that are tested together."""

    lead: float  # the time of its first test, as a share of its interval
    events: int
    exposure: float  # no less than the sum of their λT


class _Axis(NamedTuple):
    phases: Mapping[int, Values]  # by cycle: what each node adds to its share of the interval
    weights: Values


class Moments(NamedTuple):
    phases: Values  # by cycle and moment: the share of its interval that has passed
    weights: Values
    # An axis that concerns one event alone is averaged within it, since the top is linear in it.
    private: Mapping[int, tuple[Values, Values]]


def ratios_of(intervals: Sequence[Values], most: float) -> list[Values]:
    """For each pair, p and q of their ratio p/q; zeros where no p · q up to `most` gives it."""
    found = []
    for first, second in combinations(intervals, 2):
        with np.errstate(all="ignore"):
            rest = ratio = np.maximum(first, second) / np.minimum(first, second)
            above, below = np.zeros_like(ratio), np.zeros_like(ratio)
            p, q, last_p, last_q = above + 1, below, above, below + 1
            searching = ratio <= most
            while searching.any():  # along the continued fraction
                whole = np.floor(rest)
                p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
                searching &= p * q <= most
                met = searching & (abs(p / q - ratio) <= _SAME_RATIO * ratio)
                above, below = np.where(met, p, above), np.where(met, q, below)
                searching &= ~met
                rest = 1 / (rest - whole)
        found += [np.where(first >= second, above, below), np.where(first >= second, below, above)]
    return found


@lru_cache(maxsize=16)
def moments(cycles: tuple[Cycle, ...], ratios: tuple[int, ...], order: int) -> Moments:
    """`ratios` is one sample of `ratios_of`, and `order` the most events in a cut set."""
    shared, private = [], {}
    for axis in (
        axis for family in _families(len(cycles), ratios) for axis in _axes(family, cycles, order)
    ):
        cycle, *others = axis.phases
        if others or cycles[cycle].events > 1 or cycle in private:
            shared.append(axis)
        else:
            private[cycle] = axis.phases[cycle], axis.weights
    if math.prod(len(axis.weights) for axis in shared) > MOST_MOMENTS:
        raise TooManyMoments
    phases, weights = np.zeros((len(cycles), 1)), np.ones(1)
    for axis in shared:
        added = np.zeros((len(cycles), len(axis.weights)))
        added[list(axis.phases)] = list(axis.phases.values())
        phases = (phases[:, :, None] + added[:, None, :]).reshape(len(cycles), -1)
        weights = np.outer(weights, axis.weights).ravel()
    return Moments(phases, weights, private)


def _families(count: int, ratios: Sequence[int]) -> Iterator[dict[int, int]]:
    """Cycles that have a common period, with their intervals as whole numbers."""
    family_of = {cycle: {cycle: Fraction(1)} for cycle in range(count)}
    pairs = zip(combinations(range(count), 2), ratios[::2], ratios[1::2], strict=True)
    for (first, second), p, q in sorted(pairs, key=lambda pair: pair[1] * pair[2]):
        own, other = family_of[first], family_of[second]
        if p and own is not other:
            scale = own[first] * Fraction(q, p) / other[second]
            own |= {cycle: interval * scale for cycle, interval in other.items()}
            family_of |= dict.fromkeys(other, own)
    for cycle, family in family_of.items():
        if cycle == min(family):
            scale = Fraction(math.lcm(*(interval.denominator for interval in family.values())))
            yield {member: int(interval * scale) for member, interval in family.items()}


def _axes(intervals: Mapping[int, int], cycles: Sequence[Cycle], order: int) -> Iterator[_Axis]:
    def nodes(members: Sequence[int], span: float) -> int:
        exposure = sum(cycles[each].exposure * span / intervals[each] for each in members)
        events = sum(cycles[each].events for each in members)
        # Events beyond a cut set only add factors, which stay below exp(2 · exposure).
        count = min(_nodes_needed(events, exposure), _nodes_needed(order, 2 * exposure))
        if count > _MOST_NODES:
            raise TooManyMoments
        return count

    beats: dict[tuple[int, Fraction], list[int]] = {}  # by period and time of the first test
    for cycle, interval in intervals.items():
        start = Fraction(cycles[cycle].lead).limit_denominator(10**12) * interval
        beats.setdefault((interval, start % interval), []).append(cycle)
    while len(beats) > 1:
        for beat in sorted(beats, reverse=True):
            period, start = beat
            common = math.gcd(period, math.lcm(*(other[0] for other in beats if other != beat)))
            if common < period:
                break
        else:
            break
        members = beats.pop(beat)
        shares, weights = _gauss(nodes(members, period), period // common)
        yield _Axis({each: shares * (period / intervals[each]) for each in members}, weights)
        beats.setdefault((common, start % common), []).extend(members)

    whole = math.lcm(*(period for period, _ in beats))
    shares, weights = _gauss(nodes(list(intervals), min(beats)[0]), math.inf)
    if sum(whole // period for period, _ in beats) * len(weights) > MOST_MOMENTS:
        raise TooManyMoments
    tests = {beat: np.arange(whole // beat[0]) * float(beat[0]) + float(beat[1]) for beat in beats}
    starts = np.unique(np.concatenate(list(tests.values())))
    lengths = np.diff(starts, append=starts[0] + float(whole))
    phases: dict[int, Values] = {}
    for beat, members in beats.items():
        last = tests[beat][np.searchsorted(tests[beat], starts, side="right") - 1]
        since = ((starts - last) % float(whole))[:, None] + np.outer(lengths, shares)
        phases |= {each: since.ravel() / float(intervals[each]) for each in members}
    yield _Axis(phases, np.outer(lengths / float(whole), weights).ravel())


def _nodes_needed(events: int, exposure: float) -> int:
    """The top is a polynomial of that degree, times exponentials that fall by at most `exposure`.

    The bounds are those of their Chebyshev series.
    """
    further, term = 0, 1.0
    while term > _NEGLIGIBLE and further < math.sqrt(40 * exposure) + 12:
        further += 1
        term *= exposure / 4 / further
    return (min(events, math.ceil(math.sqrt(40 * events))) + further) // 2 + 1


@lru_cache(maxsize=256)
def _gauss(nodes: int, parts: float) -> tuple[Values, Values]:
    """For the mean over 0, 1/parts, 2/parts, … below 1. Golub and Welsch's method."""
    if parts <= nodes:
        return np.arange(parts) / parts, np.full(int(parts), 1 / parts)
    k = np.arange(1, nodes)
    beside = k / 2 * np.sqrt((1 - (k / float(parts)) ** 2) / (4 * k**2 - 1))
    values, vectors = np.linalg.eigh(np.diag(beside, -1))
    return np.maximum(values + (1 - 1 / parts) / 2, 0), vectors[0] ** 2
