"""A log's own words and units, as `values` and `units` explain them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from safetycase.findings import Findings, Refusal, did_you_mean
from safetycase.model.text import Text, one_line
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.factors import holds_factor, spelt_out
from safetycase.words import say

UNDECIDED = "undecided"


def word_key(text: str) -> str:
    """Signs count: `++` is not `+`, and `Closed?` is not `Closed`."""
    return one_line(text).casefold()


def is_undecided(meaning: str | None) -> bool:
    return meaning is not None and word_key(meaning) == UNDECIDED


def known_field(written: Text, fields: Collection[str], key: str) -> str:
    for field in fields:
        if field.lower() == written.lower():
            return field
    message = f"'{key}' names '{written}', and no column is read as such a field"
    hint = did_you_mean(written, fields, "Name its column under 'columns', or remove this entry.")
    raise Refusal("unknown-field", message, written.place, hint)


class OwnWords:
    def __init__(
        self,
        values: Mapping[Text, Mapping[Text, Text]],
        fields: Collection[str],
        findings: Findings,
    ) -> None:
        self._findings = findings
        self._meanings: dict[str, dict[str, Text]] = {}
        for written, words in values.items():
            meanings = self._meanings.setdefault(known_field(written, fields, "values"), {})
            for word, meaning in words.items():
                if meanings.setdefault(word_key(word), meaning) != meaning:
                    message = f"'{word}' is given two meanings"
                    hint = "Case and spaces do not tell words apart. Remove one."
                    raise Refusal("duplicate-name", message, word.place, hint)

    def meaning(self, field: str, cell: str) -> Text | None:
        meanings = self._meanings.get(field)
        return meanings.get(word_key(cell)) if meanings else None

    def read(self, field: str, cell: Text) -> Text | None:
        """At the cell's place. Empty where it means nothing, and None while it is undecided."""
        meaning = self.meaning(field, cell)
        if not is_undecided(meaning):
            return Text(cell.usable() if meaning is None else meaning, cell.place)
        message = say(
            "what '{word}' means for '{field}' is undecided, so it is not read",
            word=one_line(cell)[:60],
            field=field,
        )
        hint = f"Under 'values', put its meaning in place of '{UNDECIDED}'."
        self._findings.warning("undecided", message, cell.place, hint)
        return None


def with_given_unit(column: Column, given: Text) -> Column:
    if is_undecided(given):
        return column
    unit = spelt_out(one_line(given))
    if column.unit and column.unit.removeprefix("1/").lstrip("/") != unit.removeprefix("1/"):
        message = f"the header '{one_line(column.header)}' gives another unit than '{given}'"
        raise Refusal("unclear-unit", message, given.place, "Give the unit in one place.")
    hidden = column.hides_factor and not holds_factor(unit)
    return replace(column, unit=unit, unit_is_unclear=hidden, hides_factor=hidden)
