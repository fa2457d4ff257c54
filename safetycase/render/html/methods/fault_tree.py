"""The page of a fault tree."""

from __future__ import annotations

from copy import copy

from safetycase.calc.numbers.units import PER_HOUR
from safetycase.calc.syntax.statements import Statement
from safetycase.markup import Html, fragment, tag
from safetycase.methods.fault_tree.depletion import LASTING, STANDING, UNDEPLETED
from safetycase.methods.fault_tree.report import Report
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.nodes import TreeNode
from safetycase.render.html.mathml import MathML, symbol
from safetycase.render.html.methods import fault_tree_tables as tables
from safetycase.render.html.methods.parts import caution
from safetycase.render.html.methods.tree_parts import drawn_plates, given_values, origin, truth
from safetycase.render.html.parts import derivations, spreads
from safetycase.render.html.parts.elements import anchors, heading, plain_table, remark
from safetycase.words import listed, say


def body(study: FaultTreeStudy, context: Context) -> Html:
    report = context.tree_report(study)
    results = _results(report, context)
    rest = [
        _diagram(report, context),
        tables.single_points(report),
        tables.independence(report, context),
        tables.events(report, context),
        given_values((name.name for name in study.inputs), context),
        _steps(report, context),
        _validity(study, context),
        tables.cut_sets(report),
        tables.importance(report),
        tables.shares_of_rate(report),
    ]
    left_out = (
        remark(say("Left out: {parts}. Reason: {reason}.", parts=listed(parts), reason=reason))
        for reason, parts in report.left_out.items()
    )
    return fragment(results, left_out, rest)


def _validity(study: FaultTreeStudy, context: Context) -> Html:
    extra = (
        context.results.named.get(study.name(part)) for part in (LASTING, UNDEPLETED, STANDING)
    )
    shown: list[Statement] = [each.definition for each in extra if each]
    shown += [check for check in context.results.verdicts if check.home == study.home]
    return (
        heading(say("Range of the rate")) + derivations.block(shown, context) if shown else Html()
    )


def _results(report: Report, context: Context) -> Html:
    study, sets = report.study, report.cut_sets
    probability, rate = (
        (say("Mean probability Q of the top event"), say("Mean rate w of the top event"))
        if report.is_mean
        else (say("Probability Q of the top event"), say("Rate w of the top event"))
    )
    rows = [
        (probability, report.probability, study.name("probability")),
        (rate, report.rate, study.name("rate")),
        (
            say("Cautious rate: the sum over cut sets of terms like λA · λB · (TA + TB)"),
            report.cautious_rate,
            "",
        ),
        (
            say("Minimal cut sets"),
            sets and say("{count:,}", count=sets.count),
            study.name("cut_sets"),
        ),
    ]
    named = [name for _, _, name in rows if name in context.results.named]
    shown = [
        (what, context.value(name) if name in named else value, name)
        for what, value, name in rows
        if value or name in named
    ]
    html = heading(say("Results")) + anchors(named)
    html += plain_table((say("Result"), say("Value"), say("Name")), shown) if shown else Html()
    for name in named:
        if spread := spreads.below_result(name, context):
            html += remark(name) + spread
    if report.is_mean:
        html += remark(
            say(
                "Each Q and w on this page is a mean over time, in the long run of the tests. The "
                "tree is solved at each moment and then averaged, so no figure is the product of "
                "the means beneath it. An event with a mission time counts as at its end."
            )
        )
    if bands := report.differing_bands:
        words = say(
            "The exact rate lies in the band “{exact}”, and the cautious one in “{cautious}”. "
            "The approximation is close only while every λT is small.",
            exact=bands[0],
            cautious=bands[1],
        )
        html += caution(say("The SIL bands differ."), words)
    if reason := report.understated:
        html += caution(say("The rate may understate the danger."), reason)
    if report.standing:
        html += caution(
            say("The rate leaves out a way to fail."),
            say(
                "The top event is there with a probability of {value} without any event "
                "that has a rate. An event with only a probability never initiates, so this "
                "counts in Q and adds nothing to w.",
                value=report.standing,
            ),
        )
    return html + origin(study, context)


def _diagram(report: Report, context: Context) -> Html:
    if not report.is_drawn:
        return Html()
    tree, nodes = report.tree, {}
    for name in report.names:
        values, href = (
            _values(name, report),
            context.addresses.page(report.study.home, tables.anchor(report, name)),
        )
        if gate := tree.gates.get(name):
            mark = f"≥{gate.at_least}" if gate.kind == "at-least" else ""
            href = href if name in report.steps else ""
            nodes[name] = TreeNode(name, gate.kind, gate.title, values, gate.inputs, href, mark)
        elif house := tree.houses.get(name):
            nodes[name] = TreeNode(name, "house", house.title, (truth(house.occurs),), href=href)
        else:
            groups = (
                say("with common cause {name}", name=n)
                for n, g in tree.groups.items()
                if name in g.members
            )
            nodes[name] = TreeNode(
                name, "basic", tree.events[name].title, (*values, *groups), href=href
            )
    key = remark(
        say("Q is the probability that an event is present, and w the rate at which it occurs.")
    )
    return heading(say("Diagram")) + key + drawn_plates(nodes, tree.top, report.study, context)


def _values(name: str, report: Report) -> tuple[str, ...]:
    probability, rate = report.probability, report.rate
    if name != report.tree.top:
        if not (value := report.gate_values.get(name)):
            return ()
        probability = None if value.probability is None else report.shown(value.probability)
        rate = None if value.rate is None else report.shown(value.rate, PER_HOUR)
    return tuple(
        listed((s, str(f)), "\xa0=\xa0") for s, f in (("Q", probability), ("w", rate)) if f
    )


def _steps(report: Report, context: Context) -> Html:
    if not report.steps:
        return Html()
    unlinked, tree = copy(context), report.tree
    unlinked.maths = MathML(lambda name: tag("span", symbol(name)))  # no names of the case
    sections = (
        derivations.section(
            derivation,
            unlinked,
            name,
            (tree.gates.get(name) or tree.events[name]).title,
            tables.anchor(report, name) if name in tree.gates else "",
        )
        for name, derivation in report.steps.items()
    )
    key = remark(
        say(
            "No event is repeated, so each gate follows exactly from its inputs. "
            "λ is an event's rate, T its down time and t its mission time."
        )
    )
    return heading(say("Derivation")) + key + tag("div", sections, class_="sc-calc")
