"""How one sheet is to be read, and that as YAML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from safetycase.findings import Findings, Place, Source
from safetycase.methods.risk_matrix import GRID
from safetycase.model.inputs import ItemSource
from safetycase.model.items import KINDS
from safetycase.model.text import Text, one_line
from safetycase.reading.spreadsheets import Column, Sheet
from safetycase.reading.spreadsheets.field_names import FieldNames
from safetycase.reading.spreadsheets.grid import column_letters
from safetycase.reading.spreadsheets.items import field_columns
from safetycase.reading.spreadsheets.own_words import UNDECIDED, word_key
from safetycase.reading.tables import item_sheet

_PLAIN = re.compile(r"[^\W\d_](?:[\w ./()-]*[\w)])?")
_OTHER_TYPES = ("y", "n", "yes", "no", "on", "off", "true", "false", "null")
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")
LONGEST_WORD = 150  # a key of YAML has 1024 characters at most, escapes included


@dataclass
class Proposal:
    path: Path
    tab: str  # empty for a text file
    section: str
    header: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    keep: list[str] = field(default_factory=list)
    skip_rows: list[str] = field(default_factory=list)
    id_prefix: str = ""
    continued: bool = False
    ratings: dict[str, dict[str, str]] = field(default_factory=dict)
    words: dict[str, dict[str, str]] = field(default_factory=dict)  # undecided, by field and key
    units: list[str] = field(default_factory=list)  # the fields whose unit is undecided
    doubts: list[str] = field(default_factory=list)
    twins: set[str] = field(default_factory=set)  # the fields that two columns fit
    sheet: Sheet = field(default_factory=lambda: Sheet((), ()))

    @property
    def names(self) -> FieldNames:
        return FieldNames(self.section, KINDS)

    def read(self) -> Findings:
        findings, source = Findings(), ItemSource.model_validate(self._as_texts(self._keys()))
        self.sheet = item_sheet(source, self.path, self.names, None, findings)
        return findings

    def mapped(self) -> dict[str, Column]:
        rated = (name for stage in self.ratings.values() for name in stage.values())
        kept = [self.column(name) for name in (*self.keep, *rated)]
        return field_columns(self.sheet, self.names, self._as_texts(self.columns), kept)

    def column(self, name: str) -> Column:
        return self.sheet.column(self._as_texts(name))

    def name_of(self, column: Column) -> str:
        for name in map(one_line, (column.name, column.header)):
            if [each.number for each in self.sheet.matching(name)] == [column.number]:
                return name
        return f"Column {column_letters(column.number)}"

    def cells(self, column: Column) -> list[str]:
        return [one_line(cell) for row in self.sheet.rows if (cell := row[column.index])]

    def doubt(self, text: str) -> None:
        if text not in self.doubts:
            self.doubts.append(text)

    def leave_undecided(self, name: str, words: list[str]) -> None:
        for word in words:
            self.words.setdefault(name, {}).setdefault(word_key(word), word)

    def leave_as_text(self, column: Column, doubt: str = "") -> None:
        name = self.name_of(column)
        for taken in [f for f, each in self.columns.items() if each == name]:
            del self.columns[taken]
        if name not in self.keep:
            self.keep.append(name)
            self.doubts += filter(None, [doubt])

    def lines(self) -> Iterator[str]:
        """As one entry of a list of sheets."""
        lines = [*self._plain_lines(), *self._undecided_lines()]
        yield from (f"  {'  ' if index else '- '}{line}" for index, line in enumerate(lines))

    def _keys(self) -> dict[str, Any]:
        keys = {
            "file": self.path.name,
            "sheet": self.tab,
            "header": self.header,
            "skip_rows": self.skip_rows,
            "id_prefix": self.id_prefix,
            "continued": "join" * self.continued,
            "columns": self.columns,
            "keep": self.keep,
            "ratings": self.ratings,
        }
        return {key: value for key, value in keys.items() if value}

    def _plain_lines(self) -> Iterator[str]:
        yield from _block(self._keys())
        yield from (f"# {UNDECIDED}: {comment(doubt)}" for doubt in self.doubts)

    def _undecided_lines(self) -> Iterator[str]:
        if self.units:
            yield "units:"
            advice = "such as 1/h; until then, bare numbers are not read"
            yield from (f"  {name}: {UNDECIDED}  # {advice}" for name in self.units)
        if self.words:
            yield "values:"
        for name, words in self.words.items():
            yield f"  {name}:  # {self._advice(name)}"
            yield from (f"    {scalar(word)}: {UNDECIDED}" for word in words.values())

    def _advice(self, name: str) -> str:
        grid = GRID.default
        scales = {"frequency": grid.frequencies, "severity": grid.severities} if grid else {}
        if name in scales:
            return f"{', '.join(scales[name])}; until then, not rated"
        if name == "status" and (statuses := KINDS[self.section].statuses):
            return f"{', '.join(statuses)}; until then, {statuses[0]}"
        return 'what it stands for, or "" for nothing; until then, not read'

    def _as_texts(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self._as_texts(key): self._as_texts(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(self._as_texts, value))
        return Text(value, Place(Source(self.path)))


def scalar(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() not in _OTHER_TYPES:
        return text
    written = json.dumps(text, ensure_ascii=False)
    return _UNPRINTABLE.sub(lambda sign: f"\\u{ord(sign[0]):04x}", written)


def comment(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _block(keys: Mapping[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        if isinstance(value, dict):
            yield f"{key}:"
            yield from (f"  {line}" for line in _block(value))
        elif isinstance(value, list):
            yield f"{key}: [{', '.join(map(scalar, value))}]"
        else:
            yield f"{key}: {scalar(value)}"
