"""A fault tree as plates of SVG, joined by transfer symbols."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from safetycase.markup import Html
from safetycase.render.html.diagrams import svg
from safetycase.render.html.diagrams.nodes import BOX_WIDTH, SYMBOL_HEIGHT, TreeNode, draw_symbol
from safetycase.render.html.diagrams.plates import COLUMN, ROW_GAP, Plan, Splitter, Spot
from safetycase.words import say


@dataclass(frozen=True)
class Plate:
    """Give it a caption with its number: that is what the transfer symbols show."""

    number: int  # from 1
    top: str  # the name of its first node
    anchor: str  # the `id` of the SVG, which transfer symbols link to
    used_on: tuple[int, ...]  # the other plates that have a transfer to this one
    width: float
    height: float
    svg: Html


def draw_fault_tree(
    nodes: Mapping[str, TreeNode],
    top: str,
    title: str,
    anchor: str,
    width: float = 700,
    height: float = 900,
    page: str = "",
) -> list[Plate]:
    """`nodes` hold no cycle and no undefined input. `anchor` is unique on the page.

    The default size fits a page's column, and an A4 page with a caption. Transfer symbols link to
    the plates on `page`, or on the page that they stand on.
    """
    splitter = Splitter(nodes, width, height)
    plans = splitter.split(top)
    used_on: defaultdict[int, set[int]] = defaultdict(set)
    for number, plan in enumerate(plans, start=1):
        for spot in plan.spots:
            used_on[splitter.plate_of.get(spot.key, 0)].add(number)

    plates = []
    for number, plan in enumerate(plans, start=1):
        name = splitter.nodes[plan.spots[0].key].name
        label = title
        if len(plans) > 1:
            label = say(
                "{title}, diagram {number} of {total}: {top}",
                title=title,
                number=number,
                total=len(plans),
                top=name,
            )
        users = tuple(sorted(used_on[number] - {number}))
        content = list(_draw(plan, splitter, f"{page}#{anchor}"))
        if number > 1:
            content.append(_transfer_out(plan.spots[0], number, users[0], f"{page}#{anchor}"))
        size = (plan.width, plan.height)
        drawing = svg.document(content, *size, label, f"{anchor}-{number}")
        plates.append(Plate(number, name, f"{anchor}-{number}", users, *size, drawing))
    return plates


def _draw(plan: Plan, splitter: Splitter, target: str) -> Iterator[Html]:
    yield svg.path(
        "".join(_edge(plan.spots[s.parent], s) for s in plan.spots if s.parent is not None)
    )
    for spot in plan.spots:
        node = splitter.nodes[spot.key]
        bottom = spot.top + spot.box_height
        yield node.draw_box(spot.x, spot.top, spot.box_height)
        if spot.is_open or not node.inputs:
            yield draw_symbol(node.symbol, spot.x, bottom, node.mark)
        else:
            plate = splitter.plate_of[spot.key]
            triangle = draw_symbol("transfer", spot.x, bottom, str(plate))
            label = say("{gate} is drawn in diagram {number}", gate=node.name, number=plate)
            yield svg.group(triangle, label, f"{target}-{plate}")


def _edge(gate: Spot, spot: Spot) -> str:
    start = f"M{gate.x:g} {gate.top + gate.box_height + SYMBOL_HEIGHT:g}v{ROW_GAP / 2:g}"
    if spot.is_stacked:
        return f"{start}H{spot.x - COLUMN / 2:g}V{spot.top + 12:g}H{spot.x - BOX_WIDTH / 2:g}"
    return f"{start}H{spot.x:g}V{spot.top:g}"


def _transfer_out(top: Spot, number: int, back: int, target: str) -> Html:
    x, y = top.x - 50, top.top + top.box_height
    triangle = svg.path("M0 6L19 35H-19zM0 6V3H50", x, y)
    triangle += svg.text(x, y + 20, [str(number)])
    return svg.group(triangle, say("Back to diagram {number}", number=back), f"{target}-{back}")
