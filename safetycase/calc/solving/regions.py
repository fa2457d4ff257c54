"""Where a relation holds as one input varies: the basis of `solve` and of margins."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Context
from functools import cached_property
from itertools import pairwise
from typing import Any

from sympy import Rational

from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.ratios import JUMPS, at_ceilings, jumping
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, ZERO, Real, Undefined
from safetycase.calc.solving.crossings import Analyser
from safetycase.calc.solving.monotony import never_turns
from safetycase.words import say

SEARCHED_DECADES = 30
_POINTS_PER_DECADE = 50
_BISECTED_TO = Rational(1, 10**15)
_MOST_PIECES = 200
MOST_OPERATIONS = 500_000
_INEXACT_COST = 12  # of a step with 400 digits, in exact steps
_SCAN_COST = 500  # of the dense scan
_FEWEST_PROBES = 70  # of a search that finds anything
_RUNS_OF_A_SEARCH = 400  # in exact steps, where each is inexact
_MOST_LIMITS = 10  # that one long formula may take
_MOST_SECANTS = 9
_SECANT_DIGITS = Context(prec=30)


class TooHard(Exception):
    """The work limit is reached."""


class NotFollowed(TooHard):
    """The relation jumps in a way that cannot be surveyed."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


@dataclass
class _Work:
    limit: int
    operations: int = 0

    def spend(self, operations: int, ahead: int = 0) -> None:
        self.operations += operations
        if self.operations + ahead > self.limit:
            self.operations += ahead  # so that the surveys around this one end too
            raise TooHard


_work: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextmanager
def one_work_limit(length: int = 0) -> Iterator[_Work]:
    """All surveys in the block share the limit, also those that a solved value reruns.

    It leaves room for one search along a formula of `length` steps.
    """
    needed = min(_RUNS_OF_A_SEARCH * length, _MOST_LIMITS * MOST_OPERATIONS)
    work = _work.get() or _Work(max(MOST_OPERATIONS, needed))
    token = _work.set(work)
    try:
        yield work
    finally:
        _work.reset(token)


class Condition:
    """`left sign right`, both in one unit."""

    def __init__(self, left: Term, sign: str, right: Term) -> None:
        self.left, self.sign, self.right = left, sign, right
        self.excess = terms.total([left, terms.negated(right)])

    @cached_property
    def order(self) -> list[Term]:
        return terms.in_order([self.excess])

    def at(self, inputs: Mapping[Term, Real]) -> dict[Term, Real]:
        return terms.rerun(terms.affected(self.order, inputs), inputs)

    def holds_at(self, inputs: Mapping[Term, Real]) -> bool:
        try:
            excess = self.at(inputs).get(self.excess, self.excess.value)
        except Undefined:
            return False
        return terms.holds(reals.sign(excess), self.sign)


@dataclass(frozen=True)
class Piece:
    """A point (`low == high`), or the open range between two; None stands for no end."""

    low: Real
    high: Real
    holds: bool | None  # None where the relation cannot be evaluated

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.low is self.high


@dataclass(frozen=True)
class Region:
    pieces: tuple[Piece, ...]
    symbolic: bool


def survey(
    condition: Condition,
    variable: Term,
    lowest: Real = ZERO,
    fixed: Mapping[Term, Real] | None = None,
    only_near: bool = False,
) -> Region:
    """Split the values above `lowest` (None: all values) by the verdict. Raises `TooHard`.

    With `only_near`, a search may end where the stretch around the variable's own value does.
    """
    with one_work_limit() as work:
        smooth = _Survey(condition, variable, lowest, fixed or {}, work).in_step()
        region = smooth.region(only_near)
        work.spend(0)  # an inner survey that ran out has only seemed undefined
        return region


def turning_points(
    condition: Condition, variable: Term, lowest: Real, fixed: Mapping[Term, Real]
) -> list[Real] | None:
    """All values above `lowest` at which the verdict can change; None unless found exactly."""
    try:
        with one_work_limit() as work:
            return _Survey(condition, variable, lowest, fixed, work).symbolic_points()
    except TooHard:
        return None


def inside(low: Real, high: Real) -> Real:
    if low is None:
        return ZERO if high is None else high - abs(high) - 1
    return low + abs(low) + 1 if high is None else (low + high) / 2


