"""The probabilities of the sequences of an imported event tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from safetycase.findings import Finding, Place, Refusal
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.laws import checked
from safetycase.methods.fault_tree.limits import Limits, Progress
from safetycase.model.logic import (
    Branch,
    Condition,
    EventTree,
    Factor,
    FaultTree,
    Fork,
    Gate,
    HouseEvent,
    Number,
    Numbers,
    SetHouse,
    Step,
)


@dataclass(frozen=True)
class SequencePath:
    states: tuple[tuple[str, str], ...]  # each barrier met, with its state
    steps: tuple[Step, ...]
    sequence: str
    place: Place


def paths(tree: EventTree) -> Iterator[SequencePath]:
    """From the first branch to the last, as they are drawn."""
    stack: list[tuple[Branch, tuple[tuple[str, str], ...], tuple[Step, ...]]]
    stack = [(tree.root, (), ())]
    while stack:
        branch, states, steps = stack.pop()
        steps += branch.steps
        if isinstance(branch.end, str):
            yield SequencePath(states, steps, branch.end, branch.place)
        else:
            for each in reversed(branch.end.branches):
                stack.append((each, (*states, (branch.end.barrier, each.state)), steps))


def check_forks(tree: EventTree, numbers: Numbers) -> list[Finding]:
    """An error for each fork whose branches have only factors, and do not add up to 1."""
    found: dict[Finding, None] = {}
    stack = [tree.root]
    while stack:
        fork = stack.pop().end
        if isinstance(fork, Fork):
            stack.extend(fork.branches)
            kinds = {type(step) for branch in fork.branches for step in branch.steps}
            if Factor in kinds and Condition not in kinds:
                total = float(sum(_product(branch.steps, numbers) for branch in fork.branches))
                if abs(total - 1) > 1e-9:
                    message = f"the branches of '{fork.barrier}' add up to {total:.10g}, not 1"
                    hint = "Correct their probabilities, or add the missing branch."
                    found[Finding("error", "branch-sum", message, fork.branches[0].place, hint)] = (
                        None
                    )
    return list(found)


class Sequences:
    """Probabilities given the initiating event. Each sequence is compiled once, when asked for.

    Fault trees on one path that share events are not taken as independent.
    """

    def __init__(
        self, tree: EventTree, limits: Limits | None = None, progress: Progress | None = None
    ) -> None:
        self.tree = tree
        self._limits = limits
        self._progress = progress
        self._paths: dict[str, list[SequencePath]] = {name: [] for name in tree.sequences}
        for path in paths(tree):
            self._paths[path.sequence].append(path)
        self._analyses: dict[str, Analysis] = {}

    def probability(self, sequence: str, numbers: Numbers) -> Number:
        """`sequence` is one of `tree.sequences`."""
        leading = self._paths[sequence]
        kinds = {type(step) for path in leading for step in path.steps}
        if Condition not in kinds:
            return sum(_product(path.steps, numbers) for path in leading)
        if Factor in kinds and len(leading) > 1:
            raise Refusal(
                "open-psa-unsupported",
                f"sequence '{sequence}' is reached by several paths that mix "
                "<collect-expression> and <collect-formula>, which is not supported",
                leading[0].place,
                "Give each path a sequence of its own, or turn the expressions into basic events.",
            )
        if sequence not in self._analyses:
            logic = _union(replace(self.tree.logic, name=sequence), leading)
            self._analyses[sequence] = Analysis(logic, self._limits, self._progress)
        return _product(leading[0].steps, numbers) * self._analyses[sequence].probability(numbers)


def _product(steps: tuple[Step, ...], numbers: Numbers) -> Number:
    product: Number = 1
    for step in steps:
        if isinstance(step, Factor):
            factor = numbers.factors[step.name]
            product = product * checked(factor, "a branch's probability", step.place, is_share=True)
    return product


def _union(logic: FaultTree, leading: list[SequencePath]) -> FaultTree:
    """A fault tree for "one of these paths is taken", with copies of gates where houses are set."""
    # No imported name holds a space, so the names made here are free.
    top, always = "any path", "always true"
    gates = dict(logic.gates)
    houses = {**logic.houses, always: HouseEvent(True, logic.place)}
    settings: dict[frozenset[tuple[str, bool]], int] = {}

    def under(start: str, states: dict[str, bool]) -> str:
        if not states:
            return start
        setting = settings.setdefault(frozenset(states.items()), len(settings))
        copies = {
            n: f"{n} in setting {setting}" for n in logic.below(start) if n not in logic.events
        }
        for name, copy in copies.items():
            if name in logic.houses:
                house = logic.houses[name]
                houses[copy] = replace(house, occurs=states.get(name, house.occurs))
            elif name in logic.gates:
                inputs = tuple(copies.get(each, each) for each in logic.gates[name].inputs)
                gates[copy] = replace(logic.gates[name], inputs=inputs)
        return copies.get(start, start)

    for number, path in enumerate(leading):
        states: dict[str, bool] = {}
        conditions = [always]
        for step in path.steps:
            if isinstance(step, SetHouse):
                states[step.name] = step.occurs
            elif isinstance(step, Condition):
                conditions.append(under(step.name, states))
        gates[f"path {number}"] = Gate("and", tuple(conditions), path.place)
    gates[top] = Gate("or", tuple(f"path {n}" for n in range(len(leading))), logic.place)
    return replace(logic, top=top, gates=gates, houses=houses)
