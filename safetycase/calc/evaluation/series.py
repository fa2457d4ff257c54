"""Sums and their like over an index. The terms are written out for the case's own range."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from safetycase.calc.evaluation.conditions import Branch, Conditional, branch
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.selections import Combine
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.graph.values import Quantity, Value, in_row, rows_of
from safetycase.calc.numbers.figures import Figure, figure
from safetycase.calc.numbers.reals import ONE, Real, Undefined
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.forms import put_in
from safetycase.calc.syntax.tree import Call, Node, Number, Over
from safetycase.findings import Refusal
from safetycase.words import say

MOST_TERMS = 10_000
_LARGEST_INDEX = 10**15
_NOT_FOLLOWED = say("it moves the range of an index, which is taken only as the case has it")


@dataclass(kw_only=True)
class Series(Conditional):
    ranges: list[range]  # one, or one for each row
    terms: dict[int, tuple[Node, Branch]]  # by index


def over_index(call: Call, over: Over, combine: Combine, evaluator: Evaluator) -> Value:
    formula, first, last = over.operands
    series = evaluator.details[call] = Series(ranges=[], terms={})

    def fixed(*given: Quantity) -> Quantity:
        ends = [
            evaluator.plain_number(over, node, each, "an index").term
            for node, each in zip((first, last), given, strict=True)
        ]
        series.ranges.append(indices := _indices_of(ends))
        return Quantity(terms.apply(_only_for(indices), *ends))

    factor = evaluator.row_by_row(over, (first, last), fixed)
    is_literal = all(
        jumps.is_literal(each) for row in rows_of(factor) for each in row.term.operands
    )
    size = sum(1 for _ in tree.walk(formula))
    evaluator.spend(size * sum(map(len, series.ranges)), call)
    for index in sorted(set().union(*series.ranges)):
        node = put_in(formula, {over.index: Number(Figure(Decimal(index)), over.place)})
        try:
            series.terms[index] = node, _term(node, index, series, factor, evaluator)
        except Refusal as refusal:
            found = refusal.finding
            message = f"{found.message} for {over.index} = {index}"
            raise Refusal(found.code, message, found.place, found.hint) from None

    def of_row(own: Quantity, *_: Quantity) -> Quantity:
        indices = series.ranges[(evaluator.row or 0) if series.ranges[1:] else 0]
        nodes, found = zip(*(series.terms[index] for index in indices), strict=True)
        whole = combine(evaluator, call, nodes, [in_row(x.value, evaluator.row) for x in found])
        if is_literal and own.value is not None:
            return whole
        return Quantity(terms.apply(terms.MULTIPLY, whole.term, own.term), whole.unit, whole.side)

    return evaluator.each_row(call, [factor, *(x.value for _, x in series.terms.values())], of_row)


def _term(node: Node, index: int, series: Series, factor: Value, evaluator: Evaluator) -> Branch:
    if all(index in each for each in series.ranges):
        return Branch(evaluator.evaluate(node), evaluator)
    within = (Quantity(jumps.TRUE if index in each else jumps.FALSE) for each in series.ranges)
    return branch(node, evaluator.each_row(node, [factor], lambda _: next(within)), evaluator)


def _indices_of(ends: list[Term]) -> range:
    """In a branch that is not taken, a faulty range gives way to one that shows the unit."""
    try:
        if any(each.value is None for each in ends):
            hint = "Try values for it in a table, one a row."
            raise Undefined("unknown-has-no-value", "this range rests on an unknown", hint)
        return _indices(*(each.value for each in ends))
    except Undefined:
        if terms.is_lenient():
            return range(1, 2)
        raise


def _indices(first: Real, last: Real) -> range:
    ends = {"first": figure(first).typed, "last": figure(last).typed}
    if not all(each.is_Integer and abs(each) <= _LARGEST_INDEX for each in (first, last)):
        message = say("the range {first}..{last} needs whole numbers within 1e15", **ends)
        raise Undefined("bad-range", message, "Round with floor() or ceil() if that is meant.")
    if last < first:
        message = say("the range {first}..{last} runs backwards, and so is empty", **ends)
        raise Undefined("bad-range", message, "If it may be empty, put the sum in if().")
    if last - first >= MOST_TERMS:
        message = say("the range {first}..{last} has over {most} terms", most=MOST_TERMS, **ends)
        raise Undefined("too-complex", message, "Use a closed formula, or a bound on the rest.")
    return range(int(first), int(last) + 1)


def _only_for(indices: range) -> Operation:
    """A factor of 1 that keeps these terms from standing for another range."""

    def exact(first: Real, last: Real) -> Real:
        if _indices(first, last) != indices:
            raise Undefined("range-not-followed", _NOT_FOLLOWED, "Give the range fixed ends.")
        return ONE

    def numeric(first: Any, last: Any) -> Any:
        np = terms.numpy()
        same = np.isclose(first, indices[0], 1e-15, 0) & np.isclose(last, indices[-1], 1e-15, 0)
        return np.where(same, 1.0, np.nan)

    return Operation("range", exact, numeric, not_followed=_NOT_FOLLOWED)
