"""The values that a case offers to those that build on it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.settings import prefix_of
from safetycase.calc.evaluation.program import Program
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Value, rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.methods.uncertainty.sampler import Sampler
from safetycase.methods.uncertainty.statistics import Statistic
from safetycase.model.header import RelatedCase
from safetycase.words import say


class Offered(Mapping[str, Value | None]):
    """None for one that is broken. Distributions come along wherever this case samples."""

    def __init__(
        self, relation: RelatedCase, other: EvaluatedCase, program: Program, sampler: Sampler
    ) -> None:
        self.runner, self._relation, self._other = other.runner, relation, other
        self._program, self._sampler = program, sampler
        self._is_sampled = other.sampler.laws and (
            relation.set or program.sampled or _takes_statistics(program)
        )

    def __getitem__(self, name: str) -> Value | None:
        program = self.runner.program
        if not (program.find(name) or program.is_broken(name) or program.incomplete):
            raise KeyError(name)
        self.runner.require(name)
        value = self.runner.results.get(name)
        for row in rows_of(value) if value and self._other.sampler.laws else ():
            if self._other.sampler.beneath([row.term])[0]:
                self._take_along(name, row.term)
        return value

    def _take_along(self, name: str, term: Term) -> None:
        relation, other = self._relation, self._other
        if self._is_sampled:
            self._sampler.adopt(other.sampler, [term], prefix_of(relation), other.case.id)
            self._program.uncertain.add(term)
        else:
            message = say(
                "'{name}' is uncertain in '{case}', and counts as fixed here",
                name=name,
                case=relation.id,
            )
            hint = "Take a percentile of it, if its spread matters."
            self._program.findings.note("distribution-set-aside", message, relation.id.place, hint)

    def __iter__(self) -> Iterator[str]:
        return iter(self.runner.results.named)

    def __len__(self) -> int:
        return len(self.runner.results.named)


def formulas_of(program: Program) -> Iterator[tree.Node]:
    yield from (d.expression for d in program.definitions.values() if isinstance(d, Definition))
    yield from (check.relation for check in program.checks)


def _takes_statistics(program: Program) -> bool:
    """Whether it asks for a percentile or mean, which must see every distribution."""
    calls = (
        n
        for formula in formulas_of(program)
        for n in tree.walk(formula)
        if isinstance(n, tree.Call)
    )
    return any(isinstance(program.functions.get(call.function), Statistic) for call in calls)
