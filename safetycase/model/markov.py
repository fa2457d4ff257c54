"""Markov models, as a case writes them."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, WithJsonSchema, model_validator

from safetycase.model.analyses import Analysis
from safetycase.model.records import ANY_CASE, Record, Texts
from safetycase.model.text import Text
from safetycase.model.trees import Sourced


class MarkovState(Record):
    """A bare text is short for `title`."""

    model_config = ConfigDict(json_schema_extra={"type": ["object", "string"]})

    title: Text | None = None
    down: Annotated[Literal["true", "false"], ANY_CASE, WithJsonSchema({"type": "boolean"})] = (
        "false"
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_title(cls, given: Any) -> Any:
        return {"title": given} if isinstance(given, str) else given or {}

    @property
    def is_down(self) -> bool:
        return self.down == "true"


class Transition(Sourced):
    from_: Text = Field(alias="from")
    to: Text
    rate: Text


class ProofTest(Sourced):
    interval: Text
    restores: dict[Text, Text]


class MarkovModel(Analysis):
    states: dict[Text, MarkovState]
    start: Text | None = None
    transitions: tuple[Transition, ...]
    time: Text | None = None
    proof_test: ProofTest | None = None
    source: Text | None = None
    assumption: Texts = ()

    @model_validator(mode="before")
    @classmethod
    def _first_state(cls, given: Any) -> Any:
        """As a field, since reviews and diffs do not see the order of the states."""
        states = given.get("states") if isinstance(given, dict) else None
        if isinstance(states, dict) and states and not given.get("start"):
            return {**given, "start": next(iter(states))}
        return given

    def rate_name(self, transition: Transition) -> str:
        return f"{self.id}.{transition.from_}.{transition.to}"
