"""Plots on a page, with the words that say what they show and what they do not."""

from __future__ import annotations

from safetycase.assurance.plots.plots import NoPlot, Plot, RuleLimit, Subject, plot_of
from safetycase.assurance.plots.subjects import asked_for, of_rule
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure, Side, figure, round_to
from safetycase.calc.numbers.units import Unit
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.pages import Placement
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.plot import Keys, drawn
from safetycase.words import listed, say

_SIGNS = {"<=": "≤", ">=": "≥"}


def placed(placement: Placement, context: Context) -> Html | None:
    """None in a faulty release, where a name of it has no value today."""
    subject = asked_for(placement, context.evaluated)
    if subject is None:
        return None
    names = context.names(each.name for each in subject.results)
    told = say("{results} against {name}.", results=names, name=context.name(subject.x.name))
    return _figure(subject, told, context)


def of_limits(rule: str, context: Context) -> Html:
    figures = []
    for subject, claim in of_rule(rule, context.evaluated):
        check, row = context.check(claim.verdict.check), claim.verdict.rows[claim.row].row
        told = (
            say("Both sides of {check}, in the row '{row}'.", check=check, row=row)
            if row
            else say("Both sides of {check}.", check=check)
        )
        figures.append(_figure(subject, told, context))
    return fragment(figures)


def _figure(subject: Subject, told: str, context: Context) -> Html:
    name = subject.x.name
    try:
        plot = plot_of(subject, context.evaluated)
    except NoPlot as problem:
        why = say(
            "There is no plot against {name}, since {reason}.", name=name, reason=problem.reason
        )
        return tag("p", why, class_="sc-caption")
    caption = [told, say("Only {name} moves; all other values are the case's own.", name=name)]
    if not plot.is_discrete and any(curve.strokes[1:] for curve in plot.curves):
        caption.append(say("A line breaks where its result jumps or has no value."))
    # A limit within the shade would else pass for a proof.
    for rule in dict.fromkeys(limit.rule for limit in plot.limits):
        if context.evaluated.proofs[rule].protection in ("fails", "unproved"):
            caption.append(say("⚠ {rule} is not shown to protect the checks.", rule=rule))
    keys = _keys(plot, context)
    return tag(
        "div",
        tag("div", drawn(plot, keys, _alternative(plot, keys))),
        tag("p", joined(caption, " "), class_="sc-caption"),
        class_="sc-curves",
    )


def _keys(plot: Plot, context: Context) -> Keys:
    name, quantity = plot.x
    value = margin = ""
    if quantity.value is not None:
        shown = context.evaluated.display.figure(quantity)
        value = say("The case has {name} = {value}", name=name, value=shown)
    if plot.margin:
        margin = (
            say("Margin: all checks hold for {range}", range=plot.margin.statement)
            if plot.margin.range.ends
            else say("Margin: no check was found to limit {name}", name=name)
        )
    return Keys(value, [_limit_text(limit, plot) for limit in plot.limits], margin)


def _limit_text(limit: RuleLimit, plot: Plot) -> str:
    end, (name, quantity) = limit.end, plot.x
    return say(
        "Limit of {rule}: {name} {sign} {limit}",
        rule=limit.rule,
        name=name,
        sign=_SIGNS.get(end.sign, end.sign),
        limit=figure(end.value, quantity.unit, Side(-end.direction), [quantity.value]),
    )


def _about(number: float, unit: Unit) -> Figure:
    exact = reals.real(round_to(reals.real(number), 12))
    return Figure(round_to(unit.reading(exact), 3).normalize(), unit)


def _alternative(plot: Plot, keys: Keys) -> str:
    across, up = plot.across.unit, plot.up.unit
    courses = [
        say(
            "{result} goes from about {first} at {start} to about {last} at {end}",
            result=name,
            first=_about(strokes[0][0][1], up),
            start=_about(strokes[0][0][0], across),
            last=_about(strokes[-1][-1][1], up),
            end=_about(strokes[-1][-1][0], across),
        )
        if strokes
        else say("{result} has no value in this range", result=name)
        for name, _, strokes in plot.curves
    ]
    facts = listed(filter(None, [*courses, keys.value, *keys.limits, keys.margin]), ". ")
    return say("Plot against {name}. {facts}.", name=plot.x.name, facts=facts)
