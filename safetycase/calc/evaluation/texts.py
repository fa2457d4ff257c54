"""Columns of text, and rows by their label. A misspelling is never taken for a difference."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from safetycase.calc.syntax.plain import quoted
from safetycase.findings import Finding, Place, Refusal, did_you_mean
from safetycase.model.text import Text
from safetycase.words import say

_SHORTEST_MISSPELT = 6  # letters; shorter words are often one letter apart


class TextColumn(NamedTuple):
    name: str
    table: str
    labels: tuple[str, ...]
    cells: Sequence[Text]
    choices: Collection[str] = ()  # what a cell may hold, where that is fixed
    may_be_blank: bool = False


def row_labelled(label: str, labels: Sequence[str], table: str, place: Place) -> int:
    found = [index for index, each in enumerate(labels) if each.strip() == label]
    if not found:
        hint = did_you_mean(label, labels, "A row's label is its 'name', 'id' or 'title'.")
        raise Refusal("no-row-matches", f"'{table}' has no row {quoted(label)}", place, hint)
    if found[1:]:
        message = f"{len(found)} rows of '{table}' have the label {quoted(label)}"
        raise Refusal("several-rows-match", message, place, "Give each a label of its own.")
    return found[0]


def rows_with(text: str, column: TextColumn, place: Place, notes: list[Finding]) -> list[bool]:
    matches = [cell.strip() == text for cell in column.cells]
    if not any(matches) and text not in column.choices and (text or not column.may_be_blank):
        known = list(dict.fromkeys([*column.choices, *(cell.strip() for cell in column.cells)]))
        held = f"It holds: {', '.join(known[:12])}{', …' * bool(known[12:])}."
        message = f"no row of '{column.name}' is {quoted(text)}"
        raise Refusal("no-row-matches", message, place, did_you_mean(text, known, held))
    others = {cell.strip(): cell for cell in column.cells if cell.strip() != text}
    wanted = _folded(text)
    for other, cell in others.items() if not column.choices else ():
        if _folded(other) == wanted:
            message = f"'{column.name}' holds both {quoted(text)} and {quoted(other)}"
            hint = f"Spell them alike; {place.brief} compares them exactly."
            raise Refusal("similar-text", message, cell.place, hint)
        if _is_misspelt(wanted, _folded(other)):
            message = say(
                "{cell} in '{column}' does not count as {text}",
                cell=quoted(other),
                column=column.name,
                text=quoted(text),
            )
            hint = "Correct it, or make the two differ by more than a letter."
            notes.append(Finding("warning", "similar-text", message, cell.place, hint))
    return matches


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _is_misspelt(first: str, second: str) -> bool:
    """One long word has a letter more, less or changed, or two letters swapped."""
    pairs = [(a, b) for a, b in zip(first.split(), second.split(), strict=False) if a != b]
    if len(pairs) != 1 or first.count(" ") != second.count(" "):
        return False
    a, b = sorted(pairs[0], key=len)
    if len(b) < _SHORTEST_MISSPELT or not (a + b).isalpha():
        return False
    same = next((at for at, letter in enumerate(a) if letter != b[at]), len(a))
    a, b = a[same:], b[same:]
    return b[1:] in (a, a[1:]) or (a[:2] == b[1::-1] and a[2:] == b[2:])
