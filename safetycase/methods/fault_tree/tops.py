"""The top probability or rate as one term: exact for a small tree, in floats for a large one."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.methods.base.given import from_float
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.laws import Course, State
from safetycase.methods.fault_tree.limits import Budget, Limits
from safetycase.methods.fault_tree.lowering import top_of
from safetycase.methods.fault_tree.mean_terms import mean_term
from safetycase.methods.fault_tree.runs import STEPS_PER_SECOND, TooManyRuns
from safetycase.words import say

MOST_EXACT_NODES = 64
_MOST_PROVED_NODES = 2_000
_STEPS_PER_LAYER = 500


def top_term(analysis: Analysis, courses: Mapping[int, Course], limits: Limits, rate: bool) -> Term:
    """`courses` holds terms."""
    states = {event: state for event, state in courses.items() if isinstance(state, State)}
    if len(states) < len(courses):
        return mean_term(analysis, courses, limits, rate)
    diagrams = analysis.diagrams()
    nodes = sum(len(diagram) - 2 for diagram in diagrams.values())
    if nodes <= MOST_EXACT_NODES:
        return top_of(diagrams, states, rate)
    runs = _Runs(analysis, limits, rate)
    operands = [state.probability for state in states.values()]
    operands += [state.intensity for state in states.values()] if rate else []
    rising = (1,) * len(operands) if analysis.is_coherent and not rate else None
    exact = partial(top_of, diagrams, states, rate) if nodes <= _MOST_PROVED_NODES else None
    operation = terms.Operation(
        "tree", runs.once, runs.sampled, rising, never_negative=True, spelt_out=exact
    )
    return terms.apply(operation, *operands)


class _Runs:
    """Takes the probability of each variable and then, for a rate, the intensity of each."""

    def __init__(self, analysis: Analysis, limits: Limits, rate: bool) -> None:
        # A diagram that could be built can be evaluated; repeated work is counted here.
        self._analysis, self._rate = analysis.within(replace(limits, seconds=math.inf)), rate
        self._nodes = analysis.size()
        self._overhead = _STEPS_PER_LAYER * len(analysis.variables)
        self._steps_left = limits.seconds * STEPS_PER_SECOND

    def once(self, *operands: Real) -> Real:
        found = self._run([float(operand) for operand in operands], 1)
        if math.isnan(found):
            raise Undefined("out-of-domain", say("an event's probability lies outside 0 to 1"))
        return from_float(found)

    def sampled(self, *operands: Any) -> Any:
        samples = max(int(terms.numpy().size(operand)) for operand in operands)
        if samples * self._nodes > self._steps_left:
            raise TooManyRuns(Budget(self._analysis.tree, Limits(), None).too_many_runs(samples))
        return self._run(list(operands), samples)

    def _run(self, operands: list[Any], samples: int) -> Any:
        self._steps_left -= samples * self._nodes + self._overhead
        variables, sound = self._analysis.variables, True
        intensities = operands[len(variables) :] or [0.0] * len(variables)
        states = {}
        for variable, q, w in zip(variables, operands, intensities, strict=False):
            states[variable] = State(q, 1 - q, w)
            sound = sound & (q >= 0) & (q <= 1)
        found = self._analysis.from_states(states, self._rate)
        return terms.numpy().where(sound, found, math.nan)[()]
