"""Raw YAML to records, with pydantic's complaints turned into findings."""

from __future__ import annotations

import re
import typing
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from safetycase.findings import Findings, Place, did_you_mean
from safetycase.model.records import Entry, Record
from safetycase.model.text import Text
from safetycase.reading.yaml_text import Raw

R = TypeVar("R", bound=Record)
E = TypeVar("E", bound=Entry)

_MOST_PROBLEMS = 100  # of one record
_DYNAMIC_GATES = ("pand", "priority_and", "por", "seq", "spare", "csp", "wsp", "hsp", "fdep")
_WANTED = {
    "is_instance_of": "one value",
    "tuple_type": "a list",
    "dict_type": "a mapping of 'key: value'",
    "model_type": "a mapping of 'key: value'",
    "model_attributes_type": "a mapping of 'key: value'",
}


def read_entry(kind: type[E], key: Text, raw: Any, findings: Findings) -> E | None:
    if not isinstance(raw, dict):
        if raw != "" and not kind.short_form:
            message = f"'{key}' must be {_WANTED['dict_type']}"
            findings.error("wrong-type", message, raw.place, _fields_hint(_field_names(kind)))
            return None
        raw = {Text(kind.short_form, raw.place): raw} if raw != "" else {}
    if "id" in raw:
        place = next(field for field in raw if field == "id").place
        findings.error("unknown-field", "there is no field 'id'", place, "The key above is the ID.")
    return read_record(kind, {**raw, "id": key}, key.place, findings)


def read_record(kind: type[R], raw: dict[Any, Any], place: Place, findings: Findings) -> R | None:
    """A field left empty counts as not given. None after reporting what is wrong."""
    given = {field: value for field, value in raw.items() if value != ""}
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        problems = error.errors(include_url=False)[:_MOST_PROBLEMS]
    suggested, reported = "", set()
    for problem in sorted(problems, key=lambda problem: problem["type"] == "missing"):
        where, code, message, hint = _explain(problem, kind, given, place)
        misspelt = problem["type"] == "missing" and f"'{problem['loc'][-1]}'" in suggested
        # A field that takes one of two shapes fails once for each.
        if not misspelt and (code == "missing-field" or where not in reported):
            findings.error(code, message, where, hint)
        suggested += hint if code == "unknown-field" else ""
        reported.add(where)
    return None


def _explain(
    problem: ErrorDetails, kind: type[Record], given: dict[Any, Any], place: Place
) -> tuple[Place, str, str, str]:
    path, problem_type = problem["loc"], problem["type"]
    key, value = _follow(given, path)
    key_place = key.place if isinstance(key, Text) else place
    value_place = value.place if isinstance(value, Text) and value else key_place
    if problem_type == "extra_forbidden":
        known = _field_names(_record_at(kind, path[:-1]))
        hint = did_you_mean(str(path[-1]), known, _fields_hint(known))
        if "at_least" in known and str(path[-1]).casefold() in _DYNAMIC_GATES:
            message = f"'{path[-1]}' is a dynamic gate, and dynamic gates are not supported"
            hint = "A fault tree here knows no order of events. Use a Markov model for that part."
            return key_place, "unknown-field", message, hint
        return key_place, "unknown-field", f"there is no field '{path[-1]}'", hint
    if problem_type == "missing":
        return key_place, "missing-field", f"'{path[-1]}' is missing", f"Add '{path[-1]}: …'."
    if problem_type == "literal_error" and isinstance(value, str):
        allowed = re.findall(r"'([^']*)'", str(problem.get("ctx", {}).get("expected")))
        hint = f"{did_you_mean(value, allowed)} Allowed are: {', '.join(allowed)}.".strip()
        return value_place, "bad-value", f"'{value}' is not allowed for '{key}'", hint
    if problem_type == "value_error":
        return value_place, "bad-value", problem["msg"].removeprefix("Value error, "), "Correct it."
    wanted = _WANTED.get(problem_type, "written in another shape")
    hint = "Check the indentation. Put text that starts with '[' or '{', or holds ': ', in quotes."
    return value_place, "wrong-type", f"'{key}' must be {wanted}", hint


def _follow(given: Any, path: Sequence[str | int]) -> tuple[str | None, Raw]:
    """The last key on the path, and the value that the path reaches."""
    key, value = None, given
    for step in path:
        if isinstance(value, dict) and step in value:
            key, value = next(known for known in value if known == step), value[step]
        elif isinstance(value, list) and isinstance(step, int):
            value = value[step]
    return key, value


def _record_at(kind: type[BaseModel], path: Sequence[str | int]) -> type[BaseModel]:
    for step in path:
        fields = {field.alias or name: field for name, field in kind.model_fields.items()}
        if step in fields:
            kind = next(_records_in(fields[str(step)].annotation), kind)
    return kind


def _records_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _records_in(argument)


def _field_names(kind: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in kind.model_fields.items() if name != "id"]


def _fields_hint(known: Sequence[str]) -> str:
    own = " A project's own fields go under 'extra'." if "extra" in known else ""
    return f"The fields are: {', '.join(known)}.{own}"
