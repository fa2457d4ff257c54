"""What a term, and its slope in each input, can come to over a box of inputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import accumulate
from math import floor, inf, isfinite

from safetycase.assurance.proofs import intervals
from safetycase.assurance.proofs.intervals import ANYTHING, NOUGHT, UNITY, Interval, between, times
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Undefined

Enclosures = dict[Term, Interval]

_HIGHEST_POWER = 10**6
_FLOAT_FUNCTION_ERROR = 1e-9
_BY_SLOPE = {1: between(0.0, inf), -1: between(-inf, 0.0), 0: NOUGHT}


def enclose(order: Sequence[Term], inputs: Mapping[Term, Interval]) -> Enclosures:
    """A term of `order` without operands is a constant, unless it is an input."""
    found: Enclosures = {}
    for term in order:
        if term in inputs:
            found[term] = inputs[term]
        elif term.operation and term.operands:
            found[term] = _enclosure(term, term.operation, [found[o] for o in term.operands])
        else:
            found[term] = intervals.around(term.value)
    return found


def _enclosure(term: Term, operation: Operation, parts: list[Interval]) -> Interval:
    match operation:
        case terms.ADD:
            return intervals.total(parts)
        case terms.MULTIPLY:
            return reduce(times, parts)
        case terms.RECIPROCAL:
            return intervals.reciprocal(parts[0])
        case terms.NAMED:
            return parts[0]
        case terms.POSITIVE:
            return intervals.not_negative(parts[0])._replace(may_be_zero=False)
        case terms.EXP:
            return intervals.exponential(parts[0])
        case terms.LN:
            return intervals.logarithm(parts[0])
        case terms.POWER:
            return _power(term, *parts)
        case terms.MAX if is_size(term):
            return intervals.size(parts[0])
        case terms.MAX:
            return intervals.largest(parts)
        case terms.MIN:
            return intervals.negated(intervals.largest(list(map(intervals.negated, parts))))
        case jumps.CHOOSE:
            taken = _branches(*parts)
            return between(min(each.low for each in taken), max(each.high for each in taken))
        case jumps.FLOOR:
            low, high = (float(floor(end)) if isfinite(end) else end for end in parts[0][:2])
            return between(low, high)
    if operation in jumps.TESTS:
        return _truths(operation.name, *parts)
    if operation.edges is not None:
        steps = [step for step in _steps(operation, parts[0]) if step]
        return between(min(s.low for s in steps), max(s.high for s in steps)) if steps else ANYTHING
    low, high = (_at_corner(operation, parts, direction) for direction in (-1, 1))
    low, high = intervals.widened(low, high, _FLOAT_FUNCTION_ERROR)
    return between(max(low, 0.0) if operation.never_negative else low, high)


def _truths(sign: str, left: Interval, right: Interval) -> Interval:
    """With both ends of each, even an open one: a proof may look at the very corner."""
    orders = [
        *[-1] * (left.low < right.high),
        *[0] * (left.low <= right.high and right.low <= left.high),
        *[1] * (left.high > right.low),
    ]
    truths = [float(terms.holds(order, sign)) for order in orders]
    return between(min(truths), max(truths))


def _branches(truth: Interval, then: Interval, otherwise: Interval) -> list[Interval]:
    return [then] * (truth.high > 0) + [otherwise] * (truth.low < 1)


def is_size(term: Term) -> bool:
    """Whether it is what `abs` gives: the larger of x and −x."""
    if term.operation is not terms.MAX or len(term.operands) != 2:
        return False
    return _is_minus(*term.operands) or _is_minus(*term.operands[::-1])


def _is_minus(term: Term, other: Term) -> bool:
    factors = [each for each in term.operands if each is not other]
    is_scaled = term.operation is terms.MULTIPLY and len(term.operands) == 2 and len(factors) == 1
    return (
        is_scaled
        and type(factors[0]) is Term
        and not factors[0].operands
        and factors[0].value == -1
    )


def whole_exponent(power: Term) -> int | None:
    """Of a power whose exponent is a whole constant. Inputs are of a type of their own."""
    exponent = power.operands[1]
    is_constant = type(exponent) is Term and not exponent.operands
    is_whole = is_constant and exponent.value.is_Integer and abs(exponent.value) < _HIGHEST_POWER
    return int(exponent.value) if is_whole else None


def _power(term: Term, base: Interval, exponent: Interval) -> Interval:
    if (whole := whole_exponent(term)) is not None:
        return intervals.whole_power(base, whole)
    may_be_whole = not exponent.is_finite or exponent.high // 1 >= exponent.low
    if base.low < 0 and (may_be_whole or base.high < 0):
        return ANYTHING
    return intervals.power(intervals.not_negative(base), exponent)


def _steps(operation: Operation, x: Interval) -> list[Interval | None]:
    """Every value that a step function takes here; None where it has none."""
    ends = [reals.real(end) for end in (x.low, x.high) if isfinite(end)]
    edges = [(edge, intervals.around(edge)) for edge in operation.edges or ()]
    points = [edge for edge, near in edges if x.low <= near.high and near.low <= x.high]
    points += [edges[0][0] - 1] * (x.low == -inf) + [edges[-1][0] + 1] * (x.high == inf)
    found: list[Interval | None] = []
    for point in (*ends, *points):
        try:
            found.append(intervals.around(operation.exact(point)))
        except Undefined:
            found.append(None)
    return found


def _at_corner(operation: Operation, parts: list[Interval], direction: int) -> float:
    """The least or the most of a function that bounds itself, or rises or falls in each operand."""
    if operation.extreme:
        return operation.extreme(tuple((part.low, part.high) for part in parts), direction)
    if operation.ceiling and direction > 0:
        return _at_corner(operation.ceiling, parts, direction)
    if operation.ceiling and operation.never_negative:
        return 0.0
    if operation.slopes:
        pairs = zip(operation.slopes, parts, strict=True)
        corner = [part.high if slope * direction > 0 else part.low for slope, part in pairs]
        with suppress(Undefined):
            if all(map(isfinite, corner)):
                found = intervals.around(operation.exact(*map(reals.real, corner)))
                return found.high if direction > 0 else found.low
    return direction * inf


def has_value_throughout(term: Term, found: Enclosures) -> bool:
    """For a function that only rises or falls: its domain has no holes, so the corners tell."""
    operation, parts = term.operation, [found[operand] for operand in term.operands]
    return bool(operation and all(isfinite(_at_corner(operation, parts, d)) for d in (-1, 1)))


def slopes_of(order: Sequence[Term], found: Enclosures, inputs: Sequence[Term]) -> Enclosures:
    """Of the last term of `order`. A jump or a pole counts as an infinite slope."""
    slopes = {order[-1]: UNITY}
    given = set(inputs)
    for term in reversed(order):
        slope = slopes.get(term)
        if slope and term.operation and term.operands and term not in given:
            partials = _partials(term, term.operation, found)
            for operand, partial in zip(term.operands, partials, strict=True):
                if operand.operands or operand in given:
                    own, before = times(slope, partial), slopes.get(operand)
                    slopes[operand] = intervals.total([before, own]) if before else own
    return {term: slopes.get(term, NOUGHT) for term in inputs}


def _partials(term: Term, operation: Operation, found: Enclosures) -> list[Interval]:
    own, parts = found[term], [found[operand] for operand in term.operands]
    first = parts[0]
    match operation:
        case terms.ADD | terms.NAMED:
            return [UNITY] * len(parts)
        case terms.MULTIPLY if len(parts) == 2:
            return parts[::-1]
        case terms.MULTIPLY:
            before = accumulate(parts[:-1], times, initial=UNITY)
            after = list(accumulate(parts[:0:-1], times, initial=UNITY))
            return list(map(times, before, reversed(after)))
        case terms.RECIPROCAL if first.sign:
            return [intervals.negated(times(own, own))]
        case terms.POSITIVE if first.low >= 0:
            return [UNITY]
        case terms.EXP:
            return [own]
        case terms.LN if first.low >= 0:
            return [intervals.reciprocal(first)]
        case terms.POWER:
            return _power_partials(term, own, *parts)
        case terms.MAX:
            return _choice(parts)
        case terms.MIN:
            return _choice(list(map(intervals.negated, parts)))
        case terms.RECIPROCAL | terms.POSITIVE | terms.LN:
            return [ANYTHING]
        case jumps.CHOOSE:
            share = between(float(first.low >= 1), float(first.high > 0))
            jump = intervals.total([parts[1], intervals.negated(parts[2])])
            return [jump, share, between(1 - share.high, 1 - share.low)]
    if operation is jumps.FLOOR or operation in jumps.TESTS:
        if own.low == own.high:
            return [NOUGHT] * len(parts)
    elif operation.edges is not None:
        steps = set(_steps(operation, first))
        if None in steps or len(steps) == 1:
            return [ANYTHING if None in steps else NOUGHT]
    elif not has_value_throughout(term, found):
        return [ANYTHING] * len(parts)
    return [_BY_SLOPE[s] for s in operation.slopes] if operation.slopes else [ANYTHING] * len(parts)


def _power_partials(
    term: Term, own: Interval, base: Interval, exponent: Interval
) -> list[Interval]:
    whole = whole_exponent(term)
    if whole is not None and (whole > 0 or base.sign):
        return [times(exponent, intervals.whole_power(base, whole - 1)), NOUGHT]
    if base.low < 0 or (base.low == 0 and not (exponent.low > 0 or exponent.high < 0)):
        return [ANYTHING, ANYTHING]
    lowered = intervals.power(base, intervals.total([exponent, intervals.negated(UNITY)]))
    return [times(exponent, lowered), times(own, intervals.logarithm(base))]


def _choice(parts: list[Interval]) -> list[Interval]:
    """How the largest follows each."""
    floor = max(part.low for part in parts)
    rivals = sum(part.high >= floor for part in parts)
    share = UNITY if rivals == 1 else between(0.0, 1.0)
    return [share if part.high >= floor else NOUGHT for part in parts]
