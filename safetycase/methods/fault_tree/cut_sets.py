"""Counts, sums and ranks minimal cut sets without listing them all."""

from __future__ import annotations

import heapq
import itertools
import math
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from safetycase.methods.fault_tree.diagram import FALSE, TRUE, Diagram, Values
from safetycase.methods.fault_tree.laws import Course, Renewed, State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.methods.fault_tree.means import over_time
from safetycase.methods.fault_tree.results import CutSet
from safetycase.words import say

Families: TypeAlias = dict[int, Diagram]  # the minimal sets of each module, the top one last
_Pending: TypeAlias = "tuple[int, int, _Pending] | None"  # a linked list of module and node

_IMPOSSIBLE = 1e5  # the cost of probability 0: beyond any other, but sums of it still compare


def count_sets(families: Families) -> int:
    counts: dict[int, int] = {}
    for number, family in families.items():
        values = np.zeros(len(family), dtype=object)
        values[TRUE] = 1
        for variable, nodes, high, low in family.edges():
            values[nodes] = values[high] * counts.get(variable, 1) + values[low]
        counts[number] = values[family.root]
    return counts[next(reversed(families))]


def sum_over_sets(families: Families, states: Mapping[int, State], budget: Budget) -> State:
    """Of their probabilities, and of each event's intensity times the others' probabilities."""
    totals = dict(states)
    row = next(iter(states.values())).probability
    for number, family in families.items():
        products = np.zeros((len(family), len(row)), dtype=row.dtype)
        rates = products.copy()
        products[TRUE] = 1
        for variable, nodes, high, low in family.edges():
            budget.tick(say("summing cut sets"), nodes.start, len(family))
            probability, _, intensity = totals[variable]
            rates[nodes] = intensity * products[high] + probability * rates[high] + rates[low]
            products[nodes] = probability * products[high] + products[low]
        totals[number] = State(products[family.root].copy(), 1, rates[family.root].copy())
    return totals[next(reversed(families))]


def largest_sets(
    families: Families,
    courses: Mapping[int, Course],
    names: Mapping[int, str],
    wanted: int,
    by_rate: bool,
    budget: Budget,
) -> list[CutSet]:
    """The `wanted` largest, or all if there are fewer. The courses hold floats."""
    states = _at_most(courses)

    def described(events: tuple[int, ...]) -> CutSet:
        own = {event: courses[event] for event in events}

        def value(work: Callable[[Mapping[int, State]], Values]) -> float:
            steady = {event: state for event, state in own.items() if isinstance(state, State)}
            return float(
                work(steady) if steady == own else over_time(own, len(own), work, budget, len(own))
            )

        return CutSet(tuple(sorted(names[e] for e in events)), value(_product), value(_rate))

    found = most_probable(families, states, budget)
    if not by_rate and states == courses:
        best = map(described, itertools.islice(found, wanted))
        return sorted(best, key=lambda each: (-each.probability, each.events))

    # A set's rate is its probability times Σ w/q, so sets of small probability cannot catch up.
    gains = {e: -(w / q if q else math.inf if w else 0.0) for e, (q, _, w) in states.items()}
    most_gain = -_least_costs(families, gains)[0][next(reversed(families))] if by_rate else 1
    size = operator.attrgetter("rate" if by_rate else "probability")
    kept: list[tuple[float, int, CutSet]] = []
    for position, events in enumerate(found):
        most = _product({event: states[event] for event in events}) * most_gain
        if len(kept) == wanted and most <= kept[0][0] * (1 + 1e-12):
            break
        each = described(events)
        (heapq.heappush if len(kept) < wanted else heapq.heappushpop)(
            kept, (size(each), -position, each)
        )
    return sorted((each for *_, each in kept), key=lambda each: (-size(each), each.events))


def _product(states: Mapping[int, State]) -> Any:
    chances = [state.probability for state in states.values()]
    # Floats go in one order, so that sets of like events come out equal.
    return math.prod(chances if _are_rows(chances) else sorted(chances), start=1.0)


def _rate(states: Mapping[int, State]) -> Any:
    parts = [
        state.intensity * math.prod(s.probability for other, s in states.items() if other != event)
        for event, state in states.items()
    ]
    return sum(parts) if _are_rows(parts) else math.fsum(parts)


def _are_rows(numbers: list[Any]) -> bool:
    return bool(numbers) and isinstance(numbers[0], np.ndarray)


def _at_most(courses: Mapping[int, Course]) -> dict[int, State]:
    """No event is ever above these. One that does not last is ranked as if it did, for a while."""
    states = {
        event: State(-each.share * math.expm1(-each.exposure), 1, each.share * each.intensity)
        if isinstance(each, Renewed)
        else each
        for event, each in courses.items()
    }
    time = min((q / w for q, _, w in states.values() if q and w), default=1.0)
    return {
        event: state if state.probability else state._replace(probability=state.intensity * time)
        for event, state in states.items()
    }


def _least_costs(
    families: Families, event_costs: Mapping[int, float]
) -> tuple[dict[int, float], dict[int, Values]]:
    """The smallest sum of costs over a set: by variable, and from each node of each module."""
    costs = dict(event_costs)
    from_node = {}
    for number, family in families.items():
        values = np.zeros(len(family))
        values[FALSE] = math.inf
        for variable, nodes, high, low in family.edges():
            values[nodes] = np.minimum(values[high] + costs[variable], values[low])
        costs[number], from_node[number] = float(values[family.root]), values
    return costs, from_node


def most_probable(
    families: Families, states: Mapping[int, State], budget: Budget
) -> Iterator[tuple[int, ...]]:
    """Follows the best path, and queues each turn not taken by how much worse it is."""
    costs, from_node = _least_costs(
        families, {e: -math.log(q) if q else _IMPOSSIBLE for e, (q, _, _) in states.items()}
    )
    top = next(reversed(families))
    if families[top].root == FALSE:
        return
    tie_break = itertools.count()
    queue: list[tuple[float, int, tuple[int, ...], _Pending]]
    queue = [(0.0, next(tie_break), (), (top, families[top].root, None))]
    while queue:
        budget.tick(say("ranking cut sets"), 0, 1)
        if len(queue) > budget.limits.nodes // 8:
            raise budget.too_large()
        regret, _, events, pending = heapq.heappop(queue)
        while pending:
            number, node, rest = pending
            if node == TRUE:
                pending = rest
                continue
            family = families[number]
            variable = family.variables[family.level[node]]
            high, low = int(family.high[node]), int(family.low[node])
            after: _Pending = (number, high, rest)
            taken: tuple[tuple[int, ...], _Pending] = ((*events, variable), after)
            if variable in families:
                taken = (events, (variable, families[variable].root, after))
            passed = (events, (number, low, rest))
            saving = float(from_node[number][low] - from_node[number][high]) - costs[variable]
            (events, pending), other = (taken, passed) if saving >= 0 else (passed, taken)
            if math.isfinite(saving):
                heapq.heappush(queue, (regret + abs(saving), next(tie_break), *other))
        yield events
