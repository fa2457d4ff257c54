"""The JSON Schema that gives editors completion for a case's YAML files."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from pydantic.json_schema import models_json_schema

from safetycase.model.arguments import DRAWING_KEYS, Element
from safetycase.model.editors import as_editors_read, or_empty
from safetycase.model.formats import FORMATS
from safetycase.model.header import Header
from safetycase.model.inputs import ItemSource
from safetycase.model.kinds import Item
from safetycase.model.records import Entry, Record
from safetycase.model.reserved import FIRST_SECTIONS
from safetycase.model.sections import BY_METHOD, SECTIONS


def case_schema(own: Collection[type[Item]] | None = None) -> dict[str, Any]:
    """`own` are the kinds that a project declares. Without them, any section may be one."""
    sections = [*SECTIONS.items(), *((kind.section, kind) for kind in own or ())]
    variants = (kind for methods in BY_METHOD.values() for kind in methods.values())
    models: list[type[Record]] = [Header, ItemSource, *(kind for _, kind in sections), *variants]
    references, whole = models_json_schema([(model, "validation") for model in models])
    definitions = whole["$defs"]
    properties = definitions.pop(Header.__name__)["properties"]
    properties["format"] = {"title": "Format", "enum": list(FORMATS)}
    definitions[Element.__name__]["properties"] |= {key: {} for key in DRAWING_KEYS}
    for setting in ("digits", "quoted_digits"):  # editors read them as numbers
        allowed = properties[setting]["anyOf"][0]["enum"]
        properties[setting] = {"enum": [*map(int, allowed), *allowed]}
    sheet = {"allOf": [references[ItemSource, "validation"], {"required": ["file"]}]}
    sheets = [sheet, {"type": "array", "items": sheet}]

    def entries(name: str, kind: type[Entry]) -> dict[str, Any]:
        reference = references[kind, "validation"]
        shapes = [
            {"allOf": [references[each, "validation"], {"properties": {"method": {"const": word}}}]}
            for word, each in BY_METHOD.get(name, {}).items()
        ] or [reference]
        if kind.short_form:
            fields = definitions[reference["$ref"].rpartition("/")[2]]["properties"]
            shapes.append(fields[kind.short_form])
        return {"type": "object", "additionalProperties": or_empty({"anyOf": shapes})}

    for name, kind in sections:
        # Two cases may declare different kinds of one name.
        section = properties.setdefault(name, {"anyOf": [{"type": "array", "maxItems": 0}]})
        if issubclass(kind, Item) and sheet not in section["anyOf"]:
            section["anyOf"] += sheets
        section["anyOf"].insert(0, entries(name, kind))
    any_kind = or_empty({"anyOf": [{"type": "object"}, *sheets]})
    for name in SECTIONS if own is None else ():
        if name not in FIRST_SECTIONS:
            properties[name]["anyOf"].append(any_kind)  # a case's own kind may bear this name
    exact = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A YAML file of a safety case",
        "type": ["object", "null"],
        "properties": properties,
        "additionalProperties": any_kind if own is None else False,
        "$defs": definitions,
    }
    return as_editors_read(exact) | ({} if own is None else {"additionalProperties": False})
