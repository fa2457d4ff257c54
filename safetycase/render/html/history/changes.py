"""The page on what changed between two versions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from safetycase.history.differences.changes import GROUPS, Change, Comparison, How
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import (
    bullets,
    grid,
    heading,
    link,
    row,
    scrolling,
    small,
)
from safetycase.words import say
from safetycase.words.notation import recalled

_COMPUTED = ("levels", "verdicts", "results", "margins")


def changes_page(compared: Callable[[], Comparison], context: Context) -> Html:
    comparison = compared()
    groups = comparison.groups
    opening = [say("From {old} to {new}.", old=comparison.old.name, new=comparison.new.name)]
    if not groups:
        opening.append(say("Nothing changed."))
    elif groups.keys().isdisjoint(("levels", "verdicts")):
        opening.append(say("No safety integrity level and no verdict changed."))
    parts: list[object] = [tag("p", joined(opening, " "))]
    for group, changes in groups.items():
        parts.append(heading(GROUPS[group], group))
        if group == "text":
            parts += map(_text, changes)
        elif group == "files":
            parts.append(bullets(_file(each, each.subject) for each in changes))
        else:
            parts.append(_table(changes, context, group in _COMPUTED))
    return fragment(parts)


def _file(change: Change, name: str) -> str:
    return {
        "added": say("{file}, added", file=name),
        "removed": say("{file}, removed", file=name),
        "changed": say("{file}, changed", file=name),
    }[change.how]


def _text(change: Change) -> Html:
    title = tag("p", _file(change, tag("strong", change.subject)))
    return title + tag("div", _lines(change.lines), class_="sc-lines")


def _lines(lines: Sequence[str]) -> Iterator[Html]:
    looks = {"+": ("ins", "+ "), "-": ("del", "− "), " ": ("span", "  ")}
    for index, line in enumerate(lines):
        if look := looks.get(line[0]):
            yield tag(*look, line[1:])
        elif index:
            yield tag("span", "⋯")


def _by_row(change: Change) -> Iterator[Change]:
    """What moved a column is said once, with its first row."""
    if not change.rows:
        yield change
    for index, (label, old, new) in enumerate(change.rows):
        how: How = "changed" if old and new else "added" if new else "removed"
        field, causes = say("row {row}", row=label), () if index else change.causes
        yield replace(change, how=how, field=field, old=old, new=new, causes=causes)


def _table(changes: Sequence[Change], context: Context, is_computed: bool) -> Html:
    """What an author typed is quoted as it was typed."""

    def linked(subject: str) -> str:
        if subject in context.evaluated.case.items:
            return context.item(subject)
        program = context.results.program
        if any(
            subject in each
            for each in (context.results.named, program.tables, program.own_functions)
        ):
            return link(context.href(subject), subject)
        return subject

    changes = [each for change in changes for each in _by_row(change)]
    if is_computed:
        changes = [
            replace(each, old=recalled(each.old), new=recalled(each.new)) for each in changes
        ]

    def what(change: Change) -> object:
        is_plain = change.field in ("", "value", "formula")
        return linked(change.subject), None if is_plain else (" ", small(change.field))

    columns: dict[str, Callable[[Change], object]] = {
        say("What"): what,
        say("Before"): lambda c: tag("em", say("Not there")) if c.how == "added" else c.old,
        say("After"): lambda c: tag("em", say("Removed")) if c.how == "removed" else c.new,
    }
    if any(each.causes for each in changes):
        columns[say("Moved by")] = lambda c: [tag("p", cause) for cause in c.causes]
    if any(each.touches for each in changes):
        columns[say("Moves the figures of")] = lambda c: joined(map(linked, c.touches))
    rows = (row(*(cell(change) for cell in columns.values())) for change in changes)
    return scrolling(grid(columns, rows, "sc-changes"))
