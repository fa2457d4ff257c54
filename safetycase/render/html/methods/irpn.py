"""The page of an IRPN assessment."""

from __future__ import annotations

from safetycase.markup import Html, fragment
from safetycase.methods.scored.irpn import IrpnStudy
from safetycase.render.html.context import Context
from safetycase.render.html.methods.parts import derivation, score_tables
from safetycase.render.html.parts.elements import heading, plain_table, remark
from safetycase.words import say

SCALE = say(
    "The IRPN is logarithmic: each point multiplies the risk by the same factor. "
    "The slides do not give its size."
)


def body(study: IrpnStudy, context: Context) -> Html:
    scores = heading(say("Scores")) + score_tables(study.scores, context)
    return scores + derivation(study, context, study.scores) + _ranking(study, context)


def _ranking(study: IrpnStudy, context: Context) -> Html:
    if len(study.ranking) < 2:
        return remark(SCALE)
    rows = [
        (
            rank,
            fragment(context.study(other), (" ◀ ", say("this one")) if other is study else None),
            context.items(other.entry.functions),
            *(context.live(other.name(part)) for part in ("S", "O", "D", "irpn")),
        )
        for rank, other in study.ranking
    ]
    head = (
        say("Rank"),
        say("Assessment"),
        say("Functions"),
        "S",
        "O",
        "D",
        say("IRPN"),
    )
    own = [index for index, (_, other) in enumerate(study.ranking) if other is study]
    return heading(say("Ranking")) + plain_table(head, rows, SCALE, own)
