"""What a rule's condition allows for each name in it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from safetycase.assurance.margins import Margins
from safetycase.assurance.ranges import Claim, Range, claims_of, extent_of
from safetycase.assurance.traces import Traces
from safetycase.calc import terms
from safetycase.calc.results import Results, Verdict
from safetycase.calc.terms import Term
from safetycase.calc.values import Quantity, rows_of
from safetycase.findings import Place


@dataclass(frozen=True, eq=False)
class Limit:
    claim: Claim
    name: str
    quantity: Quantity
    allowed: Range
    coupled: bool  # the condition ties several such names together

    @property
    def rule(self) -> str:
        return self.claim.verdict.check.item

    @property
    def term(self) -> Term:
        return self.quantity.term

    @property
    def place(self) -> Place:
        return self.claim.verdict.check.place


class LimitFinder:
    def __init__(
        self, conditions: Iterable[Verdict], results: Results, traces: Traces, margins: Margins
    ) -> None:
        self._results, self._traces, self._margins = results, traces, margins
        self._names = {verdict: self._names_in(verdict) for verdict in conditions}
        # A name that only ever stands for the limit, as in `D <= D_max`, is a constant.
        self._varying = set(margins.claims_on)
        for verdict, names in self._names.items():
            bare = {side.term for row in verdict.rows for side in (row.left, row.right)}
            checked = [term for term in names if term in margins.claims_on]
            limit = bare - set(checked) if checked else {row.right.term for row in verdict.rows}
            self._varying.update(names.keys() - limit if len(names) > 1 else names)

    def _names_in(self, verdict: Verdict) -> dict[Term, tuple[str, Quantity]]:
        results, found = self._results, {}
        for used in verdict.uses:
            whole = _stands_for_its_inputs(used, results, self._margins)
            for name in [used] if whole else _inputs(used, results, self._traces):
                value = results.get(name)
                for index, row in enumerate(rows_of(value) if value else ()):
                    if row.value is not None:
                        found[row.term] = name if row is value else f"{name}[{index + 1}]", row
        return found

    def limits_of(self, verdict: Verdict) -> list[Limit]:
        """Raises `TooHard`."""
        names, limits = self._names[verdict], []
        for claim in claims_of(verdict):
            within = [t for t in claim.condition.order if t in names and t in self._varying]
            for term in within:
                if allowed := extent_of(claim, term, term in self._margins.signed):
                    limits.append(Limit(claim, *names[term], allowed, coupled=len(within) > 1))
        return limits


def _stands_for_its_inputs(name: str, results: Results, margins: Margins) -> bool:
    """Whether checks reach what lies beneath this name only through it, as with a computed MTBF."""
    value = results.get(name)
    own = {row.term for row in rows_of(value)} if value else set()
    inner = set(terms.in_order(own))
    beneath = {term for term in inner if term.operation is terms.NAMED} - own
    claims = {claim for term in beneath for claim in margins.claims_on.get(term, ())}
    outer = (term for claim in claims for term in claim.condition.order if term not in inner)
    return all(beneath.isdisjoint(term.operands) for term in outer)


def _inputs(name: str, results: Results, traces: Traces) -> list[str]:
    named = results.named
    return [below for below in traces.below([name]) if below in named and not named[below].uses]
