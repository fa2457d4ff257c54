"""One fault tree, compiled once and then asked with any numbers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from copy import copy
from typing import TYPE_CHECKING, Literal

from safetycase.findings import Refusal, did_you_mean
from safetycase.methods.fault_tree.compiled import Compiled
from safetycase.methods.fault_tree.graph import ALWAYS, occurs_with_single_events
from safetycase.methods.fault_tree.laws import (
    Course,
    State,
    cautious_state_of,
    course_of,
    law_of,
    split_laws,
    state_of,
)
from safetycase.methods.fault_tree.limits import Budget, Limits, Progress
from safetycase.methods.fault_tree.results import CutSets, GateValue, Importance
from safetycase.methods.fault_tree.validation import validate
from safetycase.model.logic import (
    Computed,
    Constant,
    FaultTree,
    Law,
    Momentary,
    Number,
    Numbers,
    Tested,
)
from safetycase.words import say

if TYPE_CHECKING:
    from safetycase.methods.fault_tree.diagram import Diagram, Values

_WITHOUT_RATE = "tree-not-coherent", "tree-no-rate", "frequencies-never-meet"


class Analysis:
    """Exact results for a fault tree. Nothing is computed until it is asked for.

    Raises the first error of `validate`; call that first to report them all. Any question may
    raise a `Refusal`. Laws hold floats, and rates are per hour.
    """

    def __init__(
        self, tree: FaultTree, limits: Limits | None = None, progress: Progress | None = None
    ) -> None:
        for finding in validate(tree):
            if finding.severity == "error":
                raise Refusal(finding.code, finding.message, finding.place, finding.hint)
        self.tree = tree
        self._limits = limits or Limits()
        self._progress = progress
        self._compiled = Compiled(tree, tree.top)

    def of(self, name: str) -> Analysis:
        """The analysis of another gate, or an event, as the top. Keep it to ask it again."""
        known = (self.tree.gates, self.tree.events, self.tree.houses)
        if not any(name in names for names in known):
            message = f"fault tree '{self.tree.name}' has no gate or event '{name}'"
            raise Refusal("tree-top", message, self.tree.place, did_you_mean(name, self.tree.gates))
        part = copy(self)
        part._compiled = Compiled(self.tree, name)
        return part

    def within(self, limits: Limits) -> Analysis:
        """The same tree under other limits. What is compiled already is shared."""
        other = copy(self)
        other._limits = limits
        return other

    @property
    def variables(self) -> dict[int, str]:
        """The names of `events`, by their number in `diagrams`."""
        return self._compiled.graph.events

    def diagrams(self) -> dict[int, Diagram]:
        """By module, the top one last."""
        return self._compiled.diagrams(self._budget())

    def require_rate(self, numbers: Numbers) -> None:
        """Raises a `Refusal` that says why there is none. Only the kinds of the laws are read."""
        self._require_rate(numbers, self._budget())

    def from_states(self, states: Mapping[int, Course], rate: bool) -> Number:
        """The top's rate or probability, from the state of each of `variables`, even in arrays."""
        return (self._rate_of if rate else self._probability)(states, self._budget())

    def mean(
        self, courses: Mapping[int, Course], rate: bool, by_cut_sets: bool, steps: float
    ) -> Number:
        """The same within so many steps. The sum over cut sets is never less, and only rises."""
        from safetycase.methods.fault_tree.cut_sets import sum_over_sets
        from safetycase.methods.fault_tree.means import over_time

        budget = self._budget()
        budget.steps_left = steps
        if not by_cut_sets:
            return (self._rate_of if rate else self._probability)(courses, budget)
        families = self._compiled.families(budget)

        def work(rows: dict[int, State]) -> Values:
            sums = sum_over_sets(families, rows, budget)
            found: Values = sums.intensity if rate else sums.probability
            return found

        return over_time(
            courses,
            sum(map(len, families.values())),
            work,
            budget,
            self._compiled.order,
            depletes=False,
        )

    def having(self, numbers: Numbers, kind: type[Tested | Momentary]) -> list[str]:
        """Those of `events` with a law of this kind."""
        given = (name for name in self.events if name in numbers.laws or name in self.tree.groups)
        return [name for name in given if isinstance(law_of(self.tree, numbers, name), kind)]

    def require_probability(self, numbers: Numbers) -> None:
        """An event that does not last would count as 0."""
        if momentary := self.having(numbers, Momentary):
            raise Refusal(
                "tree-no-probability",
                say(
                    "fault tree '{tree}' gives no probability: '{event}' has only a frequency, "
                    "and does not last",
                    tree=self.tree.name,
                    event=momentary[0],
                ),
                (self.tree.events.get(momentary[0]) or self.tree.groups[momentary[0]]).place,
                "Use the tree's rate, or give the event a 'rate' and a 'down_time'.",
            )

    @property
    def events(self) -> tuple[str, ...]:
        """The events and common-cause groups whose numbers are read."""
        return tuple(self._compiled.graph.events.values())

    @property
    def is_coherent(self) -> bool:
        """False if an event reaches the top negated, by a NOT or XOR gate."""
        return self._compiled.graph.negating_gate is None

    @property
    def has_independent_branches(self) -> bool:
        """Whether nothing is repeated or has a common cause: each gate follows from its inputs."""
        tree = self.tree
        names = tree.below(self._compiled.top)
        uses = Counter(each for n in names if n in tree.gates for each in tree.gates[n].inputs)
        uses.update(member for group in tree.groups.values() for member in group.members)
        return all(uses[name] <= 1 for name in names if name not in tree.houses)

    @property
    def occurs_without_failure(self) -> bool:
        """Whether the top is there when no event is, through a house event or a NOT."""
        return occurs_with_single_events(self._compiled.graph)[0]

    def single_points(self) -> tuple[str, ...]:
        """The events and common causes that alone bring about the top. Needs no diagram."""
        always, events = occurs_with_single_events(self._compiled.graph)
        return () if always else tuple(sorted(events))

    def size(self) -> int:
        """The number of diagram nodes, which the time of one evaluation follows."""
        return self._compiled.size(self._budget())

    def probability(self, numbers: Numbers) -> Number:
        self.require_probability(numbers)
        return self.lasting_probability(numbers)

    def lasting_probability(self, numbers: Numbers) -> Number:
        """The probability of the top without the events that have only a frequency."""
        return self._probability(self._states(numbers), self._budget())

    def standing_probability(self, numbers: Numbers) -> Number:
        """The probability that events without a rate bring about the top by themselves.

        Where it is not 0, the rate leaves out a way to fail, and the reader should be told.
        """

        def enabling(law: Law) -> State:
            return state_of(law if isinstance(law, Constant) else Constant(0))

        return self._probability(self._states(numbers, enabling), self._budget())

    def rate(self, numbers: Numbers) -> Number:
        """Σ (Q given the event − Q without it) · w, for a coherent tree."""
        return self._rate(numbers, self._budget())

    def cautious_rate(self, numbers: Numbers) -> Number:
        """The sum over minimal cut sets of the likes of λA · λB · (TA + TB)."""
        self.require_rate(numbers)
        return self.mean(self._states(numbers, cautious_state_of), True, True, math.inf)

    def cut_set_count(self) -> int:
        self._require_coherent(for_rate=False)
        return self._compiled.count(self._budget())

    def cut_sets(
        self, numbers: Numbers, most: int = 20, by: Literal["probability", "rate"] = "probability"
    ) -> CutSets:
        """The `most` largest minimal cut sets."""
        from safetycase.methods.fault_tree.cut_sets import largest_sets

        budget = self._budget()
        self._require_coherent(for_rate=False)
        if by == "rate":
            self._require_rate(numbers, budget)
        states = {e: type(state)(*map(float, state)) for e, state in self._states(numbers).items()}
        families, names = self._compiled.families(budget), self._compiled.graph.events
        found = largest_sets(families, states, names, most + 1, by == "rate", budget)
        cut_off = getattr(found[most], by) if len(found) > most else None
        return CutSets(self._compiled.count(budget), tuple(found[:most]), cut_off)

    def importance(self, numbers: Numbers) -> dict[str, Importance]:
        """For each of `events`."""
        from safetycase.methods.fault_tree.importance import importances

        budget, states = self._budget(), self._states(numbers)
        found = (
            importances(self._compiled.diagrams(budget), states, budget, self._compiled.order)
            if states
            else {}
        )
        return {self._compiled.graph.events[event]: value for event, value in found.items()}

    def shares_of_rate(self, numbers: Numbers) -> dict[str, float]:
        """For each of `events`, the share by which the rate falls without it."""
        budget, states = self._budget(), self._states(numbers)
        whole, found = self._rate(numbers, budget), {}
        for event, name in self.variables.items() if whole else ():
            rest = self._rate_of({**states, event: State(0, 1, 0)}, budget)
            found[name] = round(1 - rest / whole, 12) + 0.0
        return found

    def gate_value(self, numbers: Numbers, name: str) -> GateValue:
        """For a drawing. A member of a common-cause group is given with its common cause."""
        budget = self._budget()
        part = self if name == self._compiled.top else self.of(name)
        lasts = not part.having(numbers, Momentary)
        probability = part._probability(part._states(numbers), budget) if lasts else None
        try:
            return GateValue(probability, part._rate(numbers, budget))
        except Refusal as refusal:
            if refusal.finding.code not in _WITHOUT_RATE:
                raise
            return GateValue(probability, None)

    def _budget(self) -> Budget:
        return Budget(self.tree, self._limits, self._progress)

    def _states(
        self, numbers: Numbers, convert: Callable[[Law], Course] = course_of
    ) -> dict[int, Course]:
        events = self._compiled.graph.events
        laws = split_laws(self.tree, numbers, events.values())
        return {number: convert(laws[name]) for number, name in events.items()}

    def _probability(self, states: Mapping[int, Course], budget: Budget) -> Number:
        from safetycase.methods.fault_tree.evaluation import Evaluation
        from safetycase.methods.fault_tree.means import over_time

        if not states:
            return int(self._compiled.graph.top == ALWAYS)
        diagrams, size = self._compiled.diagrams(budget), self._compiled.size(budget)
        return over_time(
            states,
            size,
            lambda rows: Evaluation(diagrams, rows, budget).top,
            budget,
            self._compiled.order,
        )

    def _rate(self, numbers: Numbers, budget: Budget) -> Number:
        self._require_rate(numbers, budget)
        return self._rate_of(self._states(numbers), budget)

    def _rate_of(self, states: Mapping[int, Course], budget: Budget) -> Number:
        from safetycase.methods.fault_tree.evaluation import Evaluation
        from safetycase.methods.fault_tree.means import over_time

        diagrams, size = self._compiled.diagrams(budget), self._compiled.size(budget)
        return over_time(
            states,
            size,
            lambda r: Evaluation(diagrams, r, budget).rate(),
            budget,
            self._compiled.order,
        )

    def _require_coherent(self, for_rate: bool) -> None:
        name = self._compiled.graph.negating_gate
        if name is not None:
            gate = self.tree.gates[name]
            tree, kind = self.tree.name, gate.kind.upper()
            raise Refusal(
                "tree-not-coherent",
                say(
                    "fault tree '{tree}' gives no rate: through {kind} gate '{name}', a repair can "
                    "bring about the top event",
                    tree=tree,
                    kind=kind,
                    name=name,
                )
                if for_rate
                else say(
                    "fault tree '{tree}' gives no minimal cut sets: through {kind} gate "
                    "'{name}', a repair can bring about the top event",
                    tree=tree,
                    kind=kind,
                    name=name,
                ),
                gate.place,
                "Use its probability, or write the tree without NOT and XOR.",
            )

    def _require_rate(self, numbers: Numbers, budget: Budget) -> None:
        self._require_coherent(for_rate=True)
        tree, events = self.tree, self._compiled.graph.events
        laws = {number: law_of(tree, numbers, name) for number, name in events.items()}
        for number, law in laws.items():
            if isinstance(law, Computed) and law.rate is None:
                raise Refusal(
                    "tree-no-rate",
                    say(
                        "fault tree '{tree}' gives no rate: the probability of '{event}' depends "
                        "on time in a way whose rate is not known",
                        tree=tree.name,
                        event=events[number],
                    ),
                    (tree.events.get(events[number]) or tree.groups[events[number]]).place,
                    "Use the tree's probability, or give the event an exponential law.",
                )
        momentary = {number for number, law in laws.items() if isinstance(law, Momentary)}
        if len(momentary) > 1:
            from safetycase.methods.fault_tree.frequencies import require_apart

            require_apart(tree, self._compiled.families(budget), events, momentary, budget)
        initiating = {number for number, law in laws.items() if not isinstance(law, Constant)}
        if not initiating or initiating.isdisjoint(self._compiled.relevant(budget)):
            raise Refusal(
                "tree-no-rate",
                say(
                    "fault tree '{tree}' gives no rate: no event that '{top}' depends on has "
                    "one, and an event with only a probability never initiates",
                    tree=tree.name,
                    top=self._compiled.top,
                ),
                tree.place,
                "Give the initiating events a rate, or use the tree's probability.",
            )
