"""The table of document control, below the first page of a case."""

from __future__ import annotations

from collections.abc import Iterable

from safetycase.history.releases.control import Control
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.addresses import Addresses
from safetycase.render.html.history.signatures import signatures
from safetycase.render.html.parts.elements import grid, heading, link, row, scrolling
from safetycase.words import say


def digest(control: Control) -> Html:
    return tag("code", control.digest, class_="sc-digest")


def masthead(control: Control, addresses: Addresses) -> Html | None:
    """Above every page."""
    if not (control.logo or control.organisation or control.number or control.classification):
        return None
    logo = tag("img", src=addresses.file(control.logo), alt=say("Logo"))
    number = say("Document {number}", number=tag("strong", control.number))
    return tag(
        "div",
        logo if control.logo else None,
        control.organisation and tag("span", control.organisation),
        control.number and tag("span", number),
        control.classification
        and tag("strong", control.classification, class_="sc-classification"),
        class_="sc-masthead",
    )


def control_table(control: Control, others: Iterable[tuple[str, str, str]]) -> Html:
    """`others` has the address, title and version of each related case."""
    related = (
        say("{case}, version {version}", case=link(href, title), version=version)
        for href, title, version in others
    )
    facts = {
        say("Document number"): control.number,
        say("Organisation"): control.organisation,
        say("Classification"): control.classification,
        say("Version"): control.version,
        say("Status"): _status(control),
        say("Released on"): control.released,
        say("Digest (SHA-256)"): digest(control),
        say("Authors"): joined(control.authors, "; "),
        say("Changes"): control.changes,
        say("Related cases"): joined(related, "; "),
    }
    rows = [
        tag("tr", tag("th", title, scope="row"), tag("td", fact))
        for title, fact in facts.items()
        if fact
    ]
    table = tag("table", tag("tbody", rows), class_="sc-table sc-facts sc-control")
    return fragment(
        heading(say("Document control")), table, _approvals(control), signatures(control)
    )


def _status(control: Control) -> str:
    if control.is_draft:
        return say("Draft: no release has this content")
    if control.superseded_by:
        return say("Superseded by {version}", version=control.superseded_by)
    return control.status


def _approvals(control: Control) -> Html | None:
    if not control.approvals:
        return None
    caution = say("This is a draft, so the approvals below may be of other content.")
    rows = (row(each.role, each.name, each.date or say("Not dated")) for each in control.approvals)
    return fragment(
        tag("h3", say("Approvals"), id="approvals"),
        tag("p", caution, class_="sc-gap") if control.is_draft else None,
        scrolling(grid((say("Role"), say("Name"), say("Date")), rows)),
    )
