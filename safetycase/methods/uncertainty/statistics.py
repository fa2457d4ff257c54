"""`percentile` and `mean`: values of the language that follow the parameters beneath them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection
from functools import lru_cache, partial
from typing import Any

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import FRACTION, require_kinds
from safetycase.calc.graph import terms
from safetycase.calc.graph.sampling import Sampled, SpotCheck, stream
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, Value, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, Real, Undefined
from safetycase.calc.syntax.tree import Call, Name, walk
from safetycase.findings import Finding, Refusal
from safetycase.methods.uncertainty.sampler import SAMPLES, Sampler
from safetycase.words import say

STANDARD_ERRORS = 3
_FEWEST_BEYOND = 100
_SCAN_SAMPLES = 400  # a margin's scan only proposes; its limit is found with all samples

Measure = Callable[[Any], Any]  # over the last axis


class Statistic(Function):
    def __init__(self, sampler: Sampler, is_percentile: bool) -> None:
        self.sampler, self.is_percentile = sampler, is_percentile
        self.usage = "percentile(x, share)" if is_percentile else "mean(x)"
        self.arguments = (2, 2) if is_percentile else (1, 1)
        self.meaning = (
            say(
                "The value that this share of the samples stays below, estimated from {samples:,} "
                "samples",
                samples=SAMPLES,
            )
            if is_percentile
            else say("Mean, estimated from {samples:,} samples", samples=SAMPLES)
        )

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        share = self._share(call, evaluator) if self.is_percentile else None
        evaluator.details[call] = Sampled()

        def estimate(quantity: Quantity) -> Quantity:
            if quantity.value is None:
                message = f"{call.function}() of a value that rests on an unknown"
                raise Undefined("unknown-has-no-value", message, "Solve first, then take it.")
            term = self._estimate(quantity.term, share)
            if term is None:
                message = say(
                    "no distribution lies beneath this, so {function}() is its value",
                    function=call.function,
                )
                hint = "Give a parameter a 'distribution'."
                evaluator.notes.append(
                    Finding("warning", "nothing-uncertain", message, call.place, hint)
                )
            else:
                term.recipe = terms.Recipe(quantity.term, partial(self._with_set, share))
            return Quantity(term or quantity.term, quantity.unit, quantity.side)

        return evaluator.row_by_row(call, call.operands[:1], estimate)

    def _share(self, call: Call, evaluator: Evaluator) -> float:
        node = call.operands[1]
        require_kinds(
            self, {"share": FRACTION}, Call(call.function, (node,), call.place), evaluator
        )
        given, least = in_row(evaluator.evaluate(node), None), ONE * _FEWEST_BEYOND / SAMPLES
        is_written_out = not any(isinstance(part, Name) for part in walk(node))
        if not (is_written_out and least <= given.value * given.unit.size <= 1 - least):
            message = "the share must be a number from 0.1 % to 99.9 %, written out"
            hint = f"Further out, too few of the {SAMPLES:,} samples lie beyond it."
            raise Refusal("bad-argument", message, node.place, hint)
        return float(given.value * given.unit.size)

    def _with_set(self, share: float | None, whole: Term, given: Collection[Term]) -> Term:
        term = self._estimate(whole, share, given)
        if term is None:
            return whole
        ends = self.sampler.estimates.pop(term)
        if not reals.sign(term.value):
            raise Undefined("samples-imprecise", say("the error of sampling is not known"))
        error = terms.SamplingError(*sorted([ONE, *(end / term.value for end in ends)])[::2])
        return terms.apply(terms.MULTIPLY, term, error)

    def _estimate(
        self, whole: Term, share: float | None, given: Collection[Term] = ()
    ) -> Term | None:
        inputs, changing = self.sampler.beneath([whole], given)
        if not inputs:
            return None
        samples = _samples_of(whole, inputs, changing)
        if not terms.numpy().isfinite(samples).all():
            hint = "Narrow the distributions, so that every sample can be calculated."
            raise Undefined("samples-undefined", say("some samples have no value"), hint)
        if not SpotCheck(changing, inputs).confirms(whole, samples):
            hint = "Rearrange it so that nearly equal numbers are not subtracted."
            raise Undefined(
                "samples-imprecise", say("sampling loses the digits of this value"), hint
            )
        core, is_solution = whole, False
        while core not in inputs and core.operation in (terms.NAMED, terms.POSITIVE):
            core, is_solution = core.operands[0], is_solution or core.operation is terms.POSITIVE
        certain, uncertain = _factored(core, {*inputs, *changing})
        sampled = self.sampler.beneath([uncertain], given)
        ends = [
            terms.apply(terms.MULTIPLY, certain, _measured(uncertain, *sampled, measure))
            for measure in _measures(share)
        ]
        # A negative factor turns the order of the samples round.
        term = terms.apply(terms.MAX if (share or 0) > 0.5 else terms.MIN, *ends)
        term = terms.apply(terms.POSITIVE, term) if is_solution else term
        self.sampler.estimates[term] = _chance_range(samples, share)
        return term


def _measures(share: float | None) -> list[Measure]:
    np = terms.numpy()
    if share is None:
        return [partial(np.mean, axis=-1)]
    return [partial(np.quantile, q=each, axis=-1, method="nearest") for each in (share, 1 - share)]


def _chance_range(samples: Any, share: float | None) -> tuple[Real, Real]:
    if share is None:
        size = abs(samples).max() or 1  # squares of very large or small values leave the floats
        error = STANDARD_ERRORS * (samples / size).std() * size / math.sqrt(SAMPLES)
        low, high = samples.mean() - error, samples.mean() + error
    else:
        error = STANDARD_ERRORS * math.sqrt(share * (1 - share) / SAMPLES)
        low, high = terms.numpy().quantile(samples, [share - error, share + error])
    return reals.real(float(low)), reals.real(float(high))


def _samples_of(term: Term, inputs: dict[Term, Any], changing: list[Term]) -> Any:
    found = (samples for each, samples in stream(changing, inputs) if each is term)
    return inputs[term] if term in inputs else next(found)


def _factored(whole: Term, varying: set[Term]) -> tuple[Term, Term]:
    """The certain factors and the rest, so that margins can solve for the former exactly."""
    powers = Counter({whole: 1})
    for term in reversed(terms.in_order([whole])):
        passes_on = term.operation in (terms.NAMED, terms.MULTIPLY, terms.RECIPROCAL)
        if term in powers and passes_on and not varying.isdisjoint(term.operands):
            power = powers.pop(term) * (-1 if term.operation is terms.RECIPROCAL else 1)
            for operand in term.operands:
                powers[operand] += power

    def product(uncertain: bool) -> Term:
        factors = (
            term if power == 1 else terms.apply(terms.POWER, term, Term(ONE * power))
            for term, power in powers.items()
            if power and (term in varying) == uncertain
        )
        return terms.apply(terms.MULTIPLY, Term(ONE), *factors)

    return product(False), product(True)


def _measured(term: Term, inputs: dict[Term, Any], changing: list[Term], measure: Measure) -> Term:
    """A term that samples again when one of its certain inputs changes."""
    np = terms.numpy()
    if not inputs:
        return term
    varying = {*inputs, *changing}
    certain = tuple({o: None for each in changing for o in each.operands if o not in varying})

    @lru_cache(maxsize=64)
    def exact(*values: Real) -> Real:
        given = dict(zip(certain, map(terms.as_float, values), strict=True))
        samples = _samples_of(term, inputs | given, changing)
        if not np.isfinite(samples).all():
            raise Undefined("samples-undefined", say("some samples have no value"))
        return reals.real(float(measure(samples)))

    def numeric(*arrays: Any) -> Any:
        given = {t: np.asarray(a)[..., None] for t, a in zip(certain, arrays, strict=True)}
        few = {each: drawn[:_SCAN_SAMPLES] for each, drawn in inputs.items()}
        return measure(_samples_of(term, few | given, changing))

    drawn = {each: (float(values.min()), float(values.max())) for each, values in inputs.items()}
    operation = terms.Operation("statistic", exact, numeric, taken_of=(term, drawn))
    return terms.apply(operation, *certain)
