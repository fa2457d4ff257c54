"""A rule that is carried forward is no laxer than its original."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs.allowed import AllowedSet, Varied
from safetycase.assurance.proofs.expressions import goals_of
from safetycase.assurance.proofs.narrowing import span_of
from safetycase.assurance.proofs.spans import LOWER, UPPER, Span
from safetycase.calc.numbers.reals import ZERO
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check
from safetycase.findings import Findings
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.words import say


def carried_by(case: Case, rule: str) -> list[tuple[str, str]]:
    """The related cases and their rules that this rule carries forward."""
    return [
        (relation.id, inherited)
        for relation in case.all(RelatedCase)
        for inherited, answer in relation.rules.items()
        if rule in answer.carried_forward
    ]


def check_carried_limits(evaluated: EvaluatedCase) -> None:
    for relation, other in evaluated.relations():
        _carried_limits(relation, evaluated.allowed, other.allowed, evaluated.findings)


def _carried_limits(
    relation: RelatedCase, ours: AllowedSet, theirs: AllowedSet, findings: Findings
) -> None:
    """Where both cases limit the same name, the rule handed on must not be the laxer."""
    for inherited, answer in relation.rules.items():
        carrying = list(_plain_limits(ours, answer.carried_forward))
        for check, varied, span in _plain_limits(theirs, [inherited]):
            unit = varied.quantity.unit
            same = [
                each
                for each in carrying
                if (each.varied.name, each.varied.quantity.unit.dimension)
                == (varied.name, unit.dimension)
            ]
            for side in (side for side in (LOWER, UPPER) if same and span.end(side) is not None):
                end = span.end(side) * unit.size / same[0].varied.quantity.unit.size
                if not any(each.span.stops_within(side, end, span.is_open(side)) for each in same):
                    message = say(
                        "{rule} carries {inherited} of '{case}' forward, but is laxer than its "
                        "{check}",
                        rule=same[0].check.item,
                        inherited=inherited,
                        case=relation.id,
                        check=plain(check.relation),
                    )
                    hint = "Make it at least as strict, since that case's result rests on it."
                    findings.warning("carried-rule-laxer", message, same[0].check.place, hint)


class _PlainLimit(NamedTuple):
    check: Check
    varied: Varied
    span: Span


def _plain_limits(allowed: AllowedSet, rules: Collection[str]) -> Iterator[_PlainLimit]:
    """The conditions of these rules that concern one name, each with the span that it leaves."""
    for limit in allowed.limits:
        variable, condition = next(iter(limit.variables), None), limit.condition
        if (
            limit.check
            and limit.rule in rules
            and len(limit.variables) == 1
            and variable in allowed.by_variable
        ):
            is_signed = allowed.box[variable].interval.low < 0
            span = Span() if is_signed else Span(ZERO, open_low=bool(variable.value > 0))
            for goal in goals_of(condition.left, condition.sign, condition.right):
                span = span_of(goal, variable, span)[0]
            floor = span.with_end(LOWER, None) if span.low == 0 and not is_signed else span
            yield _PlainLimit(limit.check, allowed.by_variable[variable], floor)
