"""A Markdown page, split into plain text and the parts that are computed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from safetycase.findings import Place, Source
from safetycase.model.records import Record, Texts
from safetycase.model.text import Text

# Around the path, in hexadecimal, of an included file that a release did not freeze.
UNFROZEN = "\ufdd2"


@dataclass(frozen=True, eq=False)
class Reference:
    """`[[X]]`, `[[case:X]]`, or `[[X["label"]]]` for one row of a column."""

    case: str
    target: str
    place: Place
    in_heading: bool = False
    row: str | None = None


@dataclass(frozen=True, eq=False)
class CalcBlock:
    text: Text
    margin: str = ""  # the indentation and quote marks before its fence
    sound: bool = True  # false where its fence is faulty
    continued: tuple[Text, ...] = ()  # from each place where its lines pass to another file


class Placement(Record):
    """The content of a `safetycase` fence."""

    show: Text
    where: dict[Text, Texts] = {}  # noqa: RUF012 - pydantic copies it
    columns: Texts = ()
    # For a plot.
    x: Text | None = None
    y: Texts = ()
    range: Texts = ()


@dataclass(frozen=True, eq=False)
class PlacedBlock:
    placement: Placement
    margin: str = ""


Part: TypeAlias = str | Reference | CalcBlock | PlacedBlock


@dataclass(frozen=True, eq=False)
class Page:
    key: str  # its path in the case, without ending: `risk`, `report/effects`
    title: str
    source: Source
    parts: tuple[Part, ...]
    text: str  # with all that it includes
