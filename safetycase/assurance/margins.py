"""How far each parameter may move, the others fixed, before a check gives way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from safetycase.assurance.ranges import UPPER, Claim, End, Range, claims_of, intersection, range_of
from safetycase.calc import reals, terms
from safetycase.calc.figures import Figure, Side, figure
from safetycase.calc.reals import ONE, Real
from safetycase.calc.regions import TooHard
from safetycase.calc.results import Results
from safetycase.calc.statements import Definition
from safetycase.calc.terms import Term
from safetycase.calc.values import Quantity


@dataclass(frozen=True)
class Margin:
    name: str
    quantity: Quantity
    range: Range

    @property
    def room(self) -> Real | None:
        """The smallest factor by which the value may grow or shrink; None where none applies."""
        value, factors = self.quantity.value, []
        for end in self.range.ends:
            if reals.sign(value) * reals.sign(end.value) > 0:
                factors.append(max(end.value / value, value / end.value))
            elif reals.compare(value, end.value) == 0:
                factors.append(ONE)
        return min(factors, default=None)

    def limit(self, end: End) -> Figure:
        """Rounded into the range, and never past the case's own value."""
        side = Side.DOWN if end.direction == UPPER else Side.UP
        return figure(end.value, self.quantity.unit, side, [self.quantity.value])

    @property
    def statement(self) -> str:
        """Such as "D ≤ 16.129 h"."""
        signs = {"<=": "≤", ">=": "≥"}
        parts = [
            f"{self.name} {signs.get(e.sign, e.sign)} {self.limit(e)}" for e in self.range.ends
        ]
        return " and ".join(parts) or "no limit"


class Margins:
    def __init__(self, results: Results) -> None:
        self._results = results
        self.claims_on: dict[Term, list[Claim]] = defaultdict(list)
        self._found: dict[Term, Margin | None] = {}
        self.signed: set[Term] = set()  # what is compared with a negative value can be negative
        distinct: set[tuple[Term, str, Term]] = set()
        for verdict in results.verdicts.values():
            for row in verdict.rows:
                if min(reals.sign(row.left.value), reals.sign(row.right.value)) < 0:
                    self.signed.update(terms.in_order([row.left.term, row.right.term]))
            for claim in claims_of(verdict) if verdict.check.counts_for_margins else ():
                condition = claim.condition
                if (key := (condition.left, condition.sign, condition.right)) not in distinct:
                    distinct.add(key)
                    for term in condition.order:
                        if term.operation is terms.NAMED:
                            self.claims_on[term].append(claim)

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
            ranges = [range_of(claim, term, None, signed) for claim in self.claims_on.get(term, ())]
        except TooHard:
            place = self._results.named[name.partition("[")[0]].definition.place
            message = f"the margin of '{name}' takes too many steps to find, and is left out"
            self._results.program.findings.note("margin-not-found", message, place)
            return None
        found = [one for one in ranges if one]
        if not found or len(found) < len(ranges) or (common := intersection(found)).is_empty:
            return None
        return Margin(name, quantity, common)
