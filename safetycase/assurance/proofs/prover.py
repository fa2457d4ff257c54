"""Proves that a goal holds at every point of a box that meets the constraints.

A part of the box is given up only for a reason: no allowed point lies in it, a bound shows that
the goal holds on it, or a worse part stands for it. Where a goal has no value is for
`obligations` to settle.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Rational

from safetycase.assurance.proofs import algebra, branches, tangents
from safetycase.assurance.proofs.enclosures import Enclosures, enclose, slopes_of
from safetycase.assurance.proofs.expressions import Variable, variables_in
from safetycase.assurance.proofs.intervals import NOUGHT, Interval
from safetycase.assurance.proofs.spans import (
    LOWER,
    UPPER,
    Box,
    Point,
    Span,
    intervals_of,
    pieces_of,
    verdict_at,
)
from safetycase.assurance.proofs.trends import trends
from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import substituted
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, Undefined
from safetycase.calc.solving.regions import Condition

_TAIL = Rational(1, 10**40)
_MOST_TAILS_TRIED = 3
_DEEPEST = 400
_MOST_CASES = 200
_COST_OF_A_PART = 40  # beside its operations
_COST_OF_SAMPLING = 5_000


class Outcome(NamedTuple):
    is_proved: bool = False
    suspect: Point | None = None  # where the goal may fail


@dataclass
class Work:
    """Counted, not timed, so that every machine gives the same verdict."""

    left: int


@dataclass
class _Part:
    box: Box
    constraints: Sequence[Condition]
    # The variables that stand at their worst end, or so near it as that end can be reached.
    pinned: dict[Term, int] = field(default_factory=dict)
    depth: int = 0


def holds_on(goal: Condition, excess: Interval) -> bool:
    return excess.high < 0 or (excess.high == 0 and (goal.sign == "<=" or not excess.may_be_zero))


def fails_on(goal: Condition, excess: Interval) -> bool:
    return excess.low > 0 or (excess.low == 0 and (goal.sign == "<" or not excess.may_be_zero))


def prove(goal: Condition, box: Box, constraints: Sequence[Condition], work: Work) -> Outcome:
    """Without any `work` left, the box is not subdivided."""
    if not branches.first_test(goal):
        return _prove_whole(goal, box, constraints, work)
    if _prove_whole(goal, box, constraints, Work(0)).is_proved:
        return Outcome(True)
    with suppress(Undefined):
        if outcome := _prove_by_cases(goal, box, constraints, work):
            return outcome
    return _prove_whole(goal, box, constraints, work)


def _prove_by_cases(
    goal: Condition, box: Box, constraints: Sequence[Condition], work: Work
) -> Outcome | None:
    """Exact where a rule's limit is just where a condition turns. None for too many."""
    waiting = [(goal, box, constraints)]
    for _ in range(_MOST_CASES):
        goal, box, constraints = waiting.pop()
        if test := branches.first_test(goal):
            for way in branches.ways_of(test):
                ruled_out = (branches.opposite(each) for each in way.where)
                if not any(_prove_whole(g, box, constraints, Work(0))[0] for g in ruled_out):
                    own = branches.decided(goal, test, way.truth)
                    waiting.append((own, *branches.restricted(way, box, constraints)))
        elif not (outcome := _prove_whole(goal, box, constraints, work)).is_proved:
            return outcome
        if not waiting:
            return Outcome(True)
    return None


def _prove_whole(
    goal: Condition, box: Box, constraints: Sequence[Condition], work: Work
) -> Outcome:
    if (simpler := _with_shared_part_free(goal, box, constraints)) and prove(*simpler, work)[0]:
        return Outcome(True)
    waiting = [_Part(box, constraints)]
    while waiting:
        part = waiting.pop()
        step = _Step(goal, part)
        if (outcome := step.outcome()) and outcome.is_proved:
            continue
        work.left -= step.cost if part.depth else 0
        halves = [] if outcome or work.left <= 0 or part.depth > _DEEPEST else step.halves()
        if not halves:
            return outcome or Outcome(False, step.middle())
        waiting += halves
    return Outcome(True)


def worst_corner(term: Term, box: Box) -> dict[Term, int] | None:
    """The end of each variable at which the term is highest; None unless it is monotone."""
    step = _Step(Condition(term, "<=", Term(reals.ZERO)), _Part(box, ()))
    while step.look() and step.pin():
        pass
    return step.part.pinned if not step.free or step.pin_by_trends() else None


