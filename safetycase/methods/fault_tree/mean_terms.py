"""The mean over time of the top probability or rate, as one term."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.findings import Refusal
from safetycase.methods.base.given import from_float
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.laws import MOST_EXPOSURE, Course, Renewed, State
from safetycase.methods.fault_tree.limits import Limits
from safetycase.methods.fault_tree.runs import STEPS_PER_SECOND, TooManyRuns
from safetycase.words import say

_ROUNDING = 1e-12


def mean_term(
    analysis: Analysis, courses: Mapping[int, Course], limits: Limits, rate: bool
) -> Term:
    """`courses` holds terms."""
    analysis.diagrams()  # within the limit of time, which reruns do not have
    operands = [c.exposure if isinstance(c, Renewed) else c.probability for c in courses.values()]
    operands += [course.intensity for course in courses.values()] if rate else []
    intervals = [course.interval for course in courses.values() if isinstance(course, Renewed)]
    runs = _Runs(analysis, courses, limits, rate)

    @cache
    def steady(*given: Real) -> Operation:
        fixed, rising = [float(each) for each in given], (1,) * len(operands)
        if not analysis.is_coherent:
            return runs.operation(fixed)
        if not rate:
            return replace(runs.operation(fixed), slopes=rising)
        ceiling = replace(runs.operation(fixed, by_cut_sets=True), slopes=rising)
        return replace(runs.operation(fixed), ceiling=ceiling)

    # A product of rising functions has its largest mean when all rise together (Lorentz, 1953).
    in_step = runs.operation([1.0] * len(intervals), by_cut_sets=True)
    ceiling = replace(in_step, slopes=(1,) * (len(operands) + len(intervals)))
    operation = replace(
        runs.operation(None),
        ceiling=ceiling if analysis.is_coherent else None,
        ratios=terms.Ratios(len(intervals), steady),
    )
    return terms.apply(operation, *operands, *intervals)


class _Runs:
    """Takes each probability or λT, for a rate then each intensity, and last the intervals."""

    def __init__(
        self, analysis: Analysis, courses: Mapping[int, Course], limits: Limits, rate: bool
    ) -> None:
        self._analysis = analysis.within(replace(limits, seconds=math.inf))
        self._courses, self._rate = courses, rate
        self._most_steps = limits.seconds * STEPS_PER_SECOND

    def operation(self, intervals: Sequence[float] | None, by_cut_sets: bool = False) -> Operation:
        def numeric(*operands: Any) -> Any:
            count = len(self._courses) * (1 + self._rate)
            return self._run(operands[:count], intervals or operands[count:], by_cut_sets)

        def exact(*operands: Real) -> Real:
            try:
                found = numeric(*map(float, operands))
            except Refusal as refusal:
                finding = refusal.finding
                raise Undefined(finding.code, finding.message, finding.hint) from None
            if not math.isfinite(found):
                message = say(
                    "an event's probability lies outside 0 to 1, or its rate times its test "
                    "interval outside 0 to {most}",
                    most=MOST_EXPOSURE,
                )
                raise Undefined("out-of-domain", message)
            return from_float(found)

        return Operation("mean over time", exact, numeric, never_negative=True)

    def _run(self, operands: Sequence[Any], intervals: Sequence[Any], by_cut_sets: bool) -> Any:
        np, count, times = terms.numpy(), len(self._courses), iter(intervals)
        courses: dict[int, Course] = {}
        sound = True
        for index, (variable, course) in enumerate(self._courses.items()):
            given, intensity = operands[index], operands[count + index] if self._rate else 0.0
            most = MOST_EXPOSURE if isinstance(course, Renewed) else 1
            sound = sound & (given >= -_ROUNDING) & (given <= most + _ROUNDING)
            given = np.clip(given, 0, most + isinstance(course, Renewed))
            if isinstance(course, Renewed):
                moved = {"exposure": given, "intensity": intensity, "interval": next(times)}
                courses[variable] = course._replace(**moved)
            else:
                courses[variable] = State(given, 1 - given, intensity)
        try:
            found = self._analysis.mean(courses, self._rate, by_cut_sets, self._most_steps)
        except Refusal as refusal:
            raise TooManyRuns(refusal) from None
        return np.where(sound, found, math.nan)[()]
