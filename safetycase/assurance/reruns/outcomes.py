"""What a rerun finds: each rule and check of the related case, in each run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph.values import Value
from safetycase.calc.syntax.statements import Check


@dataclass(frozen=True, eq=False)
class Outcome:
    check: Check  # the related case's own; `item` is the rule of a condition
    rows: tuple[Comparison, ...]  # in our terms, each labelled with its run; none without a value
    is_all_set: bool  # no input that it limits keeps the related case's value

    @property
    def holds(self) -> bool:
        return bool(self.rows) and all(row.holds for row in self.rows)


@dataclass(frozen=True, eq=False)
class Rerun:
    names: tuple[str, ...]  # as written under `set`
    given: Mapping[str, Value]  # by those names; empty where one of them is in error
    table: str  # whose rows are the sites; empty for a single run
    labels: tuple[str, ...]  # of the runs; one empty label for a single run
    outcomes: tuple[Outcome, ...]  # of all that rests on a name that is set

    def of_rule(self, rule: str) -> list[Outcome]:
        return [each for each in self.outcomes if is_rule(each.check) and each.check.item == rule]
