"""Failure modes and their effects."""

from __future__ import annotations

from typing import Annotated, Literal

from safetycase.model.analyses import Analysis
from safetycase.model.records import ANY_CASE, Record, Texts
from safetycase.model.text import Text


class FailureMode(Record):
    title: Text | None = None
    functions: Texts = ()
    hazards: Texts = ()
    measures: Texts = ()
    cause: Text | None = None
    effect: Text | None = None
    because: Text | None = None
    S: Text
    O: Text  # noqa: E741 - the method's own letter
    D: Text


class Fmea(Analysis):
    ranking: Annotated[Literal["rpn", "irpn"], ANY_CASE]
    modes: dict[Text, FailureMode] = {}  # noqa: RUF012 - pydantic copies it
    table: Text | None = None
    limit: Text | None = None
