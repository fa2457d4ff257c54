"""What a derivation consists of. Printers need nothing else."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

from safetycase.calc.evaluation.lookups import Bands
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.units import Unit
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Name, Node, Texts
from safetycase.words import say

# By function: what stands before the line that closes a table.
TOTALS = {
    "sum": say("Total"),
    "product": say("Product"),
    "min": say("Smallest"),
    "max": say("Largest"),
    "count": say("Count"),
}


@dataclass(frozen=True)
class Step:
    label: str
    left: Node | None  # None continues the line before
    sign: str  # a comparison, "==" or "≈"
    right: Node
    note: str = ""
    role: Literal["line", "conversion", "bound"] = "line"


@dataclass(frozen=True)
class MarkedBands:
    table: Bands
    marks: dict[int, list[tuple[str, Figure]]]  # by band: the rows that fall in it
    is_repeated: bool = False  # the whole table stands above, so the marked bands are enough


@dataclass(frozen=True)
class Listed:
    """One column of a table of rows."""

    node: Node
    cells: tuple[Figure | str | None, ...]  # None for a row that has no value here
    totals: tuple[tuple[str, Figure], ...] = ()  # each with its function

    @cached_property
    def key(self) -> tuple[str, tuple[Unit | None, ...]]:
        units = (cell.unit if isinstance(cell, Figure) else None for cell in self.cells)
        return plain(self.node), tuple(units)

    @cached_property
    def unit(self) -> Unit | None:
        """The one that all its figures have."""
        units = {cell.unit for cell in self.cells if isinstance(cell, Figure)}
        return units.pop() if len(units) == 1 else None

    def with_digits_of(self, other: Listed) -> Listed:
        pairs = zip(self.cells, other.cells, strict=True)
        totals = dict(other.totals) | dict(self.totals)
        return Listed(self.node, tuple(_finer(*pair) for pair in pairs), tuple(totals.items()))


def _finer(first: Figure | str | None, second: Figure | str | None) -> Figure | str | None:
    if not (isinstance(first, Figure) and isinstance(second, Figure)) or first.rounded is None:
        return first
    return second if second.rounded is None or second.digits > first.digits else first


@dataclass(frozen=True)
class Tabulated:
    """All rows of a calculation of which the steps work only one."""

    table: str
    labels: tuple[str, ...]
    columns: tuple[Listed, ...]
    has_results: bool = True  # or else only what each row is worked out from

    @property
    def inputs(self) -> Tabulated:
        """Only the columns that have a name."""
        named = (column for column in self.columns if isinstance(column.node, Name | Texts))
        return replace(self, columns=tuple(named), has_results=False)

    def has_rows_of(self, other: Tabulated) -> bool:
        return (self.table, self.labels) == (other.table, other.labels)

    def with_columns(self, more: Iterable[Listed]) -> Tabulated:
        found = {column.key: column for column in self.columns}
        for column in more:
            known = found.get(column.key)
            found[column.key] = known.with_digits_of(column) if known else column
        return replace(self, columns=tuple(found.values()))

    def shows(self, column: Listed) -> bool:
        """With no fewer digits."""
        alike = (own for own in self.columns if own.key == column.key)
        return any(own.with_digits_of(column).cells == own.cells for own in alike)


@dataclass
class AtLimits:
    """What the derivation of `lowest` or `highest` shows."""

    values: dict[str, Quantity] = field(default_factory=dict)  # at which the bound is reached
    formula: Node | None = None  # with these put in


Entry: TypeAlias = Step | MarkedBands | Tabulated


@dataclass(frozen=True)
class Derivation:
    entries: tuple[Entry, ...]
    holds: bool | None = None
    conclusion: str = ""

    @property
    def tables(self) -> list[Tabulated]:
        return [entry for entry in self.entries if isinstance(entry, Tabulated)]