class _Survey:
    def __init__(
        self,
        condition: Condition,
        variable: Term,
        lowest: Real,
        fixed: Mapping[Term, Real],
        work: _Work,
    ) -> None:
        self.condition, self.variable, self.lowest = condition, variable, lowest
        self.fixed = {term: value for term, value in fixed.items() if term is not variable}
        self.changing = terms.affected(condition.order, [variable, *self.fixed])
        self.work = work
        self.moving = terms.affected(self.changing, [variable]) if self.fixed else self.changing
        for term in self.moving:
            if term.operation and term.operation.not_followed:
                raise NotFollowed(term.operation.not_followed)

    def in_step(self) -> _Survey:
        """With the ceiling of what jumps with a ratio, if that is harder. Raises `NotFollowed`."""
        condition, own = self.condition, self.variable.value
        raised = [
            term for term in jumping(condition.order, self.variable) if term not in self.fixed
        ]
        if not raised:
            return self
        if condition.sign == "==" or not all(t.operation and t.operation.ceiling for t in raised):
            raise NotFollowed(JUMPS)
        try:
            left, right = at_ceilings([condition.left, condition.right], raised, self.fixed)
        except Undefined:
            raise NotFollowed(JUMPS) from None
        harder = Condition(left, condition.sign, right)
        smooth = _Survey(harder, self.variable, self.lowest, self.fixed, self.work)
        grid = self._grid()[:: _POINTS_PER_DECADE // 2]
        before, after = self._scanned(grid), smooth._scanned(grid)
        is_easier = (after - before) * (1 if "<" in condition.sign else -1) < -1e-9 * abs(before)
        if is_easier.any() or (own is not None and self._verdict(own) != smooth._verdict(own)):
            raise NotFollowed(JUMPS)
        return smooth

    def region(self, only_near: bool = False) -> Region:
        points = self.symbolic_points()
        if points is None:
            return Region(self._searched_pieces(only_near), symbolic=False)
        pieces = []
        for low, high in pairwise([self.lowest, *points, None]):
            pieces.append(Piece(low, high, self._verdict(inside(low, high))))
            if high is not None:
                pieces.append(Piece(high, high, self._verdict(high)))
        return Region(tuple(pieces), symbolic=True)

    def _spend(self) -> None:
        self.work.spend(len(self.changing))

    def _order(self, value: Real) -> int | None:
        """How the left side compares with the right."""
        excess = self._excess(value)
        return None if excess is None else reals.sign(excess)

    def _excess(self, value: Real) -> Real:
        self._spend()
        excess = self.condition.excess
        try:
            values = terms.rerun(self.changing, {**self.fixed, self.variable: value})
        except Undefined:
            return None
        self.work.spend(_INEXACT_COST * sum(not each.is_Rational for each in values.values()))
        return values.get(excess, excess.value)

    def _verdict(self, value: Real) -> bool | None:
        return self._as_verdict(self._order(value))

    def symbolic_points(self) -> list[Real] | None:
        """Steps, min and max have branches, so each range is analysed until none splits."""
        points: list[Real] = []
        waiting = [(self.lowest, None)]
        analyser = Analyser(self.variable, only_positive=self.lowest is ZERO)
        while waiting:
            low, high = waiting.pop()
            self._spend()
            inputs = {**self.fixed, self.variable: inside(low, high)}
            analysis = analyser.critical_points(self.changing, self.condition.excess, inputs)
            if analysis is None or len(points) > _MOST_PIECES:
                return None
            within = [
                point
                for point in distinct(analysis.points)
                if (low is None or reals.compare(point, low) > 0)
                and (high is None or reals.compare(point, high) < 0)
            ]
            points += within
            if within and analysis.has_branches:
                waiting += pairwise([low, *within, high])
        return sorted(points)

    def _searched_pieces(self, only_near: bool) -> tuple[Piece, ...]:
        """A dense scan in floating point proposes; exact arithmetic decides and bisects."""
        self.work.spend(_SCAN_COST, ahead=_FEWEST_PROBES * len(self.changing))
        self._refuse_saw_teeth()
        beside = dict(self._jumps())
        probes = self._probed(sorted({*self._probes(), *beside}), only_near)
        pieces, low = [], self.lowest
        for (left, before), (right, after) in pairwise(probes):
            if before != after:
                if left in beside and beside[left] == beside.get(right):
                    point, holds = beside[left], self._verdict(beside[left])
                else:
                    point, holds = self._bisect(left, before, right, after)
                if low is None or point > low:
                    pieces += [
                        Piece(low, point, self._as_verdict(before)),
                        Piece(point, point, holds),
                    ]
                    low = point
        return (*pieces, Piece(low, None, self._as_verdict(probes[-1][1])))

    def _probed(self, points: list[Real], only_near: bool) -> list[tuple[Real, int | None]]:
        own = self.variable.value
        if not (only_near and own in points and self._verdict(own)):
            return [(point, self._order(point)) for point in points]
        at, orders = points.index(own), {}
        for outwards in (points[at::-1], points[at + 1 :]):
            for point in outwards:
                orders[point] = self._order(point)
                if not self._as_verdict(orders[point]):
                    break
        return sorted(orders.items())

    def _refuse_saw_teeth(self) -> None:
        """A scan could step over any number of them."""
        if not any(term.operation is jumps.FLOOR for term in self.moving):
            return
        moving = set(self.moving)
        with suppress(Undefined):
            values = terms.rerun([t for t in self.changing if t not in moving], self.fixed)
            is_positive = self.lowest is not None and self.lowest >= 0
            if is_positive and never_turns(self.moving, self.variable, values):
                return
        raise NotFollowed(say("with floor() or ceil(), the relation may turn at each of its steps"))

    def _jumps(self) -> Iterator[tuple[Real, Real]]:
        """Probes at and beside each point where a condition turns, each with that point."""
        for term in self.moving:
            if term.operation and term.operation in jumps.TESTS:
                test = Condition(term.operands[0], term.operation.name, term.operands[1])
                region = _Survey(test, self.variable, self.lowest, self.fixed, self.work).region()
                for point in (piece.low for piece in region.pieces if piece.is_point):
                    hair = (abs(point) or _BISECTED_TO**4) * _BISECTED_TO / 2
                    yield from ((point + way * hair, point) for way in (-1, 0, 1))

    def _as_verdict(self, order: int | None) -> bool | None:
        return None if order is None else terms.holds(order, self.condition.sign)

    def _centre(self) -> Real:
        own = self.variable.value
        return abs(own) if own is not None and reals.sign(own) else ONE

    def _grid(self) -> Any:
        np, centre = terms.numpy(), self._centre()
        count = 2 * SEARCHED_DECADES * _POINTS_PER_DECADE + 1
        grid = float(centre) * np.logspace(-SEARCHED_DECADES, SEARCHED_DECADES, count)
        grid = grid[np.isfinite(grid) & (grid > 0)]
        return np.concatenate([-grid[::-1], grid]) if self.lowest is None else grid

    def _scanned(self, grid: Any) -> Any:
        inputs = {term: terms.as_float(value) for term, value in self.fixed.items()}
        values = terms.rerun_arrays(self.changing, {**inputs, self.variable: grid})
        return values[self.condition.excess]

    def _probes(self) -> list[Real]:
        np, own, centre, grid = terms.numpy(), self.variable.value, self._centre(), self._grid()
        signs = np.nan_to_num(np.sign(self._scanned(grid)), nan=2)
        changes = np.flatnonzero(np.diff(signs))
        changes = sorted(changes, key=lambda index: abs(np.log(abs(grid[index]) / float(centre))))[
            :20
        ]
        coarse = range(0, len(grid), 3 * _POINTS_PER_DECADE)
        chosen = {*coarse, len(grid) - 1, *changes, *(index + 1 for index in changes)}
        probes = {Rational(f"{grid[index]:.6e}") for index in chosen}
        if own is not None and (self.lowest is None or own > self.lowest):
            probes.add(own)
        return sorted(probes)

    def _bisect(
        self, left: Real, before: int | None, right: Real, after: int | None
    ) -> tuple[Real, bool | None]:
        """The point at which the verdict changes, taken on the side where the relation holds."""
        foreseen = self._foreseen(left, before, right, after)
        left, right, after = foreseen or _halved(left, before, right, after, self._order)
        if self._as_verdict(before) or self._as_verdict(after):
            return left if self._as_verdict(before) else right, True
        return right, self.condition.sign == "==" and self._is_root(left, right)

    def _foreseen(
        self, left: Real, before: int | None, right: Real, after: int | None
    ) -> tuple[Real, Real, int | None] | None:
        """Where halving ends, in a fifth of its runs: secants propose, and both ends are tried."""
        if not (before and after) or (root := self._secant_root(left, right)) is None:
            return None
        low, high, _ = _halved(left, before, right, after, lambda x: before if x < root else after)
        return (
            (low, high, after) if (self._order(low), self._order(high)) == (before, after) else None
        )

    def _secant_root(self, left: Real, right: Real) -> Real:
        """None unless the secants close in quickly, as they do on a smooth relation."""
        x, next_x, y = left, right, self._excess(left)
        for step in range(_MOST_SECANTS):
            next_y = self._excess(next_x)
            if y is None or next_y is None or not reals.compare(y, next_y):
                return None
            if step > 1 and abs(next_y * 4) > abs(y):
                return None
            guess = next_x - next_y * (next_x - x) / (next_y - y)
            x, y, next_x = next_x, next_y, reals.real(reals.decimal(guess, _SECANT_DIGITS))
            if not left < next_x < right:
                return None
            if abs(next_x - x) <= abs(x) * _BISECTED_TO:
                return next_x
        return None

    def _is_root(self, left: Real, right: Real) -> bool:
        """A change of sign may also be a pole or a jump."""
        for point in (left, right):
            try:
                values = terms.rerun(self.changing, {**self.fixed, self.variable: point})
                near = terms.rerun(
                    self.changing, {**self.fixed, self.variable: point * 1001 / 1000}
                )
            except Undefined:
                return False
            if abs(values[self.condition.excess]) * 10**6 > abs(near[self.condition.excess]):
                return False
        return True


def _halved(
    left: Real,
    before: int | None,
    right: Real,
    after: int | None,
    order_at: Callable[[Real], int | None],
) -> tuple[Real, Real, int | None]:
    """Close ends between which the order changes, and the order at the right one."""
    for _ in range(120):
        if right - left <= min(abs(left), abs(right)) * _BISECTED_TO:
            break
        middle = (left + right) / 2
        order = order_at(middle)
        if order == before:
            left = middle
        else:
            right, after = middle, order
    return left, right, after


def distinct(points: list[Real]) -> list[Real]:
    kept: list[Real] = []
    for point in sorted(points):
        if not kept or reals.compare(point, kept[-1]):
            kept.append(point)
    return kept
