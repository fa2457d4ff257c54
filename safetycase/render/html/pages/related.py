"""The related cases, and what becomes of each of their rules."""

from __future__ import annotations

from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.header import RelatedCase, RuleAnswer
from safetycase.model.items import Rule
from safetycase.render.html.context import Context
from safetycase.render.html.parts.cells import BREAK, condition_shown
from safetycase.render.html.parts.elements import grid, link, remark, row, scrolling
from safetycase.render.html.parts.prose import prose
from safetycase.words import say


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
            _justification(answer, context),
        )
        for rule in theirs.all(Rule)
    ]
    head = say("Its rule"), say("Title"), say("Requires"), say("Here it is"), say("Justification")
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
    return joined(sentences, " ")


def _justification(answer: RuleAnswer, context: Context) -> Html:
    texts = filter(None, (answer.not_applicable, answer.justification))
    return joined((prose(text, context, inline=True) for text in texts), BREAK)
