"""How far each parameter may move, the others fixed, before a check gives way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from safetycase.assurance.margins.branches import Branches
from safetycase.assurance.margins.ranges import Claim, End, Range, claims_of, common_range
from safetycase.assurance.proofs.bound_terms import BoundNotFollowed
from safetycase.assurance.proofs.signs import compared_with_negative
from safetycase.assurance.proofs.spans import UPPER
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import Restater, grounds_of, substituted
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import DIGITS, Figure, Side, figure
from safetycase.calc.numbers.reals import ONE, Real, Undefined
from safetycase.calc.solving.regions import Condition, NotFollowed, TooHard
from safetycase.calc.syntax.statements import Definition
from safetycase.words import listed, say


@dataclass(frozen=True)
class Margin:
    name: str
    quantity: Quantity
    range: Range
    digits: int = DIGITS

    @cached_property
    def room(self) -> Real | None:
        """The smallest factor by which the value may grow or shrink; None where none applies."""
        value, factors = self.quantity.value, []
        for end in self.range.ends:
            if reals.sign(value) * reals.sign(end.value) > 0 and not self.quantity.unit.is_celsius:
                factors.append(max(end.value / value, value / end.value))
            elif reals.compare(value, end.value) == 0:
                factors.append(ONE)
        return min(factors, default=None)

    def limit(self, end: End) -> Figure:
        """Rounded into the range, and never past the case's own value."""
        side = Side.DOWN if end.direction == UPPER else Side.UP
        own = self.quantity
        return figure(end.value, own.unit, side, [own.value], self.digits, self.digits < DIGITS)

    @cached_property
    def statement(self) -> str:
        """Such as "D ≤ 16.129 h"."""
        signs = {"<=": "≤", ">=": "≥"}
        parts = [
            listed((self.name, signs.get(e.sign, e.sign), str(self.limit(e))), " ")
            for e in self.range.ends
        ]
        if parts[1:]:
            return say("{first} and {second}", first=parts[0], second=parts[1])
        return parts[0] if parts else say("no limit")


class Margins:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._found: dict[Term, Margin | None] = {}
        rows = (row for verdict in results.verdicts.values() for row in verdict.rows)
        # The terms that may be negative. The rules add those that they allow to be.
        self.signed = compared_with_negative((row.left.term, row.right.term) for row in rows)
        counted = (v for v in results.verdicts.values() if v.check.counts_for_margins)
        distinct: dict[tuple[Term, str, Term], Claim] = {}
        for claim in (claim for verdict in counted for claim in claims_of(verdict)):
            condition = claim.condition
            distinct.setdefault((condition.left, condition.sign, condition.right), claim)
        self.claims = list(distinct.values())

    @cached_property
    def _claims_on(self) -> Mapping[Term, list[Claim]]:
        found = defaultdict(list)
        for claim in self.claims:
            for term in grounds_of(claim.condition.order):
                if term.operation is terms.NAMED:
                    found[term].append(claim)
        return found

    @cached_property
    def _branches(self) -> Branches:
        return Branches(self._results)

    def _claims_as_set(self, term: Term) -> Iterator[Claim]:
        """As they are with this one name set. Raises `TooHard` and `Undefined`."""
        ways = self._branches.following(term)
        moving = [term, *(branch for way in ways for branch in way)]
        restater = Restater({term})
        for claim in dict.fromkeys(c for each in moving for c in self._claims_on.get(each, ())):
            condition = claim.condition
            if ways == [{}] and not claim.has_recipe:
                yield claim
                continue
            for way in ways:
                left, right = substituted(map(restater.of, (condition.left, condition.right)), way)
                yield replace(claim, condition=Condition(left, condition.sign, right))

    def first_claim_on(self, term: Term) -> Claim | None:
        with suppress(TooHard, Undefined):
            return next((c for c in self._claims_as_set(term) if term in c.slices), None)
        return None

    def as_set(self, roots: Sequence[Term], term: Term) -> list[list[Term]]:
        """With this one name set, for each way to make up for it. Raises `TooHard`, `Undefined`."""
        restated = list(map(Restater({term}).of, roots))
        return [substituted(restated, way) for way in self._branches.following(term)]

    def of(self, name: str) -> Margin | None:
        """None where no check depends on the name, or no value of it would do."""
        value = self._results.get(name)
        if isinstance(value, Quantity) and value.value is not None:
            return self.of_quantity(name, value)
        return None

    def of_quantity(self, name: str, quantity: Quantity) -> Margin | None:
        if quantity.term not in self._found:
            self._found[quantity.term] = self._find(name, quantity)
        return self._found[quantity.term]

    def of_parameters(self) -> Iterator[Margin]:
        for name, result in list(self._results.named.items()):
            is_parameter = (
                isinstance(result.definition, Definition) and result.definition.kind == "parameter"
            )
            if is_parameter and (margin := self.of(name)):
                yield margin

    def _find(self, name: str, quantity: Quantity) -> Margin | None:
        term, signed = quantity.term, quantity.term in self.signed
        try:
            claims = [claim for claim in self._claims_as_set(term) if term in claim.slices]
            common = common_range(claims, term, signed)
        except (TooHard, Undefined) as problem:
            place = self._results.named[name.partition("[")[0]].definition.place
            message = say(
                "the margin of '{name}' takes too many steps to find, and is left out", name=name
            )
            if isinstance(problem, BoundNotFollowed | NotFollowed):
                message = say(
                    "the margin of '{name}' is left out, since {reason}",
                    name=name,
                    reason=problem.reason
                    if isinstance(problem, NotFollowed)
                    else problem.finding.message,
                )
            self._results.program.findings.note("margin-not-found", message, place)
            return None
        return Margin(name, quantity, common, self._results.program.digits) if common else None
