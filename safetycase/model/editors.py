"""Widens a schema of the records to what an editor makes of the YAML that the reader accepts.

To the reader every scalar is text, an empty field is not given, and a word has any letter case.
An editor sees numbers, truth values and nulls instead, and compares words letter by letter.
"""

from __future__ import annotations

import re
from typing import Any

Schema = dict[str, Any]

_SCALARS = ["string", "number", "boolean", "null"]
_EMPTY = {"type": ["null", "string"], "pattern": r"^\s*$"}
# Editors show this in place of their own complaint.
_UNKNOWN = "There is no such field here."
_DASH = r"[\s_–‑‐−-]+"


def as_editors_read(schema: Schema) -> Schema:
    if schema == _EMPTY:
        return schema
    wide = dict(schema)
    for key in ("anyOf", "allOf"):
        if key in wide:
            wide[key] = [as_editors_read(each) for each in wide[key]]
    for key in ("items", "additionalProperties"):
        if isinstance(wide.get(key), dict):
            wide[key] = as_editors_read(wide[key])
    for key in ("properties", "$defs"):
        if key in wide:
            wide[key] = {name: as_editors_read(each) for name, each in wide[key].items()}
    if "properties" in wide:
        wide["properties"] = {name: or_empty(each) for name, each in wide["properties"].items()}
    if wide.get("additionalProperties") is False:
        wide["additionalProperties"] = _EMPTY | dict.fromkeys(
            ("errorMessage", "patternErrorMessage"), _UNKNOWN
        )
    types = wide.get("type", [])
    types = [types] if isinstance(types, str) else types
    if words := [wide.pop("const")] if "const" in wide else wide.pop("enum", None):
        wide.pop("type", None)
        return wide | _words(words)
    if types == ["boolean"]:
        del wide["type"]
        return wide | _words(["true", "false"])
    if "string" in types:
        wide["type"] = list(dict.fromkeys([*types, *_SCALARS]))
    return wide


def or_empty(schema: Schema) -> Schema:
    if not schema or "string" in schema.get("type", ()):
        return schema
    if "anyOf" in schema:
        return schema | {"anyOf": [*schema["anyOf"], _EMPTY]}
    notes = {key: schema[key] for key in ("title", "description", "default") if key in schema}
    return notes | {"anyOf": [{k: v for k, v in schema.items() if k not in notes}, _EMPTY]}


def _words(words: list[Any]) -> Schema:
    """The list is for completion, and the pattern for the other spellings."""
    typed = [{"true": True, "false": False}.get(word, word) for word in words]
    typed += [int(word) for word in words if str(word).isdecimal() and int(word) not in typed]
    spellings = "|".join("".join(map(_any_case, str(word))) for word in words)
    pattern = rf"^[\s“„‘‚]*(?:{spellings})[\s”“’‘]*$"
    return {"anyOf": [{"enum": typed}, {"type": "string", "pattern": pattern}]}


def _any_case(sign: str) -> str:
    if sign.isalpha():
        return f"[{sign.lower()}{sign.upper()}]"
    return _DASH if sign == "-" else re.escape(sign)
