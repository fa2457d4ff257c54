"""A fault tree in a case: its data as names, and its results on demand."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.program import Program
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import figure
from safetycase.calc.numbers.units import HOURS, PER_HOUR, PLAIN
from safetycase.calc.syntax.tree import Name
from safetycase.findings import Finding, Refusal
from safetycase.long_work import show_progress
from safetycase.methods.base.builder import plain_ids
from safetycase.methods.base.calibration import AlreadyReported
from safetycase.methods.base.given import RATE, SHARE, TIME, Wanted, from_float, remark_of
from safetycase.methods.base.study import Study
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.depletion import (
    LASTING,
    STANDING,
    UNDEPLETED,
    can_be_used_up,
    has_cut_set_without_rate,
    has_lasting_cut_set,
    joint_laws,
    unspent_states,
)
from safetycase.methods.fault_tree.drift import slow_drifts
from safetycase.methods.fault_tree.laws import require_like_kinds, split_laws
from safetycase.methods.fault_tree.lowering import converted, states_of
from safetycase.methods.fault_tree.structure import logic_of, written_law
from safetycase.methods.fault_tree.tops import top_term
from safetycase.methods.fault_tree.tree_study import Solved, TreeStudy
from safetycase.methods.fault_tree.validation import validate
from safetycase.model.logic import (
    Computed,
    Constant,
    Exponential,
    FaultTree,
    Law,
    Momentary,
    Numbers,
    Tested,
)
from safetycase.model.text import Text
from safetycase.model.trees import FaultTreeEntry, Sourced
from safetycase.words import say

_WANTED = {
    "probability": SHARE,
    "rate": RATE,
    "down_time": TIME,
    "mission_time": TIME,
    "test_interval": TIME,
    "frequency": RATE,
}
_MOST_EVENTS_UNASKED = 40  # a written tree up to this size costs nothing, so it is always solved


class FaultTreeStudy(TreeStudy[FaultTreeEntry]):
    method = say("Fault tree")
    tree: FaultTree
    analysis: Analysis
    data: Numbers  # of a written tree its names, of an imported one floats
    inputs: dict[Name, Wanted]
    is_at_one_instant = False  # whether its rate swings with the tests of imported events

    def define(self) -> None:
        entry, self.inputs = self.entry, {}
        written = bool(entry.gates or entry.events or entry.common_causes)
        self.require_one_form(written, "'gates' and 'events'")
        if written and entry.periodic_tests == "instant":
            message = (
                f"the tests of '{self.id}' cannot be taken at one instant, since it has no 'file'"
            )
            raise Refusal("bad-value", message, self.place, "Remove 'periodic_tests'.")
        parts = (
            entry,
            *entry.gates.values(),
            *entry.events.values(),
            *entry.common_causes.values(),
        )
        self.link("assumptions", (each for part in parts for each in vars(part)["assumption"]))
        before = self.findings.error_count
        tree = self._written() if written else self._imported()
        if tree:
            self.findings.add(*(problems := validate(tree)))
        if (
            not tree
            or self.findings.error_count > before
            or any(p.severity == "error" for p in problems)
        ):
            raise AlreadyReported
        self.tree, self.analysis = tree, Analysis(tree, self.limits, show_progress)
        self._define_results(unasked=written and len(tree.events) <= _MOST_EVENTS_UNASKED)

    def _imported(self) -> FaultTree:
        tests = self.entry.periodic_tests
        model = self.read_model(tests == "mean" if tests else None)
        tree = model.fault_tree(self.id, self.entry.top)
        laws = {name: law for name, law in model.numbers.laws.items() if name in tree.events}
        self.data = Numbers(laws, model.numbers.betas)
        self.is_at_one_instant = any(
            finding.code == "open-psa-instant" for finding in model.findings
        ) and any(isinstance(law, Computed) for law in joint_laws(tree, self.data))
        return tree

    def _written(self) -> FaultTree | None:
        laws: dict[str, Law] = {}
        for name, event in self.entry.events.items():
            with self.findings.catching():
                if law := written_law(name, event, self.entry.mission_time):
                    fields: dict[str, Any] = {
                        f: self._input(name, f, text, _WANTED[f], event)
                        for f, text in vars(law).items()
                        if text is not None
                    }
                    laws[str(name)] = replace(law, **fields)
        betas = {
            str(name): self._input(name, "beta", group.beta, SHARE, group)
            for name, group in self.entry.common_causes.items()
        }
        self.data = Numbers(laws, betas)
        return logic_of(self.entry, self.findings)

    def _input(self, key: str, field: str, written: Text, wanted: Wanted, owner: Sourced) -> Name:
        remark = remark_of(field, key)
        name = self.given(f"{key}.{field}", written, remark, wanted.require, owner, wanted.bounds)
        self.inputs[name] = wanted
        return name

    def _define_results(self, unasked: bool) -> None:
        gates, inputs = self.entry.gates, tuple(self.inputs)
        is_momentary = bool(self.analysis.having(self.data, Momentary))
        under_top = set(self.tree.below(self.tree.top))
        claimed = (a for name, gate in gates.items() if name in under_top for a in gate.assumption)
        about = {
            "assumptions": plain_ids(dict.fromkeys([*self.entry.assumption, *claimed])),
            "source": self.entry.source or "",
        }
        for part, function in (
            ("probability", say("probability of {tree}", tree=self.id)),
            ("rate", say("rate of {tree}", tree=self.id)),
        ):
            is_rate = part == "rate"
            call = self.solved(function, inputs, partial(self._top, is_rate))
            wanted = unasked and not (self._lacks_rate() if is_rate else is_momentary)
            remark = (
                say("Rate of the top event of {study}", study=self.id)
                if is_rate
                else say("Probability of the top event of {study}", study=self.id)
            )
            if self.analysis.having(self.data, Tested):
                remark = (
                    say("Mean rate of the top event of {study} over time", study=self.id)
                    if is_rate
                    else say(
                        "Mean probability of the top event of {study} over time", study=self.id
                    )
                )
            self.add(part, call, remark, on_demand=not wanted, **about)
        call = self.solved(say("cut sets of {tree}", tree=self.id), (), self._count)
        self.add(
            "cut_sets",
            call,
            say("Number of minimal cut sets of {study}", study=self.id),
            on_demand=True,
        )
        if any(map(can_be_used_up, joint_laws(self.tree, self.data))):
            call = self.solved(
                say("undepleted rate of {tree}", tree=self.id), inputs, self._undepleted
            )
            remark = say(
                "Rate of {study} if events without repair kept their full rate λ", study=self.id
            )
            self.add(UNDEPLETED, call, remark, on_demand=True)
        if is_momentary and has_lasting_cut_set(self.tree, self.data):
            call = self.solved(
                say("lasting probability of {tree}", tree=self.id), inputs, self._lasting
            )
            remark = say(
                "Probability of the top event of {study} by events that last", study=self.id
            )
            self.add(LASTING, call, remark, on_demand=True, **about)
        if has_cut_set_without_rate(self.tree, self.data):
            call = self.solved(
                say("standing probability of {tree}", tree=self.id), inputs, self._standing
            )
            remark = say(
                "Probability of the top event of {study} by events without a rate alone",
                study=self.id,
            )
            self.add(STANDING, call, remark, on_demand=True)

    def hides_depletion(self, results: Results) -> bool:
        """Whether one event can keep the top probability small while another is used up.

        It cannot where all start together and last equally long.
        """
        if self.name(UNDEPLETED) not in results.program.definitions:
            return False
        laws = joint_laws(self.tree, self.data)
        times = {_time(law.mission_time, results) for law in laws if isinstance(law, Exponential)}
        return len(times) > 1 or not all(isinstance(law, Exponential) for law in laws)

    def _lacks_rate(self) -> bool:
        try:
            self.analysis.require_rate(self.data)
        except Refusal as refusal:
            return refusal.finding.code != "frequencies-never-meet"
        return False

    def _count(self, _: Evaluator) -> Quantity:
        return Quantity(Term(reals.real(self.analysis.cut_set_count())))

    def _top(self, is_rate: bool, evaluator: Evaluator) -> Quantity:
        given = self._terms(lambda name: in_row(evaluator.evaluate(name), None))
        numbers = self._checked(given)
        if is_rate:
            self.analysis.require_rate(given)
        else:
            self.analysis.require_probability(given)
        evaluator.notes.extend(slow_drifts(self.tree, numbers) if numbers else ())
        if is_rate and numbers and (standing := self.analysis.standing_probability(numbers)):
            message = say(
                "the rate of '{study}' leaves out that its top event is there with a probability "
                "of {probability} without any event that has a rate",
                study=self.id,
                probability=figure(from_float(standing)).typed,
            )
            hint = "An event with only a probability never initiates. Give it a rate to count it."
            evaluator.notes.append(Finding("note", "rate-leaves-out", message, self.place, hint))
        states = states_of(self.tree, given, self.analysis.variables)
        term = top_term(self.analysis, states, self.limits, is_rate)
        return Quantity(term, PER_HOUR if is_rate else PLAIN)

    def _lasting(self, evaluator: Evaluator) -> Quantity:
        given = self._terms(lambda name: in_row(evaluator.evaluate(name), None))
        self._checked(given)
        states = states_of(self.tree, given, self.analysis.variables)
        return Quantity(top_term(self.analysis, states, self.limits, rate=False))

    def _undepleted(self, evaluator: Evaluator) -> Quantity:
        given = self._terms(lambda name: in_row(evaluator.evaluate(name), None))
        self.analysis.require_rate(given)
        states = unspent_states(self.tree, given, self.analysis.variables)
        return Quantity(top_term(self.analysis, states, self.limits, rate=True), PER_HOUR)

    def _standing(self, evaluator: Evaluator) -> Quantity:
        given = self._terms(lambda name: in_row(evaluator.evaluate(name), None))
        never = Constant(Term(reals.ZERO))
        laws = {n: law if isinstance(law, Constant) else never for n, law in given.laws.items()}
        states = states_of(self.tree, replace(given, laws=laws), self.analysis.variables)
        return Quantity(top_term(self.analysis, states, self.limits, rate=False))

    def _terms(self, value_of: Callable[[Name], Quantity]) -> Numbers:
        def term(given: Name | float) -> Term:
            if isinstance(given, Name):
                return value_of(given).to(self.inputs[given].unit).term
            return Term(from_float(given))

        return converted(self.data, term)

    def _checked(self, given: Numbers) -> Numbers | None:
        """In floats; None while a value rests on an unknown. Raises `Refusal`."""
        fields = [v for law in given.laws.values() for v in vars(law).values() if v is not None]
        if any(term.value is None for term in (*fields, *given.betas.values())):
            require_like_kinds(self.tree, given, self.analysis.events)
            return None
        numbers = converted(given, lambda term: float(term.value))
        split_laws(self.tree, numbers, self.analysis.events)
        return numbers

    def terms(self, results: Results) -> Numbers:
        """Its data in hours, once the case is evaluated."""
        return self._terms(lambda name: in_row(results.value_of(name), None))

    def numbers(self, results: Results) -> Numbers:
        """The same in floats. Raises `Refusal`."""
        numbers = self._checked(self.terms(results))
        if numbers is None:
            message = f"the data of fault tree '{self.id}' rest on an unknown"
            raise Refusal("unknown-has-no-value", message, self.place, "Use the result of solve().")
        return numbers

    def conclude(self, results: Results, studies: Mapping[str, Study[Any]]) -> None:
        if all(name.name in results.named for name in self.inputs):
            self._checked(self.terms(results))


def _time(given: Name | float, results: Results) -> object:
    """Equal for two times that no parameter can part."""
    if not isinstance(given, Name):
        return given
    result = results.named[given.name]
    return in_row(result.value, None).to(HOURS).value, result.uses


def tree_with_rate(name: str, program: Program) -> FaultTreeStudy | None:
    """The tree whose `.rate` this name is."""
    tree, _, part = name.rpartition(".")
    function = program.functions.get(f"rate of {tree}") if part == "rate" else None
    study = function.study if isinstance(function, Solved) else None
    return study if isinstance(study, FaultTreeStudy) else None
