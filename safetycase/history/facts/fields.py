"""The fields of any record, flat and without their spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from pydantic import BaseModel

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.syntax.parser import parse_condition, parse_value
from safetycase.calc.syntax.tree import Node
from safetycase.findings import Refusal
from safetycase.history.facts.canonical import canonical, mark
from safetycase.history.facts.facts import PROSE, Said
from safetycase.history.storage.hashes import hash_file
from safetycase.methods.base.builder import Builder
from safetycase.model import items
from safetycase.model.arguments import Argument
from safetycase.model.document import CitedDocument, Term
from safetycase.model.header import Header, RelatedCase
from safetycase.model.inputs import DataTable, SheetSource, TableSource
from safetycase.model.kinds import Role
from safetycase.model.own_kinds import OwnKind
from safetycase.model.records import Entry, Record
from safetycase.model.reserved import FIRST_KINDS
from safetycase.model.text import Text, one_line
from safetycase.reading.markdown import without_digits
from safetycase.words import listed, say

STEP = " › "
_CONTENT = say("content of the file")
_WORDED = {str(each): each for each in (_CONTENT, say("formula"))}
_MOVES_NOTHING = PROSE | {"assumption", *FIRST_KINDS}
_NEVER_FORMULAS = _MOVES_NOTHING | {"file", "sheet", "name", "version"}
# Lists whose order says nothing.
_SETS = frozenset(
    (*FIRST_KINDS, "assumption", "requires", "fulfilled", "carried_forward", "units")
) | {"and", "or", "xor", "of", "members"}
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−.,]?\d")

Steps = tuple[str, ...]


def leaves(value: Any, steps: Steps = ()) -> Iterator[tuple[Steps, tuple[Any, ...]]]:
    """Each value or plain list. A field at its default is left out: a later tool may add some."""
    if isinstance(value, str):
        yield steps, (value,)
    elif isinstance(value, BaseModel):
        inner = {
            written: given
            for name, written, default in _fields_of(type(value))
            if (given := getattr(value, name)) != default
        }
        yield from leaves(inner, steps)
    elif isinstance(value, Mapping) and (value or not steps):
        for key, given in value.items():
            yield from leaves(given, (*steps, str(key)))
    elif not isinstance(value, tuple | list | Mapping):
        yield steps, (value,)
    elif any(isinstance(each, BaseModel | Mapping | tuple | list) for each in value):
        yield from leaves(dict(enumerate(value, 1)), steps)
    else:
        yield steps, tuple(value)


@cache
def _fields_of(kind: type[BaseModel]) -> list[tuple[str, str, Any]]:
    """The name in Python, the name in YAML, and the default. An entry's ID is its key."""
    return [
        (name, field.alias or name, field.get_default(call_default_factory=True))
        for name, field in kind.model_fields.items()
        if not (name == "id" and issubclass(kind, Entry))
    ]


def _role(record: Record, steps: Steps) -> Role | None:
    return record.roles.get(steps[0]) if isinstance(record, items.Item) else None


def is_formula(record: Record, steps: Steps) -> bool:
    """Whether it is a field of an item that is declared as one."""
    return _role(record, steps) in (Role.FORMULA, Role.CONDITIONS)


def field_words(field: str) -> str:
    """Facts are stored in English. What is no key of the YAML is shown in the reader's words."""
    steps = (
        say("row {row}", row=step[4:]) if step.startswith("row ") else _WORDED.get(step, step)
        for step in field.split(STEP)
    )
    return listed(steps, STEP)


def field_of(subject: str, field: str) -> str:
    if field == "value":
        return subject
    return say("{subject} ({field})", subject=subject, field=field_words(field))


def moves_results(field: str) -> bool:
    """Whether a change in this field may change a value."""
    steps = field.split(STEP)
    return _MOVES_NOTHING.isdisjoint((steps[0], steps[-1]))


