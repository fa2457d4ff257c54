"""The page of an event tree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import islice

from safetycase.calc.graph.values import rows_of
from safetycase.calc.numbers.figures import figure
from safetycase.markup import Html, fragment, tag
from safetycase.methods.base.given import from_float
from safetycase.methods.event_tree.report import outcome_steps, sequence_figures
from safetycase.methods.event_tree.study import EventTreeStudy
from safetycase.methods.fault_tree.sequences import paths
from safetycase.model.logic import Branch, Factor
from safetycase.model.text import Text
from safetycase.render.addresses import name_anchor
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.event_tree import Label, Limb, Split, draw_event_tree
from safetycase.render.html.methods.parts import lines
from safetycase.render.html.methods.tree_parts import (
    basis,
    drawing,
    given_value,
    given_values,
    origin,
)
from safetycase.render.html.parts import derivations, spreads
from safetycase.render.html.parts.elements import anchors, heading, plain_table, remark
from safetycase.words import listed, say
from safetycase.words.notation import Notation

_MOST_PATHS, _MOST_BARRIERS = 200, 50


def body(study: EventTreeStudy, context: Context) -> Html:
    return origin(study, context) + (_imported if study.entry.file else _written)(study, context)


def _written(study: EventTreeStudy, context: Context) -> Html:
    entry, column, display = study.entry, study.name("C"), context.evaluated.display

    def cells(name: Text) -> list[str]:
        if study.name(name) not in context.results.named:
            return [fields.get(name, "") for fields in entry.outcomes.values()]
        rows = rows_of(context.results.named[study.name(name)].value)
        return [say("unknown") if row.value is None else str(display.figure(row)) for row in rows]

    head = (Text("C", study.place), *study.columns)
    rows = list(zip(entry.outcomes, *map(cells, head), strict=True))
    outcomes = {
        str(name): Label(
            name,
            tuple(listed((c, v), ":\xa0") for c, v in zip(head, values, strict=True) if v),
            context.href(column),
        )
        for name, *values in rows
    }
    barriers = [
        (
            barrier.title or name,
            lines(
                fragment(state, ": ", given_value(study.name(f"{name}.{state}"), context))
                for state in barrier.branches
            ),
            basis(barrier.source, barrier.assumption, context),
        )
        for name, barrier in entry.barriers.items()
    ]
    branches = [study.name(f"{n}.{s}") for n, each in entry.barriers.items() for s in each.branches]
    named = [study.id, *map(study.name, study.columns)]
    caption = say("C: probability of each outcome, given the initiating event.")
    meaning = context.results.named[column].definition.remark
    steps = derivations.section(
        outcome_steps(context.results.named[column], display),
        context,
        column,
        meaning,
        name_anchor(column),
        spreads.below_result(column, context),
    )
    return (
        _diagram(study, outcomes, context)
        + heading(say("Barriers"))
        + plain_table((say("Barrier"), say("Branches"), say("Source")), barriers)
        + given_values(branches, context)
        + heading(say("Outcomes"))
        + anchors(named)
        + plain_table((say("Outcome"), *head), rows, caption)
        + heading(say("Derivation"))
        + tag("div", steps, class_="sc-calc")
    )


def _imported(study: EventTreeStudy, context: Context) -> Html:
    figures, names = sequence_figures(study, context.evaluated.display), study.sequence_names
    titles, ends = study.tree.sequences, Counter(path.sequence for path in paths(study.tree))

    def outcome(key: str) -> Label:
        # Words stand only where the figure is left out, and the table has room for them.
        value = figures[key] if isinstance(figures[key], Notation) else say("left out")
        value = say("all its paths: {value}", value=value) if ends[key] > 1 else value
        return Label(titles[key] or key, (value,), context.href(names[key]))

    outcomes = {key: outcome(key) for key in titles}
    rows = [
        (fragment(anchors([names[key]]), titles[key] or key), figures[key], names[key])
        for key in titles
    ]
    caption = say(
        "Given the initiating event. Fault trees on one path are solved together, exactly."
    )
    table = plain_table((say("Sequence"), say("Probability"), say("Name")), rows, caption)
    return _diagram(study, outcomes, context) + heading(say("Sequences")) + table


def _diagram(study: EventTreeStudy, outcomes: Mapping[str, Label], context: Context) -> Html:
    tree, position = study.tree, {name: index for index, name in enumerate(study.tree.barriers)}
    found = list(islice(paths(tree), _MOST_PATHS + 1))
    met = ([position[barrier] for barrier, _ in path.states] for path in found)
    if len(found) > _MOST_PATHS or len(position) > _MOST_BARRIERS:
        return remark(
            say(
                "Left out: the diagram. It takes at most {paths} paths and {barriers} barriers.",
                paths=_MOST_PATHS,
                barriers=_MOST_BARRIERS,
            )
        )
    if any(order != sorted(set(order)) for order in met):
        return remark(
            say("Left out: the diagram. The paths do not meet the barriers in one order.")
        )

    def limb(branch: Branch, title: str) -> Limb:
        factors = [step.name for step in branch.steps if isinstance(step, Factor)]
        if study.entry.file:
            label = Label(
                title, tuple(str(figure(from_float(study.numbers.factors[f]))) for f in factors)
            )
        else:
            label = Label(
                title, tuple(map(context.value, factors)), "".join(map(context.href, factors))
            )
        if isinstance(branch.end, str):
            return Limb(label, outcomes[branch.end])
        limbs = tuple(limb(each, each.state) for each in branch.end.branches)
        return Limb(label, Split(position[branch.end.barrier], limbs))

    root = limb(
        tree.root, study.entry.initiating_event or tree.initiating_event or say("Initiating event")
    )
    barriers = [Label(title or name) for name, title in tree.barriers.items()]
    return heading(say("Diagram")) + drawing(
        draw_event_tree(root, barriers, study.title), study.title
    )
