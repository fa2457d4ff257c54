"""The page of an event tree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import islice

from markupsafe import Markup

from safetycase.calc.figures import figure
from safetycase.calc.values import rows_of
from safetycase.methods.event_tree.report import outcome_steps, sequence_figures
from safetycase.methods.event_tree.sheet import EventTreeSheet
from safetycase.methods.fault_tree.sequences import paths
from safetycase.methods.given import from_float
from safetycase.model.logic import Branch, Factor
from safetycase.model.text import Text
from safetycase.render import derivations, spreads
from safetycase.render.addresses import name_anchor
from safetycase.render.diagrams.event_tree import Label, Limb, Split, draw_event_tree
from safetycase.render.links import Links, joined
from safetycase.render.methods.parts import anchors, heading, plain_table
from safetycase.render.methods.tree_parts import (
    basis,
    drawing,
    given_value,
    given_values,
    origin,
    remark,
)

_MOST_PATHS, _MOST_BARRIERS = 200, 50


def body(sheet: EventTreeSheet, links: Links) -> Markup:
    return origin(sheet, links) + (_imported if sheet.entry.file else _written)(sheet, links)


def _written(sheet: EventTreeSheet, links: Links) -> Markup:
    entry, column, display = sheet.entry, sheet.name("C"), links.assessment.display

    def cells(name: Text) -> list[str]:
        if sheet.name(name) not in links.results.named:
            return [fields.get(name, "") for fields in entry.outcomes.values()]
        rows = rows_of(links.results.named[sheet.name(name)].value)
        return ["unknown" if row.value is None else str(display.figure(row)) for row in rows]

    head = (Text("C", sheet.place), *sheet.columns)
    rows = list(zip(entry.outcomes, *map(cells, head), strict=True))
    outcomes = {
        str(name): Label(
            name,
            tuple(f"{c}:\xa0{v}" for c, v in zip(head, values, strict=True) if v),
            links.href(column),
        )
        for name, *values in rows
    }
    barriers = [
        (
            barrier.title or name,
            joined(
                (
                    Markup("{}: {}").format(s, given_value(sheet.name(f"{name}.{s}"), links))
                    for s in barrier.branches
                ),
                Markup("<br>"),
            ),
            basis(barrier.source, barrier.assumption, links),
        )
        for name, barrier in entry.barriers.items()
    ]
    branches = [sheet.name(f"{n}.{s}") for n, each in entry.barriers.items() for s in each.branches]
    named = [sheet.id, *map(sheet.name, sheet.columns)]
    meaning = links.results.named[column].definition.remark
    steps = derivations.section(
        outcome_steps(links.results.named[column], display),
        links,
        column,
        meaning,
        name_anchor(column),
        spreads.below_result(column, links),
    )
    return (
        _diagram(sheet, outcomes, links)
        + heading("Barriers")
        + plain_table(("Barrier", "Branches", "Source"), barriers)
        + given_values(branches, links)
        + heading("Outcomes")
        + anchors(named)
        + plain_table(("Outcome", *head), rows, f"C: {meaning.lower()}.")
        + heading("Derivation")
        + Markup('<div class="sc-calc">{}</div>').format(steps)
    )


def _imported(sheet: EventTreeSheet, links: Links) -> Markup:
    figures, names = sequence_figures(sheet, links.assessment.display), sheet.sequence_names
    titles, ends = sheet.tree.sequences, Counter(path.sequence for path in paths(sheet.tree))
    outcomes = {
        key: Label(
            title or key,
            ("all its paths: " * (ends[key] > 1) + figures[key].partition(":")[0],),
            links.href(names[key]),
        )
        for key, title in titles.items()
    }
    rows = [
        (anchors([names[key]]) + (titles[key] or key), figures[key], names[key]) for key in titles
    ]
    caption = "Given the initiating event. Fault trees on one path are solved together, exactly."
    table = plain_table(("Sequence", "Probability", "Name"), rows, caption)
    return _diagram(sheet, outcomes, links) + heading("Sequences") + table


def _diagram(sheet: EventTreeSheet, outcomes: Mapping[str, Label], links: Links) -> Markup:
    tree, position = sheet.tree, {name: index for index, name in enumerate(sheet.tree.barriers)}
    found = list(islice(paths(tree), _MOST_PATHS + 1))
    met = ([position[barrier] for barrier, _ in path.states] for path in found)
    if len(found) > _MOST_PATHS or len(position) > _MOST_BARRIERS:
        return remark(
            f"Left out: the diagram. It takes at most {_MOST_PATHS} paths "
            f"and {_MOST_BARRIERS} barriers."
        )
    if any(order != sorted(set(order)) for order in met):
        return remark("Left out: the diagram. The paths do not meet the barriers in one order.")

    def limb(branch: Branch, title: str) -> Limb:
        factors = [step.name for step in branch.steps if isinstance(step, Factor)]
        if sheet.entry.file:
            label = Label(
                title, tuple(figure(from_float(sheet.numbers.factors[f])).typed for f in factors)
            )
        else:
            label = Label(
                title, tuple(map(links.value, factors)), "".join(map(links.href, factors))
            )
        if isinstance(branch.end, str):
            return Limb(label, outcomes[branch.end])
        limbs = tuple(limb(each, each.state) for each in branch.end.branches)
        return Limb(label, Split(position[branch.end.barrier], limbs))

    root = limb(
        tree.root, sheet.entry.initiating_event or tree.initiating_event or "Initiating event"
    )
    barriers = [Label(title or name) for name, title in tree.barriers.items()]
    return heading("Diagram") + drawing(draw_event_tree(root, barriers, sheet.title), sheet.title)
