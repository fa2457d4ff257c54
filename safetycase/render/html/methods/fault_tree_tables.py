"""The tables on the page of a fault tree."""

from __future__ import annotations

import math

from safetycase.calc.numbers.units import HOURS, PER_HOUR, PLAIN
from safetycase.calc.syntax.tree import Name
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.fault_tree.report import MOST_LISTED, Report
from safetycase.render.addresses import slug
from safetycase.render.html.context import Context
from safetycase.render.html.methods.parts import caution, lines
from safetycase.render.html.methods.tree_parts import basis, given_value, truth
from safetycase.render.html.parts.elements import heading, plain_table, remark
from safetycase.words import listed, say

_FIELDS = {
    "probability": ("Q", PLAIN),
    "rate": ("λ", PER_HOUR),
    "down_time": (say("down time T"), HOURS),
    "mission_time": (say("mission time t"), HOURS),
    "test_interval": (say("test interval T"), HOURS),
    "first_test": (say("first test"), HOURS),
    "share": (say("share of Q"), PLAIN),
    "frequency": (say("frequency"), PER_HOUR),
    "beta": ("β", PLAIN),
}


def anchor(report: Report, name: str) -> str:
    return f"node-{slug(report.study.id)}-{slug(name)}"


def single_points(report: Report) -> Html:
    analysis, tree = report.study.analysis, report.tree
    if analysis.occurs_without_failure:
        found = caution(
            say("The top event is there when nothing has failed."),
            say("See the house events and NOT gates."),
        )
    elif names := analysis.single_points():
        titled = (
            f"{n} ({t})" if (t := (tree.events.get(n) or tree.groups[n]).title) else n
            for n in names
        )
        found = caution(
            say("Each of these alone brings about the top event:"), f"{', '.join(titled)}."
        )
    else:
        found = tag("p", say("None: no event or common cause alone brings about the top event."))
    return heading(say("Single points of failure")) + found


def independence(report: Report, context: Context) -> Html:
    rows, unstated, under_top = [], [], set(report.names)
    for name, gate in report.study.entry.gates.items():
        if name not in under_top:
            continue
        traces = context.evaluated.traces
        rules = dict.fromkeys(r for each in gate.assumption for r in traces.linked(each, "rules"))
        if gate.assumption:
            inputs = ", ".join(report.tree.gates[name].inputs)
            rows.append(
                (name, inputs, context.items(gate.assumption), context.items(rules) or say("none"))
            )
        elif gate.and_ or gate.of:
            unstated.append(name)
    html = (
        plain_table((say("Gate"), say("Inputs"), say("Assumption"), say("Kept by")), rows)
        if rows
        else Html()
    )
    if unstated:
        gates = ", ".join(unstated)
        html += remark(say("No assumption of independence is named at: {gates}.", gates=gates))
    return heading(say("Independence")) + html if html else html


def events(report: Report, context: Context) -> Html:
    study, tree, rows = report.study, report.tree, []
    entries = {str(n): e for n, e in (study.entry.events | study.entry.common_causes).items()}
    groups = [name for name in study.analysis.events if name in tree.groups]
    for name in (*(n for n in report.names if n not in tree.gates), *groups):
        title = (tree.houses.get(name) or tree.events.get(name) or tree.groups[name]).title
        state = report.states.get(name)
        written = entries.get(name)
        rows.append(
            (
                tag("span", id=anchor(report, name)) + name,
                title,
                _data(name, report, context),
                report.shown(state.probability) if state and name not in report.momentary else "",
                report.shown(state.intensity, PER_HOUR) if state and state.intensity else "",
                basis(written.source, written.assumption, context) if written else "",
            )
        )
    caption = say(
        "Q = λT / (1 + λT) with a down time, Q = 1 − exp(−λt) with a mission time, "
        "and w = λ(1 − Q)."
    )
    if report.is_mean:
        tested = say(
            "At the time τ after a test, Q = 1 − exp(−λτ). Its mean is 1 − (1 − exp(−λT)) / λT."
        )
        caption = listed((caption, tested), " ")
    if report.momentary:
        caption = listed((caption, say("An event with a frequency has that as w, and no Q.")), " ")
    if groups:
        share = say(
            "A common cause takes the share β, and Q and w of its members are their own part."
        )
        caption = listed((caption, share), " ")
    return heading(say("Events")) + plain_table(
        (say("Event"), say("Title"), say("Data"), "Q", "w", say("Source")), rows, caption
    )


def _data(name: str, report: Report, context: Context) -> str:
    if house := report.tree.houses.get(name):
        return say("house event, {state}", state=truth(house.occurs))
    data, group = report.study.data, report.tree.groups.get(name)
    fields = (
        {"beta": data.betas[name]} if group else vars(data.laws[name]) if name in data.laws else {}
    )
    parts = [
        fragment(
            _FIELDS[field][0],
            " = ",
            given_value(given.name, context)
            if isinstance(given, Name)
            else report.shown(given, _FIELDS[field][1]),
        )
        for field, given in fields.items()
        if given is not None
    ]
    return lines([*parts, group and say("of {events}", events=", ".join(group.members))])


