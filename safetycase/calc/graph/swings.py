"""Follows means over time through a formula, to where two of them are multiplied.

What is tested rises between tests. The mean of two such courses multiplied is more than the
product of their means: by a third for two that are tested together.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Flag, auto
from functools import reduce
from operator import or_

from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals


class Swing(Flag):
    """How a value holds means."""

    NONE = 0
    MEAN = auto()  # as p does
    REST = auto()  # as 1 − p does
    INVERSE = auto()  # as 1 / p does
    PRODUCT = auto()  # as p · q does
    LESS_PRODUCT = auto()  # as 1 − p · q does


MULTIPLIED = Swing.PRODUCT | Swing.LESS_PRODUCT
_PASSING = (terms.NAMED, terms.POSITIVE, terms.MIN, terms.MAX, terms.EXP)
_NEGATED = {
    Swing.MEAN: Swing.REST,
    Swing.REST: Swing.MEAN,
    Swing.PRODUCT: Swing.LESS_PRODUCT,
    Swing.LESS_PRODUCT: Swing.PRODUCT,
}
_INVERTED = {Swing.MEAN: Swing.INVERSE, Swing.INVERSE: Swing.MEAN}


def together(swings: Iterable[Swing]) -> Swing:
    return reduce(or_, filter(None, swings), Swing.NONE)


def swing_of(root: Term, known: dict[Term, Swing]) -> Swing:
    """Looks beneath no term that is `known`, and adds what it finds."""
    waiting = [root]
    while waiting:
        term = waiting.pop()
        if term in known:
            continue
        if term.is_mean:
            known[term] = Swing.MEAN
        elif missing := [each for each in term.operands if each not in known]:
            waiting += (term, *missing)
        else:
            given = [known[each] for each in term.operands]
            known[term] = _following(term, given) if any(given) else Swing.NONE
    return known[root]


def _following(term: Term, given: Sequence[Swing]) -> Swing:
    operation, found = term.operation, together(given)
    if operation is terms.MULTIPLY:
        return _product(term.operands, given)
    if operation is terms.ADD:
        # p + q − p · q is an OR, and there the product errs on the safe side.
        return found & ~Swing.LESS_PRODUCT if Swing.MEAN in found else found
    if operation is terms.RECIPROCAL:
        return _turned(found, _INVERTED) | found & MULTIPLIED
    if operation is terms.POWER:
        return _power(given[0], term.operands[1]) | found & MULTIPLIED
    if operation is jumps.CHOOSE:
        return together(given[1:]) | found & MULTIPLIED
    return found if operation in _PASSING else found & MULTIPLIED


def _product(factors: Sequence[Term], given: Sequence[Swing]) -> Swing:
    found = together(given)
    if any(sum(kind in each for each in given) > 1 for kind in _INVERTED):
        found |= Swing.PRODUCT
    if Swing.MEAN | Swing.INVERSE in found:  # a ratio
        return found & MULTIPLIED
    if Swing.MEAN in found:
        found &= ~Swing.REST
    signs = sum(_is_negative(f) for f, swing in zip(factors, given, strict=True) if not swing)
    return _turned(found, _NEGATED) if signs % 2 else found


def _power(base: Swing, exponent: Term) -> Swing:
    is_repeated = exponent.value is None or reals.compare(abs(exponent.value), reals.ONE) > 0
    found = _turned(base, _INVERTED) if _is_negative(exponent) else base
    return found | Swing.PRODUCT if is_repeated and base & (Swing.MEAN | Swing.INVERSE) else found


def _is_negative(term: Term) -> bool:
    return term.value is not None and reals.sign(term.value) < 0


def _turned(swing: Swing, into: dict[Swing, Swing]) -> Swing:
    return together(new for old, new in into.items() if old in swing)
