"""Fault trees and imported event trees. Their structure is kept apart from their numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from safetycase.findings import Place

GateKind = Literal["and", "or", "at-least", "not", "xor"]

# A float. On its way from a case, a law may hold the texts, names or terms that stand for one.
Number: TypeAlias = Any

# The names of the <attribute>s that carry what Open-PSA has no element for.
TESTS_ATTRIBUTE, FREQUENCY_ATTRIBUTE = "safetycase-periodic-tests", "safetycase-frequency-per-hour"


@dataclass(frozen=True)
class Gate:
    """An input given as `Text` lends its own place to a finding about it."""

    kind: GateKind
    inputs: tuple[str, ...]
    place: Place
    at_least: int = 0  # how many inputs must occur, for the kind "at-least"
    title: str = ""

    @property
    def needed(self) -> int:
        """How many inputs must occur, at an AND, OR or at-least gate."""
        return {"and": len(self.inputs), "or": 1}.get(self.kind, self.at_least)


@dataclass(frozen=True)
class BasicEvent:
    place: Place
    title: str = ""


@dataclass(frozen=True)
class HouseEvent:
    """A switch. It belongs to the structure: another state makes another tree."""

    occurs: bool
    place: Place
    title: str = ""


@dataclass(frozen=True)
class BetaGroup:
    """Like events with a common cause, which results list under the group's name.

    The common cause takes the share β of the members' rate or, as in Open-PSA, of their
    probability. Members that have only a probability have that split in either case.
    """

    members: tuple[str, ...]
    place: Place
    splits: Literal["rate", "probability"] = "rate"
    title: str = ""


@dataclass(frozen=True)
class FaultTree:
    """Gates, events, house events and groups share one namespace."""

    name: str
    top: str
    place: Place
    gates: Mapping[str, Gate]
    events: Mapping[str, BasicEvent]
    houses: Mapping[str, HouseEvent] = field(default_factory=dict)
    groups: Mapping[str, BetaGroup] = field(default_factory=dict)
    title: str = ""

    @cached_property
    def group_of(self) -> Mapping[str, str]:
        """The common-cause group of each event that is in one."""
        return {member: name for name, group in self.groups.items() for member in group.members}

    def below(self, *starts: str) -> list[str]:
        """The starts and all names under them, each once, and each gate after its inputs."""
        seen: set[str] = set()
        ordered: list[str] = []
        stack = [(start, False) for start in reversed(starts)]
        while stack:
            name, inputs_done = stack.pop()
            if inputs_done:
                ordered.append(name)
            elif name not in seen:
                seen.add(name)
                stack.append((name, True))
                if name in self.gates:
                    stack.extend((each, False) for each in reversed(self.gates[name].inputs))
        return ordered


@dataclass(frozen=True)
class Constant:
    """Only a probability: the event enables and never initiates."""

    probability: Number


@dataclass(frozen=True)
class Repairable:
    """q = λT / (1 + λT)."""

    rate: Number
    down_time: Number


@dataclass(frozen=True)
class Exponential:
    """q = 1 − exp(−λt)."""

    rate: Number
    mission_time: Number


@dataclass(frozen=True)
class Tested:
    """q = 1 − exp(−λτ), with τ the time since the last test. Results are means over time."""

    rate: Number
    test_interval: Number
    # Only an imported law has these. Without them, tests start together and q is taken whole.
    first_test: Number | None = None
    share: Number | None = None


@dataclass(frozen=True)
class Momentary:
    """Only a frequency: the event initiates and does not last."""

    frequency: Number


@dataclass(frozen=True)
class Computed:
    """An imported law, worked out at the mission time.

    Without a rate, the event fails over time in a way that is not known, so a tree that holds
    it has no rate.
    """

    probability: Number
    rate: Number | None


Law: TypeAlias = Constant | Repairable | Exponential | Tested | Momentary | Computed


@dataclass(frozen=True)
class Numbers:
    """Plain numbers for one evaluation: times in hours, rates per hour."""

    laws: Mapping[str, Law]  # by basic event
    betas: Mapping[str, Number] = field(default_factory=dict)  # by group
    factors: Mapping[str, Number] = field(default_factory=dict)  # by name of a `Factor`


@dataclass(frozen=True)
class Factor:
    """A step that multiplies the path's probability by `Numbers.factors[name]`."""

    name: str
    place: Place


@dataclass(frozen=True)
class Condition:
    """A step that asks for a gate or event of the event tree's `logic` to occur."""

    name: str


@dataclass(frozen=True)
class SetHouse:
    """A step that sets a house event for the conditions after it."""

    name: str
    occurs: bool


Step: TypeAlias = Factor | Condition | SetHouse


@dataclass(frozen=True)
class Branch:
    state: str  # the state of the barrier before it; empty at the root
    steps: tuple[Step, ...]
    end: Fork | str  # the next barrier, or the name of a sequence
    place: Place


@dataclass(frozen=True)
class Fork:
    barrier: str
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class EventTree:
    name: str
    place: Place
    barriers: Mapping[str, str]  # titles by name, in the order of the columns
    sequences: Mapping[str, str]  # titles by name
    root: Branch
    logic: FaultTree  # what conditions refer to; it has no top
    initiating_event: str = ""
    title: str = ""
