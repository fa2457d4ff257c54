"""An argument as plates of SVG, which link to each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from safetycase.markup import Html, fragment, tag
from safetycase.render.html.diagrams import svg
from safetycase.render.html.diagrams.fault_tree import Plate
from safetycase.render.html.diagrams.gsn_plates import ROW_GAP, Link, Plan, Splitter, Spot
from safetycase.render.html.diagrams.gsn_symbols import WIDTH, Symbol
from safetycase.words import say

_CROSS = "M-5 -5l10 10m0 -10l-10 10"
_CHALLENGE_SHIFT = 14  # from the lines of support


def draw_argument(
    symbols: Mapping[str, Symbol],
    links: Mapping[str, Sequence[Link]],
    tops: Iterable[str],
    title: str,
    anchor: str,
    page: str = "",
    width: float = 700,
    height: float = 820,
) -> list[Plate]:
    """As `draw_fault_tree`."""
    splitter = Splitter(symbols, links, width, height - 4)
    plans = splitter.split(tops)
    used_on: defaultdict[str, set[int]] = defaultdict(set)
    for number, plan in enumerate(plans, start=1):
        for spot in plan.spots:
            used_on[spot.key].update([number] * spot.refers)
    plates = []
    for number, plan in enumerate(plans, start=1):
        top = plan.spots[0].key
        first = splitter.plate_of[top]
        users = (number - 1,) if first < number else tuple(sorted(used_on[top] - {number}))
        label: str = say(
            "{title}, diagram {number} of {total}: {top}",
            title=title,
            number=number,
            total=len(plans),
            top=top,
        )
        label = label if plans[1:] else title
        goes_on = number < len(plans) and plans[number].spots[0].key == top
        content = list(_draw(plan, number, splitter.plate_of, f"{page}#{anchor}"))
        size = (plan.width + 1, plan.height + 2 + (svg.LINE + 6) * goes_on)
        if goes_on:
            words = say("Continued in diagram {number}", number=number + 1)
            line = svg.text(2, plan.height + 4, [words], anchor="start")
            content.append(svg.group(line, words, f"{page}#{anchor}-{number + 1}"))
        drawing = svg.document(content, *size, label, f"{anchor}-{number}")
        plates.append(Plate(number, top, f"{anchor}-{number}", users, *size, drawing))
    return plates


def _draw(plan: Plan, own: int, plate_of: Mapping[str, int], target: str) -> Iterator[Html]:
    for spot in plan.spots:
        if spot.link and spot.parent:
            yield (_beside if spot.is_beside else _below)(spot.parent, spot, spot.link)
        yield spot.symbol.draw(spot.x, spot.top)
        if spot.refers:
            number = plate_of[spot.key]
            words = (
                say("See this diagram")
                if number == own
                else say("See diagram {number}", number=number)
            )
            line = svg.text(spot.x, spot.top + spot.height - svg.LINE, [words])
            label = say("{gate} is drawn in diagram {number}", gate=spot.key, number=number)
            yield svg.group(line, label, f"{target}-{number}")


def _beside(parent: Spot, spot: Spot, link: Link) -> Html:
    left, right = parent.x + WIDTH / 2, spot.x - WIDTH / 2
    start, y = (parent.top + parent.bottom) / 2, (spot.top + spot.bottom) / 2
    edge = left - 5 * (parent.symbol.shape == "strategy")
    return fragment(
        svg.path(f"M{edge:g} {start:g}H{left + 5:g}V{y:g}H{right - 8:g}"),
        svg.path("M0 0l-8 -4v8z", right, y),
        svg.path(_CROSS, left + 5, y) if link.is_defeated else None,
    )


def _below(parent: Spot, spot: Spot, link: Link) -> Html:
    """A challenge runs upwards, dashed and in a lane of its own."""
    is_challenge = link.kind == "challenge"
    x = parent.x + _CHALLENGE_SHIFT * is_challenge
    lane = 6 * is_challenge
    steps = f"M{x:g} {parent.bottom:g}V{parent.floor + 10 + lane:g}"
    if spot.top > parent.floor + ROW_GAP + 1:  # in a further band
        steps += f"H{2 + lane:g}V{spot.top - ROW_GAP + 10 + lane:g}"
    steps += f"H{spot.x:g}V{spot.top - 8 * (not is_challenge):g}"
    arrow = f"M{spot.x:g} {spot.top:g}l-4 -8h8z"
    if is_challenge:
        line = tag("g", svg.path(steps), stroke_dasharray="4 3")
        head = svg.path("M-4 8L0 0L4 8", x, parent.bottom)
    else:
        line, fill = svg.path(steps), "currentColor" if link.kind == "support" else "none"
        head = tag("path", d=arrow, stroke="currentColor", fill=fill)
    note = svg.wrap(link.note, WIDTH / 2 + 4, 1)
    return fragment(
        line,
        head,
        svg.path(_CROSS, spot.x, spot.top - 15) if link.is_defeated else None,
        svg.text(spot.x + 6, spot.top - svg.LINE - 2, note, anchor="start"),
    )
