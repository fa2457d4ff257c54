"""How far the case shows a hazard to be dealt with, and the room beneath its THR."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from safetycase.assurance.arguments.soundness import Soundness
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure, Side, figure
from safetycase.calc.numbers.reals import ONE, Real
from safetycase.methods.argument.nodes import Reason, State
from safetycase.model.items import Hazard, Measure
from safetycase.words import say

_DIGITS = 3


class Outcome(Enum):
    FAILS = auto()
    OPEN = auto()
    NOT_SHOWN = auto()  # the authors have settled it, and something speaks against that
    ASSERTED = auto()  # nothing speaks against it, and no figures speak for it
    SHOWN = auto()


class Answer(NamedTuple):
    outcome: Outcome
    objections: list[str]  # clauses, the gravest first


def rate_against_thr(hazard: str, evaluated: EvaluatedCase) -> Comparison | None:
    for verdict in evaluated.traces.checks_of.get(hazard, ()):
        if verdict.check.code == "rate-exceeds-thr" and len(verdict.rows) == 1:
            return verdict.rows[0]
    return None


def room_between(rate: Quantity, thr: Quantity) -> Real | None:
    """The factor by which the rate may grow; None where one of them is zero."""
    if reals.sign(rate.value) <= 0 or reals.sign(thr.value) <= 0:
        return None
    return thr.value * thr.unit.size / (rate.value * rate.unit.size)


def room_shown(room: Real) -> Figure:
    """Never more than there is, and never 1 unless it is."""
    return figure(room, side=Side.DOWN, thresholds=[ONE], digits=_DIGITS)


def worst_figures(hazard: str, evaluated: EvaluatedCase) -> list[Quantity | None]:
    """The highest rate and the lowest THR that the rules allow; empty if they move neither."""
    names, worst = (f"{hazard}.rate", f"{hazard}.thr"), evaluated.worst
    if not any(name in worst for name in names):
        return []
    found = (worst.quantity(n) if n in worst else evaluated.results.get(n) for n in names)
    return [each if isinstance(each, Quantity) else None for each in found]


class Acceptance:
    """At least as strict as an argument's solution that shows the hazard."""

    def __init__(
        self, evaluated: EvaluatedCase, suspect: Collection[str] = (), is_doubted: bool = False
    ) -> None:
        """A release `is_doubted` where this version of the tool objects to it."""
        self._evaluated, self._suspect, self._is_doubted = evaluated, suspect, is_doubted
        self._items, self._traces = evaluated.case.items, evaluated.traces

    @cached_property
    def _soundness(self) -> Soundness:
        return Soundness(self._evaluated, self._suspect)

    def of(self, hazard: Hazard) -> Answer:
        reasons = [each for each in self._reasons(hazard) if each.state is not State.SUPPORTED]
        reasons.sort(key=lambda reason: reason.state)
        objections = list(dict.fromkeys(reason.words for reason in reasons))
        if reasons and reasons[0].state is State.FAILS:
            return Answer(Outcome.FAILS, objections)
        if hazard.status == "open":
            return Answer(Outcome.OPEN, objections)
        if reasons:
            return Answer(Outcome.NOT_SHOWN, objections)
        row = rate_against_thr(hazard.id, self._evaluated)
        is_shown = row is not None and row.holds and hazard.status in ("controlled", "closed")
        return Answer(Outcome.SHOWN if is_shown else Outcome.ASSERTED, [])

    def _reasons(self, hazard: Hazard) -> Iterator[Reason]:
        if hazard.status == "open":
            yield from self._own_reasons(hazard)
            return
        yield self._soundness.of(hazard.id, may_be_void=True)
        if self._is_doubted:
            yield Reason(State.OPEN, say("this version of the tool objects to the release"))
        for key in (hazard.id, *self._traces.descendants(hazard.id)):
            if isinstance(each := self._items[key], Hazard):
                yield from self._own_reasons(each)
                yield from self._parts_above_thr(each)

    def _parts_above_thr(self, whole: Hazard) -> Iterator[Reason]:
        """A part is no more frequent than the whole, unless a calculation says how it can be."""
        parts = self._traces.descendants(whole.id)
        if not parts or whole.status in ("transferred", "cancelled"):
            return
        results, limit = self._evaluated.results, f"{whole.id}.thr"
        thr = results.get(limit)
        for part in parts:
            rate = results.get(f"{part}.rate")
            if (
                isinstance(thr, Quantity)
                and isinstance(rate, Quantity)
                and self._items[part].written("status") != "cancelled"
                and rate.unit.dimension == thr.unit.dimension
                and reals.compare(rate.to(thr.unit).value, thr.value) > 0
                and not self._follows_from(f"{whole.id}.rate", f"{part}.rate")
                and not self._follows_from(f"{part}.thr", limit)
            ):
                words = say(
                    "the rate of {part} exceeds the THR of {whole}, of which it is part",
                    part=part,
                    whole=whole.id,
                )
                yield Reason(State.OPEN, words)

    def _follows_from(self, name: str, other: str) -> bool:
        """Whether it rests on every input of the other, as two gates of one tree may."""
        named, below = self._evaluated.results.named, self._traces.below
        inputs = {each for each in below([other]) if each not in named or not named[each].uses}
        return bool(inputs) and inputs <= set(below([name]))

    def _own_reasons(self, hazard: Hazard) -> Iterator[Reason]:
        """Also what is no gap, such as an unproved rule that its authors accept."""
        evaluated, key = self._evaluated, hazard.id
        if (row := rate_against_thr(key, evaluated)) and not row.holds:
            yield Reason(State.FAILS, say("the rate of {hazard} exceeds its THR", hazard=key))
        if hazard.status in ("transferred", "cancelled"):
            return
        for rule in self._traces.linked(key, "rules"):
            protection = evaluated.proofs[rule].protection
            if protection == "fails":
                yield Reason(State.FAILS, say("{rule} does not protect the checks", rule=rule))
            elif protection == "unproved":
                yield Reason(State.OPEN, say("{rule} is not proved", rule=rule))
        for name in self._traces.linked(key, "measures"):
            if isinstance(measure := self._items[name], Measure) and measure.is_awaited:
                words = say("{measure} is not known to be implemented", measure=name)
                yield Reason(State.OPEN, words)
        for requirement in evaluated.verification.of(key):
            if evaluated.verification.state(requirement) == "failed":
                yield Reason(State.FAILS, say("{item} failed", item=requirement))
        yield from self._borrowed(key)

    def _borrowed(self, hazard: str) -> Iterator[Reason]:
        evaluated = self._evaluated
        if not evaluated.inherited:
            return
        owners = {name.partition(":")[0] for name in self._traces.rests_on(hazard) if ":" in name}
        lenders = {evaluated.related[each].case.id for each in owners if each in evaluated.related}
        # A case that is reached in two ways is listed under one of them only.
        waiting = [evaluated.related[each] for each in lenders]
        for lender in waiting:
            waiting += [other for _, other in lender.relations() if other not in waiting]
        reached = {each.case.id for each in waiting}
        for inherited in (each for each in evaluated.inherited if each.case in reached):
            words = say("it takes values from {case}, where points are open", case=inherited.case)
            yield Reason(State.OPEN, words)
