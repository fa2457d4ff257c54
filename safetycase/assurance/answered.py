"""How the answers to the rules of related cases stand against the numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from safetycase.assurance.proofs.allowed import Varied
from safetycase.calc.syntax.statements import Check


@dataclass(frozen=True)
class Implied:
    """What exactly was proved of a carried rule."""

    originals: Sequence[Check]
    carrying: Sequence[Check]
    paired: Mapping[str, str]  # their names that are not set, and ours for each
    varied: Sequence[Varied]
    # Where the rest is left to `fulfilled`: a condition counts only if one of these moves it.
    deciding: Sequence[str] | None


@dataclass
class Answered:
    """The checks in it are those of the related cases."""

    # By case and rule, for each with conditions that is carried forward.
    implied: dict[tuple[str, str], bool] = field(default_factory=dict)
    proofs: dict[tuple[str, str], Implied] = field(default_factory=dict)  # of those that are
    too_lax: set[Check] = field(default_factory=set)  # a carrying rule allows that they fail
    # What would fail if these names, which both cases define, were set.
    failing_unset: dict[Check, tuple[str, ...]] = field(default_factory=dict)
