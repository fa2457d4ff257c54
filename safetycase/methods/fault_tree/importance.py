"""How much each event matters to the top probability."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from safetycase.methods.fault_tree.diagram import Diagram
from safetycase.methods.fault_tree.evaluation import CANCELLED, Evaluation
from safetycase.methods.fault_tree.laws import Course, State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.methods.fault_tree.means import instants, over_time
from safetycase.methods.fault_tree.results import Importance


def importances(
    diagrams: dict[int, Diagram], courses: Mapping[int, Course], budget: Budget, order: int
) -> dict[int, Importance]:
    """With tested events, each probability in them is a mean over time."""
    size, top = sum(map(len, diagrams.values())), 0.0
    sums = {event: np.zeros(5) for event in courses}
    for _, rows, weights in instants(courses, size, budget, order):
        evaluation = Evaluation(diagrams, rows, budget)
        top += float(evaluation.top @ weights)
        factors = evaluation.birnbaum()
        for event, state in rows.items():
            factor = factors.get(event, 0) * weights
            sums[event] += state.probability @ weights, factor.sum(), *(s @ factor for s in state)

    def top_with(event: int, probability: float, estimate: float) -> float:
        if estimate >= CANCELLED * top:
            return estimate
        fixed = {**courses, event: State(probability, 1 - probability, 0)}
        return float(
            over_time(fixed, size, lambda r: Evaluation(diagrams, r, budget).top, budget, order)
        )

    found = {}
    for event, means in sums.items():
        probability, birnbaum, with_it, without_it, rate = map(float, means)
        found[event] = Importance(
            probability,
            birnbaum,
            _ratio(with_it, top),
            _ratio(top_with(event, 1, top + without_it), top),
            _ratio(top, top_with(event, 0, top - with_it)),
            rate,
        )
    return found


def _ratio(dividend: float, divisor: float) -> float | None:
    if divisor:
        return dividend / divisor
    return math.copysign(math.inf, dividend) if dividend else None
