"""One type for every message: place, code, severity, hint."""

from __future__ import annotations

import difflib
import heapq
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from safetycase.words.meanings import may_be_meant

Severity = Literal["error", "warning", "note"]

_MOST_COMPARED = 50


class Columns(Protocol):
    """What the reader of a sheet can say about places in it."""

    def cell_at(self, place: Place) -> tuple[int, int] | None: ...

    def column_at(self, place: Place) -> str: ...

    def rows_at(self, places: Sequence[Place]) -> str: ...

    def mending(self, code: str, places: Sequence[Place]) -> str:
        """The mapping that would mend such findings in one column, if there is one."""


@dataclass(frozen=True, eq=False)
class Source:
    """A file, with its decoded text where it has any."""

    path: Path
    text: str = ""
    is_spreadsheet: bool = False
    sheets: list[Columns] = field(default_factory=list)  # those that were read

    def columns_at(self, place: Place) -> Columns | None:
        return next((each for each in self.sheets if each.cell_at(place)), None)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def __repr__(self) -> str:
        return f"Source({self.path.name})"


class Place(NamedTuple):
    """Lines and columns count from 1. In a workbook they are the row and the column."""

    source: Source
    line: int = 1
    column: int = 1
    length: int = 1
    cell: str = ""  # such as "Hazards!C7"

    @property
    def source_line(self) -> str:
        lines = self.source.lines
        return lines[self.line - 1] if 0 < self.line <= len(lines) else ""

    @property
    def brief(self) -> str:
        """For a message that mentions a second place."""
        return f"{self.source.path.name}:{self.cell or self.line}"


@dataclass(frozen=True)
class Finding:
    severity: Severity
    code: str
    message: str
    place: Place
    hint: str = ""
    gap_in: str = ""  # the item or name whose argument lacks something
    witness: tuple[tuple[str, str], ...] = ()  # names and values, as `check --set` takes them

    @property
    def counts_as_gap(self) -> bool:
        """On the overview and in the standing line, whatever the case's format."""
        return self.severity != "note" or bool(self.gap_in)


class Refusal(Exception):
    """An error that ends the work on one statement, file or command."""

    def __init__(self, code: str, message: str, place: Place, hint: str = "") -> None:
        super().__init__(message)
        self.finding = Finding("error", code, message, place, hint)


class Findings:
    """Collects findings, so that one run reports all independent ones."""

    def __init__(self) -> None:
        self._found: dict[Finding, None] = {}
        self.error_count = 0

    def add(self, *findings: Finding) -> None:
        for finding in map(_with_mending, findings):
            self.error_count += finding.severity == "error" and finding not in self._found
            self._found[finding] = None

    def error(self, code: str, message: str, place: Place, hint: str = "") -> None:
        self.add(Finding("error", code, message, place, hint))

    def warning(self, code: str, message: str, place: Place, hint: str = "") -> None:
        self.add(Finding("warning", code, message, place, hint))

    def note(self, code: str, message: str, place: Place, hint: str = "") -> None:
        self.add(Finding("note", code, message, place, hint))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record a `Refusal` raised in the block, and go on after it."""
        try:
            yield
        except Refusal as refusal:
            self.add(refusal.finding)

    def __iter__(self) -> Iterator[Finding]:
        return iter(sorted(self._found, key=_position))

    def __len__(self) -> int:
        return len(self._found)


def _with_mending(finding: Finding) -> Finding:
    """Whichever layer faults a cell, only the sheet's reader knows how it is mapped."""
    for columns in finding.place.source.sheets if finding.severity == "error" else ():
        if not finding.hint.endswith(mending := columns.mending(finding.code, [finding.place])):
            return replace(finding, hint=f"{finding.hint} {mending}".strip())
    return finding


def _position(finding: Finding) -> tuple[str, int, int]:
    place = finding.place
    return place.source.path.as_posix(), place.line, place.column


def fails(findings: Iterable[Finding], strict: bool = False) -> bool:
    failing = ("error", "warning") if strict else ("error",)
    return any(finding.severity in failing for finding in findings)


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that offers the nearest of the known words, unless that means something else."""
    by_folded = {name.casefold(): name for name in sorted(known) if name != word}
    folded = word[:100].casefold()
    pairs = {folded[start : start + 2] for start in range(len(folded))}

    def likeness(name: str) -> int:
        return 2 * sum(map(name.__contains__, pairs)) - abs(len(name) - len(folded))

    # difflib is too slow for thousands of names that are all alike.
    likely = heapq.nlargest(_MOST_COMPARED, by_folded, key=likeness)
    likely = [name for name in likely if may_be_meant(folded, name)]
    nearest = difflib.get_close_matches(folded, likely, n=1, cutoff=0.6)
    if not nearest:
        return otherwise
    name = by_folded[nearest[0]]
    if unicodedata.normalize("NFKC", name) == unicodedata.normalize("NFKC", word):
        return f"Did you mean '{name}'? It looks alike, but has other characters: copy it."
    return f"Did you mean '{name}'?"
