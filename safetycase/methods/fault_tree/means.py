"""Means over time, of whatever follows from the states of all events at one moment."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from safetycase.methods.fault_tree.diagram import Indices, Values
from safetycase.methods.fault_tree.evaluation import CELLS, over_samples
from safetycase.methods.fault_tree.laws import MOST_EXPOSURE, Course, Renewed, State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.methods.fault_tree.schedules import Cycle, TooManyMoments, moments, ratios_of
from safetycase.model.logic import Number
from safetycase.words import say

# Intervals in the ratio p/q add about 1/(3pq) to a mean. Beyond these products they count as
# unrelated: the first is for one value, the second for samples.
_MOST_RELATED, _MOST_RELATED_IN_SAMPLES = 1e11, 1e7

Rows = dict[int, State]


def over_time(
    courses: Mapping[int, Course],
    size: int,
    work: Callable[[Rows], Values],
    budget: Budget,
    order: int,
    depletes: bool = True,
) -> Number:
    """As `over_samples`, and the mean over time where an event is tested.

    No cut set has more events than `order`.
    A sample that is out of reach gives NaN. Unless it `depletes`, a tested event keeps w = λ.
    """
    steady = {event: state for event, state in courses.items() if isinstance(state, State)}
    if len(steady) == len(courses):
        return over_samples(steady, size, work)
    shape = np.broadcast_shapes(*(np.shape(n) for course in courses.values() for n in course))
    found = np.full(shape or 1, np.nan)
    for samples, rows, weights in instants(courses, size, budget, order, depletes):
        distinct, starts = np.unique(samples, return_index=True)
        parts = np.add.reduceat(work(rows) * weights, starts)
        found[distinct] = np.nan_to_num(found[distinct]) + parts
    return found if shape else float(found[0])


def instants(
    courses: Mapping[int, Course], size: int, budget: Budget, order: int, depletes: bool = True
) -> Iterator[tuple[Indices, Rows, Values]]:
    """The states at some moments, with the sample that each belongs to and its weight."""
    shape = np.broadcast_shapes(*(np.shape(n) for course in courses.values() for n in course))

    def spread(number: Number) -> Values:
        return np.broadcast_to(np.asarray(number, float), shape or 1)

    arrays = {event: type(each)(*map(spread, each)) for event, each in courses.items()}
    tested = {event: each for event, each in arrays.items() if isinstance(each, Renewed)}
    together: dict[tuple[bytes, float], list[int]] = {}
    for event, law in tested.items():
        together.setdefault((law.interval.tobytes(), float(law.lead[0])), []).append(event)
    cycle_of = {event: n for n, events in enumerate(together.values()) for event in events}
    groups = [[tested[event] for event in events] for events in together.values()]
    for chosen, cycles, ratios in _alike(groups, shape[0] if shape else 1):
        try:
            phases, weights, private = (
                moments(cycles, ratios, order) if cycles else (None, np.ones(1), {})
            )
        except TooManyMoments:
            if shape:
                continue
            raise budget.too_many_moments() from None
        count, step = len(chosen) * len(weights), max(CELLS // (size + len(courses)), 1)
        budget.spend(count * size, len(weights) * (shape[0] if shape else 1))
        for start in range(0, count, step):
            budget.tick(say("averaging over time"), start, count)
            which, moment = np.divmod(np.arange(start, min(start + step, count)), len(weights))
            samples, rows = chosen[which], {}
            for event, each in arrays.items():
                if isinstance(each, State):
                    rows[event] = State(*(numbers[samples] for numbers in each))
                elif phases is not None:
                    cycle = cycle_of[event]
                    own = private.get(cycle)
                    rows[event] = _at(each, samples, phases[cycle, moment], own, depletes)
            yield samples, rows, weights[moment]


def _alike(
    groups: list[list[Renewed]], count: int
) -> Iterator[tuple[Indices, tuple[Cycle, ...], tuple[int, ...]]]:
    """The samples that can share their moments."""
    within = np.ones(count, bool)
    for each in (each for group in groups for each in group):
        within &= (each.exposure >= 0) & (each.exposure <= MOST_EXPOSURE) & (each.interval >= 0)
    samples = np.flatnonzero(within)
    exposures = (sum(each.exposure[samples] for each in group) for group in groups)
    sizes = [np.ceil(np.log2(np.maximum(each, 1e-3)) / 2) for each in exposures]
    most = _MOST_RELATED if count == 1 else _MOST_RELATED_IN_SAMPLES
    keys = [*sizes, *ratios_of([group[0].interval[samples] for group in groups], most)]
    kinds: Any = np.zeros(len(samples), int)
    for key in (key for key in keys if (key != key[:1]).any()):
        values, index = np.unique(key, return_inverse=True)
        kinds = np.unique(kinds * len(values) + index, return_inverse=True)[1]
    for kind in np.unique(kinds):
        chosen = np.flatnonzero(kinds == kind)
        own = [int(key[chosen[0]]) for key in keys]
        cycles = (
            Cycle(float(group[0].lead[0]), len(group), 4.0**size)
            for group, size in zip(groups, own, strict=False)
        )
        yield samples[chosen], tuple(cycles), tuple(own[len(groups) :])


def _at(
    event: Renewed,
    samples: Indices,
    phase: Values,
    private: tuple[Values, Values] | None,
    depletes: bool,
) -> State:
    exposure, share = event.exposure[samples], event.share[samples]
    failed, working = -np.expm1(-exposure * phase), np.exp(-exposure * phase)
    if private:
        distinct, index = np.unique(exposure, return_inverse=True)
        further = -np.outer(distinct, private[0])
        failed -= working * (np.expm1(further) @ private[1])[index]
        working *= (np.exp(further) @ private[1])[index]
    intensity = share * event.intensity[samples] * (working if depletes else 1)
    return State(share * failed, 1 - share + share * working, intensity)
