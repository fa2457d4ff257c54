"""The range of one input within which conditions hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from safetycase.assurance.proofs.obligations import guards_in, of_guard
from safetycase.assurance.proofs.spans import LOWER, UPPER
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ZERO, Real
from safetycase.calc.solving.regions import Condition, survey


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
    found = _stretches(claim, variable, fixed or {}, signed)
    return min(found, key=lambda candidate: _distance(candidate, variable.value), default=None)


def domain_of(claim: Claim, variable: Term, signed: bool) -> Iterator[Range | None]:
    """Where the arguments of its formulas stay in their ranges. Raises `TooHard`."""
    order, seen = claim.condition.order, set()
    moving = {variable, *terms.affected(order, [variable])}
    for guard in (guard for guard in guards_in(order) if guard.inner in moving):
        inner = guard.inner
        while inner is not variable and inner.operation is terms.NAMED:
            inner = inner.operands[0]
        for _, sign, number in of_guard(guard):
            is_floor = inner is variable and number == 0 and not signed
            if not is_floor and (inner, sign, number) not in seen:
                seen.add((inner, sign, number))
                within = replace(claim, condition=Condition(inner, sign, Term(number)))
                found = range_of(within, variable, None, signed)
                yield found and replace(
                    found,
                    lower=found.lower and replace(found.lower, claim=claim, breaks_down=True),
                    upper=found.upper and replace(found.upper, claim=claim, breaks_down=True),
                )


def _stretches(
    claim: Claim, variable: Term, fixed: Mapping[Term, Real], signed: bool
) -> list[Range]:
    """Unless `signed`, a value that is not negative is not taken below zero."""
    signed = signed or reals.sign(variable.value) < 0
    region = survey(claim.condition, variable, None if signed else ZERO, fixed, only_near=True)
    pieces, found = region.pieces, []

    def end(direction: int, index: int) -> End | None:
        if not 0 <= index + direction < len(pieces):
            return None
        piece, beyond = pieces[index], pieces[index + direction]
        value = piece.high if direction == UPPER else piece.low
        return End(direction, value, piece.is_point, claim, beyond.holds is None)

    at_floor = not signed and reals.sign(variable.value) == 0
    if at_floor and not pieces[0].holds and claim.condition.holds_at({**fixed, variable: ZERO}):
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
