"""The spread of a sampled value: its figures and its plot."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.calc.figures import Figure, Side, round_to
from safetycase.calc.results import Verdict
from safetycase.calc.values import Quantity, rows_of
from safetycase.methods.uncertainty.spreads import SHARES, Spread, estimated
from safetycase.render.links import Links, joined
from safetycase.render.templating import render


def figures(quantity: Quantity, spread: Spread, links: Links) -> list[Figure | str]:
    """The mean, then the percentiles."""
    edges = links.assessment.display.edges(quantity.unit)
    mean = "none, for a level" if spread.mean is None else estimated(spread.mean, quantity, edges)
    return [mean, *(estimated(number, quantity, edges) for number in spread.percentiles)]


def plot(quantity: Quantity, spread: Spread) -> Markup:
    first, last = (estimated(end, Quantity(quantity.term), []).typed for end in spread.ends)
    return render("methods/spread.html", spread=spread, first=first, last=last)


def below_result(name: str, links: Links) -> Markup:
    lines = []
    for label, quantity, spread in links.assessment.uncertainty.of(name, links.results):
        mean, *percentiles = figures(quantity, spread, links)
        shares = "; ".join(f"{n}\xa0%: {p}" for n, p in zip(SHARES, percentiles, strict=True))
        lines.append(
            Markup('<p class="sc-spread">{} <span>{} Mean: {}; {}</span></p>').format(
                plot(quantity, spread), _sampled(label, links), mean, shares
            )
        )
    return joined(lines, "") + _sampling_error(name, links)


def _sampling_error(name: str, links: Links) -> Markup:
    errors, rows = links.assessment.uncertainty.errors, rows_of(links.results.named[name].value)
    shown = [
        f"±\xa0{Figure(round_to(errors[row.term], 2, Side.UP), row.unit)}"
        for row in rows
        if errors.get(row.term)
    ]
    line = Markup("<p>{} Good to {}, at three standard errors.</p>")
    return line.format(_sampled("", links), "; ".join(shown)) if shown else Markup()


def below_check(verdict: Verdict, links: Links) -> Markup:
    chance = links.assessment.uncertainty.chances.get(verdict)
    line = Markup("<p>{} It holds in {}.</p>")
    return line.format(_sampled("", links), chance) if chance else Markup()


def _sampled(label: str, links: Links) -> Markup:
    href = links.addresses.page("registers/uncertainty")
    return Markup('<a href="{}">Sampled</a>{}.').format(href, f", {label}" * bool(label))
