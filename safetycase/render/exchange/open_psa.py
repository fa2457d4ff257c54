"""A fault tree in the Open-PSA Model Exchange Format."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement

from safetycase.methods.fault_tree.laws import split_laws, state_of
from safetycase.model.logic import (
    FREQUENCY_ATTRIBUTE,
    TESTS_ATTRIBUTE,
    Exponential,
    FaultTree,
    Gate,
    Law,
    Momentary,
    Numbers,
    Repairable,
    Tested,
)
from safetycase.model.text import one_line
from safetycase.render.xml_text import xml_document, xml_line


def export_open_psa(tree: FaultTree, numbers: Numbers) -> str:
    """The XML, to be saved as UTF-8, of all under the top of a sound tree.

    Common causes are written out as gates and events, so that no tool can leave them out. Times
    are written as numbers, so the result does not depend on the other tool's mission time. A
    `Computed` law keeps only its probability. A name that had to change is kept in the label.
    Only tested events follow that mission time, so that the other tool can take their mean.
    """
    used = tree.below(tree.top)
    group_of = tree.group_of
    members = [name for name in used if name in group_of]
    groups = list(dict.fromkeys(group_of[name] for name in members))
    laws = split_laws(tree, numbers, [*(name for name in used if name in tree.events), *groups])
    taken: set[str] = set()
    ids = _identifiers([*used, *groups], taken)
    own_parts = {name: _free(f"{ids[name]}-independent", taken) for name in members}

    root = Element("opsa-mef")
    if any(isinstance(law, Tested) for law in laws.values()):
        _attribute(root, TESTS_ATTRIBUTE, "mean")
    logic = _define(root, "fault-tree", _safe(tree.name), tree.name, tree.title)
    data = SubElement(root, "model-data")
    for name in [*reversed(used), *groups]:
        if name in tree.gates:
            gate = tree.gates[name]
            _formula(_define(logic, "gate", ids[name], name, gate.title), gate, ids)
        elif name in tree.houses:
            house = _define(data, "house-event", ids[name], name, tree.houses[name].title)
            SubElement(house, "constant", value=str(tree.houses[name].occurs).lower())
        elif name in own_parts:
            title = tree.events[name].title
            causes = SubElement(_define(logic, "gate", ids[name], name, title), "or")
            SubElement(causes, "event", name=own_parts[name])
            SubElement(causes, "event", name=ids[group_of[name]])
            _expression(_define(data, "basic-event", own_parts[name], name, title), laws[name])
        else:
            title = (tree.events.get(name) or tree.groups[name]).title
            _expression(_define(data, "basic-event", ids[name], name, title), laws[name])
    return xml_document(root).decode()


def _safe(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name)
    letters = "".join(each for each in letters if not unicodedata.combining(each))
    safe = re.sub(r"[^A-Za-z0-9_-]|-(?=-|\Z)", "_", letters)
    return safe if re.match(r"[A-Za-z_]", safe) else f"_{safe}"


def _free(wanted: str, taken: set[str]) -> str:
    """Some tools ignore case."""
    name, number = wanted, 1
    while name.lower() in taken:
        number += 1
        name = f"{wanted}-{number}"
    taken.add(name.lower())
    return name


def _identifiers(names: Iterable[str], taken: set[str]) -> dict[str, str]:
    safe_first = sorted(names, key=lambda name: _safe(name) != name)
    return {name: _free(_safe(name), taken) for name in safe_first}


def _define(parent: Element, kind: str, identifier: str, name: str, title: str) -> Element:
    element = SubElement(parent, f"define-{kind}", name=identifier)
    label = title if identifier == name else f"{title} ({name})" if title else name
    if label := one_line(xml_line(label)):
        SubElement(element, "label").text = label
    return element


def _formula(parent: Element, gate: Gate, ids: Mapping[str, str]) -> None:
    """SCRAM takes no gate of one input, and no <atleast> that is an AND or an OR."""
    inputs = list(dict.fromkeys(gate.inputs))
    tag: str = gate.kind
    if gate.kind == "at-least":
        tag = {1: "or", len(inputs): "and"}.get(gate.at_least, "atleast")
    if len(inputs) > 1 or tag == "not":
        parent = SubElement(parent, tag, {"min": str(gate.at_least)} if tag == "atleast" else {})
    for name in inputs:
        SubElement(parent, "event", name=ids[name])


def _attribute(parent: Element, name: str, value: str) -> None:
    SubElement(SubElement(parent, "attributes"), "attribute", name=name, value=value)


def _expression(parent: Element, law: Law) -> None:
    values = [state_of(law).probability]
    if isinstance(law, Momentary):
        # The format has no such event. Left without a probability, it is never taken for 0.
        _attribute(parent, FREQUENCY_ATTRIBUTE, repr(float(law.frequency)))
        return
    if isinstance(law, Tested) and law.rate and law.test_interval:
        if law.share is not None:
            parent = SubElement(parent, "mul")
            SubElement(parent, "float", value=repr(float(law.share)))
        first = law.test_interval if law.first_test is None else law.first_test
        parent, values = SubElement(parent, "periodic-test"), [law.rate, law.test_interval, first]
    elif isinstance(law, Exponential):
        parent, values = SubElement(parent, "exponential"), [law.rate, law.mission_time]
    elif isinstance(law, Repairable) and law.rate and law.down_time:
        # Started in its steady state, this law stays there, and it keeps the rate.
        parent, values = SubElement(parent, "GLM"), [*values, law.rate, 1 / law.down_time, 0]
    for value in values:
        SubElement(parent, "float", value=repr(float(value)))
    if parent.tag == "periodic-test":
        SubElement(parent, "system-mission-time")
