"""Says at which allowed values a check fails, and which limit would do."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from safetycase.assurance.margins.margins import Margin, Margins
from safetycase.assurance.margins.ranges import Claim, End, range_of
from safetycase.assurance.proofs.allowed import AllowedSet, Limit, Varied
from safetycase.assurance.proofs.claims import Question
from safetycase.assurance.proofs.spans import UPPER
from safetycase.assurance.proofs.witnesses import Witness
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.ratios import jumping
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import figure
from safetycase.calc.solving.regions import Condition, TooHard
from safetycase.calc.syntax.plain import plain
from safetycase.findings import Finding
from safetycase.words import counted, first_few, listed, numeral, say

_MOST_NAMED = 6
_MOST_HINTS = 4


def named(claim: Claim) -> str:
    check, row = claim.verdict.check, claim.verdict.rows[claim.row].row
    where = listed(
        filter(None, [check.item, row and say("row '{row}'", row=row), check.place.brief])
    )
    relation = plain(check.relation, 80)
    if check.caution:
        return say("the method's condition {relation} ({where})", relation=relation, where=where)
    return say("the check {relation} ({where})", relation=relation, where=where)


def _failure(margin: Margin, end: End) -> str:
    check, limit = named(end.claim), margin.limit(end)
    if not end.included and limit.rounded is None:
        fails, breaks_down = (
            say("{check} fails at {limit}", check=check, limit=limit.typed),
            say("{check} has no value at {limit}", check=check, limit=limit.typed),
        )
    elif end.direction == UPPER:
        fails, breaks_down = (
            say("{check} fails above {limit}", check=check, limit=limit.typed),
            say("{check} has no value above {limit}", check=check, limit=limit.typed),
        )
    else:
        fails, breaks_down = (
            say("{check} fails below {limit}", check=check, limit=limit.typed),
            say("{check} has no value below {limit}", check=check, limit=limit.typed),
        )
    return breaks_down if end.breaks_down else fails


class WeakRules:
    def __init__(self, results: Results, margins: Margins, rules: list[str]) -> None:
        self._findings, self._margins, self._rules = results.program.findings, margins, rules
        self._reported: set[frozenset[tuple[str, int]]] = set()

    def report(self, claim: Claim, question: Question, witness: Witness) -> None:
        """Once for the same moves, however many checks they break."""
        moves = {v: reals.compare(value, v.quantity.value) for v, value in witness.moved.items()}
        if (key := frozenset((v.name, way) for v, way in moves.items())) in self._reported:
            return
        self._reported.add(key)
        limits = self._limits_on(moves or dict.fromkeys(witness.values, UPPER), question)
        rules = list(dict.fromkeys(limit.rule for limit in limits))
        in_order = [rule for rule in self._rules if rule in rules]
        alone = self._alone(question.allowed, witness, moves, rules[0]) if len(moves) == 1 else None
        message, hint = alone or self._together(claim, question, witness, in_order)
        place = next(limit.check.place for limit in limits if limit.check)
        if claim.verdict.check.caution:
            hint += " With these values the case gets a warning, which fails --strict."
        finding = Finding("error", "rule-too-weak", message, place, hint, witness=witness.settings)
        if not witness.is_ruled:
            finding = replace(finding, severity="warning", code="rule-one-sided", gap_in=rules[0])
        self._findings.add(finding)

    def _limits_on(self, moves: dict[Varied, int], question: Question) -> list[Limit]:
        """The conditions that concern what moved. One whose limit is reached comes first."""
        limits = [limit for limit in question.subset.limits if limit.check]
        varied = question.allowed.by_variable
        own = [each for each in limits if any(varied.get(v) in moves for v in each.variables)]

        def is_reached(limit: Limit) -> bool:
            variable, bound = limit.condition.left, limit.condition.right
            direction = moves.get(varied[variable]) if variable in varied else None
            return bool(direction and question.subset.box[variable].end(direction) == bound.value)

        return sorted(own, key=lambda limit: not is_reached(limit)) or limits

    def _alone(
        self, allowed: AllowedSet, witness: Witness, moves: dict[Varied, int], rule: str
    ) -> tuple[str, str] | None:
        ((varied, direction),) = moves.items()
        margin = self._margins.of_quantity(varied.name, varied.quantity)
        needed = margin and margin.range.end(direction)
        if not (margin and needed) or (witness.values[varied] - needed.value) * direction < 0:
            return None
        if jumping(needed.claim.condition.order, varied.quantity.term):
            return None  # its margin is only a bound, so the check need not fail just beyond
        name, limit, failure = varied.name, margin.limit(needed).typed, _failure(margin, needed)
        if not witness.is_ruled:
            hint = f"Add '{name} {needed.sign} {limit}', or something stricter."
            if direction == UPPER:
                return say(
                    "no rule sets the upper limit of {name}, and {failure}",
                    name=name,
                    failure=failure,
                ), hint
            return say(
                "no rule sets the lower limit of {name}, and {failure}", name=name, failure=failure
            ), hint
        variable = allowed.expressions.variables[varied.quantity.term]
        is_alone = all(len(each.variables) == 1 for each in allowed.around([variable]).limits)
        furthest = allowed.box[variable].end(direction) if is_alone else witness.values[varied]
        shown = figure(furthest, varied.quantity.unit, thresholds=[needed.value]).typed
        hint = f"'{name} {needed.sign} {limit}' would do."
        reach = "up to" if direction == UPPER else "down to"
        return f"{rule} allows {name} {reach} {shown}, but {failure}", hint

    def _together(
        self, claim: Claim, question: Question, witness: Witness, rules: list[str]
    ) -> tuple[str, str]:
        at = first_few(
            [numeral(f"{name} = {value}") for name, value in witness.settings], _MOST_NAMED
        )
        message = counted(
            "{rules} allows {values}, and there {check} fails",
            "{rules} allow {values}, and there {check} fails",
            len(rules),
            rules=first_few(rules, _MOST_NAMED),
            values=at,
            check=named(claim),
        )
        ways = [
            f"'{varied.name} {end.sign} {margin.limit(end).typed}'"
            for varied in list(witness.moved)[:_MOST_HINTS]
            for margin, end in self._room(claim, question, witness, varied)
        ]
        hint = f"With the others as they are there, {' or '.join(ways)} would do."
        return message, hint if ways else "Tighten the limits, or add one."

    def _room(
        self, claim: Claim, question: Question, witness: Witness, varied: Varied
    ) -> list[tuple[Margin, End]]:
        term, (left, right) = varied.quantity.term, question.written
        restated = replace(claim, condition=Condition(left, claim.condition.sign, right))
        others = {each.quantity.term: value for each, value in witness.values.items()}
        with suppress(TooHard):
            is_used = term in restated.condition.order
            room = is_used and range_of(restated, term, others, term in self._margins.signed)
            if room and (end := room.end(reals.compare(others[term], term.value))):
                return [(Margin(varied.name, varied.quantity, room), end)]
        return []
