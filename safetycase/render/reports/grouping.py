"""For the terminal: findings of one kind in one column of a sheet have one cause, and one entry."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from safetycase.findings import Finding
from safetycase.render.reports.text import finding_text

_MOST_LISTED = {"error": 10, "warning": 3, "note": 3}
_LONGEST_MESSAGE = 200
_NAMED_ROW = re.compile(r"(?<=_rows: \[)'(?:[^']|'')*'(?=\])")
_MOST_NAMED_ROWS = 30


def grouped_texts(findings: Iterable[Finding]) -> Iterator[tuple[Finding, str]]:
    """The first finding of each group, and the text for all of it."""
    groups: dict[object, list[Finding]] = {}
    for index, finding in enumerate(findings):
        place = finding.place
        columns = place.source.columns_at(place)
        column = columns and columns.column_at(place)
        key = (id(columns), column, finding.severity, finding.code) if column else index
        groups.setdefault(key, []).append(finding)
    for group in groups.values():
        yield group[0], _group_text(group)


def _group_text(group: list[Finding]) -> str:
    first, *others = group
    columns = first.place.source.columns_at(first.place)
    if not others or columns is None:
        return finding_text(first)
    places = [each.place for each in group]
    lines = [f"{len(group)} times in {columns.column_at(first.place)}, {columns.rows_at(places)}"]
    different = {first.message: first}
    for each in others:
        different.setdefault(each.message, each)
    listed = list(different.values())[1 : 1 + _MOST_LISTED[first.severity]]
    lines += [f"{each.place.brief}: {each.message[:_LONGEST_MESSAGE]}" for each in listed]
    if len(different) > 1 + len(listed):
        lines.append("… 'safetycase check --format json' lists them all")
    hint = first.hint.removesuffix(columns.mending(first.code, places[:1])).strip()
    names = dict.fromkeys(name for each in group for name in _NAMED_ROW.findall(each.hint))
    hint = _NAMED_ROW.sub(lambda _: ", ".join(list(names)[:_MOST_NAMED_ROWS]), hint)
    hint = f"{hint} {columns.mending(first.code, places)}".strip()
    return finding_text(replace(first, hint=hint), lines)
