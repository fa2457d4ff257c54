"""Draws each uncertain parameter once."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Value, in_row
from safetycase.calc.numbers.reals import Real
from safetycase.calc.syntax.statements import Definition
from safetycase.findings import Finding
from safetycase.methods.base.builder import Builder
from safetycase.methods.uncertainty.laws import FAMILIES, Law, read_law
from safetycase.model.inputs import Parameter
from safetycase.words import say

SAMPLES = 100_000
_FAR_FROM_ZERO = 4.5  # standard deviations, beyond which hardly one sample falls


class Sampler:
    def __init__(self, builder: Builder, fixed: Collection[str] = ()) -> None:
        """The parameters named in `fixed` are given one value for this run."""
        self.laws: dict[str, Law] = {}
        # The range within which chance may have put each percentile or mean.
        self.estimates: dict[Term, tuple[Real, Real]] = {}
        self._drawn: dict[Term, Any] = {}
        # By term: its name here, the words that seed it, and the size of its unit.
        self._origins: dict[Term, tuple[str, str, Real]] = {}
        program = builder.program
        for parameter in builder.case.all(Parameter):
            name, definition = str(parameter.id), program.definitions.get(parameter.id)
            if not (parameter.distribution and isinstance(definition, Definition)):
                continue
            if name in fixed:
                message = say(
                    "'{name}' is set to one value, so its distribution is not used", name=name
                )
                builder.findings.note("distribution-set-aside", message, parameter.id.place)
                continue
            with builder.findings.catching():
                self.laws[name] = read_law(parameter, parameter.distribution, builder)
                program.sampled.add(name)
                program.definitions[name] = replace(definition, accept=partial(self._draw, name))
                builder.findings.add(*_below_zero(parameter, self.laws[name]))
            if name not in self.laws:
                program.broken.add(name)

    def _draw(self, name: str, value: Value) -> None:
        """Seeded by the name, so that adding or moving a parameter changes no other's samples."""
        quantity = in_row(value, None)
        self._draw_for(quantity.term, name, name, quantity.unit.size)

    def _draw_for(self, term: Term, name: str, words: str, size: Real) -> None:
        np, law = terms.numpy(), self.laws[name]
        seed = np.frombuffer(hashlib.sha256(words.encode()).digest(), dtype="<u4")
        # Unlike Generator, RandomState keeps its stream from one numpy version to the next.
        drawn = FAMILIES[law.type].draw(np.random.RandomState(seed), SAMPLES, *law.numbers)
        self._drawn[term], self._origins[term] = drawn / float(size), (name, words, size)

    def adopt(self, theirs: Sampler, roots: Iterable[Term], prefix: str, case: str) -> None:
        """Takes on the distributions of a related case beneath these terms.

        They are seeded by that case's ID too, or they would move in step with our own of one name.
        """
        found = [
            term for term in terms.in_order(roots if theirs.laws else ()) if term in theirs._drawn
        ]
        for term in (term for term in found if term not in self._drawn):
            name, words, size = theirs._origins[term]
            self.laws[f"{prefix}:{name}"] = theirs.laws[name]
            self._draw_for(
                term, f"{prefix}:{name}", words if ":" in words else f"{case}:{words}", size
            )

    def adopt_estimates(self, theirs: Sampler, copies: Mapping[Term, Term]) -> None:
        self.estimates |= {copies.get(term, term): ends for term, ends in theirs.estimates.items()}

    def beneath(
        self, roots: Iterable[Term], given: Collection[Term] = ()
    ) -> tuple[dict[Term, Any], list[Term]]:
        """The samples that these terms rest on, and the terms that change with them.

        A name in `given` is set to one value, so nothing beneath it is sampled.
        """
        order = terms.in_order(roots)
        set_aside = set(terms.in_order(term for term in order if term in given))
        inputs = {t: self._drawn[t] for t in order if t in self._drawn and t not in set_aside}
        return inputs, terms.affected(order, inputs)


def _below_zero(parameter: Parameter, law: Law) -> list[Finding]:
    if law.type != "normal" or not 0 < law.numbers[0] < _FAR_FROM_ZERO * law.numbers[1]:
        return []
    message = say(
        "some samples of '{parameter}' are negative, and none is cut off", parameter=parameter.id
    )
    hint = "For what cannot be negative, take a lognormal, gamma or beta distribution."
    return [Finding("warning", "distribution-below-zero", message, parameter.id.place, hint)]
