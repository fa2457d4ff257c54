"""A Markov model in a case: its rates as names, and its five results."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sympy import Rational

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import template
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.evaluation.verdicts import judge
from safetycase.calc.graph import terms
from safetycase.calc.graph.sampling import Sampled
from safetycase.calc.graph.values import Quantity, Value, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.numbers.units import HOURS, PER_HOUR, PLAIN
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Call, Name, Relation
from safetycase.findings import Place, Refusal
from safetycase.methods.base.builder import plain_ids
from safetycase.methods.base.calibration import AlreadyReported
from safetycase.methods.base.given import RATE, TIME, Wanted, from_float, in_a_sentence
from safetycase.methods.base.sources import Source, names_beneath
from safetycase.methods.base.study import Study
from safetycase.methods.markov.chain import START, Chain, Graph, graph_of, reached
from safetycase.methods.markov.lowering import OVER_TIME, can_be_rerun, is_exact, result_term
from safetycase.methods.uncertainty.sampler import SAMPLES
from safetycase.model.markov import MarkovModel
from safetycase.model.text import Text
from safetycase.model.trees import Sourced
from safetycase.words import say

UNITS = {
    "unavailability": PLAIN,
    "rate": PER_HOUR,
    "mttf": HOURS,
    "unreliability": PLAIN,
    "pfd": PLAIN,
}
_INTERVAL = Wanted("a time above 0", HOURS, "1 year", above_zero=True)
_MANY_TRANSITIONS = 200  # beyond, a fault in a repeated formula is reported at its first use
_MOST_UNAVAILABLE = "0.1"
_SMALLEST, _LARGEST = Rational(1, 10**250), Rational(10**250)


class _Result(Function):
    """Its name holds spaces, so no formula can call it."""

    def __init__(self, study: MarkovStudy, part: str, call: Call) -> None:
        self.study, self.part = study, part
        self.usage, self.arguments = call.function, (len(call.operands),) * 2

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        evaluator.details[call] = Sampled()
        try:
            return self.study.result(self.part, evaluator.evaluate)
        except Refusal as refusal:
            found = refusal.finding
            message = f"'{self.study.name(self.part)}' has no meaningful value: {found.message}"
            raise Refusal(found.code, message, found.place, found.hint) from None


class MarkovStudy(Study[MarkovModel]):
    method = say("Markov model")
    graph: Graph
    rates: list[Name]  # of each transition
    times: dict[str, Name]  # by the result that is taken over it
    chains: dict[str, Chain]  # by each result that has a value
    left_out: dict[str, str]  # by result: why it has none

    def define(self) -> None:
        entry, test = self.entry, self.entry.proof_test
        self.times, self.chains, self.left_out = {}, {}, {}
        self._parsed: dict[tuple[str, str], object] = {}
        self._found: dict[tuple[object, ...], Quantity] = {}
        owners = (entry, *entry.transitions, *filter(None, [test]))
        self.link("assumptions", (each for owner in owners for each in vars(owner)["assumption"]))
        if not (graph := graph_of(entry, self.findings)):
            raise AlreadyReported
        self.graph, self.rates = graph, []
        for each in entry.transitions:
            remark = say("The rate from '{state}' to '{other}'", state=each.from_, other=each.to)
            self.rates.append(self._given(entry.rate_name(each), each.rate, remark, RATE, each))
        if entry.time:
            remark = say("The mission time of '{name}'", name=self.id)
            name = self.name("time")
            self.times["unreliability"] = self._given(name, entry.time, remark, TIME, Sourced())
        if test:
            remark = say("The proof test interval of '{name}'", name=self.id)
            name = self.name("interval")
            self.times["pfd"] = self._given(name, test.interval, remark, _INTERVAL, test)
        self._define_results()

    def _given(self, name: str, written: Text, remark: str, wanted: Wanted, owner: Sourced) -> Name:
        about: dict[str, Any] = {
            "remark": remark,
            "source": owner.source or self.entry.source or "",
            "assumptions": plain_ids(owner.assumption),
            "accept": partial(wanted.require, in_a_sentence(remark), written.place),
        }
        program = self.builder.program
        # Thousands of transitions share a few formulas, and parsing is the slowest step.
        if isinstance(like := self._parsed.get((written, wanted.words)), Definition):
            program.add(replace(like, name=name, place=written.place, **about))
        else:
            self.builder.define(name, written, home=self.home, bounds=wanted.bounds, **about)
            if len(self.entry.transitions) > _MANY_TRANSITIONS:
                self._parsed[written, wanted.words] = program.definitions.get(name)
        return Name(name, written.place)

    def _define_results(self) -> None:
        about = {"assumptions": plain_ids(self.entry.assumption), "source": self.entry.source or ""}
        for part, (function, remark) in _words(self.id).items():
            call = Call(function, tuple(self.inputs(part)), self.place)
            self.builder.program.functions[function] = _Result(self, part, call)
            self.add(part, call, remark, on_demand=True, **about)
        # By this name an allocation holds it against the down time that an AND counts on.
        down, rate = (Name(self.name(part), self.place) for part in ("unavailability", "rate"))
        remark = say("Mean down time of {study}", study=self.id)
        self.derive("rate.down_time", "U / w", {"U": down, "w": rate}, remark, on_demand=True)

    def inputs(self, part: str) -> list[Name]:
        return [*self.rates, *filter(None, [self.times.get(part)])]

    def result(self, part: str, value_of: Callable[[Name], Value]) -> Quantity:
        """Raises `Refusal` where it would mean nothing."""
        if part in OVER_TIME and part not in self.times:
            field = "proof_test" if part == "pfd" else "time"
            message = say("the model has no '{field}'", field=field)
            raise Refusal("missing-field", message, self.place, "Add it.")
        given = [in_row(value_of(name), None) for name in self.inputs(part)]
        key = part, *(each.term for each in given)
        if key not in self._found:
            try:
                self._found[key] = self._solved(part, given)
            except Undefined as problem:
                raise Refusal(problem.code, problem.message, self.place, problem.hint) from None
        return self._found[key]

    def _solved(self, part: str, given: Sequence[Quantity]) -> Quantity:
        is_open = [each.value is None or reals.sign(each.value) > 0 for each in given]
        chain = self._chain(part, is_open[: len(self.rates)])
        term = result_term(part, chain, _operands(part, chain, given), self.entry.id)
        if term.value is not None and not _SMALLEST <= term.value <= _LARGEST:
            edges = (e for e, n in zip(chain.edges, chain.transitions, strict=True) if is_open[n])
            states = reached([START if part in ("mttf", "unreliability") else 0], edges)
            can_fail = any(chain.down[s] for s in states) and all(is_open[len(self.rates) :])
            if reals.sign(term.value) or (can_fail and not is_exact(part, chain)):
                message = say("it lies outside 1e-250 to 1e250")
                raise Refusal("out-of-range", message, self.place, "Check the exponents.")
        self.chains[part] = chain
        return Quantity(term, UNITS[part])

    def _chain(self, part: str, is_open: Sequence[bool]) -> Chain:
        if part == "pfd":
            return self.graph.tested(is_open)
        if part in ("mttf", "unreliability"):
            return self.graph.until_failure(is_open if part == "mttf" else None)
        return self.graph.long_run(is_open)

    def hazard_rate(self, results: Results) -> Real | None:
        """Per hour, at the end of the mission, of what has not been down yet."""
        from safetycase.methods.markov.floats import solved

        given = [in_row(results.value_of(name), None) for name in self.inputs("unreliability")]
        chain = self.chains["unreliability"]
        numbers = [float(term.value) for term in _operands("unreliability", chain, given)]
        found = solved("hazard rate", chain, numbers)
        return None if math.isnan(found) else from_float(found)

    def cross_check(self, runner: Runner, studies: Mapping[str, Study[Any]]) -> None:
        """A result that means nothing is an error only where something uses it."""
        results = runner.results
        if not all(name.name in results.named for name in (*self.rates, *self.times.values())):
            return
        for part in UNITS:
            if part in self.times or part not in OVER_TIME:
                self._offer(part, runner)
        if self.entry.proof_test:
            self._note_untested(results)
        if _is_used(self.name("rate"), results):
            check = _saturation_check(Source(self.name("rate"), runner), self.place)
            counts = _is_checked(self.name("rate"), results)
            runner.settle(replace(check, home=self.home, counts_for_margins=counts))

    def _note_untested(self, results: Results) -> None:
        for name in (self.name(part) for part in UNITS if part != "pfd"):
            if _is_used(name, results):
                message = say("'{name}' is computed as if there were no proof tests", name=name)
                hint = "Only '.pfd' takes them. For the others, write the test as a transition."
                self.findings.note("proof-test-left-out", message, self.place, hint)

    def _offer(self, part: str, runner: Runner) -> None:
        name, program = self.name(part), runner.program
        try:
            self.result(part, runner.results.value_of)
        except Refusal as refusal:
            self.left_out[part] = refusal.finding.message
            return
        is_sampled = program.sampled and program.sampled & names_beneath([name], program)
        is_asked = name in runner.results.named
        if is_sampled and not (is_asked or can_be_rerun(part, self.chains[part], SAMPLES)):
            # Unasked, it would cost the whole case its uncertainty.
            self.left_out[part] = say("no formula uses it, and it is too large to be sampled")
            del self.chains[part]
        else:
            runner.require(name)


def _operands(part: str, chain: Chain, given: Sequence[Quantity]) -> list[terms.Term]:
    rates = [given[index].to(PER_HOUR).term for index in chain.transitions]
    return [*rates, given[-1].to(HOURS).term] if part in OVER_TIME else rates


def _saturation_check(rate: Source, place: Place) -> Check:
    """As a check, so that margins and the proofs of rules end where the rate loses its meaning."""
    model = rate.label.rpartition(".")[0]
    unavailability = rate.beside(f"{rate.name.rpartition('.')[0]}.unavailability")
    limit = template(_MOST_UNAVAILABLE, place)
    return Check(
        relation=Relation(unavailability.node(place, Side.UP), "<=", limit, place),
        place=place,
        remark=say("The rate is a measure of safety only while this holds"),
        code="rate-saturated",
        hint="What is down cannot go down again. Shorten the repairs, or use 1 / mttf.",
        caution=say(
            "the rate of '{study}' understates the danger, since the model is too often down",
            study=model,
        ),
    )


def is_markov_rate(source: Source) -> bool:
    model, _, part = source.name.rpartition(".")
    function = source.runner.program.functions.get(f"rate of {model}")
    return part == "rate" and isinstance(function, _Result)


def warn_of_saturation(rate: Source, place: Place, runner: Runner) -> None:
    """For the rate of a related case's model, which that case need not use itself."""
    check = _saturation_check(rate, place)
    if (uses := runner.ready(check.relation)) is not None:
        judge(check, uses, runner.results)