class FieldReader:
    def __init__(self, evaluated: EvaluatedCase) -> None:
        self._case, self._program = evaluated.case, evaluated.results.program
        self._builder = Builder(self._case, self._program)
        self.labels: set[str] = set()  # of those read so far, each that a calibration explains
        self._spellings = {
            place: meant
            for study in evaluated.studies.values()
            for place, meant in study.spellings.items()
        }

    def fields(self, record: Record) -> dict[str, Said]:
        table = self._case.tables.get(record.id) if isinstance(record, TableSource) else None
        found = self._rows(table) if table else {}
        for steps, values in leaves(record):
            # What counts of a table is its cells, wherever they are kept.
            if table and (steps[0] == "rows" or steps[0] in SheetSource.model_fields):
                continue
            if isinstance(record, Header) and steps[0] in ("digits", "quoted_digits"):
                continue  # they say how a value is written, and nothing about it
            marks = [self._canonical(record, steps, value) for value in values]
            if steps[-1] in _SETS or _role(record, steps) in (Role.LINKS, Role.SUBJECTS):
                marks = sorted(set(marks))
            found[STEP.join(steps)] = Said(mark(marks), ", ".join(map(one_line, values)))
            names_file = steps[-1] == "file" and _role(record, steps) is not Role.OWN
            names_file |= isinstance(record, Header) and steps[-1] in ("logo", "words")
            if names_file and values and values[0] in self._case.named_files:
                found[STEP.join([*steps[:-1], _CONTENT])] = self._file(values[0])
        return found

    def formula(self, record: Record, steps: Steps, text: Any) -> Node | None:
        """Of an item only the known fields are formulas; of a method, whatever reads as one."""
        if isinstance(record, items.Item | OwnKind | RelatedCase | CitedDocument | Term):
            may_be = is_formula(record, steps)
        elif isinstance(record, Argument):
            may_be = steps[-1] == "holds"
        elif isinstance(record, Header):
            may_be = steps[0] == "year"
        else:
            may_be = steps[-1] not in _NEVER_FORMULAS and steps[0] != "extra"
        if not (may_be and isinstance(text, Text)):
            return None
        try:
            if re.search("[<>=≤≥]", text):
                return parse_condition(text, self._program.units)
            return self._builder.parse(text)[0]
        except Refusal:
            return None

    def _canonical(self, record: Record, steps: Steps, value: Any) -> str:
        if isinstance(value, Text) and value.place in self._spellings:
            self.labels.add(one_line(value))
            value = Text(self._spellings[value.place], value.place)
        formula = self.formula(record, steps, value)
        return f"={canonical(formula)}" if formula else f":{without_digits(one_line(value))}"

    def _file(self, written: str) -> Said:
        hashed = hash_file(self._case.named_files[written])
        return Said(hashed.content, f"SHA-256 {hashed.exact[:12]}…")

    def _rows(self, table: DataTable) -> dict[str, Said]:
        rows = []
        for index, row in enumerate(table.rows):
            given = [column for column in table.columns if row.get(column)]
            cells = {column: self._cell(table, index, column) for column in given}
            shown = (
                one_line(f"{column} = {row[column]} {table.units.get(column, '')}")
                for column in given
                if column != table.label_column
            )
            rows.append(Said(mark(cells), ", ".join(shown)))
        if table.label_column and len(set(table.labels)) == len(rows):
            return {f"row {label}": row for label, row in zip(table.labels, rows, strict=True)}
        marks = sorted(row.mark for row in rows)
        return {"rows": Said(mark(marks), "; ".join(row.shown for row in rows))}

    def _cell(self, table: DataTable, index: int, column: str) -> str:
        typed = table.rows[index][column]
        if column != table.label_column and _STARTS_AS_NUMBER.match(typed):
            try:
                value, _ = parse_value(table.value(index, column), self._program.units)
                return f"={canonical(value)}"
            except Refusal:
                pass
        return f":{without_digits(one_line(typed))} {table.units.get(column, '')}"
