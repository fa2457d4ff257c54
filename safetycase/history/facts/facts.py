"""The unit that reviews and releases store: one thing that a case says or computes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from pydantic import Field

from safetycase.history.storage.stored import Stored

# The first step of a key, where it is no section of the YAML.
NAMES, CHECKS, PROOFS, MARGINS, HEADER = "name", "check", "proof", "margin", "case"
ABOUT = "about"  # what the rows of one study say of one item
LIMITS, WORST = "limits", "worst"  # a rule's conditions; a figure at the worst that they allow
# Fields that are words for a reader, and move no result.
PROSE = frozenset(
    ("title", "description", "source", "because", "justification", "verification", "extra")
)
# Floating point differs between machines in its last digits.
TOLERANCE = 1e-9


class Said(NamedTuple):
    mark: str  # the same for every spelling of the same thing
    shown: str  # never compared


class Amount(Stored):
    numbers: tuple[float | None, ...]  # in hours, metres and kilograms; None for no limit
    unit: str = ""
    shown: str

    def agrees_with(self, other: Amount) -> bool:
        return (
            self.unit == other.unit
            and len(self.numbers) == len(other.numbers)
            and all(map(_close, self.numbers, other.numbers))
        )


def _close(first: float | None, second: float | None) -> bool:
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=TOLERANCE)


class Fact(Stored):
    fields: dict[str, Said] = Field(default={})
    rests_on: tuple[str, ...] = ()
    amount: Amount | None = None
    role: Literal["", "sil", "column", "input"] = ""
    label: str = ""  # where the key would tell a reader nothing
    rows: tuple[str, ...] = ()  # the labels of the numbers of a column


class Drift(NamedTuple):
    """A value that this version of the tool computes otherwise than it was released."""

    key: str
    label: str
    released: str
    now: str


class Key(NamedTuple):
    """`hazards/H-1`, or `@crossing/name/THR` in another case."""

    cases: tuple[str, ...]
    section: str
    name: str

    @staticmethod
    def of(key: str) -> Key:
        cases = []
        while key.startswith("@"):
            case, _, key = key[1:].partition("/")
            cases.append(case)
        section, _, name = key.partition("/")
        return Key(tuple(cases), section, name)

    @property
    def label(self) -> str:
        return ":".join([*self.cases, self.name])


def about(study: str, item: str) -> str:
    return f"{ABOUT}/{study} on {item}"


def beneath(start: Iterable[str], fact_at: Callable[[str], Fact | None]) -> dict[str, Fact]:
    """These facts and all that they rest on, the nearest first."""
    found: dict[str, Fact] = {}
    waiting = list(dict.fromkeys(start))
    seen = set(waiting)
    for key in waiting:
        if fact := fact_at(key):
            found[key] = fact
            following = [each for each in fact.rests_on if each not in seen]
            seen.update(following)
            waiting += following
    return found
