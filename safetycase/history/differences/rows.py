"""The rows in which a computed column differs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from safetycase.history.differences.changes import RowChange
from safetycase.history.facts.facts import Amount, Fact, Key, beneath
from safetycase.history.releases.drift import told_apart

_ROW = "row "


def changed_rows(
    key: str, old: Mapping[str, Fact], new: Mapping[str, Fact]
) -> tuple[RowChange, ...]:
    """Paired by their labels, so that a row put in between moves no other."""
    sides = [side if key in side else {key: Fact()} for side in (old, new)]
    if any(side[key].amount and side[key].role != "column" for side in sides):
        return ()
    labels = [_labels(key, side) for side in sides]
    if None in labels:  # labels on one side only would pair nothing
        labels = [None, None]
    before, now = (dict(_rows(s[key].amount, own)) for s, own in zip(sides, labels, strict=True))
    found = []
    for label in now | before:
        first, second = before.get(label), now.get(label)
        if not (first and second):
            found.append(
                RowChange(label, *(each.shown if each else "" for each in (first, second)))
            )
        elif not first.agrees_with(second):
            found.append(RowChange(label, *told_apart(first, second)))
    return tuple(found)


def _labels(key: str, facts: Mapping[str, Fact]) -> tuple[str, ...] | None:
    """Older releases stored none with a column, but have them in the table beneath it."""
    fact = facts[key]
    if not fact.amount or len(fact.rows) == len(fact.amount.numbers):
        return fact.rows
    found = {
        tuple(field.removeprefix(_ROW) for field in table.fields if field.startswith(_ROW))
        for name, table in beneath([key], lambda each: _if_column(each, facts)).items()
        if Key.of(name).section == "tables"
    }
    labels = found.pop() if len(found) == 1 else ()
    return labels if len(labels) == len(fact.amount.numbers) else None


def _if_column(key: str, facts: Mapping[str, Fact]) -> Fact | None:
    fact = facts.get(key)
    return fact if fact and (fact.role == "column" or Key.of(key).section == "tables") else None


def _rows(amount: Amount | None, labels: tuple[str, ...] | None) -> Iterator[tuple[str, Amount]]:
    if not amount:
        return
    figures, seen = amount.shown.split("; "), Counter[str]()
    for index, number in enumerate(amount.numbers):
        label = labels[index] if labels else str(index + 1)
        seen[label] += 1
        shown = figures[index] if len(figures) == len(amount.numbers) else f"{number} {amount.unit}"
        own = Amount(numbers=(number,), unit=amount.unit, shown=shown)
        yield label if seen[label] == 1 else f"{label} ({seen[label]})", own
