"""Runs the related case on each set of values.

A basis is that case as `check --set` evaluates it. A run puts our terms into the graph of a basis.
Runs share a basis where that can make no difference, so that many sites cost little.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.reach import Reach
from safetycase.assurance.rerunning.settings import Setting
from safetycase.calc.graph import terms
from safetycase.calc.graph.carrying import Carrier, moving_with
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import TooHard
from safetycase.calc.syntax.statements import Definition
from safetycase.findings import Refusal
from safetycase.model.text import Text

# Evaluates the related case with these values set, and these names counted as used.
Evaluate: TypeAlias = Callable[
    [EvaluatedCase, Mapping[Text, Quantity], Collection[str]], EvaluatedCase
]


class Basis:
    def __init__(self, evaluated: EvaluatedCase, settings: Sequence[Setting]) -> None:
        self.evaluated, self.results = evaluated, evaluated.results
        self.inputs = [each.within(self.results) for each in settings]
        verdicts, named = self.results.verdicts, self.results.named
        known = {name: each for name, each in named.items() if is_known(each.value)}
        sides = [(c, r.left.term, r.right.term) for c, v in verdicts.items() for r in v.rows]
        self.roots = [row.term for each in known.values() for row in rows_of(each.value)]
        self.roots += [term for _, left, right in sides for term in (left, right)]
        self.order = moving_with({each.term for each in self.inputs}, self.roots)
        self.moving = {*self.order, *(each.term for each in self.inputs)}
        self.holds = all(verdict.holds for verdict in verdicts.values())
        self._sides = [each for each in sides if not self.moving.isdisjoint(each[1:])]
        self._steps = [term for term in self.order if term.operation and term.operation.edges]
        self._accepting = [
            (definition.accept, value)
            for name, each in known.items()
            if isinstance(definition := each.definition, Definition)
            and definition.accept
            and isinstance(value := each.value, Quantity)
            and value.term in self.moving
            and name not in self.results.program.sampled
        ]
        self._signs = [(term, reals.sign(term.value)) for term in self.moving]

    def carried(self, values: Sequence[Quantity]) -> Carrier:
        """Raises `Undefined` and `TooHard`."""
        pairs = zip(self.inputs, values, strict=True)
        carrier = Carrier({own.term: _in_place_of(own, value) for own, value in pairs})
        carrier.carry(self.order)
        return carrier

    def stands_for(self, done: Mapping[Term, Term]) -> bool:
        """Whether it shows all that evaluating the case would. Raises `Refusal`."""
        for accept, value in self._accepting:
            accept(replace(value, term=done[value.term]))
        if any(reals.sign(done[term].value) != sign for term, sign in self._signs):
            return False
        if any(done[term].value != term.value for term in self._steps):
            return False
        # Where a check fails, later checks and the proofs are left out.
        return self.holds or not all(
            terms.holds(reals.compare(*(done.get(t, t).value for t in sides)), check.relation.sign)
            for check, *sides in self._sides
        )


def _in_place_of(own: Quantity, value: Quantity) -> Term:
    """With the range that their name must keep. Raises `Undefined`."""
    carrier = Carrier({own.term.operands[0]: value.to(own.unit).term})
    return carrier.of(own.term)


@dataclass(frozen=True, eq=False)
class Run:
    label: str
    evaluated: EvaluatedCase  # its basis; or, where no value could be found, the attempt
    basis: Basis | None = None
    carrier: Carrier | None = None

    def of(self, theirs: Quantity) -> Quantity:
        """Raises `Undefined`."""
        return replace(theirs, term=self.carrier.of(theirs.term)) if self.carrier else theirs


class Runs:
    def __init__(
        self,
        other: EvaluatedCase,
        settings: Sequence[Setting],
        reach: Reach,
        evaluate: Evaluate,
        used: Collection[str],
    ) -> None:
        self._other, self._settings, self._evaluate = other, settings, evaluate
        self._used = used
        self._decisive = [i for i, each in enumerate(settings) if each.name in reach.decisive]
        self._bases: dict[Hashable, list[Basis]] = defaultdict(list)
        # A name that is set loses its distribution, and a rate that is used gains conditions.
        if not used and other.results.program.sampled.isdisjoint(each.holder for each in settings):
            original = Basis(other, settings)
            self._bases[self._key(original.inputs)].append(original)

    def _key(self, values: Sequence[Quantity]) -> Hashable:
        return tuple(values[i].value * values[i].unit.size for i in self._decisive)

    def run(self, label: str, values: Sequence[Quantity]) -> Run:
        """`values` has one for each setting."""
        alike = self._bases[self._key(values)]
        for run in self._on(alike, label, values):
            if run.basis and run.carrier:
                return run
        fixed = {
            each.name: Quantity(Term(value.value), value.unit).to(own.unit)
            for each, value in zip(self._settings, values, strict=True)
            for own in [each.within(self._other.results)]
        }
        evaluated = self._evaluate(self._other, fixed, self._used)
        if not evaluated.results.is_whole:
            return Run(label, evaluated)
        alike.append(basis := Basis(evaluated, self._settings))
        return Run(label, evaluated, basis, basis.carried(values))

    @staticmethod
    def _on(bases: Sequence[Basis], label: str, values: Sequence[Quantity]) -> Iterator[Run]:
        for basis in bases:
            try:
                if basis.stands_for((carrier := basis.carried(values)).done):
                    yield Run(label, basis.evaluated, basis, carrier)
            except (Undefined, TooHard, Refusal):
                return  # evaluating the case gives the reason
