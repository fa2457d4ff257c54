"""A quick proof that a condition sets no limit within a range, which saves its survey."""

from __future__ import annotations

from safetycase.assurance.proofs.enclosures import Enclosures, enclose
from safetycase.assurance.proofs.intervals import Interval, around, between, negated
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.solving.regions import Condition

_MOST_PARTS = 12
# Beyond these, a step may leave the range of our numbers, and that ends a margin too.
_HIGHEST_POWER = 16
_LARGEST_EXPONENT = 700

_ALWAYS_DEFINED = (terms.NAMED, terms.ADD, terms.MULTIPLY)
_CONTINUOUS = (*_ALWAYS_DEFINED, terms.RECIPROCAL, terms.POWER, terms.EXP, terms.LN)


def is_clear(condition: Condition, variable: Term, span: Interval) -> bool:
    """Whether it has a value and holds with room to spare throughout. False says nothing."""
    changing = terms.affected(condition.order, [variable])
    operands = (operand for term in changing for operand in term.operands)
    fixed = set(operands) - {variable, *changing}
    if (
        condition.sign == "=="
        or condition.excess not in changing
        or any(term.operation not in _CONTINUOUS for term in changing)
        or any(term.operation is terms.POWER and term.operands[1] not in fixed for term in changing)
        or any(term.value is None for term in fixed)
    ):
        return False
    known = {term: around(term.value) for term in fixed}
    order, waiting = [*fixed, variable, *changing], [span]
    for _ in range(_MOST_PARTS):
        part = waiting.pop()
        found = enclose(order, known | {variable: part})
        room = (
            found[condition.excess] if ">" in condition.sign else negated(found[condition.excess])
        )
        if _is_positive(room) and all(_has_value(term, found) for term in changing):
            if not waiting:
                return True
        elif room.high <= 0 or not part.is_finite:
            return False
        else:
            middle = part.low / 2 + part.high / 2
            waiting += [between(part.low, middle, part.may_be_zero), between(middle, part.high)]
    return False


def _is_positive(interval: Interval) -> bool:
    return interval.low >= 0 and not interval.may_be_zero


def _has_value(term: Term, found: Enclosures) -> bool:
    if term.operation in _ALWAYS_DEFINED:
        return True
    first = found[term.operands[0]]
    match term.operation:
        case terms.RECIPROCAL:
            return _is_positive(first) or _is_positive(negated(first))
        case terms.EXP:
            return max(-first.low, first.high) < _LARGEST_EXPONENT
        case terms.POWER:
            return _is_positive(first) and bool(abs(term.operands[1].value) <= _HIGHEST_POWER)
    return _is_positive(first)
