"""Each rule of a related case is fulfilled here, or carried forward."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from safetycase.assurance.links import require_item
from safetycase.assurance.ranges import End
from safetycase.assurance.rule_limits import Limit
from safetycase.assurance.rules import RuleProof
from safetycase.calc.plain import plain
from safetycase.findings import Findings, did_you_mean
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.model.items import Rule

_FULFILLING = ("measures", "evidence", "functions")


def check_answers(case: Case, relation: RelatedCase, other: Case, findings: Findings) -> None:
    rules = other.sections["rules"]
    for rule, answer in relation.rules.items():
        if rule not in rules and rule not in other.broken and not other.incomplete:
            hint = did_you_mean(rule, rules, "Remove this answer.")
            findings.error("dead-link", f"'{other.id}' has no rule '{rule}'", rule.place, hint)
        for target in answer.fulfilled:
            require_item(case, target, _FULFILLING, findings)
        for target in answer.carried_forward:
            require_item(case, target, ["rules"], findings)
    for inherited in other.all(Rule):
        given = relation.rules.get(inherited.id)
        if not (given and (given.fulfilled or given.carried_forward)):
            message = f"{inherited.id} of '{other.id}' is neither fulfilled nor carried forward"
            hint = (
                f"Under its 'rules', write '{inherited.id}: {{fulfilled: M-1}}' with a measure or "
                f"evidence, or '{inherited.id}: {{carried_forward: SAR-1}}' with a rule."
            )
            findings.error("related-rule-open", message, relation.id.place, hint)


def carried_by(case: Case, rule: str) -> list[tuple[str, str]]:
    """The related cases and their rules that this rule carries forward."""
    return [
        (relation.id, inherited)
        for relation in case.all(RelatedCase)
        for inherited, answer in relation.rules.items()
        if rule in answer.carried_forward
    ]


def check_carried_limits(
    relation: RelatedCase,
    ours: Mapping[str, RuleProof],
    theirs: Mapping[str, RuleProof],
    findings: Findings,
) -> None:
    """Where both cases limit the same name, the rule handed on must not be the laxer."""
    for inherited, answer in relation.rules.items():
        carrying = [each for r in answer.carried_forward if r in ours for each in ours[r].written]
        for original in theirs[inherited].written if inherited in theirs else ():
            same = [each for each in carrying if _same_quantity(each, original)]
            for end in original.allowed.ends if same else ():
                if not any(_is_as_strict(each, original, end) for each in same):
                    condition = plain(original.claim.verdict.check.relation)
                    message = (
                        f"{same[0].rule} carries {inherited} of '{relation.id}' forward, "
                        f"but is laxer than its {condition}"
                    )
                    hint = "Make it at least as strict, since that case's result rests on it."
                    findings.warning("carried-rule-laxer", message, same[0].place, hint)


def _same_quantity(ours: Limit, theirs: Limit) -> bool:
    same_dimension = ours.quantity.unit.dimension == theirs.quantity.unit.dimension
    return ours.name == theirs.name and same_dimension and not (ours.coupled or theirs.coupled)


def _is_as_strict(ours: Limit, theirs: Limit, end: End) -> bool:
    converted = replace(end, value=end.value * theirs.quantity.unit.size / ours.quantity.unit.size)
    own = ours.allowed.end(end.direction)
    return own is not None and own.is_within(converted)
