"""Parameters and tables: what calculations start from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from safetycase.model.records import ANY_CASE, Entry, Record, Texts
from safetycase.model.text import Text

DecimalWord = Annotated[Literal["comma", "point"], ANY_CASE]


class Distribution(Record):
    """Which of the fields it needs depends on its type."""

    type: Annotated[
        Literal["uniform", "triangular", "normal", "lognormal", "gamma", "beta"], ANY_CASE
    ]
    source: Text | None = None
    min: Text | None = None
    mode: Text | None = None
    max: Text | None = None
    mean: Text | None = None
    sd: Text | None = None
    median: Text | None = None
    error_factor: Text | None = None
    shape: Text | None = None
    scale: Text | None = None
    alpha: Text | None = None
    beta: Text | None = None


class Parameter(Entry):
    short_form = "value"

    value: Text
    description: Text | None = None
    source: Text | None = None
    assumption: Texts = ()
    distribution: Distribution | None = None


class SheetSource(Record):
    """Where in a spreadsheet a table stands."""

    file: Text | None = None
    sheet: Text | None = None
    header: Text | None = None
    columns: dict[Text, Text] = {}  # noqa: RUF012 - pydantic copies it
    decimal: DecimalWord | None = None
    read_rows: Texts = ()
    skip_rows: Texts = ()
    struck: Annotated[Literal["read", "skip"], ANY_CASE] | None = None


class RiskColumns(Record):
    frequency: Text
    severity: Text


class RatingColumns(Record):
    """The headers under which a hazard log rates its hazards."""

    before: RiskColumns
    after: RiskColumns | None = None
    because: Text | None = None
    matrix: Text | None = None


class ItemSource(SheetSource):
    id_prefix: Text | None = None
    keep: Texts = ()
    values: dict[Text, dict[Text, Text]] = {}  # noqa: RUF012 - pydantic copies it
    units: dict[Text, Text] = {}  # noqa: RUF012
    ratings: RatingColumns | None = None
    continued: Annotated[Literal["join"], ANY_CASE] | None = None
    # For ReqIF only.
    type: Texts = ()
    specification: Texts = ()
    relations: Texts | None = None
    child_of: Texts = ()
    headings: Annotated[Literal["items", "skip"], ANY_CASE] | None = None


class TableSource(Entry, SheetSource):
    short_form = "rows"

    rows: tuple[dict[Text, Text], ...] | None = None
    description: Text | None = None
    source: Text | None = None
    assumption: Texts = ()


@dataclass(frozen=True)
class DataTable:
    """The rows of a table, wherever they were written."""

    source: TableSource
    columns: tuple[str, ...]
    rows: tuple[Mapping[str, Text], ...]  # as typed
    value: Callable[[int, str], Text]  # a cell in plain calc spelling; raises `Refusal`
    units: Mapping[str, str]  # those given in headers

    @property
    def label_column(self) -> str | None:
        """The column that names the rows."""
        by_folded = {column.casefold(): column for column in self.columns}
        return next((by_folded[c] for c in ("name", "id", "title") if c in by_folded), None)

    @property
    def labels(self) -> tuple[str, ...]:
        column = self.label_column or ""
        return tuple(str(row.get(column) or n) for n, row in enumerate(self.rows, 1))
