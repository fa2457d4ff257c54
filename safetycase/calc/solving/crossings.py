"""The points at which a term of one variable can change sign or stop being defined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from sympy import QQ, Rational
from sympy.polys.densearith import dup_add, dup_mul, dup_pow, dup_sub
from sympy.polys.euclidtools import dup_inner_gcd

from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ZERO, Real, Undefined
from safetycase.calc.solving.roots import real_roots

Ratio: TypeAlias = tuple[list[Any], list[Any]]  # coefficients above and below, highest first

_HIGHEST_DEGREE = 8
_LONGEST_COEFFICIENT_BITS = 6_000
_UNITY = [QQ(1)]
# A floor jumps, but `mark` follows each level through it.
_WITHOUT_BREAKS = (terms.ADD, terms.MULTIPLY, terms.NAMED, terms.EXP, jumps.CHOOSE, jumps.FLOOR)


@dataclass(frozen=True)
class Analysis:
    points: list[Real]
    has_branches: bool  # the points are those of the branch taken at the given input


class _NoClosedForm(Exception):
    pass


class Analyser:
    """For one variable. It is asked once for each branch, and keeps what the branches share."""

    def __init__(self, variable: Term, only_positive: bool) -> None:
        self.variable, self.only_positive = variable, only_positive
        self.known: dict[Term, tuple[list[Ratio], Ratio | None]] = {}

    def critical_points(
        self, changing: Sequence[Term], target: Term, inputs: Mapping[Term, Real]
    ) -> Analysis | None:
        """None where the points cannot be found symbolically."""
        self.values = dict(inputs)
        self.varying = {self.variable}
        self.ratios: dict[Term, Ratio] = {self.variable: ([QQ(1), QQ(0)], _UNITY)}
        self.same_as: dict[Term, Term] = {}
        self.points: list[Real] = []
        self.has_branches = self.is_rounded = False
        try:
            try:
                for term in changing:
                    self.visit(term)
                self.mark(target, ZERO)
            except Undefined as problem:
                # An overflow, as of exp(-λt) at λ = 1/h, says nothing of the rest of the range.
                if problem.code == "out-of-range":
                    return None
                self.has_branches = True
        except _NoClosedForm:
            return None
        return Analysis(self.points, self.has_branches)

    def _roots(self, coefficients: list[Any]) -> list[Real]:
        # With coefficients of one sign there is no positive root.
        if self.only_positive and len({each > 0 for each in coefficients if each}) < 2:
            return []
        return real_roots(tuple(coefficients))

    def value(self, term: Term) -> Real:
        return self.values.get(term, term.value)

    def visit(self, term: Term) -> None:
        operation, operands = term.operation, term.operands
        if operation is None:
            return
        varies = not self.varying.isdisjoint(operands)
        if varies:
            self._mark_breaks(term)
        self.values[term] = operation.exact(*map(self.value, operands))
        if not varies or operation.edges is not None or operation in jumps.TESTS:
            return
        if operation in (terms.MIN, terms.MAX, terms.NAMED, terms.POSITIVE, jumps.CHOOSE):
            if operation is jumps.CHOOSE:
                operands = operands[1:2] if self.value(operands[0]) else operands[2:]
            chosen = next(o for o in operands if self.value(o) is self.values[term])
            if chosen not in self.varying:
                return
            self.same_as[term] = chosen
            ratio = self.ratios.get(chosen)
        else:
            ratio = self._ratio(term)
        self.varying.add(term)
        if ratio is not None:
            self.ratios[term] = ratio

    def _mark_breaks(self, term: Term) -> None:
        operation, operands = term.operation, term.operands
        self.is_rounded |= operation is jumps.FLOOR
        if operation is terms.POWER and self.is_rounded and operands[1] in self.varying:
            if operands[0] in self.varying or reals.sign(self.value(operands[0])) <= 0:
                raise _NoClosedForm  # (-1)^floor(x) has a value, and turns without end
        elif operation in jumps.TESTS:
            self.has_branches = True
            self._mark_meeting(*operands)
        elif operation in (terms.RECIPROCAL, terms.POWER, terms.LN, terms.POSITIVE):
            self.mark(operands[0], ZERO)
        elif operation in (terms.MIN, terms.MAX):
            self.has_branches = True
            best = operation.exact(*map(self.value, operands))
            chosen = next(o for o in operands if self.value(o) is best)
            for rival in operands:
                if rival is not chosen:
                    self._mark_meeting(chosen, rival)
        elif operation and operation.edges is not None:
            self.has_branches = True
            for edge in operation.edges:
                self.mark(operands[0], edge)
        elif operation not in _WITHOUT_BREAKS:
            raise _NoClosedForm

    def _mark_meeting(self, first: Term, second: Term) -> None:
        if first not in self.varying:
            self.mark(second, self.value(first))
        elif second not in self.varying:
            self.mark(first, self.value(second))
        elif first in self.ratios and second in self.ratios:
            (a, b), (c, d) = self.ratios[first], self.ratios[second]
            self.points += self._roots(dup_sub(dup_mul(a, d, QQ), dup_mul(c, b, QQ), QQ))
        else:
            raise _NoClosedForm

    def mark(self, start: Term, start_level: Real) -> None:
        """Note the inputs at which a term has this level. Points too many do no harm."""
        waiting, steps = [(start, start_level)], 0
        while waiting:
            term, level = waiting.pop()
            steps += 1
            # Each even power doubles the levels to follow.
            if len(waiting) > 16 or steps > 16 * len(self.varying):
                raise _NoClosedForm
            if term in self.ratios:
                above, below = self.ratios[term]
                self.points += self._roots(dup_sub(above, dup_mul(_constant(level), below, QQ), QQ))
            elif term in self.same_as:
                waiting.append((self.same_as[term], level))
            elif term in self.varying:
                inner = [operand for operand in term.operands if operand in self.varying]
                if len(inner) > 1:
                    raise _NoClosedForm
                with suppress(Undefined):
                    waiting += [(inner[0], x) for x in self._undone(term, inner[0], level)]

    def _undone(self, term: Term, inner: Term, level: Real) -> set[Real]:
        others = [self.value(operand) for operand in term.operands if operand is not inner]
        match term.operation:
            case terms.ADD:
                return {reals.add(level, *(-other for other in others))}
            case terms.MULTIPLY:
                return {reals.multiply(level, *map(reals.reciprocal, others))}
            case terms.RECIPROCAL:
                return {reals.reciprocal(level)}
            case terms.EXP:
                return {reals.logarithm(level)}
            case terms.LN:
                return {reals.exponential(level)}
            case jumps.FLOOR:
                return {jumps.floor(level), jumps.floor(level) + 1}
        if inner is term.operands[0]:
            root = reals.power(abs(level), reals.reciprocal(others[0]))
            return {root, -root} if others[0].is_Integer else {root}
        return {
            reals.multiply(reals.logarithm(level), reals.reciprocal(reals.logarithm(others[0])))
        }

    def _ratio(self, term: Term) -> Ratio | None:
        if any(o in self.varying and o not in self.ratios for o in term.operands):
            return None
        parts = [self.ratios.get(o) or (_constant(self.value(o)), _UNITY) for o in term.operands]
        before, ratio = self.known.get(term, (None, None))
        if parts != before or term.operation is terms.POWER:
            ratio = self._combined(term, parts)
            self.known[term] = parts, ratio
        return ratio

    def _combined(self, term: Term, parts: list[Ratio]) -> Ratio | None:
        try:
            match term.operation:
                case terms.ADD:
                    return reduce(_sum, parts)
                case terms.MULTIPLY:
                    return reduce(_product, parts)
                case terms.RECIPROCAL:
                    return parts[0][1], parts[0][0]
                case terms.POWER if term.operands[1] not in self.varying:
                    exponent = self.value(term.operands[1])
                    if exponent.is_Integer and abs(exponent) <= _HIGHEST_DEGREE:
                        above, below = (dup_pow(p, abs(int(exponent)), QQ) for p in parts[0])
                        return _reduced(above, below) if exponent > 0 else _reduced(below, above)
        except _NoClosedForm:
            pass
        return None


def _constant(value: Real) -> list[Any]:
    fraction = value if value.is_Rational else Rational(value)
    return [QQ(fraction.p, fraction.q)] if fraction.p else []


def _times(left: list[Any], right: list[Any]) -> list[Any]:
    return left if right is _UNITY else right if left is _UNITY else list(dup_mul(left, right, QQ))


def _sum(left: Ratio, right: Ratio) -> Ratio:
    (a, b), (c, d) = left, right
    return _reduced(dup_add(_times(a, d), _times(c, b), QQ), _times(b, d))


def _product(left: Ratio, right: Ratio) -> Ratio:
    return _reduced(_times(left[0], right[0]), _times(left[1], right[1]))


def _reduced(above: list[Any], below: list[Any]) -> Ratio:
    longest = max(c.numerator.bit_length() + c.denominator.bit_length() for c in above + below)
    if longest > _LONGEST_COEFFICIENT_BITS:
        raise _NoClosedForm
    if min(len(above), len(below)) > 2:
        _, above, below = dup_inner_gcd(above, below, QQ)
    if max(len(above), len(below)) > _HIGHEST_DEGREE + 1:
        raise _NoClosedForm
    return above, below