def cut_sets(report: Report) -> Html:
    sets, has_rate = report.cut_sets, bool(report.rate)
    exact = say(
        "The top figures are exact: they come from a binary decision diagram of the whole tree."
    )
    if sets is None:
        return (
            heading(say("Derivation")) + remark(exact)
            if (report.probability or report.rate) and not report.steps
            else Html()
        )
    rows = [
        (
            ", ".join(each.events) or say("no event"),
            listed(
                (_factor(name, report) for name in each.events), ", " if report.is_mean else " · "
            ),
            report.shown(each.probability) if set(report.momentary).isdisjoint(each.events) else "",
            *(
                [report.shown(each.rate, PER_HOUR) if each.rate else say("none")]
                if has_rate
                else []
            ),
        )
        for each in sets.largest
    ]
    probability, rate = report.sum_of_listed
    total = "" if report.momentary else probability
    rows.append((say("Sum of these"), "", total, *([rate] if has_rate else [])))
    rows.append(
        (
            say("Top event, exact"),
            "",
            report.probability or "",
            *([report.rate] if report.rate else []),
        )
    )
    caption = say("All {count:,} are listed.", count=sets.count) if sets.count > 1 else ""
    if sets.cut_off is not None:
        blanks = {"listed": len(sets.largest), "total": sets.count}
        largest = (
            say("The {listed} largest of {total:,} by rate.", **blanks)
            if has_rate
            else say("The {listed} largest of {total:,} by probability.", **blanks)
        )
        cut_off = say(
            "The list is cut off at {value}; the count and the top figures are not.",
            value=report.shown(sets.cut_off, PER_HOUR if has_rate else PLAIN),
        )
        caption = listed((largest, cut_off), " ")
    how = say(
        "A cut set's w is the sum, over its events, of that event's w times the Q of the others."
    )
    twice = say("A sum counts twice the states in which two cut sets are present.")
    head = (say("Cut set"), say("Q of its events"), "Q", *["w"] * has_rate)
    notes = [*[how] * has_rate, twice, exact]
    if report.is_mean:
        head = (say("Cut set"), say("Mean Q of its events"), say("Mean Q"))
        head += (say("Mean w"),) * has_rate
        mean = say(
            "A cut set's figures are worked out at each moment and then averaged. Where its events "
            "are tested in step, its mean Q is more than the product of theirs."
        )
        notes.insert(-2, mean)
    return (
        heading(say("Minimal cut sets") if report.steps else say("Derivation by minimal cut sets"))
        + plain_table(head, rows, caption, [len(rows) - 1])
        + remark(joined(notes, " "))
    )


def _factor(name: str, report: Report) -> str:
    state = report.states[name]
    if name in report.momentary:
        return str(report.shown(state.intensity, PER_HOUR))
    return str(report.shown(state.probability))


def shares_of_rate(report: Report) -> Html:
    found = report.shares_of_rate
    if not found:
        return Html()
    rows = [(name, report.shown(share, digits=3)) for name, share in found[:MOST_LISTED]]
    head = say("Event"), say("Share of w")
    key = remark(say("With w₀ the top rate without the event, its share is (w − w₀) / w."))
    return heading(say("Importance")) + plain_table(head, rows, _most(len(found))) + key


def _most(count: int) -> str:
    if count <= MOST_LISTED:
        return ""
    return say("The {listed} most critical of {total:,} events.", listed=MOST_LISTED, total=count)


def importance(report: Report) -> Html:
    def shown(number: float | None) -> str:
        return (
            "–"
            if number is None
            else "∞"
            if math.isinf(number)
            else str(report.shown(number, digits=3))
        )

    if not report.importance:
        return Html()
    has_rate = bool(report.rate)
    rows = [
        (
            name,
            *map(
                shown,
                (each.criticality, each.birnbaum, each.achievement_worth, each.reduction_worth),
            ),
            *([report.shown(each.rate, PER_HOUR, 3)] if has_rate else []),
        )
        for name, each in report.importance[:MOST_LISTED]
    ]
    head = (
        say("Event"),
        say("Criticality"),
        say("Birnbaum"),
        say("RAW"),
        say("RRW"),
        *[say("Part of w")] * has_rate,
    )
    caption = _most(len(report.importance))
    key = remark(
        say(
            "With Q₁ the top probability given the event and Q₀ that without it: criticality "
            "(Fussell-Vesely) is (Q − Q₀) / Q, Birnbaum Q₁ − Q₀, risk achievement worth Q₁ / Q, "
            "and risk reduction worth Q / Q₀."
        )
    )
    if report.is_mean:
        key += remark(say("Q, Q₁ and Q₀ are each the mean over time of the whole tree."))
    return heading(say("Importance")) + plain_table(head, rows, caption) + key
