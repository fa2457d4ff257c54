"""The generated listings, and the columns that each can show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from safetycase.model.items import KINDS
from safetycase.model.kinds import Kind, split
from safetycase.words import say


@dataclass(frozen=True)
class Register:
    title: str
    columns: tuple[str, ...] = ()  # shown unless others are chosen
    further: tuple[str, ...] = ()


def registers_of(kinds: Mapping[str, Kind]) -> dict[str, Register]:
    listed = {
        name: Register(kind.title, kind.columns, kind.further) for name, kind in kinds.items()
    }
    built_in = {
        "overview": Register(say("Overview")),
        **listed,
        "matrix": Register(
            say("Traceability matrix"),
            split("assumption values carries kept_by gaps"),
            split("parameters assumptions results hazards rules evidence"),
        ),
        "verification": Register(
            say("Verification matrix"), split("hazard requirement state test result")
        ),
        "parameters": Register(
            say("Parameters"), split("name value description source assumptions margin gaps")
        ),
        "margins": Register(
            say("Margins"), split("name value margin room check method"), ("assumptions",)
        ),
        "uncertainty": Register(say("Uncertainty")),
        "calibrations": Register(say("Own calibrations")),
        "related": Register(say("Related cases")),
    }
    return built_in | listed


# A case has those of the kinds that it uses in `Case.registers`.
REGISTERS = registers_of(KINDS)
