"""The identity and settings in `case.yaml`."""

from __future__ import annotations

import re
from collections.abc import Collection

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.formats import FORMATS, NEWEST
from safetycase.model.header import Approval, Header
from safetycase.model.reserved import FIRST_KEYS
from safetycase.model.text import Text
from safetycase.reading.dates import read_date
from safetycase.reading.validation import read_record
from safetycase.reading.yaml_text import Fields, Raw

# Both become the name of a folder.
_SAFE_NAME = re.compile(r"\w(?:[\w.+ -]{0,98}\w)?")
_REQUIRED = ("format", "id", "title", "version")


def read_header(
    source: Source, raw: Raw | None, findings: Findings, own_kinds: Collection[str] = ()
) -> tuple[Header, bool]:
    """The header, and whether it is sound. Stand-ins let the rest of the case be checked."""
    start = Place(source)
    if not isinstance(raw, Fields):
        hint = f"It starts with 'format: {NEWEST}', 'id', 'title' and 'version'."
        raise Refusal("wrong-type", f"{source.path.name} must be a mapping", start, hint)
    fields = Header.model_fields.keys() - ({*own_kinds} - {*FIRST_KEYS})  # a later key gives way
    given = {key: value for key, value in raw.items() if key in fields}
    written = next((value for key, value in given.items() if key == "format"), "")
    if isinstance(written, Text) and written and written not in FORMATS:
        hint = (
            f"This version of safetycase reads up to format {NEWEST}; a later one may read yours."
        )
        raise Refusal("unknown-format", f"format '{written}' is not known", written.place, hint)
    header = read_record(Header, given, start, findings)
    if header is None:
        known = {
            str(key): value for key, value in given.items() if isinstance(value, Text) and value
        }
        stand_in = Text(source.path.parent.name, start)
        return Header.model_validate(
            {field: known.get(field, stand_in) for field in _REQUIRED}
        ), False
    for field, value in (("id", header.id), ("version", header.version)):
        if not _SAFE_NAME.fullmatch(value) or ".." in value:
            hint = "Use letters, digits, '.', '-' and '_'; it becomes part of an address."
            findings.error(
                "bad-id", f"'{value}' cannot be the {field} of a case", value.place, hint
            )
    approvals = tuple(_with_plain_date(approval, findings) for approval in header.approvals)
    return header.model_copy(update={"approvals": approvals}), True


def _with_plain_date(approval: Approval, findings: Findings) -> Approval:
    if written := approval.date:
        with findings.catching():
            date = Text(read_date(written).isoformat(), written.place)
            return approval.model_copy(update={"date": date})
    return approval
