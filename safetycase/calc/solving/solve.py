"""`solve(relation, x)`: the one bound or root among the positive values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import Expansion
from safetycase.calc.graph import terms
from safetycase.calc.graph.ratios import JUMPS, may_jump
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, in_row, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side, figure
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.numbers.units import Unit
from safetycase.calc.solving.rearranging import Move, rearrange
from safetycase.calc.solving.regions import (
    Condition,
    NotFollowed,
    Region,
    TooHard,
    one_work_limit,
    survey,
)
from safetycase.calc.syntax.tree import Call, Name, Node, Relation
from safetycase.findings import Refusal
from safetycase.words import listed, say

_SIDES = {"<": Side.DOWN, ">": Side.UP, "=": Side.NEAREST}


@dataclass(frozen=True)
class Bound:
    sign: str  # the relation holds where `x sign value`
    value: Real
    symbolic: bool


@dataclass(frozen=True)
class Solution:
    variable: Term
    bounds: tuple[Bound, ...]  # one for each row, in the unit of the unknown
    moves: tuple[Move, ...]  # none where the unknown cannot be isolated


@dataclass(frozen=True)
class Rearranged(Solution, Expansion):
    """A solution with a formula of its own."""


class Solve(Function):
    usage = "solve(left <= right, unknown)"
    arguments = (2, 2)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        relation, name = call.operands
        if not isinstance(relation, Relation):
            message = "the first argument of solve() is a comparison"
            raise Refusal("bad-argument", message, relation.place, f"Write {self.usage}.")
        unknown = evaluator.evaluate(name)
        if not isinstance(name, Name) or isinstance(unknown, Column) or not _is_free(unknown.term):
            message = "solve() solves for a name declared with 'unknown'"
            raise Refusal("bad-argument", message, name.place, "Declare it: 'unknown HR in 1/h'.")
        left, right = evaluator.sides(relation)
        conditions = [
            Condition(a.term, relation.sign, b.term)
            for a, b in zip(rows_of(left), rows_of(right), strict=True)
        ]
        with one_work_limit():
            bounds = tuple(_bound(c, unknown.term, name.name, unknown.unit) for c in conditions)
        if len({bound.sign for bound in bounds}) != 1:
            raise _unsolvable("the rows do not all give the same kind of bound")
        varying = {
            unknown.term,
            *terms.affected(terms.in_order(c.excess for c in conditions), [unknown.term]),
        }
        moves = rearrange(relation, name.name, varying, evaluator) or []
        found = moves and formula_for(
            moves[-1].right, [b.value for b in bounds], unknown.unit, evaluator
        )
        if found:
            evaluator.details[call] = Rearranged(
                moves[-1].right, unknown.term, bounds, tuple(moves)
            )
            rows = [replace(row, term=terms.apply(terms.POSITIVE, row.term)) for row in found]
        else:
            evaluator.details[call] = Solution(unknown.term, bounds, ())
            pairs = zip(conditions, bounds, strict=True)
            rows = [Quantity(_implicit(c, unknown.term, b), unknown.unit) for c, b in pairs]
        rows = [replace(row, side=_SIDES[bounds[0].sign[0]]) for row in rows]
        return replace(left, rows=tuple(rows)) if isinstance(left, Column) else rows[0]


def formula_for(
    formula: Node, bounds: Sequence[Real], unit: Unit, evaluator: Evaluator
) -> list[Quantity] | None:
    """The formula's rows in `unit`, if it gives exactly these bounds."""
    try:
        value = evaluator.evaluate(formula)
    except Refusal:
        return None
    if len(rows_of(value)) not in (1, len(bounds)):
        return None
    rows = [in_row(value, row) for row in range(len(bounds))]
    if any(row.value is None or row.unit.dimension != unit.dimension for row in rows):
        return None
    if any(reals.compare(row.to(unit).value, b) for row, b in zip(rows, bounds, strict=True)):
        return None
    return [row.to(unit) for row in rows]


def _is_free(term: Term) -> bool:
    return term.value is None and term.operation is None


def _unsolvable(
    message: str, hint: str = "Unknowns are taken as positive. Check the signs."
) -> Undefined:
    return Undefined("unsolvable", message, hint)


