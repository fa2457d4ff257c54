"""Each run of a related case against each of its rules and checks, as rows of text."""

from __future__ import annotations

from collections.abc import Iterator

from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side, figure
from safetycase.calc.syntax.plain import plain
from safetycase.render.html.context import Context
from safetycase.words import say

HEADERS = (
    say("Site"),
    say("Item"),
    say("Condition"),
    say("Value"),
    say("Limit"),
    say("Verdict"),
    say("Room"),
)


def rerun_rows(case: str, context: Context) -> Iterator[list[str]]:
    rerun, display = context.evaluated.reruns[case], context.evaluated.display
    for run, label in enumerate(rerun.labels):
        for outcome, row in rerun.rows_by_run[run]:
            check, room = outcome.check, outcome.room(row)
            factor = room and figure(room, side=Side.DOWN, thresholds=[reals.ONE], digits=3)
            yield [
                row.row or label,
                check.item,
                plain(check.relation),
                *(each.typed for each in outcome.value_and_limit(display.compared(row))),
                say("Holds") if row.holds else say("Fails"),
                factor.typed if factor else "",
            ]
        for finding in rerun.objections.get(run, ()):
            yield [label, finding.gap_in, finding.message, "", "", say("Fails"), ""]
