"""What the pages of all methods are made of."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from safetycase.calc.syntax.statements import Definition, Statement
from safetycase.calc.syntax.tree import Cells, Number
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.base.study import Study
from safetycase.methods.scored.scores import Score
from safetycase.render.html.context import Context
from safetycase.render.html.parts import derivations
from safetycase.render.html.parts.elements import (
    anchors,
    heading,
    plain_table,
    remark,
    small,
    warning,
)
from safetycase.render.html.parts.prose import prose
from safetycase.words import listed, say

_LINKED = {"hazards": say("Hazards"), "functions": say("Functions")}


def lines(parts: Iterable[object]) -> Html:
    """One below the other. Empty ones are left out."""
    return joined(filter(None, parts), tag("br"))


def caution(lead: str, text: str) -> Html:
    return tag("p", tag("strong", "⚠ ", lead), " ", text, class_="sc-gap")


def calibrated(by: str) -> str:
    return say("Calibration: {by}.", by=by)


def wide(content: Html) -> Html:
    return tag("div", content, class_="sc-scroll sc-sheet", tabindex=0)


def without_anchors(html: Html) -> Html:
    """For what is placed in a page, which may use the same anchors itself."""
    return Html(re.sub(r' id="[^"]*"', "", html))


def summary(study: Study[Any], context: Context, is_placed: bool) -> Html:
    named = context.results.named
    rows: list[tuple[str, str]] = [(say("Method"), study.method)]
    for section, title in _LINKED.items():
        if ids := dict.fromkeys(target for own, target in study.links if own == section):
            rows.append((title, context.items(ids)))
    for name in study.main:
        rows.append((named[name].definition.remark, fragment(context.live(name), " ", small(name))))
    if not rows[1:]:
        return Html() if is_placed else remark(say("Method: {method}.", method=study.method))
    body = (tag("tr", tag("th", title, scope="row"), tag("td", value)) for title, value in rows)
    return tag("table", tag("tbody", body), class_="sc-table sc-facts")


def score_tables(scores: Sequence[Score], context: Context) -> Html:
    """Each table with the chosen row marked, and the reason below it."""
    return fragment(
        (
            tag("h3", None if score.is_formula else anchors([score.name]), score.heading),
            _levels(score),
            _reason(score, context),
        )
        for score in scores
    )


def _levels(score: Score) -> Html:
    table, by = score.table, calibrated(score.table.calibration)
    if table.is_bare_range:
        return remark(say("Allowed are {scores}.", scores=table.allowed), " ", by)
    chosen = [index for index, level in enumerate(table.levels) if level == score.level]
    mark = fragment("◀\xa0", say("chosen"))
    rows = [
        (level.score, level.label, level.description, mark if index in chosen else "")
        for index, level in enumerate(table.levels)
    ]
    head = (say("Score"), say("Level"), say("Guidance"), say("Here"))
    return plain_table(head, rows, listed((table.title, by), ". "), chosen)


def _reason(score: Score, context: Context) -> Html:
    value = context.live(score.name) if score.is_formula else context.value(score.name)
    assumptions = context.items(score.choice.assumption)
    parts = (
        tag("strong", say("Score {value}.", value=value)),
        None if score.level else warning(say("Left out, which is outside the calibration.")),
        prose(score.choice.because, context, inline=True) or warning(say("No reason is given.")),
        assumptions and small(say("Rests on {assumptions}.", assumptions=assumptions)),
    )
    return tag("div", joined(filter(None, parts), " "), class_="sc-reason")


def derivation(study: Study[Any], context: Context, scores: Sequence[Score] = ()) -> Html:
    """A given value stands in the legend alone, unless it has steps of its own."""
    results, tabled = context.results, {score.name for score in scores if not score.is_formula}
    own = [r.definition for r in results.named.values() if r.definition.home == study.home]
    given = [
        each.name
        for each in own
        if isinstance(each, Definition) and isinstance(each.expression, Number | Cells)
    ]
    shown: list[Statement] = [each for each in own if each.name not in given]
    shown += [check for check in results.verdicts if check.home == study.home]
    unanchored = anchors(name for name in given if name not in tabled)
    return heading(say("Derivation")) + derivations.block(shown, context) + unanchored
