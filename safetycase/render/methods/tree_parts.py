"""What the pages of trees and allocations share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from markupsafe import Markup

from safetycase.calc.statements import Definition
from safetycase.calc.tree import Name, Number
from safetycase.methods.tree_sheet import TreeSheet
from safetycase.methods.worksheet import Worksheet
from safetycase.render import derivations
from safetycase.render.addresses import slug
from safetycase.render.diagrams.fault_tree import draw_fault_tree
from safetycase.render.diagrams.nodes import TreeNode
from safetycase.render.links import Links, joined
from safetycase.render.methods.parts import anchors
from safetycase.render.prose import prose


def remark(text: str) -> Markup:
    return Markup('<p class="sc-caption">{}</p>').format(text)


def caution(lead: str, text: str) -> Markup:
    return Markup('<p class="sc-gap"><strong>⚠ {}</strong> {}</p>').format(lead, text)


def drawing(svg: str, caption: str) -> Markup:
    return Markup(
        '<figure class="sc-tree"><div class="sc-scroll" tabindex="0">{}</div>'
        "<figcaption>{}</figcaption></figure>"
    ).format(Markup(svg), caption)


def drawn_sheets(
    nodes: Mapping[str, TreeNode], top: str, sheet: Worksheet[Any], links: Links
) -> Markup:
    page = links.addresses.page(sheet.home)  # a copy that a page places has no anchors
    sheets = draw_fault_tree(
        nodes, top, sheet.title, f"sheet-{slug(sheet.id)}", height=820, page=page
    )
    figures = []
    for each in sheets:
        caption = f"Sheet {each.number} of {len(sheets)}: {each.top}"
        if each.used_on:
            caption += f", from sheet {', '.join(map(str, each.used_on))}"
        figures.append(drawing(each.svg, caption))
    return joined(figures, "")


def basis(source: str | None, assumptions: Iterable[str], links: Links) -> Markup:
    given = (prose(source, links, inline=True), links.items(assumptions))
    return joined(filter(None, given), "; ")


def _alias(name: str, links: Links) -> str:
    """The other name that this one only stands for, if any."""
    definition = links.results.named[name].definition
    written = definition.expression if isinstance(definition, Definition) else None
    return written.name if isinstance(written, Name) else ""


def given_value(name: str, links: Links) -> Markup:
    if alias := _alias(name, links):
        return Markup("{} ({})").format(links.live(name), links.name(alias))
    return links.live(name)


def given_values(names: Iterable[str], links: Links) -> Markup:
    """The steps of those that are formulas. Figures and other names need only an anchor."""
    definitions = {name: links.results.named[name].definition for name in names}
    formulas = {
        name: each
        for name, each in definitions.items()
        if isinstance(each, Definition) and not isinstance(each.expression, Number | Name)
    }
    aliases = dict.fromkeys(filter(None, (_alias(name, links) for name in definitions)))
    return (
        anchors(name for name in definitions if name not in formulas)
        + derivations.legend(aliases, links)
        + derivations.block(list(formulas.values()), links)
    )


def origin(sheet: TreeSheet[Any], links: Links) -> Markup:
    entry, html = sheet.entry, Markup()
    if entry.file:
        files = ", ".join(each.file for each in entry.file)
        html += remark(
            f"Read from {files}, with a mission time of {sheet.mission_hours:.12g}\xa0h."
        )
    if given := basis(entry.source, entry.assumption, links):
        html += remark(Markup("Source: {}").format(given))
    return html
