"""What a rule's condition allows for each name that checks depend on."""

from __future__ import annotations

from dataclasses import dataclass

from safetycase.assurance.margins import Margins
from safetycase.assurance.ranges import Claim, Range, claims_of, range_of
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


def limits_of(verdict: Verdict, results: Results, traces: Traces, margins: Margins) -> list[Limit]:
    """Raises `TooHard`."""
    variables: dict[Term, tuple[str, Quantity]] = {}
    for used in verdict.uses:
        for name in (
            [used]
            if _stands_for_its_inputs(used, results, margins)
            else _inputs(used, results, traces)
        ):
            value = results.get(name)
            for index, row in enumerate(rows_of(value) if value else ()):
                if row.term in margins.claims_on:
                    variables[row.term] = name if row is value else f"{name}[{index + 1}]", row
    limits = []
    for claim in claims_of(verdict):
        within = [term for term in claim.condition.order if term in variables]
        for term in within:
            if allowed := range_of(claim, term):
                limits.append(Limit(claim, *variables[term], allowed, coupled=len(within) > 1))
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
