"""Which events of a fault tree must be there together."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import permutations, product

from safetycase.model.logic import FaultTree

# An event or gate, and whether it occurs or stays away.
Outcome = tuple[str, bool]


def meeting(
    tree: FaultTree, these: Collection[Outcome], those: Collection[Outcome]
) -> tuple[str, str] | None:
    """One of these events and another of those that the top needs together, in some way."""
    wanted = {*these, *those}
    if not (these and those):
        return None
    # An outcome that house events rule out is in neither.
    beneath: dict[Outcome, set[Outcome]] = {}
    pairs: dict[Outcome, tuple[str, str] | None] = {}
    for outcome in product(tree.below(tree.top), (True, False)):
        name, occurs = outcome
        if name not in tree.gates:
            if name not in tree.houses or tree.houses[name].occurs == occurs:
                beneath[outcome], pairs[outcome] = wanted & {outcome}, None
            continue
        for needed, inputs in _ways(tree, outcome):
            possible = [each for each in inputs if each in beneath]
            if len(possible) < needed:
                continue
            sets = [beneath[each] for each in possible if beneath[each]]
            beneath.setdefault(outcome, set()).update(*sets)
            found = pairs.get(outcome) or next(filter(None, map(pairs.get, possible)), None)
            pairs[outcome] = found or (_pair(sets, these, those) if needed > 1 else None)
    return pairs.get((tree.top, True))


def _ways(tree: FaultTree, outcome: Outcome) -> Iterator[tuple[int, list[Outcome]]]:
    """Each is so many of some outcomes of the gate's inputs."""
    name, occurs = outcome
    gate = tree.gates[name]
    if gate.kind == "not":
        yield 1, [(gate.inputs[0], not occurs)]
    elif gate.kind == "xor":
        for first in (True, False):
            yield 2, [(gate.inputs[0], first), (gate.inputs[1], first != occurs)]
    else:
        needed = gate.needed if occurs else len(gate.inputs) - gate.needed + 1
        yield needed, [(each, occurs) for each in gate.inputs]


def _pair(
    sets: list[set[Outcome]], these: Collection[Outcome], those: Collection[Outcome]
) -> tuple[str, str] | None:
    sides = [(sorted(each.intersection(these)), sorted(each.intersection(those))) for each in sets]
    for (firsts, _), (_, seconds) in permutations(sides, 2):
        for (first, _), (second, _) in product(firsts, seconds):
            if first != second:
                return first, second
    return None
