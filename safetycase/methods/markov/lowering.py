"""A result as one term, so that margins, proofs and sampling can rerun it with other inputs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import ONE, Real, Undefined
from safetycase.calc.solving.regions import TooHard
from safetycase.findings import Refusal
from safetycase.methods.base.given import from_float
from safetycase.methods.markov.chain import Chain
from safetycase.methods.markov.elimination import Arithmetic, eliminated
from safetycase.model.text import Text
from safetycase.words import say

MOST_EXACT_STATES = 16
OVER_TIME = ("unreliability", "pfd")
# Work is counted, not timed, so that every machine gives the same findings. It is in cells of a
# matrix that are gone over, once for each sample.
_MOST_CELLS_AT_ONCE = 2_000_000_000
_PASSES_OVER_TIME = 50

_UNITY = Term(ONE)


class TooManyRuns(Refusal, TooHard):
    """Margins and proofs take it as their own work limit; elsewhere it is a finding."""


def is_exact(part: str, chain: Chain) -> bool:
    return part not in OVER_TIME and len(chain) <= MOST_EXACT_STATES


def can_be_rerun(part: str, chain: Chain, samples: int) -> bool:
    size = len(chain)
    passes = _PASSES_OVER_TIME * (1 + size // 32) if part in OVER_TIME else 4 + size // 8
    return samples * size**2 * passes <= _MOST_CELLS_AT_ONCE


def result_term(part: str, chain: Chain, operands: Sequence[Term], model: Text) -> Term:
    """Of the chain's rates per hour and then, for a result over time, that time in hours."""
    if is_exact(part, chain):
        found: Term = eliminated(part, chain, operands, _in_terms())
        return found
    runs, is_small = _Runs(part, chain, model), len(chain) <= MOST_EXACT_STATES
    operation = terms.Operation(
        "markov" if is_small else "large markov",
        runs.once,
        runs.sampled,
        never_negative=True,
        extreme=lru_cache(maxsize=64)(partial(_extreme, part, chain)) if is_small else None,
        cost=300 + 30 * len(chain) ** 2,
    )
    return terms.apply(operation, *operands)


def _extreme(part: str, chain: Chain, ranges: tuple[tuple[float, float], ...], way: int) -> float:
    from safetycase.methods.markov.bounds import extreme

    return extreme(part, chain, ranges, way)


def _in_terms() -> Arithmetic:
    reciprocal = lru_cache(maxsize=1)(partial(terms.apply, terms.RECIPROCAL))

    def times(first: Term, second: Term) -> Term:
        if _UNITY in (first, second):
            return second if first is _UNITY else first
        return terms.apply(terms.MULTIPLY, first, second)

    return Arithmetic(
        _UNITY,
        lambda parts: terms.total(parts) if parts[1:] else parts[0],
        times,
        lambda above, below: _UNITY if above is below else times(above, reciprocal(below)),
    )


class _Runs:
    def __init__(self, part: str, chain: Chain, model: Text) -> None:
        self._part, self._chain, self._model = part, chain, model
        self._solved = lru_cache(maxsize=8)(self._solve)

    def _solve(self, operands: Sequence[Any]) -> Any:
        from safetycase.methods.markov.floats import solved

        return solved(self._part, self._chain, operands)

    def once(self, *operands: Real) -> Real:
        numbers = tuple(x.p / x.q if _is_short(x) else float(x) for x in operands)
        found = self._solved(numbers)
        if math.isnan(found):
            raise Undefined(
                "out-of-domain",
                say("the Markov model has no result within 1e-300 to 1e300 at these rates"),
                "Check the exponents of its rates.",
            )
        return from_float(found)

    def sampled(self, *operands: Any) -> Any:
        samples = max(int(terms.numpy().size(operand)) for operand in operands)
        if samples > 1 and not can_be_rerun(self._part, self._chain, samples):
            message = say(
                "Markov model '{study}' is too large to be solved {samples:,} more times",
                study=self._model,
                samples=samples,
            )
            hint = "Merge states that behave alike."
            raise TooManyRuns("markov-limit", message, self._model.place, hint)
        return self._solve(operands)


def _is_short(number: Real) -> bool:
    """Sympy's own conversion is slow, and Python's overflows."""
    return bool(number.is_Rational and number.p.bit_length() < 1_000)
