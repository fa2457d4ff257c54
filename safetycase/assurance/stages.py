"""The stages in which a case is evaluated: assemble, calculate, trace, prove, check."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from safetycase.assurance.arguments.states import judge_arguments
from safetycase.assurance.assembly.demands import hold_to_ranges
from safetycase.assurance.assembly.item_tables import give_way
from safetycase.assurance.assembly.item_values import define_item_values, derive_levels
from safetycase.assurance.assembly.program import add_blocks, override, start_program
from safetycase.assurance.assembly.studies import (
    Studies,
    bases_of,
    budgets_of,
    conclude_studies,
    define_studies,
    start_sampling,
)
from safetycase.assurance.checks.registry import CHECKS
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.margins.margins import Margins
from safetycase.assurance.proofs.allowed import AllowedSet
from safetycase.assurance.proofs.bounds import Bounding
from safetycase.assurance.proofs.claims import Prover
from safetycase.assurance.rules.judging import RuleJudge, RuleProof, allowed_by_rules
from safetycase.assurance.rules.worst_case import WorstCase
from safetycase.assurance.traces.plain_texts import with_plain_texts
from safetycase.assurance.traces.references import Mentions, check_reference, find_mentions
from safetycase.assurance.traces.traces import Traces
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph.values import Value
from safetycase.calc.syntax.statements import Statement
from safetycase.findings import Findings
from safetycase.methods.base.builder import Builder
from safetycase.methods.uncertainty.sampler import Sampler
from safetycase.methods.uncertainty.spreads import Uncertainty, propagate
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.model.pages import CalcBlock
from safetycase.model.text import Text


class _Assembled(NamedTuple):
    builder: Builder
    blocks: Mapping[CalcBlock, list[Statement]]
    studies: Studies
    sampler: Sampler
    related: Mapping[str, EvaluatedCase]


def evaluate_case(
    case: Case,
    findings: Findings,
    related: Mapping[str, EvaluatedCase],
    settings: Mapping[Text, Text],
) -> EvaluatedCase:
    """`related` holds those of the case's related cases that could be found."""
    assembled = _assemble(case, findings, related, settings)
    runner, bounding, uncertainty = _calculate(assembled)
    mentions, traces = _trace(case, runner, assembled)
    margins, allowed, proofs, worst = _prove(case, runner.results, bounding)
    evaluated = EvaluatedCase(
        case=case,
        findings=findings,
        runner=runner,
        blocks=assembled.blocks,
        mentions=mentions,
        traces=traces,
        margins=margins,
        allowed=allowed,
        proofs=proofs,
        worst=worst,
        related=assembled.related,
        studies=assembled.studies,
        uncertainty=uncertainty,
    )
    for check in CHECKS:
        check(evaluated)
    judge_arguments(evaluated)
    return evaluated


def _assemble(
    case: Case,
    findings: Findings,
    related: Mapping[str, EvaluatedCase],
    settings: Mapping[Text, Text],
) -> _Assembled:
    """All that the case says, as the statements of one program."""
    builder = start_program(case, findings)
    program, reachable = builder.program, {}
    blocks = add_blocks(case, program)
    studies = define_studies(builder)
    give_way(builder)
    override(builder, settings)
    sampler = start_sampling(builder, settings)
    define_item_values(builder, budgets_of(studies))
    program.related.update(dict.fromkeys(case.broken))
    for relation in case.all(RelatedCase):
        other = related.get(relation.id)
        for name in filter(None, (relation.id, relation.alias)):
            program.related[name] = _Offered(other.runner) if other else None
            if relation.document is not None:
                program.related[name] = {}
            reachable.update({str(name): other} if other else {})
    return _Assembled(builder, blocks, studies, sampler, reachable)


def _calculate(assembled: _Assembled) -> tuple[Runner, Bounding, Uncertainty]:
    runner = Runner(assembled.builder.program)
    bounding = Bounding(runner.results)
    bounding.install()
    runner.run()
    derive_levels(assembled.builder, runner)
    conclude_studies(assembled.studies, runner)
    hold_to_ranges(runner, assembled.blocks)
    return runner, bounding, propagate(assembled.sampler, runner.results)


def _trace(case: Case, runner: Runner, assembled: _Assembled) -> tuple[Mentions, Traces]:
    """Mentions come first, since one may ask for a result that nothing else needs."""
    findings = runner.program.findings
    mentions = find_mentions(case, findings)
    for reference, _ in mentions.references:
        if reference.case in ("", case.id):
            check_reference(reference, case, runner, findings)
    related = {name: (other.case, other.runner) for name, other in assembled.related.items()}
    mentions = with_plain_texts(mentions, case, runner, related)
    return mentions, Traces(case, runner.results, bases_of(assembled.studies))


def _prove(
    case: Case, results: Results, bounding: Bounding
) -> tuple[Margins, AllowedSet, Mapping[str, RuleProof], WorstCase]:
    margins = Margins(results)
    allowed = allowed_by_rules(results, bounding.subjects, margins)
    bounding.check_floors(margins.signed)
    prover = Prover(allowed)
    judge = RuleJudge(case, results, prover, margins)
    judge.judge(bounding.subjects, bounding.rules_behind)
    return margins, allowed, judge.proofs, WorstCase(case, results, prover, bounding.rules_behind)


class _Offered(Mapping[str, Value | None]):
    """The values that a case offers to those that build on it; None for one that is broken."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner

    def __getitem__(self, name: str) -> Value | None:
        program = self.runner.program
        if not (program.find(name) or program.is_broken(name) or program.incomplete):
            raise KeyError(name)
        self.runner.require(name)
        return self.runner.results.get(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.runner.results.named)

    def __len__(self) -> int:
        return len(self.runner.results.named)
