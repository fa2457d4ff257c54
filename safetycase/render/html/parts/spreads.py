"""The spread of a sampled value: its figures and its plot."""

from __future__ import annotations

from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph.values import Quantity, rows_of
from safetycase.calc.numbers.figures import Figure, Side, round_to
from safetycase.calc.numbers.units import PLAIN
from safetycase.markup import Html, fragment, tag
from safetycase.methods.uncertainty.spreads import SHARES, Spread, estimated
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import link
from safetycase.words import numeral, say

_WIDTH, _HEIGHT = 160, 30


def figures(quantity: Quantity, spread: Spread, context: Context) -> list[Figure | str]:
    """The mean, then the percentiles."""
    edges = context.evaluated.display.edges(quantity.unit)
    mean = "–" if spread.mean is None else estimated(spread.mean, quantity, edges)
    return [mean, *(estimated(number, quantity, edges) for number in spread.percentiles)]


def plot(quantity: Quantity, spread: Spread) -> Html:
    """A level such as a SIL has none: its percentiles say all."""
    if spread.mean is None:
        return Html()
    like = Quantity(quantity.term, quantity.unit if quantity.unit.is_celsius else PLAIN)
    first, last = (str(estimated(end, like, [])) for end in spread.ends)
    step, below = _WIDTH / len(spread.bars), _HEIGHT + 14
    bars = "".join(f"V{round(_HEIGHT * (1 - share), 1)}h{step}" for share in spread.bars)
    marks = "".join(f"M{round(mark * _WIDTH, 1)} 0V{_HEIGHT + 2}" for mark in spread.marks)
    scale = tag("text", say("log"), x=_WIDTH / 2, y=below, text_anchor="middle")
    return tag(
        "svg",
        tag("path", fill_opacity=0.4, d=f"M0 {_HEIGHT}{bars}V{_HEIGHT}z"),
        tag("path", fill="none", stroke="currentColor", d=f"M0 {_HEIGHT}H{_WIDTH}{marks}"),
        tag("text", first, y=below),
        scale if spread.logarithmic else None,
        tag("text", last, x=_WIDTH, y=below, text_anchor="end"),
        xmlns="http://www.w3.org/2000/svg",
        class_="sc-plot",
        width=_WIDTH,
        height=below + 2,
        viewBox=f"0 0 {_WIDTH} {below + 2}",
        role="img",
        aria_label=say("Histogram from {first} to {last}", first=first, last=last),
        font_size=11,
        fill="currentColor",
    )


def below_result(name: str, context: Context) -> Html:
    lines = []
    for label, quantity, spread in context.evaluated.uncertainty.of(name, context.results):
        mean, *percentiles = figures(quantity, spread, context)
        shares = "; ".join(f"{n}\xa0%: {p}" for n, p in zip(SHARES, percentiles, strict=True))
        shares = numeral(shares)
        told = say("Mean: {mean}; {percentiles}", mean=mean, percentiles=shares)
        beside = tag("span", _sampled(label, context), " ", shares if spread.mean is None else told)
        lines.append(tag("p", plot(quantity, spread), " ", beside, class_="sc-spread"))
    return fragment(lines, _sampling_error(name, context))


def _sampling_error(name: str, context: Context) -> Html:
    errors, rows = context.evaluated.uncertainty.errors, rows_of(context.results.named[name].value)
    shown = [
        f"±\xa0{Figure(round_to(errors[row.term], 2, Side.UP), row.unit.of_differences)}"
        for row in rows
        if errors.get(row.term)
    ]
    if not shown:
        return Html()
    told = say("Good to {error}, at three standard errors.", error=numeral("; ".join(shown)))
    return tag("p", _sampled("", context), " ", told)


def below_check(verdict: Verdict, context: Context) -> Html:
    chance = context.evaluated.uncertainty.chances.get(verdict)
    if not chance:
        return Html()
    return tag("p", _sampled("", context), " ", say("It holds in {share}.", share=chance.words))


def _sampled(label: str, context: Context) -> Html:
    sampled = link(context.addresses.page("registers/uncertainty"), say("Sampled"))
    return fragment(sampled, f", {label}." if label else ".")
