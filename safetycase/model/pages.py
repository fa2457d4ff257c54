"""A Markdown page, split into plain text and the parts that are computed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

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
    digits: int | None = None  # as in `[[X, 3 digits]]`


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

# A `framed` picture has a <figcaption> below it. An `anchor` has a number or caption that is left
# as it was typed. A `stray` label stands where it labels nothing.
Form: TypeAlias = Literal["heading", "picture", "framed", "caption", "anchor", "stray"]


@dataclass(frozen=True, eq=False)
class Label:
    """A heading, or what is labelled as a figure, a table or an equation."""

    name: str  # such as `fig-layout`; empty where none is given
    kind: str  # sec, annex, fig, tab or eq
    form: Form
    place: Place
    at: tuple[int, int]  # the part of the page in which its line starts, and where in that
    level: int | None = None  # of a heading; 0 where it is no section of the page
    title: str = ""
    typed: str = ""  # the number that its author gave it


@dataclass(frozen=True, eq=False)
class Page:
    key: str  # its path in the case, without ending: `risk`, `report/effects`
    title: str
    source: Source
    parts: tuple[Part, ...]
    text: str  # with all that it includes
    labels: tuple[Label, ...] = ()
