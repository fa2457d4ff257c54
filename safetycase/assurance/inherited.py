"""What was still open in a related case when this one was built on it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Inherited:
    via: tuple[str, ...]  # the IDs of the cases that lead there, its own last
    version: str
    hazards: tuple[str, ...]
    gaps: tuple[tuple[str, str], ...]  # each code and message
    rules: tuple[str, ...]  # not proved, and not named by one of the gaps
    comments: tuple[str, ...]

    @property
    def case(self) -> str:
        return self.via[-1]

    @property
    def is_incomplete(self) -> bool:
        """As its own standing line has it."""
        return bool(self.hazards or self.gaps or self.comments)

    @property
    def count(self) -> int:
        return len(self.hazards) + len(self.gaps) + len(self.rules) + len(self.comments)
