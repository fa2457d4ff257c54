"""What is still open, set beside the conclusion."""

from __future__ import annotations

from collections import Counter
from functools import partial

from safetycase.calc.evaluation.results import Deviation
from safetycase.calc.evaluation.verdicts import size_of
from safetycase.calc.graph.values import in_row
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Row
from safetycase.findings import Finding
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.columns import STATUS_IN_A_SENTENCE
from safetycase.model.items import Hazard
from safetycase.render.html.context import Context
from safetycase.render.html.pages.hazard_record import record_counts, record_tables
from safetycase.render.html.pages.inherited import inherited_count, inherited_points
from safetycase.render.html.pages.rates import rates_against_thrs
from safetycase.render.html.pages.verification import requirements_line
from safetycase.render.html.parts.cells import item_cell
from safetycase.render.html.parts.elements import bullets, grid, link, row, scrolling
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.parts.tables import table
from safetycase.words import counted, listed, say


def standing(context: Context) -> Html:
    """One line that no conclusion appears without."""
    evaluated = context.evaluated
    hazards, comments = evaluated.case.all(Hazard), evaluated.comments
    still_open = sum(hazard.status == "open" for hazard in hazards)
    gaps = sum(finding.counts_as_gap for finding in evaluated.findings)
    unproved = sum(p.protection in ("unproved", "fails") for p in evaluated.proofs.values())
    deviations = sum(not each.agrees for each in context.results.deviations.values())
    checks = sum(v.holds and bool(v.rows) for v in context.results.verdicts.values())
    left = [
        counted(
            "{open} of {count} hazard open",
            "{open} of {count} hazards open",
            len(hazards),
            open=still_open,
        ),
        *record_counts(evaluated.case),
        counted("{count} gap", "{count} gaps", gaps),
        len(comments.all)
        and counted("{count} open comment", "{count} open comments", len(comments.open)),
        unproved and counted("{count} rule not proved", "{count} rules not proved", unproved),
        inherited_count(context),
        counted("{count} noted deviation", "{count} noted deviations", deviations),
    ]
    passed = counted("{count} check passed", "{count} checks passed", checks)
    has_gap = still_open or gaps or comments.open
    has_gap = has_gap or any(each.is_incomplete for each in evaluated.inherited)
    return tag(
        "p",
        tag("strong", ["⚠ ", say("Not complete:")] if has_gap else say("Standing:")),
        [" ", joined(filter(None, left)), "; ", passed, ". "],
        link(context.addresses.page("registers/overview"), say("Overview")),
        class_="sc-standing sc-gap" if has_gap else "sc-standing",
    )


def overview(context: Context) -> Html:
    evaluated = context.evaluated
    case, hazards = evaluated.case, evaluated.case.all(Hazard)
    statuses = Counter(STATUS_IN_A_SENTENCE[hazard.status] for hazard in hazards)
    by_status = listed(listed([str(number), status], " ") for status, number in statuses.items())
    open_hazards = [hazard for hazard in hazards if hazard.status == "open"]
    gaps = [_gap(finding, context) for finding in evaluated.findings if finding.counts_as_gap]
    notes = [
        (f.place.brief, ": ", f.message)
        for f in evaluated.findings
        if f.severity == "note" and not f.counts_as_gap and f.code != "stated-deviation"
    ]
    concluded = [
        _title(say("Conclusion of the authors")),
        prose(case.header.conclusion, context) or tag("p", say("None is given.")),
    ]
    shown = [
        _title(say("What the case shows")),
        standing(context),
        tag("p", say("Hazards: {numbers}.", numbers=by_status)) if statuses else None,
        requirements_line(context),
        _title(say("Open hazards")),
        table(open_hazards, ("id", "title", "owner"), partial(item_cell, context=context)),
        _open_comments(context),
        _title(say("Gaps and other warnings")),
        bullets(gaps) if gaps else tag("p", say("None.")),
    ]
    rates = rates_against_thrs(context)
    return fragment(
        tag("div", tag("div", concluded), tag("div", shown), class_="sc-overview"),
        [_title(say("Rates against their THRs")), rates] if rates else None,
        [_title(say("Open in related cases")), inherited_points(context)]
        if evaluated.inherited
        else None,
        [(_title(title), listing) for title, listing in record_tables(context)],
        _deviations(context),
        [_title(say("Notes")), bullets(notes)] if notes else None,
    )


def _open_comments(context: Context) -> Html | None:
    if not (still_open := context.evaluated.comments.open):
        return None
    listing = table(still_open, ("id", "title", "category"), partial(item_cell, context=context))
    return _title(say("Open comments")) + listing


def _title(text: str) -> Html:
    """No heading, since the overview may be placed at any depth of a page."""
    return tag("p", tag("strong", text), class_="sc-heading")


def _gap(finding: Finding, context: Context) -> Html:
    evaluated, subject = context.evaluated, finding.gap_in
    if subject in evaluated.case.items:
        about = context.item(subject)
    elif subject in evaluated.studies:
        about = context.study(evaluated.studies[subject])
    elif subject in evaluated.case.sections["related"]:
        about = link(context.addresses.page("registers/related"), subject)
    else:
        about = context.name(subject) if subject else Html()
    return fragment("⚠ ", finding.message, [" (", about, ")"] if about else None)


def _deviation(deviation: Deviation, context: Context) -> Html:
    stated, name = deviation.stated, deviation.stated.subject.name
    subject, computed = context.name(name), context.live(name)
    if isinstance(stated.subject, Row):
        quantity = in_row(deviation.working.evaluate(stated.subject), None)
        subject = context.name_as(name, plain(stated.subject))
        computed = context.live(name, str(context.evaluated.display.figure(quantity)))
    return row(subject, stated.printed.figure, computed, size_of(deviation), stated.because)


def _deviations(context: Context) -> Html:
    rows = [
        _deviation(each, context) for each in context.results.deviations.values() if not each.agrees
    ]
    head = say("Name"), say("Printed"), say("Computed"), say("The printed figure is"), say("Reason")
    title = _title(say("Noted deviations from printed figures"))
    return title + scrolling(grid(head, rows)) if rows else Html()
