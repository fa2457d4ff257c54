"""What the pages of trees and allocations share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Name, Number
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.base.study import Study
from safetycase.methods.fault_tree.tree_study import TreeStudy
from safetycase.render.addresses import slug
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.fault_tree import Plate, draw_fault_tree
from safetycase.render.html.diagrams.nodes import TreeNode
from safetycase.render.html.parts import derivations
from safetycase.render.html.parts.elements import anchors, remark
from safetycase.render.html.parts.prose import prose
from safetycase.words import numeral, say


def truth(occurs: bool) -> str:
    return say("true") if occurs else say("false")


def drawing(svg: Html, caption: str) -> Html:
    frame = tag("div", svg, class_="sc-scroll", tabindex=0)
    return tag("figure", frame, tag("figcaption", caption), class_="sc-tree")


def drawn_plates(
    nodes: Mapping[str, TreeNode], top: str, study: Study[Any], context: Context
) -> Html:
    page = context.addresses.page(study.home)  # a copy that a page places has no anchors
    plates = draw_fault_tree(
        nodes, top, study.title, f"sheet-{slug(study.id)}", height=820, page=page
    )
    return captioned(plates, study.title)


def captioned(plates: Sequence[Plate], title: str) -> Html:
    if len(plates) == 1:
        return drawing(plates[0].svg, title)
    return fragment(drawing(plate.svg, _caption(plate, len(plates))) for plate in plates)


def _caption(plate: Plate, total: int) -> str:
    blanks = {"number": plate.number, "total": total, "top": plate.top}
    if not plate.used_on:
        return say("Diagram {number} of {total}: {top}", **blanks)
    others = ", ".join(map(str, plate.used_on))
    return say("Diagram {number} of {total}: {top}, from diagram {others}", others=others, **blanks)


def basis(source: str | None, assumptions: Iterable[str], context: Context) -> Html:
    given = (prose(source, context, inline=True), context.items(assumptions))
    return joined(filter(None, given), "; ")


def _alias(name: str, context: Context) -> str:
    """The other name that this one only stands for, if any."""
    definition = context.results.named[name].definition
    written = definition.expression if isinstance(definition, Definition) else None
    return written.name if isinstance(written, Name) else ""


def given_value(name: str, context: Context) -> Html:
    if alias := _alias(name, context):
        return fragment(context.live(name), " (", context.name(alias), ")")
    return context.live(name)


def given_values(names: Iterable[str], context: Context) -> Html:
    """The steps of those that are formulas. Figures and other names need only an anchor."""
    definitions = {name: context.results.named[name].definition for name in names}
    formulas = {
        name: each
        for name, each in definitions.items()
        if isinstance(each, Definition) and not isinstance(each.expression, Number | Name)
    }
    aliases = dict.fromkeys(filter(None, (_alias(name, context) for name in definitions)))
    return fragment(
        anchors(name for name in definitions if name not in formulas),
        derivations.legend(aliases, context),
        derivations.block(list(formulas.values()), context),
    )


def origin(study: TreeStudy[Any], context: Context) -> Html:
    entry, html = study.entry, Html()
    if entry.file:
        files = ", ".join(each.file for each in entry.file)
        time = numeral(f"{study.mission_hours:.12g}\xa0h")
        html += remark(
            say("Read from {files}, with a mission time of {time}.", files=files, time=time)
        )
    if given := basis(entry.source, entry.assumption, context):
        html += remark(say("Source: {source}", source=given))
    return html
