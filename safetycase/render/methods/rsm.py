"""The page of a Risk Score Matrix assessment."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.methods.rsm import RsmSheet
from safetycase.render.links import Links
from safetycase.render.methods.parts import derivation, heading, score_tables
from safetycase.render.prose import prose
from safetycase.render.templating import render


def body(sheet: RsmSheet, links: Links) -> Markup:
    severity = sheet.entry.severity or sheet.entry.fwi
    matrix = render(
        "methods/score_matrix.html",
        path=sheet.path,
        classes=sheet.classes,
        because=prose(severity.because if severity else None, links, inline=True),
    )
    barriers = score_tables(sheet.scores, links) or Markup("<p>No barrier is credited.</p>")
    steps = derivation(sheet, links, sheet.scores)
    return heading("Matrix") + matrix + heading("Barriers") + barriers + steps
