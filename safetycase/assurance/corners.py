"""The worst combinations of values that several rules allow at once."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from safetycase.assurance.enclosures import is_well_below
from safetycase.assurance.ranges import Claim, Range, intersection, range_of
from safetycase.assurance.rule_limits import Limit
from safetycase.assurance.trends import trends
from safetycase.calc import reals
from safetycase.calc.reals import ZERO, Real, Undefined
from safetycase.calc.regions import TooHard
from safetycase.calc.terms import Term

_MOST_CORNERS = 256
_MOST_STARTS = 16

Corner = dict[Term, Real]


def failing_corner(claim: Claim, limits: Sequence[Limit]) -> tuple[Corner | None, bool]:
    """Allowed values at which the claim fails, and whether the worst of all was provably tried."""
    box = {
        term: intersection(
            Range(signed=each.allowed.signed) if each.coupled else each.allowed
            for each in limits
            if each.term is term
        )
        for term in dict.fromkeys(limit.term for limit in limits)
    }
    # A method's own condition is mostly far from its limit, and costly to prove monotone.
    is_ceiling = claim.verdict.check.caution and _harmful(claim) > 0
    if is_ceiling and is_well_below(claim.condition, _spans(box)):
        return None, True
    coupled = any(limit.coupled for limit in limits)
    worst = None if coupled else _proved_worst(claim, box)
    corners = [worst] if worst is not None else _corners(claim, box)
    tried = (each for corner in corners for each in _with_coupled(corner, limits, claim))
    return next((c for c in tried if not _holds_up_to(claim, c, box)), None), worst is not None


def _harmful(claim: Claim) -> int:
    """The direction in which `left - right` must not move."""
    return {"<": 1, ">": -1, "=": 0}[claim.condition.sign[0]]


def _spans(box: Mapping[Term, Range]) -> dict[Term, tuple[Real, Real]]:
    return {
        term: (
            allowed.lower.value if allowed.lower else None if allowed.signed else ZERO,
            allowed.upper.value if allowed.upper else None,
        )
        for term, allowed in box.items()
    }


def _proved_worst(claim: Claim, box: Mapping[Term, Range]) -> Corner | None:
    directions = trends(claim.condition, _spans(box)) if _harmful(claim) else None
    if directions is None:
        return None
    ends = {
        term: box[term].end(trend * _harmful(claim)) for term, trend in directions.items() if trend
    }
    return {term: end.value for term, end in ends.items() if end} if all(ends.values()) else None


def _corners(claim: Claim, box: Mapping[Term, Range]) -> list[Corner]:
    options = {
        term: [term.value, *(end.value for end in allowed.ends)] for term, allowed in box.items()
    }
    if math.prod(map(len, options.values())) <= _MOST_CORNERS:
        return [
            dict(zip(options, values, strict=True))
            for values in itertools.product(*options.values())
        ]

    def harm(term: Term, value: Real) -> Real:
        excess = claim.condition.excess
        try:
            return claim.condition.at({term: value})[excess] * (_harmful(claim) or 1)
        except Undefined:
            return math.inf

    each_worst = {
        term: max(values, key=lambda v: harm(term, v)) for term, values in options.items()
    }
    return [each_worst, {term: values[-1] for term, values in options.items()}]


def _with_coupled(corner: Corner, limits: Sequence[Limit], claim: Claim) -> list[Corner]:
    """A condition on several names has a limit that moves with the others.

    Each name is taken to that limit twice: with the others as they are, and with them at zero.
    """
    by_condition: dict[Claim, list[Limit]] = defaultdict(list)
    for limit in limits:
        if limit.coupled:
            by_condition[limit.claim].append(limit)
    corners = [corner]
    for group in by_condition.values():
        zeros = {limit.term: ZERO for limit in group}
        for start, limit in itertools.product(corners[:_MOST_STARTS], group):
            corners += _at_limit(limit, start)
            corners += [c for c in _at_limit(limit, start | zeros) if _has_value(claim, c)]
    return [c for c in corners if all(_is_met(limit.claim, c) for limit in limits)]


def _at_limit(limit: Limit, start: Corner) -> list[Corner]:
    try:
        room = range_of(limit.claim, limit.term, start, limit.allowed.signed)
    except TooHard:
        return []
    return [{**start, limit.term: end.value} for end in (room.ends if room else ())]


def _has_value(claim: Claim, corner: Corner) -> bool:
    try:
        claim.condition.at(corner)
    except Undefined:
        return False
    return True


def _is_met(claim: Claim, corner: Corner) -> bool:
    return claim.condition.holds_at(corner) or _is_on_edge(claim, corner)


def _is_on_edge(claim: Claim, corner: Corner) -> bool:
    try:
        return reals.sign(claim.condition.at(corner).get(claim.condition.excess, reals.ONE)) == 0
    except Undefined:
        return False


def _holds_up_to(claim: Claim, corner: Corner, box: Mapping[Term, Range]) -> bool:
    """A limit written with `<` is approached, and never reached."""
    near = dict(corner)
    for term, allowed in box.items():
        for end in allowed.ends:
            if not end.included and corner.get(term) == end.value:
                near[term] = end.value - end.direction * (abs(end.value) or 1) / 10**40
    return claim.condition.holds_at(near)
