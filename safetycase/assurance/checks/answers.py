"""Each rule of a related case or a document has an answer that can be read."""

from __future__ import annotations

from safetycase.assurance.assembly.links import require_item
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerun_outcomes import Rerun
from safetycase.findings import Findings, did_you_mean
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase, RuleAnswer
from safetycase.model.items import Evidence, Rule
from safetycase.model.text import Text, is_said

_FULFILLING = ("measures", "evidence", "functions")
_NO_REASONS = ("true", "false", "yes", "y", "x", "not applicable")


def check_answers(evaluated: EvaluatedCase) -> None:
    case, findings = evaluated.case, evaluated.findings
    _check_aliases(case, findings)
    for relation in case.all(RelatedCase):
        for rule, answer in relation.rules.items():
            _check_answer(rule, answer, case, findings)
        if relation.document is not None:
            _check_document(relation, relation.document, case, findings)
    for relation, other in evaluated.relations():
        _check_rules(relation, other.case, evaluated)


def _check_aliases(case: Case, findings: Findings) -> None:
    taken = {str(relation.id): relation for relation in case.all(RelatedCase)}
    for relation in case.built_on:
        alias = relation.alias
        if alias and (first := taken.setdefault(alias, relation)) is not relation:
            message = f"'{alias}' already stands for the related case at {first.id.place.brief}"
            findings.error("duplicate-name", message, alias.place, "Choose another alias.")


def _check_answer(rule: Text, answer: RuleAnswer, case: Case, findings: Findings) -> None:
    for target in answer.fulfilled:
        require_item(case, target, _FULFILLING, findings)
    for target in answer.carried_forward:
        require_item(case, target, [Rule.section], findings)
    if (reason := answer.not_applicable) is None:
        return
    if answer.fulfilled or answer.carried_forward:
        message = f"{rule} is said not to apply, and is answered too"
        findings.error("bad-value", message, reason.place, "Keep only the answer that is meant.")
    elif not is_said(reason) or reason.strip(" .").casefold() in _NO_REASONS:
        hint = "Write the reason, as in 'not_applicable: There is no tunnel'."
        findings.error("bad-value", f"no reason says why {rule} does not apply", reason.place, hint)


def _check_document(relation: RelatedCase, document: Text, case: Case, findings: Findings) -> None:
    require_item(case, document, [Evidence.section], findings)
    for field, given in (("alias", relation.alias), ("set", next(iter(relation.set), None))):
        if given:
            message = f"'{relation.id}' is a document, which has no values for '{field}'"
            hint = "Type its figures as parameters, with the document as their source."
            findings.error("bad-value", message, given.place, hint)
    for rule, answer in relation.rules.items():
        if not is_said(answer.title):
            message = f"{rule} of the document '{relation.id}' has no title"
            findings.error("missing-field", message, rule.place, "Say in 'title' what it asks.")
        if not answer.is_given:
            _report_open(rule, relation, findings)


def _check_rules(relation: RelatedCase, other: Case, evaluated: EvaluatedCase) -> None:
    findings, rules = evaluated.findings, other.sections[Rule.section]
    unanswered = [str(rule) for rule in rules if rule not in relation.rules]
    strays = [rule for rule in relation.rules if rule not in rules and rule not in other.broken]
    for rule in strays if not other.incomplete else ():
        hint = did_you_mean(rule, unanswered)
        if not hint and unanswered:
            hint = f"Without an answer: {', '.join(unanswered[:12])}."
        message = f"'{other.id}' has no rule '{rule}'"
        findings.error("dead-link", message, rule.place, hint or "Remove this answer.")
    if titles := [answer.title for answer in relation.rules.values() if answer.title]:
        message = f"the rules of '{other.id}' have their titles in that case"
        hint = "Remove 'title', or name the 'document' if that is all there is of the case."
        findings.error("unknown-field", message, titles[0].place, hint)
    still_open = [
        rule
        for rule in other.all(Rule)
        if not ((answer := relation.rules.get(rule.id)) and answer.is_given)
        and not _is_left_to_the_run(rule, relation, evaluated)
    ]
    # A stray answer is most likely the missing one, under another ID.
    if other.incomplete or len(still_open) > len(strays):
        for each in still_open:
            _report_open(each.id, relation, findings)


def _is_left_to_the_run(rule: Rule, relation: RelatedCase, evaluated: EvaluatedCase) -> bool:
    """Where it fails there, or `set` is in error, that is the finding."""
    rerun = evaluated.reruns.get(relation.id)
    if not (relation.set and rule.requires):
        return False
    if not (rerun and rerun.given):
        return (
            evaluated.findings.error_count + evaluated.related[relation.id].findings.error_count > 0
        )
    return is_computed(rule, rerun)


def is_computed(rule: Rule, rerun: Rerun) -> bool:
    """Whether it has conditions, and each is judged on this case's values alone."""
    outcomes = rerun.of_rule(rule.id)
    return 0 < len(outcomes) == len(rule.requires) and all(each.is_all_set for each in outcomes)


def _report_open(rule: str, relation: RelatedCase, findings: Findings) -> None:
    message = f"{rule} of '{relation.id}' is neither fulfilled nor carried forward"
    hint = (
        f"Under its 'rules', write '{rule}: {{fulfilled: M-1}}' with a measure or evidence, "
        f"'{rule}: {{carried_forward: SAR-1}}' with a rule, or 'not_applicable' with a reason."
    )
    findings.error("related-rule-open", message, relation.id.place, hint)
