"""The range of one input within which conditions hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from math import inf

from safetycase.assurance.margins.clearance import is_clear
from safetycase.assurance.proofs.intervals import Interval, around, between
from safetycase.assurance.proofs.obligations import Obligation, guards_in, of_guard
from safetycase.assurance.proofs.spans import LOWER, UPPER
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.slices import Slices
from safetycase.calc.graph.terms import Guard, Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ZERO, Real
from safetycase.calc.solving.regions import Condition, one_work_limit, survey


@dataclass(frozen=True, eq=False)
class Claim:
    """One row of a check."""

    verdict: Verdict
    row: int
    condition: Condition

    @cached_property
    def slices(self) -> Slices:
        return Slices(self.condition.order)

    @cached_property
    def has_recipe(self) -> bool:
        return any(term.recipe for term in self.condition.order)

    @cached_property
    def _guards_on(self) -> Mapping[Term, list[tuple[int, Guard]]]:
        found = defaultdict(list)
        for number, guard in enumerate(guards_in(self.condition.order)):
            found[guard.inner].append((number, guard))
        return found

    def along(self, variable: Term) -> Condition:
        """Its condition, without all that the variable leaves as it is."""
        left, right = self.slices.along([variable], [self.condition.left, self.condition.right])
        return Condition(left, self.condition.sign, right)

    def domain(self, variable: Term, signed: bool) -> Iterator[Obligation]:
        """What keeps the arguments of its formulas in their ranges, as the variable moves."""
        moving = [variable, *self.slices.affected([variable])]
        for _, guard in sorted(each for term in moving for each in self._guards_on.get(term, ())):
            inner = guard.inner
            while inner is not variable and inner.operation is terms.NAMED:
                inner = inner.operands[0]
            for _, sign, number in of_guard(guard):
                if signed or not (inner is variable and number == 0):
                    yield inner, sign, number


@dataclass(frozen=True)
class End:
    direction: int  # LOWER or UPPER
    value: Real
    included: bool
    claim: Claim  # what gives way here
    breaks_down: bool  # beyond it the claim is not false, but cannot be evaluated

    @property
    def sign(self) -> str:
        return ("<" if self.direction == UPPER else ">") + "=" * self.included

    def is_within(self, other: End | None) -> bool:
        """Whether this end stops no later than the other."""
        if other is None:
            return True
        order = reals.compare(self.value, other.value) * self.direction
        return order < 0 or (order == 0 and (other.included or not self.included))


@dataclass(frozen=True)
class Range:
    lower: End | None = None
    upper: End | None = None
    symbolic: bool = True
    signed: bool = False  # negative values were looked at too

    def end(self, direction: int) -> End | None:
        return self.upper if direction == UPPER else self.lower

    @property
    def ends(self) -> list[End]:
        return [end for end in (self.lower, self.upper) if end]

    @property
    def is_empty(self) -> bool:
        return bool(
            self.lower and self.upper and reals.compare(self.lower.value, self.upper.value) > 0
        )


def claims_of(verdict: Verdict) -> list[Claim]:
    sign = verdict.check.relation.sign
    return [
        Claim(verdict, index, Condition(row.left.term, sign, row.right.term))
        for index, row in enumerate(verdict.rows)
    ]


def range_of(
    claim: Claim, variable: Term, fixed: Mapping[Term, Real] | None = None, signed: bool = False
) -> Range | None:
    """The unbroken range around the variable's value, or the nearest. Raises `TooHard`."""
    condition = claim.condition if fixed else claim.along(variable)
    return _nearest(claim, condition, variable, fixed or {}, signed)


