"""The pages that belong to no one case."""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.markup import Html, fragment, tag
from safetycase.render.html.parts.elements import grid, link, row, scrolling
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.publication import Publication
from safetycase.words import meant, say
from safetycase.words.languages import spoken


def list_of_cases(title: str, publications: Sequence[Publication]) -> Html:
    rows = [
        row(
            link(each.addresses.page("index"), each.case.header.title),
            each.case.version,
            each.frame.in_its_language(_description, each),
        )
        for each in publications
    ]
    table = scrolling(grid((say("Case"), say("Version"), meant("of a case", "About")), rows))
    return fragment(tag("h1", title), table if rows else None)


def _description(publication: Publication) -> Html:
    text = prose(publication.case.header.description, publication.context, inline=True)
    return tag("span", text, lang=spoken().code) if publication.case.language else text


def failure(report: str) -> Html:
    why = say("No value is shown until they are mended. This page reloads when you save.")
    return fragment(
        tag("h1", say("The case has errors")),
        tag("p", why, class_="sc-gap"),
        tag("pre", report, class_="sc-failure"),
    )
