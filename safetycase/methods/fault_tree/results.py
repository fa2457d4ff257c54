"""What an analysis gives."""

from __future__ import annotations

from dataclasses import dataclass

from safetycase.model.logic import Number


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]  # sorted; a common cause goes by the name of its group
    probability: float
    rate: float  # per hour, were this the only cut set; 0 if none of its events has a rate


@dataclass(frozen=True)
class CutSets:
    count: int  # of all minimal cut sets; nothing is cut off from the count or the top figures
    largest: tuple[CutSet, ...]
    cut_off: float | None  # the probability, or rate, of the largest one not listed


@dataclass(frozen=True)
class Importance:
    """Q is the top probability, Q1 that given the event, Q0 that without it.

    A ratio whose divisor is 0 is infinite, or None where it is 0 / 0.
    """

    probability: float  # of the event
    birnbaum: float  # Q1 − Q0
    criticality: float | None  # (Q − Q0) / Q, which most tools call Fussell-Vesely
    achievement_worth: float | None  # RAW, Q1 / Q
    reduction_worth: float | None  # RRW, Q / Q0
    rate: float  # Birnbaum times intensity: the event's part of the top rate, where there is one


@dataclass(frozen=True)
class GateValue:
    probability: Number | None  # None above an event with only a frequency
    rate: Number | None  # None where `Analysis.rate` refuses
