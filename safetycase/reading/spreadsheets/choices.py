"""What the author has said about rows whose meaning a sheet leaves open."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from safetycase.model.text import Text, one_line
from safetycase.reading.spreadsheets.grid import Cell


@dataclass(frozen=True)
class RowChoices:
    """Rows are named by their first filled cell, which stays with them when others are inserted."""

    read: Sequence[Text] = ()
    skip: Sequence[Text] = ()
    struck: Literal["read", "skip"] | None = None

    @cached_property
    def _by_name(self) -> dict[str, Literal["read", "skip"]]:
        found: dict[str, Literal["read", "skip"]] = dict.fromkeys(map(one_line, self.skip), "skip")
        return found | dict.fromkeys(map(one_line, self.read), "read")

    def of(self, cells: Mapping[int, Cell]) -> Literal["read", "skip"] | None:
        return self._by_name.get(row_name(cells)) if self._by_name and cells else None


def row_name(cells: Mapping[int, Cell]) -> str:
    return one_line(cells[min(cells)].text)


def settling(cells: Mapping[int, Cell]) -> str:
    """The hint for a row that may be data or not."""
    name = quoted(row_name(cells))
    return f"If it is data, add read_rows: [{name}]. If not, add skip_rows: [{name}]."


def quoted(text: str) -> str:
    """To be pasted into YAML."""
    return "'" + one_line(text).replace("'", "''") + "'"


NO_CHOICES = RowChoices()
