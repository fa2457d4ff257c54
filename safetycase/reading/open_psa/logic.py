"""Gates, events and formulas."""

from __future__ import annotations

from collections import Counter

from safetycase.findings import Findings, Place
from safetycase.model.logic import (
    FREQUENCY_ATTRIBUTE,
    BasicEvent,
    BetaGroup,
    Gate,
    GateKind,
    HouseEvent,
    Law,
    Momentary,
)
from safetycase.reading.open_psa.definitions import Definition, Definitions
from safetycase.reading.open_psa.elements import Element
from safetycase.reading.open_psa.expressions import Expressions
from safetycase.words import say

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_CONNECTIVES = ("and", "or", "not", "xor", "atleast", "nand", "nor", "iff", "imply", "cardinality")


class Logic:
    """The parts of a model, as they are read. A formula inside gate G becomes gate G/1."""

    def __init__(self, definitions: Definitions, expressions: Expressions, found: Findings) -> None:
        self.definitions = definitions
        self.expressions = expressions
        self.found = found
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, BasicEvent] = {}
        self.houses: dict[str, HouseEvent] = {}
        self.groups: dict[str, BetaGroup] = {}
        self.laws: dict[str, Law] = {}
        self.betas: dict[str, float] = {}
        self.factors: dict[str, float] = {}
        self.constraint: str | None = None  # the gate that substitutions make
        self._taken = {each.name for each in definitions.all if each.kind != "CCF-group"}
        self._made: Counter[str] = Counter()

    def fresh_name(self, owner: str, numbered: bool = True) -> str:
        name = owner
        while name in self._taken or (numbered and name == owner):
            self._made[owner] += 1
            name = f"{owner}/{self._made[owner]}"
        self._taken.add(name)
        return name

    def add_gate(self, definition: Definition) -> None:
        name, _, element, scope = definition
        kind, inputs, needed = self._connective(element.exactly(1)[0], scope, name)
        self.gates[name] = Gate(kind, tuple(inputs), element.place, needed, element.label)

    def add_event(self, definition: Definition) -> None:
        name, _, element, scope = definition
        self.events[name] = BasicEvent(element.place, element.label)
        if FREQUENCY_ATTRIBUTE in element.remarks and not element.children:
            given = Element("float", {"value": element.remarks[FREQUENCY_ATTRIBUTE]}, element.place)
            self.laws[name] = Momentary(self.expressions.value(given, scope).number)
        for expression in element.exactly(0, 1):
            self.laws[name] = self.expressions.value(expression, scope).law

    def add_house(self, definition: Definition) -> None:
        name, _, element, _ = definition
        states = [constant_of(each) for each in element.exactly(0, 1)]
        if not states:
            message = say("house event '{name}' has no state, and is taken as false", name=name)
            hint = 'Add <constant value="false"/> or <constant value="true"/>.'
            self.found.warning("open-psa-default", message, element.place, hint)
        self.houses[name] = HouseEvent(any(states), element.place, element.label)

    def formula(self, element: Element, scope: tuple[str, ...], owner: str) -> str:
        """The name of a gate or event that stands for the formula."""
        if element.tag in _REFERENCES:
            element.exactly(0)
            return self.definitions.find(element, scope).name
        if element.tag == "constant":
            return self._constant(owner, element.place, element.truth())
        if element.tag not in _CONNECTIVES:
            raise element.unsupported([*_REFERENCES, *_CONNECTIVES, "constant"])
        return self._inner(owner, element.place, *self._connective(element, scope, owner))

    def collected(self, element: Element, owner: str) -> str:
        """A formula on the path of an event tree."""
        name = self.formula(element, (), owner)
        if self.constraint is None:
            return name
        return self._inner(owner, element.place, "and", [name, self.constraint])

    def _constant(self, owner: str, place: Place, occurs: bool) -> str:
        name = self.fresh_name(owner)
        self.houses[name] = HouseEvent(occurs, place)
        return name

    def _inner(
        self, owner: str, place: Place, kind: GateKind, inputs: list[str], needed: int = 0
    ) -> str:
        name = self.fresh_name(owner)
        self.gates[name] = Gate(kind, tuple(inputs), place, needed)
        return name

    def _connective(
        self, element: Element, scope: tuple[str, ...], owner: str
    ) -> tuple[GateKind, list[str], int]:
        tag, place = element.tag, element.place
        if tag not in _CONNECTIVES:
            return "or", [self.formula(element, scope, owner)], 0
        if tag == "imply":
            element.exactly(2)
        inputs = [self.formula(child, scope, owner) for child in element.children]
        match tag:
            case "and" | "or" | "not":
                kinds: dict[str, GateKind] = {"and": "and", "or": "or", "not": "not"}
                return kinds[tag], inputs, 0
            case "atleast":
                least = element.whole_number("min")
                if inputs and not 0 < least <= len(inputs):
                    return "or", [self._constant(owner, place, not least)], 0
                return "at-least", inputs, least
            case "xor" | "iff":  # an odd number of them occur; an even number do not
                is_negated = tag == "iff" and len(inputs) % 2 == 0
                while len(inputs) > 2:
                    inputs.append(self._inner(owner, place, "xor", [inputs.pop(), inputs.pop()]))
                if is_negated:
                    return "not", [self._inner(owner, place, "xor", inputs)], 0
                return "xor" if inputs[1:] else "or", inputs, 0
            case "imply":
                return "or", [self._inner(owner, place, "not", inputs[:1]), inputs[1]], 0
            case "cardinality":
                return "and", self._between(element, inputs, owner), 0
        negated: dict[str, GateKind] = {"nand": "and", "nor": "or"}
        return "not", [self._inner(owner, place, negated[tag], inputs)], 0

    def _between(self, element: Element, inputs: list[str], owner: str) -> list[str]:
        least, most = element.whole_number("min"), element.whole_number("max")
        if least > min(most, len(inputs)) or not inputs:
            raise element.invalid(f"from {least} to {most} of {len(inputs)} inputs is no condition")
        bounds = [self._inner(owner, element.place, "at-least", inputs, least)] if least else []
        if most < len(inputs):
            more = self._inner(owner, element.place, "at-least", inputs, most + 1)
            bounds.append(self._inner(owner, element.place, "not", [more]))
        return bounds or [self._constant(owner, element.place, True)]


def constant_of(element: Element) -> bool:
    if element.tag != "constant":
        raise element.unsupported(["constant"])
    return element.truth()
