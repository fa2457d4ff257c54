"""How much each event matters to the top probability."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from safetycase.methods.fault_tree.diagram import Diagram
from safetycase.methods.fault_tree.evaluation import CANCELLED, Evaluation
from safetycase.methods.fault_tree.laws import State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.methods.fault_tree.results import Importance


def importances(
    diagrams: dict[int, Diagram], states: Mapping[int, State], budget: Budget
) -> dict[int, Importance]:
    rows = {event: _rows(*state) for event, state in states.items()}
    evaluation = Evaluation(diagrams, rows, budget)
    top = float(evaluation.top[0])
    factors = evaluation.birnbaum()

    def top_with(event: int, probability: float, estimate: float) -> float:
        if estimate >= CANCELLED * top:
            return estimate
        fixed = _rows(probability, 1 - probability, 0)
        return float(Evaluation(diagrams, rows | {event: fixed}, budget).top[0])

    found = {}
    for event, state in states.items():
        probability, complement, intensity = map(float, state)
        birnbaum = float(factors[event][0]) if event in factors else 0.0
        found[event] = Importance(
            probability,
            birnbaum,
            _ratio(probability * birnbaum, top),
            _ratio(top_with(event, 1, top + complement * birnbaum), top),
            _ratio(top, top_with(event, 0, top - probability * birnbaum)),
            birnbaum * intensity,
        )
    return found


def _rows(*numbers: float) -> State:
    return State(*(np.array([float(number)]) for number in numbers))


def _ratio(dividend: float, divisor: float) -> float | None:
    if divisor:
        return dividend / divisor
    return math.copysign(math.inf, dividend) if dividend else None
