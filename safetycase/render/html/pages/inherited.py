"""What is still open in the cases that this one builds on."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

from safetycase.assurance.inherited import Inherited
from safetycase.markup import Html, fragment, tag
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import grid, link, row, scrolling
from safetycase.words import counted, listed, say


def inherited_count(context: Context) -> str:
    """For the standing line; empty where there is nothing."""
    count = sum(each.count for each in context.evaluated.inherited)
    if not count:
        return ""
    return counted(
        "{count} open point in related cases", "{count} open points in related cases", count
    )


def inherited_points(context: Context) -> Html:
    return fragment([_of_case(each, context) for each in context.evaluated.inherited])


def _of_case(inherited: Inherited, context: Context) -> Html:
    other = reduce(lambda near, case: near.reach(case), inherited.via, context)
    title = link(other.addresses.page("registers/overview"), other.evaluated.case.header.title)
    about = say("{case}, version {version}", case=title, version=inherited.version)
    if through := inherited.via[:-1]:
        about = say("{case}, through {others}", case=about, others=listed(through, " → "))
    head = say("Open point"), say("What it concerns")
    return fragment(tag("p", about), scrolling(grid(head, _rows(inherited, other))))


def _rows(inherited: Inherited, other: Context) -> Iterator[Html]:
    def named(key: str) -> Html:
        return fragment(other.item(key), " ", other.evaluated.case.items[key].title)

    yield from (row(say("Open hazard"), named(key)) for key in inherited.hazards)
    yield from (row(say("Gap"), message) for _, message in inherited.gaps)
    yield from (row(say("Rule not proved"), named(key)) for key in inherited.rules)
    yield from (row(say("Open comment"), named(key)) for key in inherited.comments)
