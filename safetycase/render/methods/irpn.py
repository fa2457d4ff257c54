"""The page of an IRPN assessment."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.methods.irpn import IrpnSheet
from safetycase.render.links import Links
from safetycase.render.methods.parts import derivation, heading, plain_table, score_tables

SCALE = (
    "The IRPN is logarithmic: each point multiplies the risk by the same factor. "
    "The slides do not give its size."
)


def body(sheet: IrpnSheet, links: Links) -> Markup:
    scores = heading("Scores") + score_tables(sheet.scores, links)
    return scores + derivation(sheet, links, sheet.scores) + _ranking(sheet, links)


def _ranking(sheet: IrpnSheet, links: Links) -> Markup:
    if len(sheet.ranking) < 2:
        return Markup('<p class="sc-caption">{}</p>').format(SCALE)
    rows = [
        (
            rank,
            links.sheet(other) + " ◀ this one" * (other is sheet),
            other.entry.title or "",
            links.items(other.entry.functions),
            *(links.live(other.name(part)) for part in ("S", "O", "D", "irpn")),
        )
        for rank, other in sheet.ranking
    ]
    head = ("Rank", "Assessment", "Title", "Functions", "S", "O", "D", "IRPN")
    own = [index for index, (_, other) in enumerate(sheet.ranking) if other is sheet]
    return heading("Ranking") + plain_table(head, rows, SCALE, own)