class _Step:
    """All that can be said of one part without splitting it."""

    def __init__(self, goal: Condition, part: _Part) -> None:
        self.goal, self.cost = goal, _COST_OF_A_PART
        self.part = _Part(dict(part.box), part.constraints, dict(part.pinned), part.depth)
        self._found: dict[Condition, Enclosures] = {}
        self._slopes: dict[Condition, Enclosures] = {}

    @property
    def free(self) -> list[Term]:
        used = {term for each in (self.goal, *self.part.constraints) for term in each.order}
        box, pinned = self.part.box, self.part.pinned
        return [v for v, span in box.items() if v in used and not (v in pinned or span.is_point)]

    def middle(self) -> Point:
        return {variable: span.middle for variable, span in self.part.box.items()}

    def outcome(self) -> Outcome | None:
        """None where splitting may help."""
        goal, part = self.goal, self.part
        while True:
            if not self.look() or holds_on(goal, self._found[goal][goal.excess]):
                return Outcome(True)
            if not self.pin():
                break
        if part.depth == 0 and len(self.free) > 1 and not part.constraints:
            self.pin_by_trends()
        free = self.free
        inputs = {v: part.box[v].interval for slopes in self._slopes.values() for v in slopes}
        if free and tangents.is_below_zero(goal, part.constraints, inputs, self._slopes):
            return Outcome(True)
        exact = self._exactly(free) if not free or (len(free) == 1 and part.depth < 2) else None
        if exact and exact.is_proved:
            return exact
        if part.depth == 0 and algebra.follows(goal, part.box, part.constraints):
            return Outcome(True)
        is_hopeless = not part.constraints and fails_on(goal, self._found[goal][goal.excess])
        return exact or (Outcome(False, self.middle()) if is_hopeless else None)

    def look(self) -> bool:
        """Encloses all, and drops the constraints that cut nothing off. False for no point."""
        part, inputs = self.part, intervals_of(self.part.box)
        self._found = {c: enclose(c.order, inputs) for c in (self.goal, *part.constraints)}
        self.cost += sum(_cost_of(term) for found in self._found.values() for term in found)
        excess = {each: self._found[each][each.excess] for each in part.constraints}
        part.constraints = [each for each in part.constraints if not holds_on(each, excess[each])]
        return not any(fails_on(each, excess[each]) for each in part.constraints)

    def pin(self) -> bool:
        """Takes each variable to an end, unless that helps the goal or breaks a constraint."""
        constraints, before = self.part.constraints, len(self.part.pinned)
        self._slopes = {
            each: slopes_of(each.order, self._found[each], variables_in(each.order))
            for each in (self.goal, *constraints)
        }
        for variable in self.free:
            for direction in (LOWER, UPPER):
                if _never_falls(self._slopes[self.goal], variable, direction) and all(
                    _never_falls(self._slopes[each], variable, -direction) for each in constraints
                ):
                    self._pin(variable, direction)
                    break
        return len(self.part.pinned) > before

    def pin_by_trends(self) -> bool:
        """Slopes in exact algebra, which sees that x / (1 + x) rises."""
        box, goal = self.part.box, self.goal
        points = {v: Term(box[v].low) for v in variables_in(goal.order) if box[v].is_point}
        with suppress(Undefined):
            left, right = substituted([goal.left, goal.right], points)
            rest = Condition(left, goal.sign, right)
            ends = {v: (box[v].low, box[v].high) for v in variables_in(rest.order)}
            if (directions := trends(rest, ends)) is not None:
                for variable in self.free:
                    self._pin(variable, directions.get(variable) or LOWER)
                return True
        return False

    def _pin(self, variable: Term, direction: int) -> None:
        span = self.part.box[variable]
        end, other = span.end(direction), span.end(-direction)
        self.part.pinned[variable] = direction
        if end is not None and end != 0 and not span.is_open(direction):
            self.part.box[variable] = Span(end, end)
        elif end is None:
            far = direction * (abs(other or variable.value) or ONE) / _TAIL
            self.part.box[variable] = span.up_to(-direction, far)
        else:
            # A formula may have no value at zero, so the last stretch before it is kept.
            width = ONE if other is None else abs(other - end)
            self.part.box[variable] = span.up_to(-direction, end - direction * width * _TAIL)

    def _exactly(self, free: list[Term]) -> Outcome | None:
        """With at most one variable left, by exact arithmetic."""
        box, pinned = self.part.box, self.part.pinned
        corner = {v: span.end(pinned[v]) if v in pinned else span.middle for v, span in box.items()}
        tails = [variable for variable in pinned if not box[variable].is_point]
        if not free and all(value is not None for value in corner.values()):
            broken = (verdict_at(each, corner) is False for each in self.part.constraints)
            if verdict_at(self.goal, corner) or (not tails and any(broken)):
                return Outcome(True)
        failing = None
        tails.sort(key=lambda variable: corner[variable] is not None)
        for variable in free or tails[:_MOST_TAILS_TRIED]:
            fixed = {v: value for v, value in corner.items() if v is not variable}
            if all(value is not None for value in fixed.values()):
                if (outcome := self._along(variable, fixed)) and outcome.is_proved:
                    return outcome
                failing = failing or outcome
        if free:
            return None if tails else failing
        return Outcome(False, {v: box[v].middle if x is None else x for v, x in corner.items()})

    def _along(self, variable: Term, fixed: Point) -> Outcome | None:
        constraints = self.part.constraints
        pieces = pieces_of(self.part.box[variable], variable, (self.goal, *constraints), fixed)
        self.cost += 20 * len(self.goal.order)
        for piece in pieces or ():
            point = {**fixed, variable: piece.middle}
            verdict = verdict_at(self.goal, point)
            if verdict or (verdict is None and piece.is_point and piece.low == 0):
                continue
            if all(verdict_at(each, point) is not False for each in constraints):
                return Outcome(False, point)
        return None if pieces is None else Outcome(True)

    def halves(self) -> list[_Part]:
        part, free = self.part, self.free
        weights = dict.fromkeys(free, 0.0)
        for slopes in self._slopes.values():
            smears = {v: _smear(slopes[v], part.box[v].interval) for v in free if v in slopes}
            whole = sum(smears.values())
            for variable, smear in smears.items():
                weights[variable] += 1 if smear == math.inf else smear / (whole or 1)
        ranked = sorted(free, key=lambda variable: -weights[variable])
        # Each gets its turn, where slopes without bound tell nothing.
        equals = [variable for variable in ranked if weights[variable] == weights[ranked[0]]]
        for variable in [equals[part.depth % len(equals)], *ranked] if free else ():
            span = part.box[variable]
            if (cut := _cut(span.interval, float(abs(variable.value)) or 1.0)) is not None:
                sides = (span.with_end(side, reals.real(cut)) for side in (UPPER, LOWER))
                boxes = (part.box | {variable: side} for side in sides)
                return [_Part(box, part.constraints, part.pinned, part.depth + 1) for box in boxes]
        return []


