"""The overview's chart of all hazards' rates against their THRs, and what it cannot show."""

from __future__ import annotations

from collections import defaultdict

from safetycase.assurance.acceptance import (
    Acceptance,
    Outcome,
    rate_against_thr,
    room_between,
    room_shown,
)
from safetycase.assurance.assembly.item_values import item_page
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import round_to
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.units import PER_HOUR
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.columns import KEYWORDS
from safetycase.model.items import Hazard
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.rates import Bar, rates_chart
from safetycase.render.html.parts.elements import link, remark
from safetycase.words import counted, listed, say

_MOST_DRAWN = 40
_MOST_NAMED = 30
_STANDING = (Outcome.SHOWN, Outcome.ASSERTED)


def rates_against_thrs(context: Context) -> Html | None:
    """Nothing where no hazard has both."""
    found: list[tuple[Hazard, Comparison, Real]] = []
    missing: dict[str, list[str]] = defaultdict(list)  # by the reason
    is_any_compared = False
    for hazard in context.evaluated.case.all(Hazard):
        row = rate_against_thr(hazard.id, context.evaluated)
        is_any_compared |= row is not None
        if row is None:
            missing[_lacking(hazard)].append(hazard.id)
        elif not row.holds and not _can_be_drawn(row):
            missing[say("⚠ Above the THR, and off this scale")].append(hazard.id)
        elif (room := room_between(row.left, row.right)) is None:
            missing[say("With a rate of zero")].append(hazard.id)
        elif not row.left.unit.is_rate:
            missing[say("In another unit than per hour")].append(hazard.id)
        else:
            found.append((hazard, row, room))
    if not is_any_compared:
        return None
    found.sort(key=lambda each: round_to(each[2], 30))
    for hazard, row, _ in found[_MOST_DRAWN:]:
        reason = say("With no less room than these") if row.holds else say("⚠ Also above the THR")
        missing[reason].append(hazard.id)
    drawn = found[:_MOST_DRAWN]
    acceptance = Acceptance(context.evaluated, context.suspect, context.is_doubted)
    marked = {h.id for h, _, _ in drawn if acceptance.of(h).outcome not in _STANDING}
    bars = [_bar(*each, each[0].id in marked, context) for each in drawn]
    told = say(
        "Rates against THRs, least room first. {all}", all=listed((b.told for b in bars), " ")
    )
    chart = tag("div", rates_chart(bars, told), class_="sc-rates") if bars else None
    return fragment(chart, _remark(bool(marked), missing, context))


def _can_be_drawn(row: Comparison) -> bool:
    return row.left.unit.is_rate and room_between(row.left, row.right) is not None


def _lacking(hazard: Hazard) -> str:
    if hazard.rate and hazard.thr:
        return say("⚠ Not computed")
    if hazard.rate:
        return say("Without a THR")
    return say("Without a rate") if hazard.thr else say("With neither a rate nor a THR")


def _decade(rate: Quantity) -> float:
    """Through a decimal, since a rate may be too small for a float."""
    return float(round_to(rate.value * rate.unit.size / PER_HOUR.size, 12).log10())


def _bar(hazard: Hazard, row: Comparison, room: Real, is_marked: bool, context: Context) -> Bar:
    factor, name = room_shown(room), f"⚠ {hazard.id}" if is_marked else str(hazard.id)
    told = say(
        "{hazard} ({status}): rate {rate}, THR {thr}, room × {factor}.",
        hazard=name,
        status=KEYWORDS[hazard.status],
        rate=context.value(f"{hazard.id}.rate"),
        thr=context.value(f"{hazard.id}.thr"),
        factor=factor,
    )
    return Bar(
        name=name,
        title=hazard.title or "",
        href=context.addresses.page(item_page(hazard.id)),
        rate=_decade(row.left),
        thr=_decade(row.right),
        holds=row.holds,
        room=listed(["×" if row.holds else "✗ ×", str(factor)], " "),
        told=told,
    )


def _remark(has_marks: bool, missing: dict[str, list[str]], context: Context) -> Html | None:
    said: list[str] = []
    if has_marks:
        said.append(say("⚠ marks a hazard that is open, or that the case does not show settled."))
    if missing:
        said.append(tag("strong", say("Not in the chart:")))
    for reason, hazards in missing.items():
        named: str = context.items(hazards[:_MOST_NAMED])
        if (more := len(hazards) - _MOST_NAMED) > 0:
            rest = counted("{count} more", "{count} more", more)
            log = link(context.addresses.page("registers/hazards"), rest)
            named = say("{first} and {second}", first=named, second=log)
        said.append(say("{reason}: {hazards}.", reason=reason, hazards=named))
    return remark(joined(said, " ")) if said else None
