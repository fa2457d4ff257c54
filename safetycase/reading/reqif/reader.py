"""Reads the ReqIF files of one case, each once."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.header import Header
from safetycase.model.inputs import ItemSource
from safetycase.model.kinds import Kind
from safetycase.model.records import Entry
from safetycase.model.text import Text
from safetycase.reading.ids import plain_id
from safetycase.reading.reqif.choosing import chosen_objects, named
from safetycase.reading.reqif.document import Document, read_document
from safetycase.reading.reqif.links import Linker, Reading
from safetycase.reading.reqif.table import object_records
from safetycase.reading.spreadsheets.field_names import FieldNames
from safetycase.reading.spreadsheets.items import Fields
from safetycase.reading.tables import decimal_mark
from safetycase.words import say

_FOR_SHEETS = (
    "read_rows",
    "skip_rows",
    "struck",
    "keep",
    "values",
    "units",
    "ratings",
    "continued",
)


class ReqifReader:
    def __init__(self, header: Header, kinds: Mapping[str, Kind], findings: Findings) -> None:
        self._header, self._kinds, self._findings = header, kinds, findings
        self._documents: dict[Path, Document] = {}
        self._readings: list[Reading] = []

    def items(self, section: str, source: ItemSource, path: Path) -> list[tuple[Text, Fields]]:
        """As `sheet_items`. Their links follow with `link`."""
        findings, place = self._findings, source.file.place if source.file else Place(Source(path))
        for key in _FOR_SHEETS:
            if key in source.model_fields_set:
                hint = "It is for spreadsheets. Remove it."
                raise Refusal("unknown-field", f"a ReqIF file has no '{key}'", place, hint)
        if misplaced := source.sheet or source.header:
            hint = "Choose objects with 'type' or 'specification'."
            message = "a ReqIF file has no 'sheet' and no 'header'"
            raise Refusal("unknown-field", message, misplaced.place, hint)
        if path not in self._documents:
            self._documents[path] = read_document(path, place, findings)
        document, records = self._documents[path], []
        objects = chosen_objects(document, section, self._kinds, source, place, findings)
        types = [*document.relation_types, *(relation.type for relation in document.relations)]
        child_of, relations = named(source.child_of, types, "relation"), None
        if source.relations is not None:
            relations = named(source.relations, types, "relation")
        if objects:
            kept = self._header.expectations.kept_extra.get(section, ())
            names = FieldNames(section, self._kinds, kept)
            decimal = decimal_mark(source.decimal or self._header.decimal)
            records = object_records(objects, names, source, decimal, findings)
        else:
            message = say("no object of '{file}' is read", file=path.name)
            findings.warning("no-rows", message, place, "Check 'type' and 'specification'.")
        at = {each.place: each.identifier for each in objects}
        ids = {at[item_id.place]: plain_id(item_id) for item_id, _ in records}
        specifications = named(source.specification, document.specifications, "specification")
        self._readings.append(
            Reading(document, ids, specifications, relations, child_of, source.columns)
        )
        return records

    def link(self, sections: Mapping[str, dict[str, Entry]]) -> None:
        Linker(self._readings, sections, self._kinds, self._findings).link()
