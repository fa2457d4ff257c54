"""Each rule of a related case is fulfilled here, or carried forward."""

from __future__ import annotations

from safetycase.assurance.links import require_item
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
