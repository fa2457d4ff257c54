"""The stages in which a case is evaluated: assemble, calculate, trace, prove, check."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from safetycase.assurance.arguments.states import judge_arguments
from safetycase.assurance.assembly.demands import hold_to_ranges
from safetycase.assurance.assembly.item_tables import give_way
from safetycase.assurance.assembly.item_values import define_item_values, derive_levels
from safetycase.assurance.assembly.program import Settings, add_blocks, override, start_program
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
from safetycase.assurance.rerun_outcomes import Rerun
from safetycase.assurance.rerunning.offering import Offered
from safetycase.assurance.rerunning.relation import Rerunning
from safetycase.assurance.rules.judging import RuleJudge, RuleProof, allowed_by_rules
from safetycase.assurance.rules.worst_case import WorstCase
from safetycase.assurance.traces.plain_texts import with_plain_texts
from safetycase.assurance.traces.references import Mentions, check_reference, find_mentions
from safetycase.assurance.traces.traces import Traces
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph.values import Quantity
from safetycase.calc.syntax.statements import Statement
from safetycase.calc.syntax.tree import Name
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
    rerunnings: list[Rerunning]


def evaluate_case(
    case: Case,
    findings: Findings,
    related: Mapping[str, EvaluatedCase],
    settings: Settings,
    used: Collection[str] = (),
) -> EvaluatedCase:
    """`related` holds those of the case's related cases that could be found.

    The names in `used` count as used by a formula, since a case that reruns this one does so.
    """
    assembled = _assemble(case, findings, related, settings)
    for name in used:
        place = case.header.id.place
        assembled.builder.derive(f"use of: {name}", "x", place, {"x": Name(name, place)})
    runner, bounding, reruns, uncertainty = _calculate(assembled)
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
        sampler=assembled.sampler,
        settings=settings,
        reruns=reruns,
    )
    for check in CHECKS:
        check(evaluated)
    judge_arguments(evaluated)
    return evaluated


def _evaluate_again(
    other: EvaluatedCase, values: Mapping[Text, Quantity], used: Collection[str]
) -> EvaluatedCase:
    return evaluate_case(other.case, Findings(), other.related, {**other.settings, **values}, used)


def _assemble(
    case: Case,
    findings: Findings,
    related: Mapping[str, EvaluatedCase],
    settings: Settings,
) -> _Assembled:
    """All that the case says, as the statements of one program."""
    builder = start_program(case, findings)
    program, reachable = builder.program, {}
    blocks = add_blocks(case, program)
    studies = define_studies(builder)
    give_way(builder)
    rerunnings = [
        Rerunning(builder, each, related[each.id], _evaluate_again)
        for each in case.built_on
        if each.set and each.id in related
    ]
    override(builder, settings)
    sampler = start_sampling(builder, settings)
    define_item_values(builder, budgets_of(studies))
    program.related.update(dict.fromkeys(case.broken))
    for relation in case.all(RelatedCase):
        other = related.get(relation.id)
        offered = Offered(relation, other, program, sampler) if other else None
        for name in filter(None, (relation.id, relation.alias)):
            program.related[name] = offered
            if relation.document is not None:
                program.related[name] = {}
            reachable.update({str(name): other} if other else {})
    return _Assembled(builder, blocks, studies, sampler, reachable, rerunnings)


def _calculate(assembled: _Assembled) -> tuple[Runner, Bounding, dict[str, Rerun], Uncertainty]:
    runner = Runner(assembled.builder.program)
    bounding = Bounding(runner.results)
    bounding.install()
    for each in assembled.rerunnings:
        each.install(runner, assembled.sampler)
    for each in assembled.rerunnings:
        each.start()
    bounding.read_again()
    runner.run()
    reruns = {str(each.relation.id): each.conclude() for each in assembled.rerunnings}
    derive_levels(assembled.builder, runner)
    conclude_studies(assembled.studies, runner)
    for each in assembled.rerunnings:
        each.warn_of_close_checks()
    hold_to_ranges(runner, assembled.blocks)
    return runner, bounding, reruns, propagate(assembled.sampler, runner.results)


def _trace(case: Case, runner: Runner, assembled: _Assembled) -> tuple[Mentions, Traces]:
    """Mentions come first, since one may ask for a result that nothing else needs."""
    findings = runner.program.findings
    mentions = find_mentions(case, findings)
    for reference, _ in mentions.references:
        if reference.case in ("", case.id):
            check_reference(reference, case, runner, findings)
    related = {name: (other.case, other.runner) for name, other in assembled.related.items()}
    mentions = with_plain_texts(mentions, case, runner, related)
    for reference, _ in mentions.references:
        if reference.case in runner.program.lenders:
            runner.require(f"{reference.case}:{reference.target}")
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
