"""The base of everything that YAML describes, and the field types they share."""

from __future__ import annotations

import re
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, WithJsonSchema
from pydantic.json_schema import SkipJsonSchema

from safetycase.model.text import Text

_SCALAR = {"type": ["string", "number"]}


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=False
    )


class Entry(Record):
    """A record under a key of its own. The reader fills in `id` from the key."""

    # The field that a bare value or list stands for, as in `TIR: 1e-6/year`.
    short_form: ClassVar[str] = ""

    id: SkipJsonSchema[Text]


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


def plain_word(typed: str) -> str:
    return re.sub(r"[\s_–‑‐−-]+", "-", typed.strip().lower())


def _word(value: Any) -> Any:
    return plain_word(value) if isinstance(value, str) else value


# One text or a list of them.
Texts = Annotated[
    tuple[Text, ...],
    BeforeValidator(_listed),
    WithJsonSchema({"anyOf": [_SCALAR, {"type": "array", "items": _SCALAR}]}),
]

# Put beside a Literal: `Code of practice` is read as `code-of-practice`.
ANY_CASE = BeforeValidator(_word)
