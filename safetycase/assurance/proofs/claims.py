"""Holds a relation against the whole allowed set: proved, refuted, or neither."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from safetycase.assurance.proofs import obligations
from safetycase.assurance.proofs.allowed import AllowedSet, Subset
from safetycase.assurance.proofs.expressions import goals_of, is_constant
from safetycase.assurance.proofs.obligations import Obligation
from safetycase.assurance.proofs.prover import Outcome, Work, prove
from safetycase.assurance.proofs.spans import LOWER, Box, Point
from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import grounds_of
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import Condition
from safetycase.words import say

MOST_WORK = 150_000  # for one goal, in operations on intervals
MOST_WORK_IN_ALL = 2_000_000
_MOST_SAMPLED = 4

_OPERATIONS = {
    "root": say("it rests on a value that solve() finds without a formula"),
    "statistic": say("it rests on a percentile or mean that may rise or fall"),
    "tree": say("it rests on a very large fault tree"),
    "markov": say("it rests on a Markov model that may have no result within the rules"),
    "large markov": say("it rests on a large Markov model"),
}


@dataclass
class Doubt:
    """Why there is no proof."""

    reason: str
    goals: list[Condition] = field(default_factory=list)  # those that may fail
    suspects: list[Point] = field(default_factory=list)


class Question:
    """Whether a relation between two of the case's terms holds. Raises `Undefined`."""

    def __init__(self, allowed: AllowedSet, left: Term, sign: str, right: Term) -> None:
        self.allowed, expressions = allowed, allowed.expressions
        self.written = expressions.restated(left), expressions.restated(right)
        left, right = map(expressions.copy_of, self.written)
        self.condition, self.goals = Condition(left, sign, right), goals_of(left, sign, right)
        # What lies beneath a name that is set is not evaluated.
        guards = obligations.guards_in(terms.in_order(self.written))
        self.ranges: list[Obligation] = list(
            dict.fromkeys(
                (inner, sign, number)
                for guard in guards
                if not is_constant(inner := expressions.of(guard.inner))
                for _, sign, number in obligations.of_guard(guard)
            )
        )
        self.obligations = [*self.ranges, *obligations.of_operations(self.condition.order)]
        inner_terms = terms.in_order(term for term, _, _ in self.ranges)
        self.subset = allowed.around([*self.condition.order, *inner_terms])

    def fails_at(self, point: Point) -> bool:
        """Whether `check --set` would fail there. A zero that leaves no value is left out."""
        order = terms.in_order([self.condition.excess, *(term for term, _, _ in self.ranges)])
        try:
            values = terms.rerun(terms.affected(order, point), point)
        except Undefined as problem:
            at_zero = any(value == 0 and variable.value > 0 for variable, value in point.items())
            return not at_zero and problem.code != "out-of-range"
        excess = (self.condition.excess, self.condition.sign, reals.ZERO)
        return not all(
            terms.holds(reals.compare(values.get(term, term.value), number), sign)
            for term, sign, number in (excess, *self.ranges)
        )


class Prover:
    """For one allowed set. It keeps what it has shown, and counts its work."""

    def __init__(self, allowed: AllowedSet) -> None:
        self.allowed, self._work_left = allowed, MOST_WORK_IN_ALL
        self._shown: set[Obligation] = set()
        self._keeping: dict[tuple[str, ...], Prover] = {}

    def variants(self, order: Sequence[Term]) -> list[Prover]:
        """Under a percentile or mean, a limited value may also keep its distribution.

        Gives itself, and one for each choice of such values. Raises `Undefined` for too many.
        """
        sources = [term.recipe.source for term in order if term.recipe]
        beneath = set(grounds_of(terms.in_order(sources)))
        varied = self.allowed.varied if sources else []
        names = [
            v.name for v in varied if v.name in self.allowed.sampled and v.quantity.term in beneath
        ]
        if len(names) > _MOST_SAMPLED:
            message = say(
                "rules limit over {most} values with a distribution beneath it", most=_MOST_SAMPLED
            )
            raise Undefined("too-complex", message)
        choices = [kept for n in range(len(names)) for kept in combinations(names, n + 1)]
        for kept in (kept for kept in choices if kept not in self._keeping):
            self._keeping[kept] = Prover(self.allowed.keeping(kept))
        return [self, *(self._keeping[kept] for kept in choices)]

    def doubt_of(self, question: Question, thorough: bool) -> Doubt | None:
        """None is a proof. Unless `thorough`, nothing is subdivided."""
        subset, doubt = question.subset, self.doubt_of_value(question, thorough)
        if doubt and not doubt.goals:
            return Doubt(doubt.reason, question.goals)
        for goal in question.goals:
            outcome = self.prove(goal, subset, subset.box, thorough)
            if not outcome.is_proved:
                doubt = doubt or Doubt(say("no bound was found that is close enough"))
                doubt.goals.insert(0, goal)
                doubt.suspects += filter(None, [outcome.suspect])
        return doubt

    def doubt_of_value(self, question: Question, thorough: bool) -> Doubt | None:
        """None where both sides have a value throughout."""
        if name := obligations.not_understood(question.condition.order, question.subset.box):
            return Doubt(
                _OPERATIONS.get(name) or say("it rests on {name} without a known range", name=name)
            )
        failures = list(self._unmet(question, thorough))
        suspects = [outcome.suspect for _, outcome in failures if outcome.suspect]
        doubt = Doubt(
            say("a formula in it may have no value"), [goal for goal, _ in failures], suspects
        )
        return doubt if failures else None

    def _unmet(self, question: Question, thorough: bool) -> Iterator[tuple[Condition, Outcome]]:
        for obligation in question.obligations:
            if obligation in self._shown:
                continue
            term, sign, number = obligation
            (goal,) = goals_of(term, sign, self.allowed.expressions.constant(number))
            subset = self.allowed.around(goal.order)
            outcome = self.prove(goal, subset, _without_zero(subset.box), thorough)
            if outcome.is_proved:
                self._shown.add(obligation)
            else:
                yield goal, outcome

    def prove(self, goal: Condition, subset: Subset, box: Box, thorough: bool) -> Outcome:
        work = Work(granted := min(MOST_WORK, self._work_left) * thorough)
        outcome = prove(goal, box, subset.constraints, work)
        self._work_left -= granted - work.left
        return outcome


def _without_zero(box: Box) -> Box:
    """A value that is positive in the case may come as near to zero as one likes."""
    return {
        variable: span.with_end(LOWER, span.low, True) if span.low == 0 < variable.value else span
        for variable, span in box.items()
    }
