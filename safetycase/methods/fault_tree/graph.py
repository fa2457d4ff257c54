"""The logic under one gate, as numbered nodes: house events folded, common causes added."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from safetycase.model.logic import FaultTree, GateKind

NEVER, ALWAYS = -1, -2


class Node(NamedTuple):
    kind: GateKind
    inputs: tuple[int, ...]
    at_least: int = 0


@dataclass(frozen=True)
class Graph:
    events: dict[int, str]
    gates: dict[int, Node]  # each after its inputs
    top: int  # a gate, an event, NEVER or ALWAYS
    negating_gate: str | None  # a NOT or XOR gate that keeps the tree from being coherent


def build_graph(tree: FaultTree, top: str) -> Graph:
    builder = _Builder()
    group_of = tree.group_of
    nodes: dict[str, int] = {}
    for name in tree.below(top):
        if name in tree.houses:
            nodes[name] = ALWAYS if tree.houses[name].occurs else NEVER
        elif name in group_of:
            causes = [builder.event(name), builder.event(group_of[name])]
            nodes[name] = builder.at_least(1, causes)
        elif name in tree.events:
            nodes[name] = builder.event(name)
        else:
            gate = tree.gates[name]
            inputs = [nodes[each] for each in gate.inputs]
            if gate.kind == "not":
                nodes[name] = builder.negation(inputs[0])
            elif gate.kind == "xor":
                nodes[name] = builder.xor(*inputs)
            else:
                nodes[name] = builder.at_least(gate.needed, inputs)

    gates = {number: node for node, number in builder.gates.items()}
    plain, negated = _polarities(gates, nodes[top])
    used = plain | negated
    events = {number: name for name, number in builder.events.items() if number in used}
    gates = {number: node for number, node in gates.items() if number in used}
    if negated.isdisjoint(events):
        return _without_negations(Graph(events, gates, nodes[top], None), negated)
    negating = {number for number, node in gates.items() if node.kind in ("not", "xor")}
    return Graph(events, gates, nodes[top], next(n for n in nodes if nodes[n] in negating))


class _Builder:
    """Folds constants, and gives gates with equal logic one number."""

    def __init__(self) -> None:
        self.events: dict[str, int] = {}
        self.gates: dict[Node, int] = {}

    def event(self, name: str) -> int:
        return self.events.setdefault(name, len(self.events) + len(self.gates))

    def _gate(self, node: Node) -> int:
        return self.gates.setdefault(node, len(self.events) + len(self.gates))

    def negation(self, node: int) -> int:
        if node in (NEVER, ALWAYS):
            return NEVER if node == ALWAYS else ALWAYS
        return self._gate(Node("not", (node,)))

    def xor(self, first: int, second: int) -> int:
        for constant, other in ((first, second), (second, first)):
            if constant in (NEVER, ALWAYS):
                return other if constant == NEVER else self.negation(other)
        return self._gate(Node("xor", (first, second)))

    def at_least(self, needed: int, inputs: list[int]) -> int:
        needed -= inputs.count(ALWAYS)
        inputs = [node for node in inputs if node not in (NEVER, ALWAYS)]
        if not 0 < needed <= len(inputs):
            return ALWAYS if needed <= 0 else NEVER
        if 1 < needed < len(inputs):
            return self._gate(Node("at-least", tuple(inputs), needed))
        distinct = tuple(dict.fromkeys(inputs))
        if len(distinct) == 1:
            return distinct[0]
        return self._gate(Node("or" if needed == 1 else "and", distinct))


def _polarities(gates: dict[int, Node], top: int) -> tuple[set[int], set[int]]:
    """The nodes that reach the top through an even, and through an odd, number of negations."""
    plain: set[int] = {top}
    negated: set[int] = set()
    for number, node in reversed(gates.items()):
        for same, opposite in ((plain, negated), (negated, plain)):
            if number in same:
                if node.kind != "not":
                    same.update(node.inputs)
                if node.kind in ("not", "xor"):
                    opposite.update(node.inputs)
    return plain, negated


def _without_negations(graph: Graph, negated: set[int]) -> Graph:
    """De Morgan's laws, where all negations cancel: cut sets need each module to be coherent."""
    skipped: dict[int, int] = {}
    gates: dict[int, Node] = {}
    for number, (kind, written, needed) in graph.gates.items():
        inputs = tuple(skipped.get(each, each) for each in written)
        if kind == "not":
            skipped[number] = inputs[0]
        elif number not in negated:
            gates[number] = Node(kind, inputs, needed)
        elif kind == "at-least":
            gates[number] = Node(kind, inputs, len(inputs) - needed + 1)
        else:
            gates[number] = Node("or" if kind == "and" else "and", inputs)
    return Graph(graph.events, gates, skipped.get(graph.top, graph.top), None)


def occurs_with_single_events(graph: Graph) -> tuple[bool, list[str]]:
    """Whether the top occurs with no event at all, and the events with which alone it occurs."""
    # Bit 0 is the state with no event; each event has a bit for the state with it alone.
    states = {number: 2 << bit for bit, number in enumerate(graph.events)}
    states |= {NEVER: 0, ALWAYS: -1}
    for number, (kind, inputs, needed) in graph.gates.items():
        if kind == "not":
            states[number] = ~states[inputs[0]]
        elif kind == "xor":
            states[number] = states[inputs[0]] ^ states[inputs[1]]
        elif kind == "and":
            states[number] = -1
            for each in inputs:
                states[number] &= states[each]
        else:
            reached = [-1] + [0] * max(needed, 1)
            for each in inputs:
                for count in range(len(reached) - 1, 0, -1):
                    reached[count] |= reached[count - 1] & states[each]
            states[number] = reached[-1]
    top = states[graph.top]
    return bool(top & 1), [name for number, name in graph.events.items() if top & states[number]]
