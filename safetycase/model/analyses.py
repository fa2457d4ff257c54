"""What the entries of all methods share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pydantic import ConfigDict, model_validator

from safetycase.model.records import Entry, Record, Texts
from safetycase.model.text import Text

_PROSE = ("description", "because", "source")


class Analysis(Entry):
    """One use of a method. It has a page, and its results are named `id.result`."""

    title: Text | None = None
    description: Text | None = None

    def prose(self) -> Iterator[Text]:
        """The fields that are Markdown, at any depth."""
        return _prose_in(self)


class Choice(Record):
    """A value that somebody chose, and why. A bare value is short for `value`."""

    model_config = ConfigDict(json_schema_extra={"type": ["object", "string", "number"]})

    value: Text
    because: Text | None = None
    assumption: Texts = ()

    @model_validator(mode="before")
    @classmethod
    def _bare_value(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, str) else given


class Calibration(Entry):
    """A case's own table, under the name of the one that it replaces."""

    by: Text
    rows: tuple[dict[Text, Text], ...]


def _prose_in(held: object) -> Iterator[Text]:
    if isinstance(held, Record):
        for field, value in held.__dict__.items():
            yield from [value] if field in _PROSE and value else _prose_in(value)
    elif isinstance(held, dict | tuple):
        for value in held.values() if isinstance(held, dict) else held:
            yield from _prose_in(value)
