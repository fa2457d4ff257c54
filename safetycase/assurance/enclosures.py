"""A quick proof, by interval arithmetic, for a condition that holds with room to spare."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import reduce

from safetycase.calc import terms
from safetycase.calc.reals import Real
from safetycase.calc.regions import Condition
from safetycase.calc.terms import Term

Interval = tuple[float, float]

_ROOM = 0.99  # far more than floats lose


def is_well_below(condition: Condition, box: Mapping[Term, tuple[Real, Real]]) -> bool:
    """Whether `left < right` for all inputs in the box. False proves nothing."""
    if any(end is None for ends in box.values() for end in ends):
        return False
    found = {term: (float(low), float(high)) for term, (low, high) in box.items()}

    def of(term: Term) -> Interval:
        return found.get(term) or (float(term.value), float(term.value))

    for term in terms.affected(condition.order, box):
        interval = _enclosed(term, [of(operand) for operand in term.operands])
        if interval is None or not all(map(math.isfinite, interval)):
            return False
        found[term] = interval
    least = of(condition.right)[0]
    return least > 0 and of(condition.left)[1] < _ROOM * least


def _enclosed(term: Term, parts: list[Interval]) -> Interval | None:
    low, high = parts[0]
    match term.operation:
        case terms.NAMED:
            return low, high
        case terms.POSITIVE if low > 0:
            return low, high
        case terms.RECIPROCAL if low > 0:
            return 1 / high, 1 / low
        case terms.EXP if high <= 0:
            return math.exp(low), math.exp(high)
        case terms.ADD:
            return sum(part[0] for part in parts), sum(part[1] for part in parts)
        case terms.MULTIPLY:
            return reduce(_product, parts)
    return None


def _product(first: Interval, second: Interval) -> Interval:
    corners = [a * b for a in first for b in second]
    return min(corners), max(corners)
