"""Splits a graph into modules: parts that share no event with the rest, and are solved apart."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from itertools import count
from typing import NamedTuple

from safetycase.methods.fault_tree.graph import Graph, Node

_LARGEST_BUNDLE = 256  # keeps the diagram of a very wide gate shallow


class Module(NamedTuple):
    """Its inputs that are not among its gates are events or other modules."""

    top: int
    gates: dict[int, Node]  # each after its inputs


def split(graph: Graph) -> list[Module]:
    """The modules, each after those it uses. The last one is the top."""
    if graph.top not in graph.gates:
        return [Module(graph.top, {})]
    gates = _merge_like_gates(graph.gates)
    gates = _bundle(gates, graph.top)
    tops = _module_tops(gates, graph.top)
    return [
        Module(
            top,
            {
                n: gates[n]
                for n in walk(gates, top, stop=tops)
                if n == top or _inner(n, gates, tops)
            },
        )
        for top in gates
        if top in tops
    ]


def _inner(number: int, gates: Mapping[int, Node], tops: Container[int]) -> bool:
    return number in gates and number not in tops


def walk(
    gates: Mapping[int, Node],
    top: int,
    arrange: Callable[[tuple[int, ...]], Iterable[int]] = iter,
    stop: Container[int] = (),
) -> list[int]:
    """Depth first: each node once, and each gate after its inputs."""
    if top not in gates:
        return [top]
    seen = {top}
    ordered: list[int] = []
    stack = [(top, iter(arrange(gates[top].inputs)))]
    while stack:
        for number in stack[-1][1]:
            if number not in seen:
                seen.add(number)
                if number in gates and number not in stop:
                    stack.append((number, iter(arrange(gates[number].inputs))))
                    break
                ordered.append(number)
        else:
            ordered.append(stack.pop()[0])
    return ordered


def _merge_like_gates(gates: dict[int, Node]) -> dict[int, Node]:
    """An OR used only by an OR gives it its inputs, and likewise an AND."""
    uses = Counter(each for node in gates.values() for each in node.inputs)
    absorbed = {
        each
        for node in gates.values()
        if node.kind in ("and", "or")
        for each in node.inputs
        if each in gates and gates[each].kind == node.kind and uses[each] == 1
    }
    kept = gates.keys() - absorbed
    merged = {}
    for number, node in gates.items():
        if number in kept:
            if not absorbed.isdisjoint(node.inputs):
                inputs = (n for n in walk(gates, number, stop=kept)[:-1] if n not in absorbed)
                node = node._replace(inputs=tuple(inputs))
            merged[number] = node
    return merged


def _bundle(gates: dict[int, Node], top: int) -> dict[int, Node]:
    """Independent inputs that always stand together under ORs, or under ANDs, become a module."""
    tops = _module_tops(gates, top)
    users: defaultdict[int, list[int]] = defaultdict(list)
    for number, node in gates.items():
        for each in node.inputs:
            if not _inner(each, gates, tops):
                users[each].append(number)
    together: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for each, numbers in users.items():
        if {gates[number].kind for number in numbers} in ({"and"}, {"or"}):
            together[tuple(numbers)].append(each)

    fresh = count(max(gates) + 1)
    bundles: dict[int, Node] = {}
    bundle_of: dict[int, int] = {}
    for (user, *other_users), members in together.items():
        for start in range(0, len(members), _LARGEST_BUNDLE):
            part = tuple(dict.fromkeys(members[start : start + _LARGEST_BUNDLE]))
            if len(part) > 1 and (other_users or len(part) < len(gates[user].inputs)):
                number = next(fresh)
                bundles[number] = Node(gates[user].kind, part)
                bundle_of.update(dict.fromkeys(part, number))
    for number, node in gates.items():
        if node.kind in ("and", "or"):
            inputs = dict.fromkeys(bundle_of.get(each, each) for each in node.inputs)
            node = node._replace(inputs=tuple(inputs))
        bundles[number] = node
    return {number: bundles[number] for number in walk(bundles, top) if number in bundles}


def _module_tops(gates: dict[int, Node], top: int) -> set[int]:
    """Dutuit and Rauzy: a walk meets all that is under a module only while it is inside it."""
    clock = count()
    entered = {top: next(clock)}
    last_met: dict[int, int] = {}
    left: dict[int, int] = {}
    stack = [(top, iter(gates[top].inputs))]
    while stack:
        for number in stack[-1][1]:
            last_met[number] = next(clock)
            if number not in entered:
                entered[number] = last_met[number]
                if number in gates:
                    stack.append((number, iter(gates[number].inputs)))
                    break
        else:
            left[stack.pop()[0]] = next(clock)

    earliest, latest = dict(entered), dict(last_met)
    tops = set()
    for number, leaving in left.items():
        first = min(earliest[each] for each in gates[number].inputs)
        last = max(latest[each] for each in gates[number].inputs)
        if entered[number] < first and last < leaving:
            tops.add(number)
        earliest[number] = min(first, entered[number])
        latest[number] = max(last, last_met.get(number, 0))
    return tops
