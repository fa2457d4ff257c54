"""What is still open, set beside the conclusion."""

from __future__ import annotations

from collections import Counter
from functools import partial

from markupsafe import Markup

from safetycase.calc.verdicts import size_of
from safetycase.model.items import Hazard
from safetycase.render.cells import item_cell
from safetycase.render.links import Links
from safetycase.render.prose import prose
from safetycase.render.tables import table
from safetycase.render.templating import render


def standing(links: Links) -> Markup:
    """One line that no conclusion appears without."""
    assessment = links.assessment
    hazards = assessment.case.all(Hazard)
    return render(
        "standing.html",
        hazards=len(hazards),
        open=sum(hazard.status == "open" for hazard in hazards),
        warnings=sum(finding.severity == "warning" for finding in assessment.findings),
        deviations=sum(not each.agrees for each in links.results.deviations.values()),
        checks=len(links.results.verdicts),
        overview=links.addresses.page("registers/overview"),
    )


def overview(links: Links) -> Markup:
    assessment = links.assessment
    case, hazards = assessment.case, assessment.case.all(Hazard)
    subjects = {finding: subject for subject, finding in assessment.gaps}

    def about(subject: str | None) -> str:
        return (
            ""
            if not subject
            else links.item(subject)
            if subject in case.items
            else links.name(subject)
        )

    findings = list(assessment.findings)
    open_hazards = [hazard for hazard in hazards if hazard.status == "open"]
    return render(
        "overview.html",
        links=links,
        conclusion=prose(case.header.conclusion, links),
        standing=standing(links),
        statuses=Counter(hazard.status for hazard in hazards),
        open_hazards=table(open_hazards, ("id", "title", "owner"), partial(item_cell, links=links)),
        warnings=[(about(subjects.get(f)), f) for f in findings if f.severity == "warning"],
        notes=[f for f in findings if f.severity == "note" and f.code != "stated-deviation"],
        deviations=[(d, size_of(d)) for d in links.results.deviations.values() if not d.agrees],
    )
