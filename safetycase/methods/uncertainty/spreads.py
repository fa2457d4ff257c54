"""What the samples say of each result and each check."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from safetycase.calc.evaluation.results import Results, Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.sampling import SpotCheck, stream
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, Value, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure, Side, round_to
from safetycase.calc.solving.regions import Condition
from safetycase.findings import Place, Refusal
from safetycase.methods.uncertainty.laws import Law
from safetycase.methods.uncertainty.sampler import SAMPLES, Sampler
from safetycase.words import numeral, say

SHARES = (5, 50, 95)
_BARS = 40
_PLOTTED = (0.002, 0.998)
_DIGITS = 3
_TIE = 1e-12  # floats land a hair beside a value that they should equal


@dataclass(frozen=True)
class Spread:
    mean: float | None  # None for a level such as a SIL, whose mean says nothing
    percentiles: tuple[float, ...]  # at SHARES
    ends: tuple[float, float]  # of the plot
    logarithmic: bool
    bars: tuple[float, ...]  # the highest is 1
    marks: tuple[float, ...]  # where the percentiles lie on the plot, from 0 to 1


@dataclass(frozen=True)
class Chance:
    holding: int  # samples; one without a value counts as failing

    @property
    def probability(self) -> float:
        return self.holding / SAMPLES

    def __str__(self) -> str:
        return self.words

    @property
    def words(self) -> str:
        if self.holding == SAMPLES:
            return say("all {samples:,} samples", samples=SAMPLES)
        if not self.holding:
            return say("none of the {samples:,} samples", samples=SAMPLES)
        percent = round_to(100 * reals.ONE * self.holding / SAMPLES, _DIGITS, Side.DOWN)
        return say(
            "{percent}\xa0% of {samples:,} samples",
            percent=numeral(f"{percent:f}"),
            samples=SAMPLES,
        )


@dataclass
class Uncertainty:
    laws: dict[str, Law] = field(default_factory=dict)
    spreads: dict[Term, Spread] = field(default_factory=dict)
    chances: dict[Verdict, Chance] = field(default_factory=dict)
    # How far chance may have moved what rests on a percentile or a mean.
    errors: dict[Term, reals.Real] = field(default_factory=dict)

    def of(self, name: str, results: Results) -> Iterator[tuple[str, Quantity, Spread]]:
        """The uncertain rows of a name, each with its label."""
        value = results.named[name].value
        for label, row in zip(getattr(value, "labels", [""]), rows_of(value), strict=True):
            if row.term in self.spreads:
                yield label, row, self.spreads[row.term]


def estimated(number: float, like: Quantity, edges: list[reals.Real]) -> Figure:
    """No more digits than sampling gives, and on the side to which the value itself rounds."""
    exact = like.unit.reading(reals.real(round_to(reals.real(number), 12)))
    edges = [like.unit.reading(edge) for edge in edges]
    for digits in range(_DIGITS, 13):
        shown = round_to(exact, digits, like.side)
        if all(reals.compare(reals.real(shown), e) == reals.compare(exact, e) for e in edges):
            break
    is_exact = reals.real(shown) == exact
    return Figure(shown.normalize() if is_exact else shown, like.unit)


def propagate(sampler: Sampler, results: Results) -> Uncertainty:
    try:
        _warn_of_close_calls(sampler, results)
        return _propagate(sampler, results)
    except Refusal as refusal:  # a fault tree is too large to be sampled
        finding = refusal.finding
        message = say("{reason}, so no uncertainty is shown", reason=finding.message)
        results.program.findings.warning(finding.code, message, finding.place, finding.hint)
        return Uncertainty(sampler.laws)


def _propagate(sampler: Sampler, results: Results) -> Uncertainty:
    found = Uncertainty(sampler.laws)
    if not sampler.laws:
        return found
    names = {
        row.term: name
        for name, result in results.named.items()
        if is_known(result.value)
        for row in rows_of(result.value)
    }
    verdicts = {
        _truth(verdict): verdict
        for verdict in results.verdicts.values()
        if verdict.check.is_sampled
    }
    inputs, changing = sampler.beneath([*names, *verdicts])
    spot_check, refused = SpotCheck(changing, inputs), set[str]()
    findings = results.program.findings
    for term, samples in chain(inputs.items(), stream(changing, inputs)):
        if (verdict := verdicts.get(term)) and refused.isdisjoint(verdict.uses):
            if spot_check.confirms(term, samples):
                found.chances[verdict] = Chance(int(samples.sum()))
            else:
                _imprecise(say("this check"), verdict.check.place, results)
        if term not in names:
            continue
        result, lacking = results.named[names[term]], int((~terms.numpy().isfinite(samples)).sum())
        name, place = names[term], result.definition.place
        if not refused.isdisjoint(result.uses):
            refused.add(name)
        elif lacking:
            message = say(
                "'{name}' has no value in {lacking:,} of {samples:,} samples",
                name=name,
                lacking=lacking,
                samples=SAMPLES,
            )
            hint = "Narrow the distributions. Until then, no spread is shown for what rests on it."
            findings.warning("samples-undefined", message, place, hint)
            refused.add(name)
        elif not spot_check.confirms(term, samples):
            _imprecise(f"'{name}'", place, results)
            refused.add(name)
        else:
            found.spreads[term] = _spread(samples, _is_level(term, result.value))
    found.errors = _errors(sampler, list(names))
    return found


def _imprecise(what: str, place: Place, results: Results) -> None:
    message = say("sampling loses the digits of {what}, so its uncertainty is not shown", what=what)
    hint = "Rearrange it so that nearly equal numbers are not subtracted."
    results.program.findings.warning("samples-imprecise", message, place, hint)


def _truth(verdict: Verdict) -> Term:
    """1 where all rows of a check hold."""
    np, sign = terms.numpy(), verdict.check.relation.sign

    def exact(left: reals.Real, right: reals.Real) -> reals.Real:
        return reals.ONE * int(terms.holds(reals.compare(left, right), sign))

    def numeric(left: Any, right: Any) -> Any:
        tie = np.isclose(left, right, rtol=_TIE, atol=0)
        beyond = left < right if "<" in sign else left > right if ">" in sign else False
        return np.where(tie, "=" in sign, beyond) * (np.isfinite(left) & np.isfinite(right)) * 1.0

    holds = terms.Operation("holds", exact, numeric)
    rows = (terms.apply(holds, row.left.term, row.right.term) for row in verdict.rows)
    return terms.apply(terms.MULTIPLY, Term(reals.ONE), *rows)


def _is_level(term: Term, value: Value) -> bool:
    term = terms.unnamed(term)
    return bool(term.operation and term.operation.edges and not rows_of(value)[0].unit)


def _errors(sampler: Sampler, named: list[Term]) -> dict[Term, reals.Real]:
    """None is given for a value that is lost within the error of one of its estimates."""
    errors: dict[Term, reals.Real] = {}
    lost: set[Term] = set()
    order = [term for term in terms.in_order(named) if term.value is not None]
    for estimate, ends in sampler.estimates.items():
        changing = terms.affected(order, [estimate])
        reruns = [_where_defined(changing, {estimate: end}) for end in ends]
        for term in changing:
            if all(term in values for values in reruns):
                largest = max(abs(values[term] - term.value) for values in reruns)
                errors[term] = errors.get(term, reals.ZERO) + largest
            else:
                lost.add(term)
    return {term: error for term, error in errors.items() if term not in lost}


def _where_defined(changing: list[Term], inputs: dict[Term, reals.Real]) -> dict[Term, reals.Real]:
    values, lost = dict(inputs), set(changing)
    for term in changing:
        if term.operation and lost.isdisjoint(term.operands):
            with suppress(reals.Undefined):
                operands = (values.get(each, each.value) for each in term.operands)
                values[term] = term.operation.exact(*operands)
                lost.remove(term)
    return values


def _spread(samples: Any, is_level: bool) -> Spread:
    np = terms.numpy()
    shares = [*_PLOTTED, *(share / 100 for share in SHARES)]
    low, high, *percentiles = np.quantile(samples, shares, method="nearest")
    logarithmic = bool(low > 0 and high > 20 * low)
    scale = np.log if logarithmic else np.asarray
    start, width = scale(low), scale(high) - scale(low)

    def position(values: Any) -> Any:
        return (scale(values) - start) / width if width else np.full(len(values), 0.5)

    plotted = position(samples[(samples >= low) & (samples <= high)])
    counts = np.bincount(np.minimum(plotted * _BARS, _BARS - 1).astype(int), minlength=_BARS)
    return Spread(
        None if is_level else float(samples.mean()),
        tuple(map(float, percentiles)),
        (float(low), float(high)),
        logarithmic,
        tuple(map(float, counts / counts.max())),
        tuple(map(float, position(np.array(percentiles)))),
    )


def _holds_at_ends(condition: Condition, sampler: Sampler) -> bool:
    """With each estimate off alone, and with all of them off in the harmful way at once."""
    way = -1 if ">" in condition.sign else 1
    worst: dict[Term, reals.Real] = {}
    for term in (term for term in condition.order if term in sampler.estimates):
        if not all(condition.holds_at({term: end}) for end in sampler.estimates[term]):
            return False
        excess = {
            end: condition.at({term: end})[condition.excess] for end in sampler.estimates[term]
        }
        worst[term] = max(excess, key=lambda end: way * excess[end])
    return not worst or condition.holds_at(worst)


def _warn_of_close_calls(sampler: Sampler, results: Results) -> None:
    for check, verdict in results.verdicts.items() if sampler.estimates else ():
        for row in (row for row in verdict.rows if row.holds):
            condition = Condition(row.left.term, check.relation.sign, row.right.term)
            if not _holds_at_ends(condition, sampler):
                message = say("this check holds by less than the error of sampling")
                hint = "Other samples could turn the verdict. Leave more margin."
                results.program.findings.warning(
                    "within-sampling-error", message, check.place, hint
                )
