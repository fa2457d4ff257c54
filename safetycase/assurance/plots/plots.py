"""A plot: curves from the graph of the results, and marks from margins and rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.margins.ranges import Claim, End, range_of
from safetycase.assurance.plots.axes import Axis, around
from safetycase.calc.graph.curves import Stroke, Sweep
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import Condition, TooHard, one_work_limit
from safetycase.findings import Refusal
from safetycase.words import say

_MOST_LIMITS = 6


class NoPlot(Exception):
    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Named(NamedTuple):
    name: str
    quantity: Quantity


@dataclass(frozen=True)
class Subject:
    """What is to be drawn. All results are in one unit."""

    x: Named
    results: Sequence[Named]
    range: tuple[float, float] | None = None
    rule: str = ""  # the only one whose limits are marked


class Curve(NamedTuple):
    name: str
    own: float | None  # in the case
    strokes: list[Stroke]


class RuleLimit(NamedTuple):
    rule: str
    end: End


@dataclass(frozen=True)
class Plot:
    x: Named
    across: Axis
    up: Axis
    curves: list[Curve]
    limits: list[RuleLimit]
    margin: Margin | None
    is_discrete: bool


def conditions_on(quantity: Quantity, evaluated: EvaluatedCase) -> Iterator[Claim]:
    """The rows of the rules' conditions that limit it."""
    allowed = evaluated.allowed
    variable = allowed.expressions.variables.get(quantity.term)
    for limit in allowed.limits_on(variable) if variable else ():
        if limit.check:
            condition = Condition(limit.written[0], limit.check.relation.sign, limit.written[1])
            verdict = evaluated.results.verdicts[limit.check]
            row = next(n for n, r in enumerate(verdict.rows) if r.left.term is condition.left)
            if quantity.term in condition.order:
                yield Claim(verdict, row, condition)


def _limits(subject: Subject, evaluated: EvaluatedCase) -> Iterator[RuleLimit]:
    term = subject.x.quantity.term
    for claim in conditions_on(subject.x.quantity, evaluated):
        if subject.rule in ("", rule := claim.verdict.check.item):
            with suppress(TooHard, Undefined):
                found = range_of(claim, term, None, term in evaluated.margins.signed)
                yield from (RuleLimit(rule, end) for end in (found.ends if found else ()))


def plot_of(subject: Subject, evaluated: EvaluatedCase) -> Plot:
    """Raises `NoPlot`."""
    name, quantity = subject.x
    has_value = quantity.value is not None
    margin = evaluated.margins.of_quantity(name, quantity) if has_value else None
    limits = list(_limits(subject, evaluated))[:_MOST_LIMITS]
    ends = [*(limit.end for limit in limits), *(margin.range.ends if margin else ())]
    marks = [float(end.value) for end in ends] + ([float(quantity.value)] if has_value else [])
    across = (
        Axis(*subject.range, quantity.unit)
        if subject.range
        else _chosen(marks, quantity, quantity.term in evaluated.margins.signed)
    )
    sweep = Sweep(quantity.term, [each.quantity.term for each in subject.results])
    xs, is_discrete = across.grid(marks), sweep.takes_whole_numbers or sweep.samples_again
    if sweep.samples_again:
        xs = xs[::3]
    if sweep.takes_whole_numbers:
        size = float(quantity.unit.size)
        whole = sorted({round(x * size) / size for x in xs})
        xs = [x for x in whole if across.low <= x <= across.high]
    try:
        with one_work_limit():
            strokes = sweep.dots(xs) if is_discrete else sweep.strokes(xs)
    except Refusal as refusal:
        raise NoPlot(refusal.finding.message) from None
    except Undefined as problem:
        raise NoPlot(problem.message) from None
    except TooHard:
        raise NoPlot(say("it takes too many steps")) from None
    if sweep.not_followed and any(len(own) < 2 for own in strokes):
        raise NoPlot(sweep.not_followed)
    curves = [
        Curve(label, None if result.value is None else float(result.value), own)
        for (label, result), own in zip(subject.results, strokes, strict=True)
    ]
    # The points beside a pole would flatten all else.
    on_grid = set(xs)
    heights = [y for own in strokes for stroke in own for x, y in stroke if x in on_grid]
    if not heights:
        raise NoPlot(say("no result has a value in this range"))
    up = around(heights, subject.results[0].quantity.unit, 0.06)
    return Plot(subject.x, across, up, curves, limits, margin, is_discrete)


def _chosen(marks: Sequence[float], quantity: Quantity, signed: bool) -> Axis:
    axis = around(marks, quantity.unit, 0.5, signed or min(marks) < 0)
    whole = 1 / float(quantity.unit.size)
    is_share = not quantity.unit.dimension and 0 < max(marks) < whole
    return replace(axis, high=min(axis.high, whole)) if is_share else axis
