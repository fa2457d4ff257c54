"""Tests that drift apart too slowly for the long run to say much about a system's life."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from safetycase.findings import Finding
from safetycase.methods.fault_tree.depletion import joint_laws
from safetycase.model.logic import FaultTree, Numbers, Tested
from safetycase.words import numeral, say

_SLOW = 0.01  # of the shorter interval, in each of the longer


def slow_drifts(tree: FaultTree, numbers: Numbers) -> Iterator[Finding]:
    laws = joint_laws(tree, numbers)
    intervals = sorted({law.test_interval for law in laws if isinstance(law, Tested)} - {0})
    for short, long in combinations(intervals, 2):
        if long < 1000 * short and 1e-12 < abs(long / short - round(long / short)) <= _SLOW:
            message = say(
                "the mean of '{tree}' counts on tests every {short} h and {long} h drifting "
                "apart, but they stay nearly in step for a long time, where it can be higher",
                tree=tree.name,
                short=numeral(f"{short:.10g}"),
                long=numeral(f"{long:.10g}"),
            )
            hint = "If they are done together, make one interval a whole multiple of the other."
            yield Finding("note", "tests-nearly-in-step", message, tree.place, hint)