def _cost_of(term: Term) -> int:
    if term.operation is None:
        return 1
    return _COST_OF_SAMPLING if term.operation.taken_of else term.operation.cost


def _never_falls(slopes: Mapping[Term, Interval], variable: Term, direction: int) -> bool:
    slope = slopes.get(variable, NOUGHT)
    return slope.low >= 0 if direction == UPPER else slope.high <= 0


def _smear(slope: Interval, span: Interval) -> float:
    steepest = max(-slope.low, slope.high)
    return steepest * (span.high - span.low) if steepest and span.high > span.low else 0.0


def _cut(span: Interval, scale: float) -> float | None:
    """By decades where the span covers many. None where floats cannot split it."""
    low, high, _ = span
    if high <= 0:
        cut = _cut(Interval(-high, -low, True), scale)
        return cut and -cut
    if low < 0:
        return 0.0
    if high == math.inf:
        cut = max(low * 100, scale)
    else:
        cut = math.sqrt(low) * math.sqrt(high) if 0 < 100 * low < high else low / 2 + high / 2
    return cut if math.nextafter(low, high) < cut < min(math.nextafter(high, low), 1e200) else None


def _with_shared_part_free(
    goal: Condition, box: Box, constraints: Sequence[Condition]
) -> tuple[Condition, Box, list[Condition]] | None:
    """Where a goal meets several variables only in a part that a rule limits, such as their sum.

    That part becomes one variable, which allows more than before and never less.
    """
    own = set(goal.order)
    shared = {t for each in constraints for t in each.order if t in own and t.operands}
    for term in sorted(shared, key=lambda each: -each.serial):
        order = terms.in_order([term])
        if len(beneath := set(variables_in(order))) < 2:
            continue
        low, high, _ = enclose(order, intervals_of(box))[term]
        variable = Variable(term.value)
        simpler, *others = _replaced([goal, *constraints], term, variable)
        if beneath.isdisjoint(simpler.order):
            least, most = (reals.real(end) if math.isfinite(end) else None for end in (low, high))
            kept = [each for each in others if beneath.isdisjoint(each.order)]
            rest = {v: span for v, span in box.items() if v not in beneath}
            return simpler, rest | {variable: Span(least, most)}, kept
    return None


def _replaced(conditions: Sequence[Condition], old: Term, new: Term) -> Iterator[Condition]:
    sides = substituted([s for each in conditions for s in (each.left, each.right)], {old: new})
    for each, left, right in zip(conditions, sides[::2], sides[1::2], strict=True):
        yield Condition(left, each.sign, right)
