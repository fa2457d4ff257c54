"""Reruns the graph of terms along one input, and finds where a result breaks off or jumps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from safetycase.calc.graph import terms
from safetycase.calc.graph.sampling import stream
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Undefined

Point: TypeAlias = tuple[float, float]
Stroke: TypeAlias = list[Point]  # an unbroken piece of a curve

_PARTS = 8  # into which the space between two points is cut, to look for a jump
_ROUNDS = 5
_MOST_JUMPS = 100
_CANCELLED = 1e-10  # a sum so much smaller than its parts has too few digits left
_MOST_EXACT_STEPS = 20_000


class Sweep:
    """Some results as functions of one term. Its methods raise what an operation raises."""

    def __init__(self, variable: Term, results: Sequence[Term]) -> None:
        self._variable, self._results = variable, results
        self._changing = terms.affected(terms.in_order(results), [variable])
        self._exact_left = _MOST_EXACT_STEPS // max(len(self._changing), 1)

    @property
    def moves(self) -> bool:
        return bool(self._changing) or self._variable in self._results

    @property
    def takes_whole_numbers(self) -> bool:
        guards = (guard for term in self._changing for guard in term.guards)
        own = terms.unnamed(self._variable)
        is_counted = any(g.bounds.whole and terms.unnamed(g.inner) is own for g in guards)
        return is_counted or bool(self.not_followed)

    @property
    def not_followed(self) -> str:
        """Why a result has no values between whole numbers, or none but the case's own."""
        reasons = (term.operation.not_followed for term in self._changing if term.operation)
        return next(filter(None, reasons), "")

    @property
    def samples_again(self) -> bool:
        """In floats, such a term takes fewer samples than its value has, and would differ."""
        return any(term.operation and term.operation.taken_of for term in self._changing)

    def at(self, xs: Any) -> Any:
        """A row for each result, with NaN where it has no value."""
        np, values = terms.numpy(), {self._variable: xs}
        lost = np.zeros(xs.shape, dtype=bool)
        with np.errstate(all="ignore"):
            for term, found in stream(self._changing, {self._variable: xs}):
                values[term] = found
                if term.operation is terms.ADD:
                    part = next(values[each] for each in term.operands if each in values)
                    lost |= np.abs(found) < _CANCELLED * np.abs(part)
        rows = np.array([self._row(values, term) * np.ones(xs.shape) for term in self._results])
        rows[~np.isfinite(rows)] = np.nan
        self._mend(rows, xs, np.flatnonzero(lost))
        return rows

    def _row(self, values: dict[Term, Any], term: Term) -> Any:
        found = values[term] if term in values else terms.as_float(term.value)
        for guard in term.guards if term is self._variable else ():
            found = terms.numpy().where(guard.admit(found), found, math.nan)
        return found

    def _mend(self, rows: Any, xs: Any, lost: Any) -> None:
        """Exact arithmetic where floats have lost the digits, and no value if that takes long."""
        if not lost.size or all(
            terms.numpy().allclose(rows[:, i], self._exactly(xs[i]), rtol=1e-4, atol=0)
            for i in {lost[0], lost[lost.size // 2], lost[-1]}
        ):
            return
        for index in lost:
            rows[:, index] = self._exactly(xs[index])

    def _exactly(self, x: float) -> list[float]:
        self._exact_left -= 1
        none = [math.nan] * len(self._results)
        if self._exact_left < 0:
            return none
        try:
            values = terms.rerun(self._changing, {self._variable: reals.real(float(x))})
        except Undefined:
            return none
        guards = (g for term in self._changing for g in term.guards if g.inner in values)
        if not all(guard.admit(float(values[guard.inner])) for guard in guards):
            return none
        found: list[Any] = [values.get(term, term.value) for term in self._results]
        return [float(value) for value in found]

    def dots(self, xs: Sequence[float]) -> list[list[Stroke]]:
        """Where nothing is known of what lies between."""
        rows = (
            zip(*map(self._exactly, xs), strict=True)
            if self.samples_again
            else self.at(terms.numpy().array(xs, dtype=float)).tolist()
        )
        return [[[(x, y)] for x, y in zip(xs, row, strict=True) if y == y] for row in rows]

    def strokes(self, xs: Sequence[float]) -> list[list[Stroke]]:
        """For each result. The points are `xs`, and those on both sides of each break."""
        np = terms.numpy()
        fine = _cut(np.array(xs[:-1]), np.array(xs[1:]))
        rows = self.at(fine.ravel()).reshape(-1, *fine.shape)
        found = []
        for number, row in enumerate(rows):
            points = [*zip(xs, [*row[:, 0].tolist(), float(row[-1, -1])], strict=True)]
            for before, after in self._breaks(number, fine, row):
                points += [before, ((before[0] + after[0]) / 2, math.nan), after]
            found.append(_split(sorted(points, key=lambda point: point[0])))
        return found

    def _breaks(self, number: int, xs: Any, ys: Any) -> list[tuple[Point, Point]]:
        """A step that stands out is a jump if it does not shrink as one looks closer."""
        np = terms.numpy()
        if (ys == ys.flat[0]).all():  # one side of most checks does not move
            return []
        steps = _steps(ys)
        usual = np.sort(steps, axis=1)[:, _PARTS // 2 - 1, None]
        stands_out = np.isinf(steps) | (steps > 2 * usual + 1e-9 * np.abs(ys[:, 1:]))
        row, part = (each[:_MOST_JUMPS] for each in np.nonzero(stands_out))
        size = steps[row, part]
        for _ in range(_ROUNDS):
            if not row.size:
                break
            xs = _cut(xs[row, part], xs[row, part + 1])
            ys = self.at(xs.ravel())[number].reshape(xs.shape)
            steps = _steps(ys)
            row = np.flatnonzero(steps.max(axis=1) >= size / 2)
            part, size = steps.argmax(axis=1)[row], steps.max(axis=1)[row]
        return [
            ((float(xs[r, p]), float(ys[r, p])), (float(xs[r, p + 1]), float(ys[r, p + 1])))
            for r, p in zip(row, part, strict=True)
        ]


def _cut(lows: Any, highs: Any) -> Any:
    return terms.numpy().linspace(lows, highs, _PARTS + 1, axis=1)


def _steps(ys: Any) -> Any:
    """How far each point lies from the next; without end where only one of them has a value."""
    np = terms.numpy()
    missing = np.isnan(ys)
    with np.errstate(all="ignore"):
        steps = np.where(missing[:, 1:] | missing[:, :-1], 0, np.abs(np.diff(ys, axis=1)))
    return np.where(missing[:, 1:] != missing[:, :-1], np.inf, steps)


def _split(points: Sequence[Point]) -> list[Stroke]:
    strokes: list[Stroke] = [[]]
    for point in points:
        if math.isnan(point[1]):
            strokes.append([])
        else:
            strokes[-1].append(point)
    return [stroke for stroke in strokes if stroke]