def _bound(condition: Condition, variable: Term, name: str, unit: Unit) -> Bound:
    free = [term for term in condition.order if _is_free(term)]
    if variable not in free:
        raise _unsolvable(
            f"the relation does not depend on {name}", f"Use {name} in one of its sides."
        )
    if len(free) > 1:
        raise _unsolvable(f"the relation holds other unknowns than {name}", "Give those a value.")
    try:
        region = survey(condition, variable)
    except NotFollowed as problem:
        message = say("{name} cannot be solved for: {reason}", name=name, reason=problem.reason)
        raise _unsolvable(message, "Try values for it in a table, one a row.") from None
    except TooHard:
        raise _unsolvable(
            say("solving this takes too many steps"), "Rearrange it by hand."
        ) from None
    return _only_bound(region, condition.sign, name, unit)


def _only_bound(region: Region, sign: str, name: str, unit: Unit) -> Bound:
    pieces = region.pieces
    if not any(piece.holds for piece in pieces):
        raise _unsolvable(say("no positive value of {name} meets the relation", name=name))
    found = []
    for below, point, above in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
        if sign == "==" and point.holds:
            found.append(Bound("==", point.low, region.symbolic))
        elif sign != "==" and {below.holds, above.holds} == {True, False}:
            direction = ("<" if below.holds else ">") + "=" * (bool(point.holds) and "=" in sign)
            found.append(Bound(direction, point.low, region.symbolic))
            if point.holds is None or ("=" in sign and not point.holds):
                where = figure(point.low, unit).typed
                message = say(
                    "the relation jumps at {name} = {where} and does not hold there",
                    name=name,
                    where=where,
                )
                raise _unsolvable(message, "Solve for the quantity before the step or division.")
        elif bool(point.holds) != bool(below.holds) == bool(above.holds):
            found += [Bound("==", point.low, region.symbolic)] * 2
    stretches = sum(bool(b.holds) and not a.holds for a, b in pairwise(pieces))
    if sign == "==" and any(piece.holds and not piece.is_point for piece in pieces):
        raise _unsolvable(
            say("a whole range of {name} meets the equation", name=name), "Check the formula."
        )
    if len(found) > 1 or stretches + bool(pieces[0].holds) > 1:
        where = listed(dict.fromkeys(figure(bound.value, unit).typed for bound in found[:5]))
        message = (
            say("the relation has several solutions for {name} ({where})", name=name, where=where)
            if where
            else say("the relation has several solutions for {name}", name=name)
        )
        raise _unsolvable(message, "Write the one you mean as a formula, and check it.")
    if not found:
        raise _unsolvable(
            say("every positive value of {name} meets the relation, so it has no bound", name=name)
        )
    return found[0]


def _implicit(condition: Condition, variable: Term, bound: Bound) -> Term:
    """A term that solves again when its inputs change."""
    changing = terms.affected(condition.order, [variable])
    inputs = tuple({o: None for term in changing for o in term.operands if o.value is not None})

    def exact(*values: Real) -> Real:
        try:
            region = survey(condition, variable, fixed=dict(zip(inputs, values, strict=True)))
        except TooHard:
            raise _unsolvable(say("solving this takes too many steps")) from None
        again = _only_bound(region, condition.sign, say("the unknown"), Unit())
        if again.sign[0] != bound.sign[0]:
            raise _unsolvable(say("the bound changes its direction"))
        return again.value

    def numeric(*arrays: Any) -> Any:
        np = terms.numpy()

        def side(x: Any) -> Any:
            given = {**dict(zip(inputs, arrays, strict=True)), variable: x}
            return np.sign(terms.rerun_arrays(changing, given)[condition.excess])

        centre = np.full(np.broadcast(*arrays, 1.0).shape, float(bound.value))
        low, high, bracketed = centre, centre, np.zeros(centre.shape, dtype=bool)
        for reach in (1.1, 2, 10, 1e3, 1e6, 1e12):
            low, high = (
                np.where(bracketed, low, centre / reach),
                np.where(bracketed, high, centre * reach),
            )
            bracketed = side(low) * side(high) <= 0
        start = side(low)
        for _ in range(50):
            middle = np.sqrt(low * high)
            same = side(middle) == start
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return np.where(bracketed, low, np.nan)

    root = terms.Operation("root", exact, numeric, not_followed=JUMPS if may_jump(changing) else "")
    return Term(bound.value, root, inputs)
