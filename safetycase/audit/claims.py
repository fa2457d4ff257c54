"""What the first channel hands over: the parsed statements, and what it says of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from safetycase.calc.syntax.tree import Call, Name, Node, Number, Relation, Row
from safetycase.findings import Place
from safetycase.model.case import Case

Exact: TypeAlias = Any  # sympy's Rational or Float
UnitWords: TypeAlias = tuple[tuple[str, int], ...]  # each symbol with its power, and no size


class Reading(NamedTuple):
    number: Exact | None  # None where it rests on an unknown
    unit: UnitWords


class Claimed(NamedTuple):
    rows: tuple[Reading, ...]
    is_column: bool = False


@dataclass(frozen=True)
class NamedValue:
    name: str
    place: Place
    formula: Node | None  # None for an unknown
    claimed: Claimed
    least: Exact | None = None  # in hours; beyond these the case refuses the value
    most: Exact | None = None
    is_set: bool = False  # by `check --set`, so it need not follow from its method


@dataclass(frozen=True)
class Judged:
    label: str
    place: Place
    relation: Relation
    holds: tuple[bool, ...]  # for each row
    rule: str = ""  # whose condition it is
    is_protected: bool = True  # proofs of rules are about it


@dataclass(frozen=True)
class Printed:
    subject: Name | Row
    figure: Number
    agrees: bool


class End(NamedTuple):
    """The last line of a rearrangement: `variable sign shown`."""

    row: int
    sign: str
    found: Reading
    shown: Reading
    breaks_down: bool = False  # beyond it the relation is not false, but has no value
    digits: int = 5  # the fewest that the case shows


@dataclass(frozen=True)
class Rearrangement:
    label: str
    place: Place
    variable: str  # a name, or a row such as `parts.rate[2]`
    lines: tuple[Relation, ...]  # as shown; those after the variable stands alone do not count
    ends: tuple[End, ...]
    is_only_bound: bool  # as for `solve`; a margin speaks of one stretch of values


class Shown(NamedTuple):
    """A figure as it is printed."""

    reading: Reading
    digits: int | None  # to which it is said to be rounded; None where it is said to be exact
    side: int = 0  # -1 if it is said to be rounded down, 1 if up


@dataclass(frozen=True)
class PrintedColumn:
    """Of a table that stands for the steps of many rows."""

    label: str
    place: Place
    formula: Node
    cells: tuple[Shown | None, ...]
    totals: Mapping[str, Shown]  # by function


@dataclass(frozen=True)
class Varied:
    name: str
    unit: UnitWords
    least: Exact | None  # in that unit
    most: Exact | None
    is_whole: bool = False


@dataclass(frozen=True)
class Worst:
    """A bound over all values that the rules allow."""

    label: str
    place: Place
    formula: Node
    direction: int  # -1 for the lowest, 1 for the highest
    claimed: Claimed


@dataclass(frozen=True, eq=False)
class Calculation:
    case: Case
    year: Node | None
    calibrations: Mapping[str, Sequence[Mapping[str, Node]]]  # the cells that are numbers
    labels: Mapping[str, Sequence[str]]  # of the rows of each table and each column
    texts: Callable[[str], Sequence[str]]  # a table's column as typed
    values: Sequence[NamedValue]  # each after all that it uses
    borrowed: Sequence[NamedValue]
    related: Mapping[str, Calculation]
    bounds: Mapping[Call, Claimed]  # of each `lowest` and `highest`
    corners: Mapping[Call, Mapping[str, Reading]]  # the inputs at which one is reached, if known
    reruns: Mapping[str, Rerun]  # by the function that gives the value


@dataclass(frozen=True)
class Rerun:
    """A name of a related case that is run again."""

    name: str
    runs: Sequence[Calculation]  # for each run, that case with formulas that hold for it
    given: Mapping[str, str]  # each name that is set there, and ours for it


@dataclass(frozen=True)
class Implication:
    """All values that meet the carrying conditions meet those of a related case's rule."""

    label: str
    place: Place
    case: str
    originals: Sequence[Relation]  # in the names of that case
    given: Mapping[str, str]  # its names, and ours for each
    carrying: Sequence[Judged]
    varied: Sequence[Varied]
    deciding: Sequence[str] | None  # if given, only what one of these moves is claimed


@dataclass(frozen=True)
class Claims:
    calculation: Calculation
    checks: Sequence[Judged]
    printed: Sequence[Printed]
    rearrangements: Sequence[Rearrangement]
    varied: Sequence[Varied]
    proved: Mapping[str, Place]  # the rules
    worst: Sequence[Worst]
    withheld: Sequence[tuple[str, Place, str]]  # what is not handed over, and why
    columns: Sequence[PrintedColumn] = ()
    implications: Sequence[Implication] = ()
