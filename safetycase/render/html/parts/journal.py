"""An item's journal, and its fields that hold a list of texts."""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.markup import Html, fragment
from safetycase.model.journal import JournalEntry
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import bullets, day, grid, row, scrolling
from safetycase.render.html.parts.prose import prose
from safetycase.words import say


def points(texts: Sequence[str], context: Context) -> Html:
    shown = [prose(text, context, inline=True) for text in texts]
    return bullets(shown) if len(shown) > 1 else fragment(shown)


def journal_table(entries: Sequence[JournalEntry], context: Context) -> Html:
    rows = [
        row(day(each.date), each.by, prose(each.entry, context, inline=True)) for each in entries
    ]
    return scrolling(grid((say("Date"), say("By"), say("Entry")), rows)) if rows else Html()


def journal_lines(entries: Sequence[JournalEntry], context: Context) -> Html:
    """For a cell of a register."""
    lines = [
        (day(each.date), each.by and f" ({each.by})", ": ", prose(each.entry, context, inline=True))
        for each in entries
    ]
    return bullets(lines) if lines else Html()
