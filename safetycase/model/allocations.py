"""A THR, shared out from the top down."""

from __future__ import annotations

from pydantic import Field

from safetycase.model.analyses import Analysis
from safetycase.model.records import Record, Texts
from safetycase.model.text import Text


class Part(Record):
    title: Text | None = None
    function: Text | None = None
    weight: Text | None = None
    share: Text | None = None
    budget: Text | None = None
    factor: Text | None = None
    down_time: Text | None = None
    achieved: Text | None = None
    because: Text | None = None
    assumption: Texts = ()
    or_: dict[Text, Part] | None = Field(None, alias="or")
    and_: dict[Text, Part] | None = Field(None, alias="and")


class Allocation(Analysis):
    thr: Text
    hazards: Texts = ()
    assumption: Texts = ()
    or_: dict[Text, Part] | None = Field(None, alias="or")
    and_: dict[Text, Part] | None = Field(None, alias="and")
