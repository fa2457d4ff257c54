"""A whole Open-PSA model, and the trees that can be taken from it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from safetycase.findings import Finding, Findings, Place, Refusal, Source, did_you_mean
from safetycase.model.logic import TESTS_ATTRIBUTE, EventTree, FaultTree, Gate, Numbers
from safetycase.reading.open_psa.common_cause import add_group
from safetycase.reading.open_psa.definitions import Definitions
from safetycase.reading.open_psa.elements import Element, read_elements
from safetycase.reading.open_psa.event_trees import EventTreeReader
from safetycase.reading.open_psa.expressions import Expressions
from safetycase.reading.open_psa.logic import Logic
from safetycase.reading.open_psa.substitutions import add_constraint


@dataclass(frozen=True)
class OpenPsaModel:
    logic: FaultTree  # all gates and events of the files, with no top
    event_trees: Mapping[str, EventTree]
    numbers: Numbers  # floats, for all of the trees
    findings: tuple[Finding, ...]  # warnings and notes, to be passed on
    constraint: str | None = None  # the gate that substitutions add to every top

    def fault_tree(self, name: str = "", top: str | None = None) -> FaultTree:
        """The tree under `top`, or under the only gate that is no input of another.

        With a `top`, the parts that are not under it are left out. Without one they stay, so
        that validation warns of them.
        """
        logic = replace(self.logic, name=name or self.logic.name)
        if top is None:
            top = self._only_top()
            return replace(self._constrained(logic, top), top=top, title=logic.gates[top].title)
        if top not in logic.gates:
            hint = did_you_mean(top, logic.gates, "Name one of its gates as the top.")
            raise Refusal("tree-top", f"the model has no gate '{top}'", logic.place, hint)
        logic = self._constrained(logic, top)
        used = set(logic.below(top))
        groups = {n: group for n, group in logic.groups.items() if used.intersection(group.members)}
        used.update(member for group in groups.values() for member in group.members)
        return replace(
            logic,
            top=top,
            title=logic.gates[top].title,
            gates={n: gate for n, gate in logic.gates.items() if n in used},
            events={n: event for n, event in logic.events.items() if n in used},
            houses={n: house for n, house in logic.houses.items() if n in used},
            groups=groups,
        )

    def _constrained(self, logic: FaultTree, top: str) -> FaultTree:
        if self.constraint is None:
            return logic
        gate, plain = logic.gates[top], f"{top} before substitutions"  # no imported name has spaces
        both = Gate("and", (plain, self.constraint), gate.place, title=gate.title)
        return replace(logic, gates={**logic.gates, top: both, plain: gate})

    def _only_top(self) -> str:
        gates = self.logic.gates
        inputs = {name for gate in gates.values() for name in gate.inputs}
        tops = [name for name in gates if name not in inputs and name != self.constraint]
        if len(tops) == 1:
            return tops[0]
        if tops:
            listed = ", ".join(tops[:10]) + (", …" if len(tops) > 10 else "")
            message, hint = f"the model has {len(tops)} top gates: {listed}", "Name one as `top`."
        elif gates:
            message = "the model has no top gate, since its gates form a cycle"
            hint = "Name a `top` to have the cycle shown."
        else:
            message, hint = "the model has no gates", "Add the file with its <define-fault-tree>."
        raise Refusal("tree-top", message, self.logic.place, hint)


def read_open_psa(
    paths: Sequence[Path],
    mission_time: float = 8760.0,
    named_at: Place | None = None,
    means: bool | None = False,
) -> OpenPsaModel:
    """Reads one or more files that form one model, or raises a `Refusal` for the first fault.

    `mission_time` is in hours. `named_at` is where the case names the files; faults of the model
    as a whole are reported there. The caller decides which paths may be read. Cycles and the
    like are left to the validation of the tree. With `means`, periodic tests are laws to be
    averaged; None leaves that to the files.
    """
    place = named_at or Place(Source(paths[0]))
    if not 0 <= mission_time < math.inf:
        message = f"the mission time is {mission_time:g} h"
        raise Refusal("event-out-of-range", message, place, "It must be finite and not negative.")
    roots = [read_elements(path, place) for path in paths]
    if means is None:
        means = any(root.remarks.get(TESTS_ATTRIBUTE) == "mean" for root in roots)
    definitions, found = Definitions(roots), Findings()
    logic = Logic(definitions, Expressions(definitions, float(mission_time), found, means), found)
    for definition in definitions.all:
        match definition.kind:
            case "gate":
                logic.add_gate(definition)
            case "basic-event":
                logic.add_event(definition)
            case "house-event":
                logic.add_house(definition)
            case "parameter":
                logic.expressions.parameter(definition)
            case "CCF-group":
                add_group(logic, definition)
    logic.constraint = add_constraint(logic)
    whole = FaultTree(
        paths[0].stem, "", place, logic.gates, logic.events, logic.houses, logic.groups
    )
    event_trees = _event_trees(logic, whole)
    numbers = Numbers(logic.laws, logic.betas, logic.factors)
    return OpenPsaModel(whole, event_trees, numbers, tuple(found), logic.constraint)


def _event_trees(logic: Logic, whole: FaultTree) -> dict[str, EventTree]:
    initiators: dict[str, list[Element]] = {}
    for _, _, element, _ in logic.definitions.of_kind("initiating-event"):
        element.exactly(0)
        if "event-tree" in element.attributes:
            reference = Element("event-tree", {"name": element["event-tree"]}, element.place)
            initiators.setdefault(logic.definitions.find(reference, ()).name, []).append(element)
    trees, linked = {}, set[str]()
    given = logic.definitions.of_kind("event-tree")
    for name, _, element, _ in sorted(given, key=lambda each: each.name not in initiators):
        own = initiators.get(name, [])
        # One that was read as part of another may need that one's initiating event.
        with suppress(*[Refusal] * (name in linked and not own)):
            reader = EventTreeReader(logic, element, [each.name for each in own])
            root, start = reader.root(), ", ".join(each.label or each.name for each in own)
            barriers, sequences = reader.barriers, reader.sequences
            trees[name] = EventTree(
                name, element.place, barriers, sequences, root, whole, start, element.label
            )
            linked |= reader.trees.keys() - {name}
    return {each.name: trees[each.name] for each in given if each.name in trees}
