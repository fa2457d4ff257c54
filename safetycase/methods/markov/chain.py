"""The states and transitions of a model, and the part of them that each result needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from safetycase.findings import Findings, Refusal, did_you_mean
from safetycase.model.markov import MarkovModel
from safetycase.model.text import Text
from safetycase.words import say

Edge = tuple[int, int]

MOST_STATES = 2_000
FAILED, START = 0, 1  # in a chain that ends with the first failure


@dataclass(frozen=True)
class Chain:
    """States are numbers. The one that all return to comes first, and far ones last."""

    down: tuple[bool, ...]
    edges: tuple[Edge, ...]
    transitions: tuple[int, ...]  # of each edge: its place among those of the model
    restored: tuple[int, ...] = ()  # of each state: where a proof test takes it

    def __len__(self) -> int:
        return len(self.down)


def reached(starts: Iterable[int], edges: Iterable[Edge]) -> list[int]:
    """The nearest first."""
    following = defaultdict(list)
    for source, target in edges:
        following[source].append(target)
    found = list(starts)
    seen = set(found)
    for state in found:
        for target in following[state]:
            if target not in seen:
                seen.add(target)
                found.append(target)
    return found


def leading_to(targets: Iterable[int], edges: Iterable[Edge]) -> set[int]:
    return set(reached(targets, ((target, source) for source, target in edges)))


def with_tests(edges: Iterable[Edge], restored: Sequence[int]) -> list[Edge]:
    """With a second node for each state, `size + state`, for the moment just after a test."""
    size = len(restored)
    tests = [(state, size + target) for state, target in enumerate(restored)]
    return [*edges, *tests, *((size + state, state) for state in range(size))]


def _final_class(start: int, edges: Sequence[Edge]) -> set[int]:
    """States that all lead to each other, and to no other."""
    while True:
        ahead, back = reached([start], edges), leading_to([start], edges)
        beyond = [state for state in ahead if state not in back]
        if not beyond:
            return set(ahead)
        start = beyond[-1]


class Graph:
    """A whole model, whose state 0 is the start.

    Where a method takes `is_open`, that says of each transition whether its rate is above 0. One
    at 0 counts as a way into a trap but not as a way out, so that no result jumps when it moves.
    """

    def __init__(self, entry: MarkovModel) -> None:
        self.entry = entry
        self.states = sorted(entry.states, key=lambda state: state != entry.start)
        number = {state: index for index, state in enumerate(self.states)}
        self.down = [entry.states[state].is_down for state in self.states]
        self.edges = [(number[each.from_], number[each.to]) for each in entry.transitions]
        restores = entry.proof_test.restores if entry.proof_test else {}
        self.restored = [number[restores.get(state, state)] for state in self.states]

    def reachable(self) -> list[int]:
        return reached([0], [*self.edges, *enumerate(self.restored)])

    def long_run(self, is_open: Sequence[bool]) -> Chain:
        """Raises `Refusal`, as do the next two."""
        root = self._root(self.edges, self._open(is_open), 0)
        return self._chain(reached([root], self.edges))

    def tested(self, is_open: Sequence[bool]) -> Chain:
        size, edges = len(self.states), with_tests(self.edges, self.restored)
        root = self._root(edges, with_tests(self._open(is_open), self.restored), size)
        return self._chain([node for node in reached([root], edges) if node < size], tested=True)

    def until_failure(self, is_open: Sequence[bool] | None) -> Chain:
        """All down states are one, which is never left. With `is_open`, failure must be certain."""
        edges = [edge for edge in self.edges if not self.down[edge[0]]]
        order = reached([0], edges)
        failed = [state for state in order if self.down[state]]
        self._require_failure(failed)
        if is_open is not None:
            failing = leading_to(failed, self._open(is_open))
            if safe := [state for state in order if state not in failing]:
                raise self._never_fails(safe[-1])
        up = [state for state in order if not self.down[state]]
        number = dict.fromkeys(failed, FAILED) | {s: n for n, s in enumerate(up, START)}
        kept = [n for n, (s, _) in enumerate(self.edges) if number.get(s, FAILED) != FAILED]
        return Chain((True, *[False] * len(up)), self._renumbered(kept, number), tuple(kept))

    def _open(self, is_open: Sequence[bool]) -> list[Edge]:
        return [edge for edge, passable in zip(self.edges, is_open, strict=True) if passable]

    def _root(self, edges: Sequence[Edge], open_edges: Sequence[Edge], first: int) -> int:
        """An up state, numbered from `first`, to which the model always returns."""
        size, order = len(self.states), reached([first], edges)
        self._require_failure([node for node in order if self.down[node % size]])
        final = _final_class(first, edges)
        kept = [node for node in order if node in final]
        if not any(self.down[node % size] for node in kept):
            raise self._never_fails(kept[0] % size)
        root = next((n for n in kept if n >= first and not self.down[n % size]), None)
        if root is None:
            state = self.states[next(node % size for node in kept if self.down[node % size])]
            message = say("the model never works again once it is in '{state}'", state=state)
            raise self._trap(message, state)
        returning = leading_to([root], open_edges)
        if lost := [node for node in order if node not in returning]:
            state = self.states[lost[-1] % size]
            message = say(
                "the model never returns from '{state}' to '{other}'",
                state=state,
                other=self.states[root % size],
            )
            raise self._trap(message, state)
        return root

    def _require_failure(self, failed: Sequence[int]) -> None:
        if not failed:
            message = say(
                "no transitions lead from '{state}' to a down state", state=self.states[0]
            )
            raise Refusal("state-unreachable", message, self.states[0].place, "Add them.")

    def _never_fails(self, state: int) -> Refusal:
        name = self.states[state]
        return self._trap(say("the model never fails once it is in '{state}'", state=name), name)

    def _trap(self, message: str, state: Text) -> Refusal:
        hint = "Add a transition that leaves it at a rate above 0, or use '.unreliability'."
        return Refusal("state-absorbing", message, state.place, hint)

    def _chain(self, order: Sequence[int], tested: bool = False) -> Chain:
        number = {state: index for index, state in enumerate(order)}
        kept = [index for index, (source, _) in enumerate(self.edges) if source in number]
        return Chain(
            tuple(self.down[state] for state in order),
            self._renumbered(kept, number),
            tuple(kept),
            tuple(number[self.restored[state]] for state in order) if tested else (),
        )

    def _renumbered(self, kept: Sequence[int], number: dict[int, int]) -> tuple[Edge, ...]:
        return tuple((number[self.edges[n][0]], number[self.edges[n][1]]) for n in kept)


def graph_of(entry: MarkovModel, findings: Findings) -> Graph | None:
    """None after reporting what is wrong with it."""
    before = findings.error_count
    _check_states(entry, findings)
    _check_transitions(entry, findings)
    if findings.error_count > before:
        return None
    graph = Graph(entry)
    reachable = set(graph.reachable())
    can_fail = any(graph.down[state] for state in reachable)
    for index, state in enumerate(graph.states):
        if index not in reachable:
            message = say(
                "the state '{state}' of '{study}' cannot be reached from '{start}'",
                state=state,
                study=entry.id,
                start=graph.states[0],
            )
            report = findings.error if graph.down[index] and not can_fail else findings.warning
            hint = "Add a transition that leads to it, or remove it."
            report("state-unreachable", message, state.place, hint)
    return graph if can_fail else None


def _check_states(entry: MarkovModel, findings: Findings) -> None:
    states, place = entry.states, entry.id.place
    if len(states) > MOST_STATES:
        message = f"'{entry.id}' has {len(states):,} states, and {MOST_STATES:,} is the limit"
        findings.error("markov-limit", message, place, "Merge states that behave alike.")
    if not any(state.is_down for state in states.values()):
        hint = "Write {title: …, down: true} for each state in which the function has failed."
        findings.error("markov-states", f"'{entry.id}' has no down state", place, hint)
    start = entry.start
    if start and start in states and states[start].is_down:
        hint = "It starts in its first state, or in the one named by 'start'."
        findings.error("markov-states", f"'{entry.id}' starts in a down state", start.place, hint)
    restores = entry.proof_test.restores if entry.proof_test else {}
    ends = (end for each in entry.transitions for end in (each.from_, each.to))
    for name in (*filter(None, [start]), *ends, *restores, *restores.values()):
        if name not in states:
            hint = did_you_mean(name, states, "List it under 'states'.")
            findings.error("unknown-state", f"'{entry.id}' has no state '{name}'", name.place, hint)


def _check_transitions(entry: MarkovModel, findings: Findings) -> None:
    seen = set()
    for each in entry.transitions:
        if each.from_ == each.to:
            message = f"the transition from '{each.to}' to itself changes nothing"
            findings.error("markov-transition", message, each.to.place, "Name another state.")
        elif (each.from_, each.to) in seen:
            message = f"there are two transitions from '{each.from_}' to '{each.to}'"
            hint = "Write one, with the sum of the rates."
            findings.error("markov-transition", message, each.to.place, hint)
        seen.add((each.from_, each.to))
