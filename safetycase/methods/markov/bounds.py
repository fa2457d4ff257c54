"""The least and the most that the unreliability or the PFD comes to over ranges of its inputs.

A faster transition need not move a result one way, so each bound rests on one of two arguments.

Order. Take the model with each rate at one end of its range. If a run from state b can be coupled
to one from a so that it is down whenever that is, b is no better than a. If each rate towards a
state that is no better stands at its highest, and each other at its lowest, no model within the
ranges is down more often (Duhamel's formula, with the order of the model at the ends alone).

Density. The other rates are put at their highest. That makes no path of length t less likely by
more than exp(δt), where δ is the most by which the rates out of one state have grown.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from safetycase.methods.markov.chain import Chain, Edge, leading_to, with_tests
from safetycase.methods.markov.floats import solved

Range = tuple[float, float]

_ROUNDING = 1e-14  # a range this narrow is one number, rounded outwards
_FLOOR = 1e-250  # floats drop smaller probabilities


def extreme(part: str, chain: Chain, ranges: Sequence[Range], direction: int) -> float:
    """The most for direction 1, the least for -1; infinite where it may have no value.

    The last range is that of the time. That no input is negative is proved elsewhere.
    """
    *rates, (shortest, longest) = ((max(low, 0.0), max(high, 0.0)) for low, high in ranges)
    is_one_run = len(set(chain.restored)) <= 1  # no interval inherits from the one before
    if not is_one_run and not _always_returns(chain, rates, shortest):
        return direction * math.inf
    anything, time = float(direction > 0), longest if direction > 0 else shortest
    corner, order, unordered = _corner(chain, rates, direction)
    if not all(map(math.isfinite, (*corner, time))):
        return anything
    factor = 1.0
    if unordered:
        growth = [0.0] * len(chain)
        for index in unordered:
            growth[chain.edges[index][0]] += rates[index][1] - rates[index][0]
        exponent = max(growth) * (longest if part == "pfd" else time)
        if not (is_one_run and exponent < 700):
            return anything
        factor = math.exp(exponent)
    if part == "pfd" and _is_wide((shortest, longest)):
        if not is_one_run:
            return anything
        # The time spent down grows with the interval; its share does if no state beats the first.
        if not all((0, state) in order for state in range(len(chain))):
            factor *= longest / shortest if shortest else math.inf
    value = float(solved(part, chain, [*corner, time]))
    if not math.isfinite(value * factor):
        return anything
    return min((value + _FLOOR) * factor, 1.0) if direction > 0 else value / factor


def _is_wide(ends: Range) -> bool:
    return ends[1] > ends[0] * (1 + _ROUNDING)


def _always_returns(chain: Chain, rates: Sequence[Range], shortest: float) -> bool:
    certain = [edge for edge, (low, _) in zip(chain.edges, rates, strict=True) if low and shortest]
    returning = leading_to([len(chain)], with_tests(certain, chain.restored))
    return returning >= set(range(len(chain)))


def _corner(
    chain: Chain, rates: Sequence[Range], direction: int
) -> tuple[list[float], set[Edge], set[int]]:
    """An end of each range, the order of the states there, and the edges that it does not cover."""
    wide = {index for index, ends in enumerate(rates) if _is_wide(ends)}
    guess = no_better(chain, [high if high < math.inf else low for low, high in rates])
    improving = {n for n in wide if chain.edges[n] not in guess and chain.edges[n][::-1] in guess}
    unordered: set[int] = set()
    while True:
        corner = [
            ends[(index in improving) != (direction > 0)] if index in wide else ends[0]
            for index, ends in enumerate(rates)
        ]
        if not all(map(math.isfinite, corner)):
            return corner, set(), unordered
        order = no_better(chain, corner)
        wrong = {
            n
            for n in wide - unordered
            if chain.edges[n][:: -1 if n in improving else 1] not in order
        }
        unordered |= wrong
        if improving.isdisjoint(wrong):
            return corner, order, unordered
        improving -= wrong


def no_better(chain: Chain, rates: Sequence[float]) -> set[Edge]:
    """Pairs (a, b) such that a run from b can be kept down whenever one from a is."""
    exact = [Fraction(rate) for rate in rates]
    scale = max(rate.denominator for rate in exact)  # all are powers of 2
    moves: list[dict[int, int]] = [{} for _ in chain.down]
    for (source, target), rate in zip(chain.edges, exact, strict=True):
        moves[source][target] = moves[source].get(target, 0) + int(rate * scale)
    restored = chain.restored or range(len(chain))
    pairs = product(range(len(chain)), repeat=2)
    order = {(a, b) for a, b in pairs if chain.down[b] or not chain.down[a]}
    while broken := {
        (a, b)
        for a, b in order
        if a != b and not ((restored[a], restored[b]) in order and _couples(a, b, moves, order))
    }:
        order -= broken
    return order


def _couples(a: int, b: int, moves: Sequence[dict[int, int]], order: set[Edge]) -> bool:
    """Whether each move that would break the order alone can be joined to one of the other run."""
    lower, upper = dict(moves[a]), dict(moves[b])
    risky_lower = {x for x in lower if (x, b) not in order}
    risky_upper = {y for y in upper if (a, y) not in order}
    needs = {(x, y): (x in risky_lower) + (y in risky_upper) for x, y in product(lower, upper)}
    for x, y in sorted(needs, key=lambda pair: (-needs[pair], pair[0] != pair[1])):
        if needs[x, y] and (x, y) in order:
            joined = min(lower[x], upper[y])
            lower[x] -= joined
            upper[y] -= joined
    return not (any(lower[x] for x in risky_lower) or any(upper[y] for y in risky_upper))
