"""One item over several rows, such as a hazard with a row for each cause."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from safetycase.findings import Findings, Refusal
from safetycase.model.kinds import Role
from safetycase.model.text import Text, one_line
from safetycase.words import say

_LISTS = (Role.LINKS, Role.SUBJECTS, Role.POINTS, Role.CONDITIONS, Role.JOURNAL)
_SUMMED = ("rate", "pfd")  # one in each row may be that of its cause
_JUDGED = ("status", *_SUMMED)


def joined_fields(
    item_id: Text,
    rows: Sequence[dict[Text, Any]],
    roles: Mapping[str, Role],
    has_open: bool,
    findings: Findings,
) -> dict[Text, Any]:
    """`has_open` says that an item of this kind is open where it has no status."""
    joined: dict[Text, Any] = {}
    for key in dict.fromkeys(key for row in rows for key in row):
        given = [row[key] for row in rows if key in row]
        if key == "extra":
            names = dict.fromkeys(name for each in given for name in each)
            joined[key] = {n: _extra([each[n] for each in given if n in each]) for n in names}
        elif roles[key] in _LISTS:
            joined[key] = _distinct([part for each in given for part in _listed(each)])
        elif roles[key] in (Role.PROSE, Role.OWN) or key == "owner":
            between = "\n\n" if roles[key] is Role.PROSE else "; "
            joined[key] = Text(between.join(_distinct(given)), given[0].place)
        elif key == "status" and has_open and not _is_common(given, len(rows)):
            message = say("the rows of {item} differ in their status, so it is open", item=item_id)
            hint = "Give them one status, or merge the cell over them."
            findings.warning("rows-differ", message, given[-1].place, hint)
        else:
            joined[key] = only_value(item_id, key, given, len(rows), findings)
    return joined


def only_value(
    item_id: Text, field: str, given: Sequence[Text], rows: int, findings: Findings
) -> Text:
    first = given[0]
    for other in given:
        is_own = other.place[:3] != first.place[:3]
        if _spelt(other) != _spelt(first) or (field in _SUMMED and is_own):
            message = f"the rows of '{item_id}' give '{field}' more than once"
            hint = "Merge the cell over these rows, or give each row an ID of its own."
            code = "duplicate-id" if field == "title" else "rows-differ"
            raise Refusal(code, message, other.place, hint)
    if len(given) < rows and field in (*_JUDGED, "frequency", "severity"):
        doubt = say(
            "only some rows of {item} give '{field}', which is read for all of them",
            item=item_id,
            field=field,
        )
        findings.warning("rows-differ", doubt, first.place, "Merge the cell over these rows.")
    return first


def _is_common(given: Sequence[Text], rows: int) -> bool:
    return len(given) == rows and len(set(map(_spelt, given))) == 1


def _spelt(text: str) -> str:
    return one_line(text).casefold()


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    found: dict[Any, Any] = {}
    for value in values:
        found.setdefault(tuple(value.items()) if isinstance(value, dict) else value, value)
    return list(found.values())


def _extra(given: list[Any]) -> Any:
    """Cells that differ all stay, in their order, so that the columns can be read side by side."""
    if all(each == given[0] for each in given):
        return given[0]
    cells = {(part.place, part): part for each in given for part in _listed(each)}
    return list(cells.values())
