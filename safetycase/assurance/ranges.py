"""The range of one input within which conditions hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby

from safetycase.calc import reals
from safetycase.calc.reals import ZERO, Real
from safetycase.calc.regions import Condition, survey
from safetycase.calc.results import Verdict
from safetycase.calc.terms import Term

LOWER, UPPER = -1, 1


@dataclass(frozen=True, eq=False)
class Claim:
    """One row of a check."""

    verdict: Verdict
    row: int
    condition: Condition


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
    claim: Claim, variable: Term, fixed: Mapping[Term, Real] | None = None
) -> Range | None:
    """The unbroken range around the variable's value, or the nearest; None if there is none.

    A value that is not negative is not taken below zero. Raises `TooHard`.
    """
    value = variable.value
    lowest = ZERO if reals.sign(value) >= 0 else None
    region = survey(claim.condition, variable, lowest, fixed)
    pieces, found = region.pieces, []
    if reals.sign(value) == 0 and not pieces[0].holds and claim.condition.holds_at(fixed or {}):
        return Range(None, End(UPPER, ZERO, True, claim, pieces[0].holds is None), region.symbolic)
    for holds, group in groupby(range(len(pieces)), lambda index: bool(pieces[index].holds)):
        if holds:
            indices = list(group)
            first, last = pieces[indices[0]], pieces[indices[-1]]
            lower = upper = None
            if indices[0] > 0:
                lower = End(
                    LOWER, first.low, first.is_point, claim, pieces[indices[0] - 1].holds is None
                )
            if last.high is not None:
                upper = End(
                    UPPER, last.high, last.is_point, claim, pieces[indices[-1] + 1].holds is None
                )
            found.append(Range(lower, upper, region.symbolic))
    return min(found, key=lambda candidate: _distance(candidate, value), default=None)


def _distance(candidate: Range, value: Real) -> Real:
    beyond = (reals.add(value, -end.value) * end.direction for end in candidate.ends)
    return max([ZERO, *beyond])


def intersection(ranges: Iterable[Range]) -> Range:
    """Where two ends are equal, the earlier one is kept."""
    ends: dict[int, End] = {}
    symbolic = True
    for one in ranges:
        symbolic &= one.symbolic
        for end in one.ends:
            if end.direction not in ends or not ends[end.direction].is_within(end):
                ends[end.direction] = end
    return Range(ends.get(LOWER), ends.get(UPPER), symbolic)
