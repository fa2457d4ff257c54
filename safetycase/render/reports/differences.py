"""A comparison for the terminal, and as plain data."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from safetycase.history.differences.changes import GROUPS, Change, Comparison
from safetycase.history.facts.facts import Amount

FORMAT = 1
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\xa0]")


def comparison_lines(case_id: str, comparison: Comparison) -> list[str]:
    lines = [f"{case_id}: from {comparison.old.name} to {comparison.new.name}"]
    for group, changes in comparison.groups.items():
        lines += ["", GROUPS[group], *(line for change in changes for line in _lines(change))]
    if not comparison.changes:
        lines.append("Nothing changed.")
    return [_CONTROL.sub(" ", line) for line in lines]


def _lines(change: Change) -> Iterator[str]:
    subject = change.subject + f" ({change.field})" * (change.field not in ("", "value", "formula"))
    if change.rows:
        yield f"  {subject} {change.how} in {len(change.rows)} row{'s' * (len(change.rows) > 1)}"
        for label, old, new in change.rows:
            only = f" {'added' if new else 'removed'}: {old or new}"
            yield f"      row {label}" + (f": {old} → {new}" if old and new else only)
    elif change.how == "changed" and (change.old or change.new):
        yield f"  {subject}: {change.old} → {change.new}"
    else:
        shown = change.old or change.new
        yield f"  {subject} {change.how}" + f": {shown}" * bool(shown)
    yield from (f"      moved by {cause}" for cause in change.causes)
    if change.touches:
        yield f"      moves the figures of {', '.join(change.touches)}"
    yield from (f"    {line}" for line in change.lines)


def comparison_data(case_id: str, comparison: Comparison) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "case": str(case_id),
        **{
            side: {"version": each.version, "release": each.is_release, "digest": each.digest}
            for side, each in (("old", comparison.old), ("new", comparison.new))
        },
        "changes": [_change(change) for change in comparison.changes],
    }


def _change(change: Change) -> dict[str, Any]:
    optional = {
        "field": change.field,
        "old": change.old.replace("\xa0", " "),
        "new": change.new.replace("\xa0", " "),
        "old_value": _amount(change.amounts[0]),
        "new_value": _amount(change.amounts[1]),
        "causes": change.causes,
        "touches": change.touches,
        "lines": change.lines,
        "rows": [
            {"row": label, "old": old.replace("\xa0", " "), "new": new.replace("\xa0", " ")}
            for label, old, new in change.rows
        ],
    }
    given = {key: value for key, value in optional.items() if value}
    return {"group": change.group, "change": change.how, "subject": change.subject, **given}


def _amount(amount: Amount | None) -> dict[str, Any] | None:
    return {"numbers": amount.numbers, "unit": amount.unit} if amount else None
