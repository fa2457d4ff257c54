"""Which events of a tree can be used up, and which ways to its top have no rate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.methods.fault_tree.laws import Course, law_of
from safetycase.methods.fault_tree.lowering import states_of, undepleted
from safetycase.model.logic import (
    Computed,
    Constant,
    Exponential,
    FaultTree,
    Law,
    Momentary,
    Numbers,
)

UNDEPLETED, STANDING, LASTING = "undepleted_rate", "standing_probability", "lasting_probability"


def joint_laws(tree: FaultTree, data: Numbers) -> list[Law]:
    """Of the events below gates other than OR, where one can keep another from showing."""
    gates = (name for name in tree.below(tree.top) if name in tree.gates)
    beneath = tree.below(*(name for name in gates if tree.gates[name].kind != "or"))
    return [data.laws[name] for name in beneath if name in data.laws]


def can_be_used_up(law: Law) -> bool:
    return isinstance(law, Exponential | Computed)


def unspent_states(tree: FaultTree, data: Numbers, names: Mapping[int, str]) -> dict[int, Course]:
    """As `undepleted`, and for imported laws too. `data` holds terms."""
    states = undepleted(tree, data, names)
    new = {
        name: replace(law, probability=Term(reals.ZERO))
        for name, law in data.laws.items()
        if isinstance(law, Computed)
    }
    imported = {
        n: name for n, name in names.items() if isinstance(law_of(tree, data, name), Computed)
    }
    for variable, state in states_of(tree, replace(data, laws=new), imported).items():
        states[variable] = states[variable]._replace(intensity=state.intensity)
    return states


def has_cut_set_without_rate(tree: FaultTree, data: Numbers) -> bool:
    """Whether the top is there with just the events that have only a probability."""
    return _occurs(tree, {name: isinstance(law, Constant) for name, law in data.laws.items()})


def has_lasting_cut_set(tree: FaultTree, data: Numbers) -> bool:
    """Whether the top is there without the events that have only a frequency."""
    return _occurs(tree, {name: not isinstance(law, Momentary) for name, law in data.laws.items()})


def _occurs(tree: FaultTree, there: dict[str, bool]) -> bool:
    if not (tree.houses or any(there.values())):
        return False
    there |= {name: house.occurs for name, house in tree.houses.items()}
    for name in tree.below(tree.top):
        if gate := tree.gates.get(name):
            count = sum(there.get(each, False) for each in gate.inputs)
            there[name] = {"not": count == 0, "xor": count == 1}.get(
                gate.kind, count >= gate.needed
            )
    return there[tree.top]
