"""Margins as HTML: the statement, its derivation, and the chart of least room."""

from __future__ import annotations

import math
from collections.abc import Iterable

from safetycase.assurance.assembly.item_values import item_page
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.margins.steps import derivation_of
from safetycase.calc.numbers.figures import DIGITS, Side, figure
from safetycase.calc.numbers.reals import ONE
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.addresses import slug
from safetycase.render.html.context import Context
from safetycase.render.html.parts import derivations
from safetycase.render.html.parts.elements import grid, row, scrolling
from safetycase.words import numeral, say

MARGINS_PAGE = "registers/margins"
_BAR_WIDTH = 160


def room_text(margin: Margin) -> str:
    room = margin.room
    return (
        ""
        if room is None
        else numeral(f"× {figure(room, side=Side.DOWN, thresholds=[ONE], digits=3)}")
    )


def method_text(margin: Margin) -> str:
    return say("Symbolic") if margin.range.symbolic else say("Numerical")


def first_to_give_way(margin: Margin, context: Context) -> Html:
    return joined(
        dict.fromkeys(context.check(end.claim.verdict.check) for end in margin.range.ends), "; "
    )


def explained(margin: Margin, context: Context) -> Html:
    steps = [
        derivations.section(
            derivation_of(margin, end, context.evaluated.display),
            context,
            say("Limit of {name}", name=margin.name),
        )
        for end in margin.range.ends
    ]
    name = context.name(margin.name.partition("[")[0])
    if steps:
        told = say(
            "All checks hold for {range}; the case has {name} = {value}. "
            "First to give way: {check}.",
            range=tag("strong", margin.statement),
            name=name,
            value=context.evaluated.display.figure(margin.quantity, DIGITS),
            check=first_to_give_way(margin, context),
        )
    else:
        values = (
            say("any value of {name}", name=name)
            if margin.range.signed or margin.quantity.unit.is_celsius
            else say("any positive value of {name}", name=name)
        )
        told = (
            say("All checks hold for {values}, found symbolically.", values=values)
            if margin.range.symbolic
            else say("All checks hold for {values} that a numerical scan tried.", values=values)
        )
    derived = tag("div", steps, class_="sc-calc") if steps else None
    return tag("div", tag("p", told), derived, class_="sc-margin", id=_anchor(margin))


def chart(margins: Iterable[Margin], context: Context) -> Html:
    """Least room first, on a logarithmic scale."""
    ranked = sorted(margins, key=lambda m: (m.room is None, not m.range.ends, m.room or 0))
    decades = [
        None if m.room is None else min(math.log10(min(float(m.room), 1e300)), 6) for m in ranked
    ]
    longest = max([1.0, *filter(None, decades)])
    rows = [
        row(context.name(m.name), context.value(m.name), m.statement, _bar(m, size, longest))
        for m, size in zip(ranked, decades, strict=True)
    ]
    head = say("Parameter"), say("Value"), say("Checks hold for"), say("Room (logarithmic bar)")
    return scrolling(grid(head, rows, "sc-chart")) if rows else Html()


def _bar(margin: Margin, decades: float | None, longest: float) -> str:
    if decades is None:
        return say("no factor applies") if margin.range.ends else say("unlimited")
    length = round(max(decades / longest * _BAR_WIDTH, 1), 1)
    bar = tag("rect", width=length, height=12, fill="currentColor")
    box = f"0 0 {_BAR_WIDTH} 12"
    drawn = tag("svg", bar, width=_BAR_WIDTH, height=12, viewBox=box, aria_hidden="true")
    return fragment(drawn, " ", room_text(margin))


def _anchor(margin: Margin) -> str:
    return f"margin-{slug(margin.name)}"


def home_of(margin: Margin, context: Context) -> str:
    """The page with its derivation: that of its assumption, or else the list of margins."""
    cited = context.evaluated.traces.assumptions_cited_by(margin.name)
    return item_page(cited[0]) if cited else MARGINS_PAGE


def href(margin: Margin, context: Context) -> str:
    return context.addresses.page(home_of(margin, context), _anchor(margin))
