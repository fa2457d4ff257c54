"""What a rerun finds: each rule and check of the related case, in each run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph.values import Value
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Real
from safetycase.calc.syntax.statements import Check
from safetycase.calc.syntax.tree import TURNED
from safetycase.findings import Finding

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Outcome:
    check: Check  # the related case's own; `item` is the rule of a condition
    rows: tuple[Comparison, ...]  # in our terms, each labelled with its run; none without a value
    is_all_set: bool  # no input that it limits keeps the related case's value
    ours: Check  # what stands for it among this case's checks
    runs: tuple[int, ...]  # for each row, the index of its run
    limit: int  # 0 if the left side is the limit, else 1

    @property
    def holds(self) -> bool:
        return bool(self.rows) and all(row.holds for row in self.rows)

    @property
    def sign(self) -> str:
        """Between the value and the limit."""
        return self.check.relation.sign if self.limit else TURNED[self.check.relation.sign]

    def value_and_limit(self, both: tuple[T, T]) -> tuple[T, T]:
        return both[1 - self.limit], both[self.limit]

    def room(self, row: Comparison) -> Real | None:
        """The factor by which the smaller side may grow; below 1 where it is too large."""
        sign = self.check.relation.sign
        smaller, larger = (row.left.value, row.right.value)[:: -1 if ">" in sign else 1]
        has_none = sign == "==" or self.check.of_scores or row.left.unit.is_celsius
        if has_none or min(reals.sign(smaller), reals.sign(larger)) <= 0:
            return None
        return larger / smaller


@dataclass(frozen=True, eq=False)
class Rerun:
    names: tuple[str, ...]  # as written under `set`
    given: Mapping[str, Value]  # by those names; empty where one of them is in error
    table: str  # whose rows are the sites; empty for a single run
    labels: tuple[str, ...]  # of the runs; one empty label for a single run
    outcomes: tuple[Outcome, ...]  # of all that rests on a name that is set
    page: str
    prefix: str  # of its names here
    objections: Mapping[int, Sequence[Finding]]  # by run: what else that case finds in it

    @cached_property
    def rows_by_run(self) -> Sequence[Sequence[tuple[Outcome, Comparison]]]:
        found: list[list[tuple[Outcome, Comparison]]] = [[] for _ in self.labels]
        for outcome in self.outcomes:
            for run, row in zip(outcome.runs, outcome.rows, strict=True):
                found[run].append((outcome, row))
        return found

    def holds_in(self, run: int) -> bool:
        is_judged = all(outcome.rows for outcome in self.outcomes)
        holds = all(row.holds for _, row in self.rows_by_run[run])
        return is_judged and holds and not self.objections.get(run)

    def of_rule(self, rule: str) -> list[Outcome]:
        return [each for each in self.outcomes if is_rule(each.check) and each.check.item == rule]
