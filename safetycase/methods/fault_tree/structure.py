"""From the YAML of a fault tree to its logic, and to the fields that hold its data."""

from __future__ import annotations

from safetycase.findings import Findings, Refusal
from safetycase.model.logic import (
    BasicEvent,
    BetaGroup,
    Constant,
    Exponential,
    FaultTree,
    Gate,
    GateKind,
    HouseEvent,
    Law,
    Momentary,
    Repairable,
    Tested,
)
from safetycase.model.text import Text
from safetycase.model.trees import EventEntry, FaultTreeEntry, GateEntry

_DATA = ("probability", "rate", "down_time", "mission_time", "test_interval", "frequency", "house")


def logic_of(entry: FaultTreeEntry, findings: Findings) -> FaultTree | None:
    """None after reporting the gates that cannot be read."""
    if not entry.top:
        raise Refusal("missing-field", "'top' is missing", entry.id.place, "Name the top gate.")
    gates = {}
    for name, gate in entry.gates.items():
        with findings.catching():
            gates[str(name)] = _gate(name, gate)
    if len(gates) < len(entry.gates):
        return None
    events = entry.events.items()
    return FaultTree(
        str(entry.id),
        entry.top,
        entry.id.place,
        gates,
        {str(n): BasicEvent(n.place, e.title or "") for n, e in events if not e.house},
        {
            str(n): HouseEvent(e.house == "true", n.place, e.title or "")
            for n, e in events
            if e.house
        },
        {
            str(name): BetaGroup(group.members, name.place, title=group.title or "")
            for name, group in entry.common_causes.items()
        },
        entry.title or "",
    )


def _gate(name: Text, gate: GateEntry) -> Gate:
    written: dict[GateKind, tuple[Text, ...] | None] = {
        "and": gate.and_,
        "or": gate.or_,
        "xor": gate.xor,
        "not": gate.not_,
        "at-least": gate.of,
    }
    kinds = [(kind, inputs) for kind, inputs in written.items() if inputs is not None]
    if len(kinds) != 1 or (gate.of is None) != (gate.at_least is None):
        hint = "Give one of 'and', 'or', 'xor' and 'not', or 'at_least' with 'of'."
        raise Refusal("gate-kind", f"gate '{name}' needs exactly one kind", name.place, hint)
    count = gate.at_least
    if count is not None and not (count.isdecimal() and len(count) < 10):
        hint = "Give the number of inputs that must occur, such as 'at_least: 2'."
        raise Refusal("gate-at-least", f"'{count}' is no whole number", count.place, hint)
    return Gate(*kinds[0], name.place, int(count or 0), gate.title or "")


def written_law(name: Text, event: EventEntry, mission_time: Text | None) -> Law | None:
    """With the texts as written in place of numbers. None for a house event."""
    match [field for field in _DATA if getattr(event, field)]:
        case ["house"]:
            return None
        case ["probability"]:
            return Constant(event.probability)
        case ["rate", "down_time"]:
            return Repairable(event.rate, event.down_time)
        case ["rate", "mission_time"]:
            return Exponential(event.rate, event.mission_time)
        case ["rate", "test_interval"]:
            return Tested(event.rate, event.test_interval)
        case ["frequency"]:
            return Momentary(event.frequency)
        case ["rate"] if mission_time:
            return Exponential(event.rate, mission_time)
        case ["rate"]:
            problem = "has a rate but no time, so how likely it is to be present is not known"
        case fields:
            problem = (
                f"cannot be worked out from {' and '.join(fields)}" if fields else "has no data"
            )
    hint = (
        "Give a 'probability', a 'rate' with a 'down_time', 'mission_time' or 'test_interval', "
        "a 'frequency' for what initiates and does not last, or 'house'."
    )
    raise Refusal("event-no-data", f"event '{name}' {problem}", name.place, hint)
