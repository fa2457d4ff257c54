"""What a hazard's page opens with: the verdict, the room, the reasons and the conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from safetycase.assurance.acceptance import (
    Acceptance,
    Outcome,
    rate_against_thr,
    room_between,
    room_shown,
    worst_figures,
)
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Name, Number
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.columns import KEYWORDS, STATUS_IN_A_SENTENCE
from safetycase.model.items import Hazard
from safetycase.model.measure_status import says_implemented
from safetycase.render.html.context import Context
from safetycase.render.html.pages.in_words import InWords
from safetycase.render.html.parts.cells import item_cell
from safetycase.render.html.parts.elements import badge, bullets, link, warning
from safetycase.render.html.parts.prose import prose
from safetycase.words import counted, listed, say

_MOST_OBJECTIONS = 5
_MOST_LISTED = 10
_LOOKS = {
    Outcome.FAILS: "sc-gap sc-refuted",
    Outcome.OPEN: "sc-gap",
    Outcome.NOT_SHOWN: "sc-gap",
    Outcome.ASSERTED: "sc-standing",
    Outcome.SHOWN: "sc-standing sc-shown",
}


class Answers:
    def __init__(self, context: Context, words: InWords) -> None:
        self._context, self._words, self._evaluated = context, words, context.evaluated
        self._items, self._traces = context.evaluated.case.items, context.evaluated.traces
        self._acceptance = Acceptance(context.evaluated, context.suspect, context.is_doubted)
        self._condition, self._lead = cache(self._condition_of), cache(_lead)
        self._headline = cache(_headline)

    def html(self, hazard: Hazard) -> Html:
        outcome, objections = self._acceptance.of(hazard)
        stands = outcome in (Outcome.SHOWN, Outcome.ASSERTED)
        why = say("Why it is acceptable") if stands else say("What the authors rely on")
        if hazard.status in ("transferred", "cancelled"):
            why = say("The authors' reasons")
        reasons = list(self._reasons(hazard))
        justification = prose(hazard.justification, self._context)
        conditions = self._conditions(hazard)
        return tag(
            "div",
            self._headline(outcome, hazard.status),
            _against(objections),
            self._room(hazard),
            self._lead(why) if reasons or justification else None,
            bullets(reasons) if reasons else None,
            tag("div", justification, id="justification") if justification else None,
            self._lead(say("What must stay true")) + conditions if conditions else None,
            class_=f"sc-answer {_LOOKS[outcome]}",
            id="verdict",
        )

    def _room(self, hazard: Hazard) -> Html | None:
        if not (hazard.rate or hazard.thr):
            return None
        rate, thr = (item_cell(hazard, field, self._context).html for field in ("rate", "thr"))
        if (row := rate_against_thr(hazard.id, self._evaluated)) is None:
            if thr:
                return tag("p", say("No rate is held against the THR of {thr}.", thr=thr))
            return tag("p", say("The rate of {rate} is held against no THR.", rate=rate or "?"))
        said = [say("The rate is {rate}, against a THR of {thr}.", rate=rate, thr=thr)]
        room = room_between(row.left, row.right)
        if row.holds and room is not None:
            factor = tag("strong", room_shown(room))
            is_tie = reals.compare(room, ONE) == 0
            said.append(
                say("No room is left.")
                if is_tie
                else say("The room is a factor of {factor}.", factor=factor)
            )
        if row.holds and (worst := worst_figures(hazard.id, self._evaluated)):
            highest, lowest = worst
            least = room_between(highest, lowest) if highest and lowest else None
            if least is not None and reals.compare(least, ONE) > 0:
                text = say(
                    "At the worst that the rules allow, it is at least {factor}.",
                    factor=room_shown(least),
                )
                said.append(text)
            elif room is not None:
                said.append(say("At the worst that the rules allow, no room is shown."))
        return tag("p", joined(said, " "))

    def _reasons(self, hazard: Hazard) -> Iterator[Html]:
        if computed := list(self._computed(hazard)):
            yield fragment(tag("em", say("Computed:")), " ", joined(computed, " "))
        if asserted := list(self._asserted(hazard)):
            yield fragment(tag("em", say("Asserted by the authors:")), " ", joined(asserted, " "))

    def _computed(self, hazard: Hazard) -> Iterator[str]:
        evaluated, key = self._evaluated, hazard.id
        if (row := rate_against_thr(key, evaluated)) and row.holds:
            yield say("The rate does not exceed the THR.")
        rules = self._traces.linked(key, "rules")
        if proved := [each for each in rules if evaluated.proofs[each].protection == "proved"]:
            yield say("All checks hold up to the limits of {rules}.", rules=self._some(proved))
        if requirements := evaluated.verification.of(key):
            yield counted(
                "{verified} of {count} requirement verified.",
                "{verified} of {count} requirements verified.",
                len(requirements),
                verified=sum(evaluated.verification.state(r) == "verified" for r in requirements),
            )

    def _asserted(self, hazard: Hazard) -> Iterator[str]:
        key, traces = hazard.id, self._traces
        if hazard.principle:
            named = filter(None, (KEYWORDS[hazard.principle], hazard.reference))
            yield say("Principle: {principle}.", principle=listed(named, "; "))
        elif hazard.reference:
            yield say("Reference: {reference}.", reference=hazard.reference)
        if hazard.accepted_by:
            yield say("Accepted by: {party}.", party=hazard.accepted_by)
        if hazard.rate and self._is_typed(f"{key}.rate"):
            yield say("The rate is a given figure, which this case does not calculate.")
        if hazard.thr and self._is_typed(f"{key}.thr"):
            yield say("The THR is a given figure.")
        for study in self._evaluated.studies.values():
            if key in study.estimated and (grade := study.grades.get(key)):
                yield say(
                    "{matrix} rates the remaining risk as {risk}.",
                    matrix=self._context.study(study),
                    risk=grade.word,
                )
        measures = traces.linked(key, "measures")
        if done := [m for m in measures if says_implemented(self._items[m].written("status"))]:
            yield say("In place: {measures}.", measures=self._some(done, self._words.titled, "; "))
        if evidence := [each for each in hazard.evidence if each in self._items]:
            shown = self._some(evidence, self._words.titled, "; ")
            yield say("Evidence: {evidence}.", evidence=shown)
        if unrated := [each for each in traces.descendants(key) if self._is_unrated(each)]:
            yield say("Beneath it, without a rate: {hazards}.", hazards=self._some(unrated))

    def _is_unrated(self, hazard: str) -> bool:
        item = self._items[hazard]
        return not item.written("rate") and item.written("status") != "cancelled"

    def _is_typed(self, name: str) -> bool:
        """Whether it is a number, or only another name for one."""
        while result := self._context.results.named.get(name):
            definition = result.definition
            written = definition.expression if isinstance(definition, Definition) else None
            if not isinstance(written, Name):
                return isinstance(written, Number) or not result.uses
            name = written.name
        return False

    def _some(
        self, keys: Sequence[str], shown: Callable[[str], Html] | None = None, between: str = ", "
    ) -> str:
        first = joined(map(shown or self._context.item, keys[:_MOST_LISTED]), between)
        if (more := len(keys) - _MOST_LISTED) > 0:
            return counted(
                "{names} and {count} more", "{names} and {count} more", more, names=first
            )
        return first

    def _conditions(self, hazard: Hazard) -> Html | None:
        """The rules, and the assumptions that no rule keeps true, also of hazards beneath it."""
        if hazard.status == "cancelled":
            return None
        traces = self._traces
        below = traces.descendants(hazard.id)
        family = [hazard.id, *(h for h in below if self._items[h].written("status") != "cancelled")]
        rules, assumptions = (
            traces.in_order({key for each in family for key in traces.linked(each, section)})
            for section in ("rules", "assumptions")
        )
        keys = [*rules, *(each for each in assumptions if not traces.linked(each, "rules"))]
        keys.sort(key=self._words.is_troubled, reverse=True)
        lines: list[str] = [self._condition(key) for key in keys[:_MOST_LISTED]]
        if (more := len(keys) - _MOST_LISTED) > 0:
            text = counted(
                "{count} more in the traceability matrix",
                "{count} more in the traceability matrix",
                more,
            )
            lines.append(link(self._context.addresses.page("registers/matrix"), text))
        return bullets(lines) if lines else None

    def _condition_of(self, key: str) -> Html:
        is_rule = key in self._evaluated.proofs
        terms = self._words.terms(key) if is_rule else [say("Assumed; no rule keeps it true")]
        return joined([self._words.titled(key), *terms], " · ")


def _lead(text: str) -> Html:
    return tag("p", tag("strong", text))


def _headline(outcome: Outcome, status: str) -> Html:
    word = STATUS_IN_A_SENTENCE[status]
    match outcome:
        case Outcome.SHOWN:
            shown = badge(True, say("The hazard is {status}, and within its THR.", status=word))
        case Outcome.FAILS:
            shown = badge(False, say("The case fails for this hazard."))
        case Outcome.OPEN:
            shown = warning(say("The hazard is open."))
        case Outcome.NOT_SHOWN:
            shown = warning(
                say("The authors call it {status}, but the case does not show that.", status=word)
            )
        case Outcome.ASSERTED:
            text = say(
                "The hazard is {status} by the authors' judgement, not by calculation.", status=word
            )
            shown = tag("strong", text)
    return tag("p", shown, class_="sc-headline")


def _against(objections: Sequence[str]) -> Html | None:
    if not objections:
        return None
    more = len(objections) - _MOST_OBJECTIONS
    rest = [counted("and {count} more", "and {count} more", more)] if more > 0 else []
    reasons = listed([*objections[:_MOST_OBJECTIONS], *rest], "; ")
    return tag("p", say("Against it: {reasons}.", reasons=reasons))
