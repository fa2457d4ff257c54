"""The figures of hazards and functions at the worst that the rules allow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

from safetycase.assurance.proofs.claims import Prover
from safetycase.assurance.proofs.extremes import Extreme, NoBound, extreme
from safetycase.assurance.proofs.spans import LOWER, UPPER
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import grounds_of
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import Side
from safetycase.model.case import Case
from safetycase.model.items import Function, Hazard, Item

WORSE = {"thr": LOWER, "tffr": LOWER, "pfd": LOWER, "rate": UPPER, "sil": UPPER}


class WorstCase(Mapping[str, Extreme | NoBound]):
    """By name, such as `H-1.thr`, for each figure that rules can move. Each is found when asked."""

    def __init__(
        self, case: Case, results: Results, prover: Prover, rules_behind: Mapping[Term, list[str]]
    ) -> None:
        """`rules_behind` has the rules that each `lowest` and `highest` rests on."""
        self._prover, self._rules_behind = prover, rules_behind
        self._found: dict[str, Extreme | NoBound] = {}
        bounds = (term for term, rules in rules_behind.items() if rules)
        varied = {*prover.allowed.expressions.variables, *bounds}
        items: list[Item] = [*case.all(Hazard), *case.all(Function)] if varied else []
        self._figures = {
            name: value
            for name in (f"{item.id}.{field}" for item in items for field in WORSE)
            if isinstance(value := results.get(name), Quantity)
            and value.value is not None
            and not varied.isdisjoint(grounds_of(terms.in_order([value.term])))
        }

    def __getitem__(self, name: str) -> Extreme | NoBound:
        if name not in self._found:
            term, direction = self._figures[name].term, WORSE[name.rpartition(".")[2]]
            found = extreme(self._prover, term, direction)
            behind = (self._rules_behind.get(each, ()) for each in terms.in_order([term]))
            self._found[name] = replace(
                found, rules=list(dict.fromkeys(chain(found.rules, *behind)))
            )
        return self._found[name]

    def __contains__(self, name: object) -> bool:
        return name in self._figures

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def quantity(self, name: str) -> Quantity | None:
        """Rounded to its worse side; None where there is no bound."""
        found = self.get(name)
        if not isinstance(found, Extreme):
            return None
        return Quantity(Term(found.value), self._figures[name].unit, Side(found.direction))

    def highest(self, term: Term) -> Extreme | NoBound:
        return extreme(self._prover, term, UPPER)
