"""What a comparison of two versions finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from safetycase.history.differences.versions import Version
from safetycase.history.facts.facts import Amount
from safetycase.words import say

How = Literal["added", "removed", "changed"]

# In the order in which an assessor needs them.
GROUPS = {
    "levels": say("Safety integrity levels"),
    "verdicts": say("Verdicts"),
    "rules": say("Application rules"),
    "results": say("Results"),
    "parameters": say("Parameters and tables"),
    "formulas": say("Formulas"),
    "methods": say("Methods and calibrations"),
    "items": say("Items"),
    "related": say("Related cases"),
    "margins": say("Margins"),
    "control": say("Document control"),
    "text": say("Text"),
    "files": say("Files"),
}


class RowChange(NamedTuple):
    label: str
    old: str  # empty where the row is new
    new: str


@dataclass(frozen=True)
class Change:
    group: str
    how: How
    subject: str
    field: str = ""
    old: str = ""
    new: str = ""
    causes: tuple[str, ...] = ()  # the inputs that moved a result
    touches: tuple[str, ...] = ()  # the items whose figures moved with it
    amounts: tuple[Amount | None, Amount | None] = (None, None)
    lines: tuple[str, ...] = ()  # of a page, as a unified diff has them
    rows: tuple[RowChange, ...] = ()  # of a column: those that differ


@dataclass(frozen=True)
class Comparison:
    old: Version
    new: Version
    changes: list[Change]

    @property
    def groups(self) -> dict[str, list[Change]]:
        """Those that have any change."""
        found = {group: [c for c in self.changes if c.group == group] for group in GROUPS}
        return {group: changes for group, changes in found.items() if changes}
