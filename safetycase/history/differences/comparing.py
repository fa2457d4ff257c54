"""What changed between two versions, and which input moved each result."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from pathlib import Path

from safetycase.findings import Findings, Refusal
from safetycase.history.differences.changes import GROUPS, Change, Comparison, How
from safetycase.history.differences.rows import changed_rows
from safetycase.history.differences.versions import Version
from safetycase.history.facts.facts import (
    ABOUT,
    CHECKS,
    HEADER,
    MARGINS,
    NAMES,
    PROOFS,
    Amount,
    Fact,
    Key,
    Said,
    beneath,
)
from safetycase.history.facts.fields import field_of, field_words, moves_results
from safetycase.history.releases.drift import told_apart
from safetycase.history.releases.manifest import SOURCES
from safetycase.model import items
from safetycase.model.own_kinds import OWN_KINDS
from safetycase.reading.files import read_source
from safetycase.reading.folders import MARKDOWN_ENDINGS
from safetycase.words import listed, say

_GROUP_OF_SECTION = {
    OWN_KINDS: "items",
    "rules": "rules",
    "parameters": "parameters",
    "tables": "parameters",
    "related": "related",
    NAMES: "formulas",
    HEADER: "control",
}
_NOTHING = Fact()


def compare(old: Version, new: Version) -> Comparison:
    changes = [*_Facts(old, new).changes(), *_files(old, new)]
    order = {group: position for position, group in enumerate(GROUPS)}
    return Comparison(old, new, sorted(changes, key=lambda change: order[change.group]))


def _how(in_old: object, in_new: object) -> How:
    return "changed" if in_old and in_new else "added" if in_new else "removed"


class _Facts:
    def __init__(self, old: Version, new: Version) -> None:
        self.old, self.new = old.facts, new.facts
        self.edits, self._moved = cache(self._edits), cache(self._has_moved)
        keys = list(map(Key.of, self.new.keys() | self.old.keys()))
        self.kinds = {*items.KINDS, *(key.name for key in keys if key.section == OWN_KINDS)}
        own = {key.name for key in keys if key.section == OWN_KINDS}
        self._with_status = {name for name, kind in items.KINDS.items() if kind.statuses} - own
        self.item_ids = {key.label for key in keys if key.section in self.kinds}

    def changes(self) -> Iterator[Change]:
        for key in dict.fromkeys([*self.new, *self.old]):
            parts = Key.of(key)
            # Another case's facts come and go with their use here, which is listed itself.
            if parts.cases and not (key in self.old and key in self.new):
                continue
            if parts.section in (NAMES, CHECKS, PROOFS, MARGINS):
                yield from self._amount(key, parts)
            if parts.section not in (ABOUT, CHECKS, PROOFS, MARGINS):
                yield from self._written(key, parts)

    def _edits(self, key: str) -> list[tuple[str, How, str, str]]:
        """Each field that differs, with its old and new text."""
        old, new = (side.get(key, _NOTHING).fields for side in (self.old, self.new))
        found = []
        for field in dict.fromkeys([*new, *old]):
            first, second = (side.get(field, Said("", "")) for side in (old, new))
            # A label that was not retyped changes its score with the calibration, which is listed.
            if first.mark != second.mark and not (
                first.shown == second.shown and self._is_recalibrated(key)
            ):
                found.append((field, _how(first.mark, second.mark), first.shown, second.shown))
        return found

    def _is_recalibrated(self, key: str) -> bool:
        below = {each for side in (self.old, self.new) for each in side.get(key, _NOTHING).rests_on}
        tables = (each for each in below if Key.of(each).section == "calibrations")
        return Key.of(key).section != "calibrations" and any(map(self.edits, tables))

    def _written(self, key: str, parts: Key) -> Iterator[Change]:
        otherwise = "items" if parts.section in self.kinds else "methods"
        group, label = _GROUP_OF_SECTION.get(parts.section, otherwise), parts.label
        if parts.section == NAMES and (
            not self.edits(key)
            or label.rpartition(".")[0] in self.item_ids
            or any(edit[0].startswith("row ") for edit in self.edits(key))  # listed with its item
        ):
            return
        how = _how(key in self.old, key in self.new)
        if how != "changed":
            fields = (self.new.get(key) or self.old[key]).fields.items()
            each = (
                said.shown
                if field in ("title", "value", "formula")
                else listed((field_words(field), said.shown), ": ")
                for field, said in fields
            )
            shown: str = listed(each, "; ")
            old, new = ("", shown) if how == "added" else (shown, "")
            touched = tuple(self._touched.get(key, ()))
            yield Change(group, how, label, old=old, new=new, touches=touched)
            return
        for field, how, old, new in self.edits(key):
            if parts.section == HEADER:
                yield Change(group, how, field, "", old, new)
                continue
            is_verdict = field == "status" and parts.section in self._with_status
            if is_verdict:
                default = items.KINDS[parts.section].model.model_fields[field].default
                how, old, new = "changed", old or default, new or default
            if old == new:
                new = say(
                    "{text} (the same text, but the year or the decimal mark changed its value)",
                    text=new,
                )
            touches = self._touched.get(key, []) if moves_results(field) else []
            own_group = "verdicts" if is_verdict else group
            yield Change(
                own_group, how, label, field_words(field), old, new, touches=tuple(touches)
            )

    def _amount(self, key: str, parts: Key) -> Iterator[Change]:
        old, new = (side.get(key, _NOTHING) for side in (self.old, self.new))
        fact, before, now = new if key in self.new else old, old.amount, new.amount
        how = _how(before, now)
        if not self._moved(key) or (fact.role == "input" and old.role == new.role):
            return
        # That a rule or parameter came or went is listed with it.
        is_repeated = fact.role == "input" or parts.section in (PROOFS, MARGINS)
        is_repeated |= parts.section == CHECKS and not parts.name.startswith("/")
        if how != "changed" and is_repeated and not (now and now.numbers == (0,) and fact.label):
            return
        group = {NAMES: "results", MARGINS: "margins"}.get(parts.section, "verdicts")
        shown = before.shown if before else "", now.shown if now else ""
        yield Change(
            "levels" if "sil" in (old.role, new.role) else group,
            how,
            fact.label or parts.label,
            "",
            *(told_apart(before, now) if before and now else shown),
            causes=self._causes(key) if how == "changed" else (),
            amounts=(before, now),
            rows=changed_rows(key, self.old, self.new),
        )

    def _has_moved(self, key: str) -> bool:
        before, now = (side.get(key, _NOTHING).amount for side in (self.old, self.new))
        if not (before and now):
            return bool(before or now)
        if before.agrees_with(now):
            # Two rows may have swapped their labels and kept their places.
            labels = self.old[key].rows, self.new[key].rows
            is_shuffled = labels[0] != labels[1] and sorted(labels[0]) == sorted(labels[1])
            return is_shuffled and bool(changed_rows(key, self.old, self.new))
        # The same numbers from the same inputs are rows in another order.
        if self.new[key].role == "column" and _by_size(before).agrees_with(_by_size(now)):
            is_edited = any(map(self._is_edited, beneath([key], self.new.get)))
            return is_edited and bool(changed_rows(key, self.old, self.new))
        return True

    def _is_edited(self, key: str) -> bool:
        is_input = Key.of(key).section not in self.kinds
        return is_input and any(moves_results(edit[0]) for edit in self.edits(key))

    def _movers(self, start: str) -> list[str]:
        """The edited, added and removed facts that reach this one through values that moved."""

        def passing(side: Mapping[str, Fact], key: str) -> Fact | None:
            fact, parts = side.get(key), Key.of(key)
            if not fact or parts.section in self.kinds:
                return None
            if key in self.old and key in self.new:
                return None if fact.amount and not self._moved(key) else fact
            # A name that came or went is named by the formula that uses it.
            return None if parts.section in (NAMES, ABOUT) else _NOTHING

        now, before = (beneath([start], partial(passing, side)) for side in (self.new, self.old))
        gone = (key for key in before if key not in self.new)
        return [*(key for key in now if key not in self.old or self._is_edited(key)), *gone]

    def _causes(self, key: str) -> tuple[str, ...]:
        found: list[str] = []
        for mover in self._movers(key):
            _, section, _ = parts = Key.of(mover)
            if mover not in self.old:
                found.append(say("{name}: added under '{key}'", name=parts.label, key=section))
            elif mover not in self.new:
                found.append(say("{name}: removed under '{key}'", name=parts.label, key=section))
            else:
                edits = (edit for edit in self.edits(mover) if moves_results(edit[0]))
                found += [_cause(field_of(parts.label, f), old, new) for f, _, old, new in edits]
        if not found and Key.of(key).section == NAMES:
            return (say("nothing that was typed; see the versions of the tool"),)
        return tuple(found)

    @cached_property
    def _touched(self) -> dict[str, list[str]]:
        touched: dict[str, dict[str, None]] = defaultdict(dict)
        for key in self.new.keys() & self.old.keys():
            parts = Key.of(key)
            item = parts.label.rpartition(".")[0]
            if parts.section == NAMES and item in self.item_ids and self._moved(key):
                for mover in self._movers(key):
                    touched[mover][item] = None
        return {key: sorted(found) for key, found in touched.items()}


def _cause(subject: str, old: str, new: str) -> str:
    if old == new:
        return say("{subject}: read otherwise", subject=subject)
    old, new = old or say("nothing"), new or say("nothing")
    return say("{subject}: {old} → {new}", subject=subject, old=old, new=new)


def _by_size(column: Amount) -> Amount:
    return column.model_copy(update={"numbers": tuple(sorted(n or 0 for n in column.numbers))})


def _files(old: Version, new: Version) -> Iterator[Change]:
    for stored in sorted({*old.hashes, *new.hashes}):
        if old.hashes.get(stored) != new.hashes.get(stored):
            name = stored.removeprefix(f"{SOURCES}/")
            how = _how(stored in old.hashes, stored in new.hashes)
            is_page = not stored.startswith("related/") and name.lower().endswith(MARKDOWN_ENDINGS)
            lines = _edited_lines(old.paths.get(stored), new.paths.get(stored)) if is_page else ()
            yield Change("text" if lines else "files", how, name, lines=lines)


def _edited_lines(*paths: Path | None) -> tuple[str, ...]:
    try:
        old, new = (read_source(p, Findings()).text.splitlines() if p else [] for p in paths)
    except Refusal:  # evidence in Markdown need not be text that we can read
        return ()
    return tuple(difflib.unified_diff(old, new, n=1, lineterm=""))[2:]
