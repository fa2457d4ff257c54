"""The related cases, and what becomes of each of their rules."""

from __future__ import annotations

from safetycase.assurance.rerun_outcomes import Outcome
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.header import RelatedCase, RuleAnswer
from safetycase.model.items import Rule
from safetycase.render.html.context import Context, condition_text
from safetycase.render.html.parts.cells import BREAK, condition_shown
from safetycase.render.html.parts.elements import badge, grid, link, remark, row, scrolling, warning
from safetycase.render.html.parts.prose import prose
from safetycase.words import first_few, listed, numeral, say

_MOST_NAMED = 6
_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}


def related_cases(context: Context) -> Html:
    shown = [
        _document(each, each.document, context) if each.document else _case(each, context)
        for each in context.evaluated.case.all(RelatedCase)
    ]
    return fragment(shown or tag("p", say("This case builds on no other.")))


def _document(relation: RelatedCase, document: str, context: Context) -> Html:
    about = say(
        "{case}, version {version}, exists only as the document {evidence}.",
        case=tag("strong", relation.id),
        version=relation.version,
        evidence=context.item(document),
    )
    rows = [
        row(rule, answer.title, _answer(answer, context), _justification(answer, context))
        for rule, answer in relation.rules.items()
    ]
    head = say("Its rule"), say("Title"), say("Here it is"), say("Justification")
    limits = say(
        "Its rules are as the authors took them from it, and each answer is only asserted. "
        "What is open in it is not known here."
    )
    listing = scrolling(grid(head, rows)) if rows else tag("p", say("No rule of it is listed."))
    return fragment(tag("p", about), listing, remark(limits))


def _case(relation: RelatedCase, context: Context) -> Html:
    other = context.reach(relation.id)
    theirs = other.evaluated.case
    title = tag("strong", link(other.addresses.page("index"), theirs.header.title))
    rows = [
        row(
            other.item(rule.id),
            rule.title,
            _conditions(rule.id, other),
            _answer(answer := relation.rules.get(rule.id, RuleAnswer()), context),
            _basis(rule, relation, context),
            _justification(answer, context),
        )
        for rule in theirs.all(Rule)
    ]
    head = (
        say("Its rule"),
        say("Title"),
        say("Requires"),
        say("Here it is"),
        say("Basis"),
        say("Justification"),
    )
    return fragment(
        tag("p", say("{case}, version {version}", case=title, version=theirs.version)),
        scrolling(grid(head, rows)) if rows else tag("p", say("It has no application rules.")),
    )


def _conditions(rule: str, other: Context) -> Html:
    verdicts = other.evaluated.traces.checks_of.get(rule, ())
    return joined((condition_shown(verdict, other) for verdict in verdicts), BREAK)


def _answer(answer: RuleAnswer, context: Context) -> Html:
    sentences = []
    if answer.fulfilled:
        sentences.append(say("Fulfilled by {items}.", items=context.items(answer.fulfilled)))
    if carrying := answer.carried_forward:
        sentences.append(say("Carried forward as {rules}.", rules=context.items(carrying)))
    if answer.not_applicable:
        sentences.append(say("Not applicable."))
    return joined(sentences or [say("Judged on this case's values.")], " ")


def _basis(rule: Rule, relation: RelatedCase, context: Context) -> Html:
    """Whether the answer was computed, or is only the authors' word."""
    evaluated, answer = context.evaluated, relation.rules.get(rule.id, RuleAnswer())
    rerun, answered = evaluated.reruns.get(relation.id), evaluated.answered
    # A run may have evaluated that case anew, so its checks are told by their place.
    outcomes = {each.check.place: each for each in rerun.of_rule(rule.id)} if rerun else {}
    implied = answered.implied.get((relation.id, rule.id))
    lines: list[object] = []
    if implied and answer.fulfilled:
        lines.append(say("Proved in part: as far as the carrying rules limit it."))
    elif implied is not None:
        proved, unproved = say("Proved to imply it."), say("Not shown to imply it.")
        lines.append(badge(True, proved) if implied else warning(unproved))
    verdicts = evaluated.related[relation.id].traces.checks_of.get(rule.id, ())
    for check in (verdict.check for verdict in verdicts):
        found: object = None
        if names := answered.failing_unset.get(check):
            found = warning(say("Not kept with this case's {names}.", names=listed(names)))
        elif outcome := outcomes.get(check.place):
            found = _computed(outcome, context)
        elif implied is None or answer.fulfilled:
            found = say("Only asserted.")
        if found:
            lines.append([condition_text(check), ": ", found] if verdicts[1:] else found)
    return joined(lines or [say("Only asserted.")], BREAK)


def _computed(outcome: Outcome, context: Context) -> Html:
    rows, sign = outcome.rows, outcome.check.relation.sign
    if not rows:
        return warning(say("It has no value here."))
    if failing := [each.row for each in rows if not each.holds and each.row]:
        return badge(False, say("Computed: fails in {rows}.", rows=first_few(failing, _MOST_NAMED)))
    left, right = context.evaluated.display.compared(rows[0])
    figures = numeral(f"{left} {_SIGNS.get(sign, sign)} {right}")
    if not outcome.holds:
        return badge(False, say("Computed: {figures} is false.", figures=figures))
    if rows[1:]:
        figures = say("it holds in all {count} rows", count=len(rows))
    if outcome.is_all_set:
        return badge(True, say("Computed: {figures}.", figures=figures))
    return fragment(
        say("Computed in part: {figures}. What is not set is only asserted.", figures=figures)
    )


def _justification(answer: RuleAnswer, context: Context) -> Html:
    texts = filter(None, (answer.not_applicable, answer.justification))
    return joined((prose(text, context, inline=True) for text in texts), BREAK)
