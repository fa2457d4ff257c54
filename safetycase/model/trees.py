"""Fault trees and event trees, as a case writes them."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from safetycase.model.analyses import Analysis
from safetycase.model.records import ANY_CASE, Record, Texts
from safetycase.model.text import Text


class ModelFile(Record):
    """A record for each file, so that reviews take in the content of every one."""

    file: Text


def _as_files(given: Any) -> Any:
    listed = [given] if isinstance(given, str) else given
    return [{"file": each} for each in listed] if isinstance(listed, list) else given


class TreeLimits(Record):
    nodes: Text | None = None
    time: Text | None = None


class Tree(Analysis):
    """It is written out, or stands in Open-PSA files."""

    file: Annotated[
        tuple[ModelFile, ...],
        BeforeValidator(_as_files),
        WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
    ] = ()
    top: Text | None = None
    mission_time: Text | None = None
    limits: TreeLimits = TreeLimits()
    source: Text | None = None
    assumption: Texts = ()


class Sourced(Record):
    title: Text | None = None
    source: Text | None = None
    assumption: Texts = ()


class GateEntry(Record):
    title: Text | None = None
    and_: Texts | None = Field(None, alias="and")
    or_: Texts | None = Field(None, alias="or")
    xor: Texts | None = None
    not_: Texts | None = Field(None, alias="not")
    at_least: Text | None = None
    of: Texts | None = None
    assumption: Texts = ()


class EventEntry(Sourced):
    probability: Text | None = None
    rate: Text | None = None
    down_time: Text | None = None
    mission_time: Text | None = None
    test_interval: Text | None = None
    frequency: Text | None = None
    house: Annotated[
        Literal["true", "false"] | None, ANY_CASE, WithJsonSchema({"type": "boolean"})
    ] = None


class CommonCause(Sourced):
    members: Texts
    beta: Text


class FaultTreeEntry(Tree):
    periodic_tests: Annotated[Literal["mean", "instant"] | None, ANY_CASE] = None  # of a file
    gates: dict[Text, GateEntry] = {}  # noqa: RUF012 - pydantic copies it
    events: dict[Text, EventEntry] = {}  # noqa: RUF012
    common_causes: dict[Text, CommonCause] = {}  # noqa: RUF012


class Barrier(Sourced):
    branches: dict[Text, Text]


class EventTreeEntry(Tree):
    initiating_event: Text | None = None
    barriers: dict[Text, Barrier] = {}  # noqa: RUF012 - pydantic copies it
    # Each names its branch at the barriers on its path. Its other fields are columns.
    outcomes: dict[Text, dict[Text, Text]] = {}  # noqa: RUF012
