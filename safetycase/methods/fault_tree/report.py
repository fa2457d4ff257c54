"""All that the page of a fault tree shows. What cannot be had is left out, with the reason."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from time import monotonic
from typing import TypeVar

from safetycase.calc.derivation.steps import Derivation
from safetycase.calc.evaluation.display import Display
from safetycase.calc.evaluation.lookups import Lookup
from safetycase.calc.evaluation.results import Results
from safetycase.calc.numbers.figures import Figure, figure
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.numbers.units import PER_HOUR, PLAIN, Unit
from safetycase.findings import Refusal
from safetycase.long_work import show_progress
from safetycase.methods.base.given import from_float
from safetycase.methods.fault_tree.depletion import LASTING, can_be_used_up
from safetycase.methods.fault_tree.laws import (
    State,
    cautious_state_of,
    course_of,
    split_laws,
    state_of,
)
from safetycase.methods.fault_tree.results import CutSets, GateValue, Importance
from safetycase.methods.fault_tree.saturation import MOST_PROBABLE
from safetycase.methods.fault_tree.steps import gate_by_gate, goes_gate_by_gate
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.model.logic import Momentary, Numbers, Tested
from safetycase.words import counted, say

R = TypeVar("R")

MOST_DRAWN_GATES = 1000
MOST_LISTED = 20


class Report:
    """Each part is worked out when it is first read."""

    def __init__(self, study: FaultTreeStudy, results: Results, display: Display) -> None:
        self.study, self.tree, self._results, self._display = study, study.tree, results, display
        self.left_out: dict[str, list[str]] = {}  # by reason
        self._limits = study.limits.for_a_page()
        self._analysis = study.analysis.within(self._limits)
        self.names = self.tree.below(self.tree.top)
        self.is_mean = bool(study.analysis.having(study.data, Tested))
        self.momentary = study.analysis.having(study.data, Momentary)

    @cached_property
    def _numbers(self) -> Numbers:
        return self.study.numbers(self._results)

    def _ask(self, what: str, question: Callable[[Numbers], R]) -> R | None:
        try:
            return question(self._numbers)
        except Refusal as refusal:
            self.left_out.setdefault(reason_of(refusal), []).append(what)
            return None

    def shown(self, number: float, unit: Unit = PLAIN, digits: int = 5) -> Figure:
        return figure(from_float(number), unit, thresholds=self._display.edges(unit), digits=digits)

    def _top(self, part: str, unit: Unit, question: Callable[[Numbers], float]) -> Figure | None:
        """The case's own value where it has one, so that a name has one figure everywhere."""
        if own := self._display.named(self.study.name(part)):
            return own
        found = self._ask(say("the rate") if part == "rate" else say("the probability"), question)
        return None if found is None else self.shown(found, unit)

    @cached_property
    def probability(self) -> Figure | None:
        return self._top("probability", PLAIN, self._analysis.probability)

    @cached_property
    def _lasting(self) -> Figure | None:
        if not self.momentary:
            return self.probability
        return self._top(LASTING, PLAIN, self._analysis.lasting_probability)

    @cached_property
    def rate(self) -> Figure | None:
        return self._top("rate", PER_HOUR, self._analysis.rate)

    @cached_property
    def cautious_rate(self) -> Figure | None:
        if self.is_mean or not self.rate:
            return None
        found = self._ask(say("the cautious rate"), self._analysis.cautious_rate)
        return None if found is None else self.shown(min(found, 1e300), PER_HOUR)

    @cached_property
    def differing_bands(self) -> tuple[str, str] | None:
        """The SIL bands of the exact and of the cautious rate, if they are not the same."""
        lookup = self._results.functions["sil"]
        if not (self.rate and self.cautious_rate and isinstance(lookup, Lookup)):
            return None
        table = lookup.table
        try:
            exact, cautious = (
                table.bands[table.index_of(each.value * each.unit.size / table.unit.size)].label
                for each in (self.rate, self.cautious_rate)
            )
        except Undefined:
            return None
        return None if exact == cautious else (exact, cautious)

    @cached_property
    def standing(self) -> Figure | None:
        """The probability of the ways to the top that the rate leaves out, if there are any."""
        question = self._analysis.standing_probability
        found = (
            self._ask(say("the test for cut sets without a rate"), question) if self.rate else None
        )
        return self.shown(found) if found else None

    @cached_property
    def understated(self) -> str:
        """Why the rate is no measure of safety. The page shows it even where nothing uses it."""
        if not (self.rate and self._lasting):
            return ""
        if self._lasting.value > MOST_PROBABLE:
            return say(
                "The top event is too likely to be there already, and cannot occur again then."
            )
        if self.study.is_at_one_instant:
            return say("It takes periodically tested events at one instant.")
        if self.study.hides_depletion(self._results):
            full = self._ask(say("the test for used-up events"), self._undepleted_rate)
            if full and full > 2 * self.rate.value:
                shown = self.shown(full, PER_HOUR)
                return say(
                    "What has failed cannot fail again. With each event new it is {shown}.",
                    shown=shown,
                )
        return ""

    def _undepleted_rate(self, numbers: Numbers) -> float:
        laws, states = split_laws(self.tree, numbers, self._analysis.events), {}
        for variable, name in self._analysis.variables.items():
            state = states[variable] = course_of(laws[name])
            if can_be_used_up(laws[name]):
                states[variable] = state._replace(intensity=cautious_state_of(laws[name]).intensity)
        return float(self._analysis.from_states(states, rate=True))

    @cached_property
    def cut_sets(self) -> CutSets | None:
        return self._ask(
            say("the cut sets"),
            lambda numbers: self._analysis.cut_sets(
                numbers, MOST_LISTED, "rate" if self.rate else "probability"
            ),
        )

    @cached_property
    def sum_of_listed(self) -> tuple[Figure, Figure]:
        """Of the probabilities, and of the rates, of the cut sets that are listed."""
        listed = self.cut_sets.largest if self.cut_sets else ()
        rate = self.shown(sum(each.rate for each in listed), PER_HOUR)
        return self.shown(sum(each.probability for each in listed)), rate

    @cached_property
    def importance(self) -> list[tuple[str, Importance]]:
        """The most critical first."""
        if self.momentary:
            return []
        found = self._ask(say("the importance"), self._analysis.importance) or {}
        return sorted(found.items(), key=lambda each: -(each[1].criticality or 0))

    @cached_property
    def shares_of_rate(self) -> list[tuple[str, float]]:
        """In place of `importance`, where the top has no probability."""
        if not (self.momentary and self.rate):
            return []
        found = self._ask(say("the importance"), self._analysis.shares_of_rate) or {}
        return sorted(found.items(), key=lambda each: -each[1])

    @cached_property
    def states(self) -> dict[str, State]:
        """Of a group's member its own part, and of a group the common part."""
        events = self._analysis.events
        laws = (
            self._ask(say("the events' values"), lambda n: split_laws(self.tree, n, events)) or {}
        )
        return {name: state_of(law) for name, law in laws.items()}

    @cached_property
    def steps(self) -> dict[str, Derivation]:
        if self.is_mean or not (self.probability and goes_gate_by_gate(self._analysis)):
            return {}
        terms, with_rate = self.study.terms(self._results), bool(self.rate)
        found = self._ask(
            say("the steps"), lambda _: gate_by_gate(self.tree, terms, self._results, with_rate)
        )
        return found or {}

    @cached_property
    def is_drawn(self) -> bool:
        gates = sum(name in self.tree.gates for name in self.names)
        if gates > MOST_DRAWN_GATES:
            reason = say(
                "the tree has {gates:,} gates, and at most {most:,} are drawn",
                gates=gates,
                most=MOST_DRAWN_GATES,
            )
            self.left_out[reason] = [say("the diagram")]
        return gates <= MOST_DRAWN_GATES

    @cached_property
    def gate_values(self) -> dict[str, GateValue]:
        """Of all under the top, as far as time allows."""
        found: dict[str, GateValue] = {}
        wanted = [n for n in self.names if n not in self.tree.houses and n != self.tree.top]
        wanted.sort(key=lambda name: name in self.tree.gates)

        def work(numbers: Numbers) -> None:
            started = monotonic()
            for name in wanted:
                if monotonic() - started > 3 * self._limits.seconds:
                    reason = say("they take too long (raise 'time' under the tree's 'limits')")
                    self.left_out[reason] = [
                        counted(
                            "the values of {count} gates",
                            "the values of {count} gates",
                            len(wanted) - len(found),
                        )
                    ]
                    return
                if monotonic() - started > 1:
                    show_progress(f"{self.tree.name}: drawing", len(found), len(wanted))
                found[name] = self._analysis.gate_value(numbers, name)

        self._ask(say("the values of some gates"), work)
        return found


def reason_of(refusal: Refusal) -> str:
    finding = refusal.finding
    if finding.code not in ("tree-node-limit", "tree-time-limit"):
        return finding.message
    return say(
        "{reason} (a page has a ninth of the tree's 'limits', which can be raised)",
        reason=finding.message,
    )