def _is_used(name: str, results: Results) -> bool:
    named = (result.uses for result in results.named.values())
    return any(name in uses for uses in (*named, *(v.uses for v in results.verdicts.values())))


def _is_checked(name: str, results: Results) -> bool:
    rows = (r for v in results.verdicts.values() if v.check.counts_for_margins for r in v.rows)
    beneath = terms.in_order(side.term for row in rows for side in (row.left, row.right))
    value = results.get(name)
    return isinstance(value, Quantity) and value.term in beneath


def _words(study: str) -> dict[str, tuple[str, str]]:
    """Of each result: the function that a derivation shows, and what it is."""
    return {
        "unavailability": (
            say("unavailability of {study}", study=study),
            say("Long-run probability that {study} is down", study=study),
        ),
        "rate": (
            say("rate of {tree}", tree=study),
            say("Long-run frequency with which {study} goes down", study=study),
        ),
        "mttf": (
            say("mttf of {study}", study=study),
            say("Mean time until {study} first goes down", study=study),
        ),
        "unreliability": (
            say("unreliability of {study}", study=study),
            say("Probability that {study} goes down within its mission time", study=study),
        ),
        "pfd": (
            say("pfd of {study}", study=study),
            say("Mean probability that {study} is down between proof tests", study=study),
        ),
    }
