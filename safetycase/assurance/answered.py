"""How the answers to the rules of related cases stand against the numbers."""

from __future__ import annotations

from dataclasses import dataclass, field

from safetycase.calc.syntax.statements import Check


@dataclass
class Answered:
    """The checks in it are those of the related cases."""

    # By case and rule, for each with conditions that is carried forward.
    implied: dict[tuple[str, str], bool] = field(default_factory=dict)
    too_lax: set[Check] = field(default_factory=set)  # a carrying rule allows that they fail
    # What would fail if these names, which both cases define, were set.
    failing_unset: dict[Check, tuple[str, ...]] = field(default_factory=dict)
