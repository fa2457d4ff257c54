"""One relation against an allowed set, for callers that need a single answer."""

from __future__ import annotations

from typing import NamedTuple

from safetycase.assurance.proofs.claims import Prover, Question
from safetycase.assurance.proofs.witnesses import Hunt, Witness, typed
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import TooHard
from safetycase.words import first_few, numeral, say

_MOST_NAMED = 6


class Holding(NamedTuple):
    """With neither a doubt nor a witness, it is proved."""

    doubt: str = ""
    witness: Witness | None = None

    @property
    def is_proved(self) -> bool:
        return not (self.doubt or self.witness)


def holding(prover: Prover, left: Term, sign: str, right: Term) -> Holding:
    try:
        for each in prover.variants(terms.in_order([left, right])):
            if not (found := _within(each, Question(each.allowed, left, sign, right))).is_proved:
                return found
    except Undefined as problem:
        return Holding(problem.message)
    except TooHard:
        return Holding(say("it takes too many steps"))
    return Holding()


def _within(prover: Prover, question: Question) -> Holding:
    allowed = prover.allowed
    if not question.subset.is_met:
        return Holding(say("the case's own values break a rule"))
    if question.fails_at({}):
        own = [each for v in question.subset.box if (each := allowed.by_variable.get(v))]
        return Holding(witness=Witness({each: each.quantity.value for each in own}, True))
    if not (doubt := prover.doubt_of(question, thorough=False)):
        return Holding()
    if allowed.by_variable.keys().isdisjoint(question.subset.box):
        return Holding(doubt.reason)
    hunt = Hunt(allowed, question)
    if not (witnesses := hunt.witnesses(doubt)):
        if not (doubt := prover.doubt_of(question, thorough=True)):
            return Holding()
        witnesses = hunt.at(doubt.suspects)
    best = max(witnesses, key=lambda witness: witness.is_ruled, default=None)
    return Holding(witness=best) if best else Holding(doubt.reason)


def values_of(witness: Witness) -> str:
    shown = [
        numeral(f"{v.name} = {typed(value, v.quantity.unit)}")
        for v, value in witness.values.items()
    ]
    return first_few(shown, _MOST_NAMED)