def common_range(claims: Sequence[Claim], variable: Term, signed: bool) -> Range | None:
    """Where all hold, and their formulas keep their arguments in range. Raises `TooHard`.

    The likeliest limit is found first. Most other claims are then quickly shown to lie beyond it.
    """
    domain: dict[Obligation, Claim] = {}
    for claim in claims:
        for obligation in claim.domain(variable, signed):
            domain.setdefault(obligation, claim)
    asked = [(claim, claim.along(variable)) for claim in claims]
    for (inner, sign, number), claim in domain.items():
        within = replace(claim, condition=Condition(inner, sign, Term(number)))
        asked.append((claim, within.along(variable)))
    signed = signed or reals.sign(variable.value) < 0
    found: dict[int, Range | None] = {}
    so_far = unlimited = Range(signed=signed)
    first = sorted(range(len(claims)), key=lambda index: _promise(claims[index]))
    for index in (*first, *range(len(claims), len(asked))):
        claim, condition = asked[index]
        if is_clear(condition, variable, _reach(so_far, variable.value, signed)):
            found[index] = unlimited
        elif one := _nearest(claim, condition, variable, {}, signed):
            found[index] = one if index < len(claims) else _breaking_down(one)
            so_far = intersection([so_far, one])
        else:
            found[index] = None
    ranges = [one for _, one in sorted(found.items()) if one]
    if not ranges or len(ranges) < len(asked) or (common := intersection(ranges)).is_empty:
        return None
    return common


def _promise(claim: Claim) -> tuple[bool, int, float]:
    """Least for what is best surveyed first: an author's check, short, and close to its limit."""
    condition = claim.condition
    small, large = sorted(abs(float(side.value or 0)) for side in (condition.left, condition.right))
    closeness = small / large if 0 < large < inf else 0
    return bool(claim.verdict.check.caution), len(condition.order).bit_length(), -closeness


def _reach(within: Range, own: Real, signed: bool) -> Interval:
    """Holds the range and the variable's own value."""
    ends = [around(value) for value in (own, *(end.value for end in within.ends))]
    low = min(end.low for end in ends) if within.lower else -inf if signed else 0.0
    high = max(end.high for end in ends) if within.upper else inf
    return between(low, high, signed or reals.sign(own) == 0)


def _breaking_down(found: Range) -> Range:
    return replace(
        found,
        lower=found.lower and replace(found.lower, breaks_down=True),
        upper=found.upper and replace(found.upper, breaks_down=True),
    )


def _nearest(
    claim: Claim, condition: Condition, variable: Term, fixed: Mapping[Term, Real], signed: bool
) -> Range | None:
    found = _stretches(claim, condition, variable, fixed, signed)
    return min(found, key=lambda candidate: _distance(candidate, variable.value), default=None)


def _stretches(
    claim: Claim, condition: Condition, variable: Term, fixed: Mapping[Term, Real], signed: bool
) -> list[Range]:
    """Unless `signed`, a value that is not negative is not taken below zero."""
    signed = signed or reals.sign(variable.value) < 0
    with one_work_limit(len(condition.order)):
        region = survey(condition, variable, None if signed else ZERO, fixed, only_near=True)
    pieces, found = region.pieces, []

    def end(direction: int, index: int) -> End | None:
        if not 0 <= index + direction < len(pieces):
            return None
        piece, beyond = pieces[index], pieces[index + direction]
        value = piece.high if direction == UPPER else piece.low
        return End(direction, value, piece.is_point, claim, beyond.holds is None)

    at_floor = not signed and reals.sign(variable.value) == 0
    if at_floor and not pieces[0].holds and condition.holds_at({**fixed, variable: ZERO}):
        only_zero = End(UPPER, ZERO, True, claim, pieces[0].holds is None)
        found.append(Range(None, only_zero, region.symbolic))
    for holds, group in groupby(range(len(pieces)), lambda index: bool(pieces[index].holds)):
        if holds:
            indices = list(group)
            lower, upper = end(LOWER, indices[0]), end(UPPER, indices[-1])
            found.append(Range(lower, upper, region.symbolic, signed))
    return found


def _distance(candidate: Range, value: Real) -> Real:
    beyond = (reals.add(value, -end.value) * end.direction for end in candidate.ends)
    return max([ZERO, *beyond])


def intersection(ranges: Iterable[Range]) -> Range:
    """Where two ends are equal, the earlier one is kept."""
    ends: dict[int, End] = {}
    symbolic, signed = True, False
    for one in ranges:
        symbolic, signed = symbolic and one.symbolic, signed or one.signed
        for end in one.ends:
            if end.direction not in ends or not ends[end.direction].is_within(end):
                ends[end.direction] = end
    return Range(ends.get(LOWER), ends.get(UPPER), symbolic, signed)
