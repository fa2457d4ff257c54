"""Events with only a frequency: they initiate, and are never there for something else to meet."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from safetycase.findings import Refusal
from safetycase.methods.fault_tree.cut_sets import Families, most_probable
from safetycase.methods.fault_tree.laws import State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.model.logic import FaultTree
from safetycase.words import say


def require_apart(
    tree: FaultTree,
    families: Families,
    names: Mapping[int, str],
    momentary: Collection[int],
    budget: Budget,
) -> None:
    """A cut set with two of them would count as 0."""
    weights = {event: State(math.e if event in momentary else 1, 0, 0) for event in names}
    fullest = next(most_probable(families, weights, budget), ())
    both = sorted(names[event] for event in fullest if event in momentary)
    if both[1:]:
        message = say(
            "fault tree '{tree}' gives no rate: '{first}' and '{second}' must occur together, but "
            "events with only a frequency do not last",
            tree=tree.name,
            first=both[0],
            second=both[1],
        )
        hint = "Give one of them a 'rate' and a 'down_time', for how long it lasts."
        place = (tree.events.get(both[1]) or tree.groups[both[1]]).place
        raise Refusal("frequencies-never-meet", message, place, hint)
