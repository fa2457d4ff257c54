"""The page of a BP-Risk assessment."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.methods.bp_risk import BpRiskSheet
from safetycase.render.links import Links
from safetycase.render.methods.parts import derivation, heading, score_tables


def body(sheet: BpRiskSheet, links: Links) -> Markup:
    scores = heading("Scores") + score_tables(sheet.scores, links)
    return scores + derivation(sheet, links, sheet.scores)
