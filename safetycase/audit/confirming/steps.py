"""Confirms that each shown line of a rearrangement says what the line before it says.

Two lines are equivalent if they give way at the same value of the variable, and hold on the same
side of it. The first is tested again with every given value moved by an amount of its own, where
a step that is right only for the case's numbers comes out wrong.
"""

from __future__ import annotations

from collections import ChainMap, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from sympy import Add, Integer, Rational

from safetycase.audit.claims import Claims, End, Exact
from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.evaluation import Precise
from safetycase.audit.expressions.network import STEPS_FOR_ONE, Network
from safetycase.audit.expressions.studies import barriers
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Expression
from safetycase.audit.numbers.specials import Bound, RoundedDown
from safetycase.audit.report import Audit, Disagreement, NotCovered, NoValue, Work

_STEPS_FOR_ALL = 5_000_000
_HAIR = Rational(1, 10**30)
_SEARCHED_TO = Rational(1, 10**9)  # the first channel may have bisected in double precision
_FAR = [Integer(10) ** power for power in (-6, -3, -1, 1, 3, 6)]
_MOST_WAYS = 16

Following = dict[Expression, Expression]  # the formula of each branch that makes up for another


class Line(NamedTuple):
    left: Expression
    sign: str
    right: Expression


def confirm_steps(claims: Claims, network: Network, audit: Audit) -> None:
    work, behind_bounds = Work(_STEPS_FOR_ALL), _behind_bounds(claims, network)
    barriers_on = defaultdict(list)
    for branches in barriers(network):
        for symbol in network.beneath(branches):
            barriers_on[symbol].append(branches)
    for each in claims.rearrangements:
        with audit.examining("audit-step", each.label, each.place):
            variable = network.symbol(each.variable)
            rows = [network.sides(line) for line in each.lines]
            if variable in behind_bounds and _rests_on_bound(rows[0], network):
                raise NotCovered("it moves a lowest() or highest(), which is not found again")
            for end in each.ends:
                pairs = (sides[end.row if sides[1:] else 0] for sides in rows)
                lines = [
                    Line(left, line.sign, right)
                    for (left, right), line in zip(pairs, each.lines, strict=True)
                ]
                chain = _Chain(network, variable, Work(STEPS_FOR_ONE, work))
                ways = chain.ways_to_follow(barriers_on.get(variable, []), end)
                audit.steps += chain.confirm_for_one_of(ways, lines, end, each.is_only_bound)


def _behind_bounds(claims: Claims, network: Network) -> set[Expression]:
    """What a bound may change with: a rule's limit, or what it has no formula for."""
    if not claims.calculation.bounds:
        return set()
    conditions = (network.symbols_named_in(check.relation) for check in claims.checks if check.rule)
    free = {each.name for each in claims.varied}
    return {s for s in network.beneath(network.bounded.union(*conditions)) if s.name not in free}


def _rests_on_bound(sides: Sequence[tuple[Expression, Expression]], network: Network) -> bool:
    roots = [side for pair in sides for side in pair]
    formulas = (network.equations[symbol].expression for symbol in network.beneath(roots))
    return any(each is not None and each.has(Bound) for each in (*roots, *formulas))


class _Chain:
    def __init__(self, network: Network, variable: Expression, work: Work) -> None:
        self.network, self.variable, self.arithmetic = network, variable, Precise(work)
        self.moved: dict[Expression, Exact] = {}
        self.moving: list[Expression] = []
        self.following: Following = {}

    def ways_to_follow(self, barriers: Sequence[list[Expression]], end: End) -> list[Following]:
        """Where the variable moves a barrier's sum, any other branch may take up the difference."""
        network, variable = self.network, self.variable
        at_end = ChainMap({variable: network.read(end.found).expression}, network.values)
        choices = []
        for branches in barriers:
            formulas = {each: network.written_out(each, {variable}, {}) for each in branches}
            total = Add(*formulas.values())
            if precise.order(self.arithmetic.of(total, at_end), Integer(1)):
                fixed = (each for each in branches if formulas[each] == each != variable)
                choices.append([(self._source(each), 1 - total + each) for each in fixed])
        if not 0 < prod(map(len, choices)) <= _MOST_WAYS:
            raise NotCovered("too many branches, or none, could make up for it")
        return [dict(way) for way in product(*choices)]

    def _source(self, symbol: Expression) -> Expression:
        """The parameter that a branch only names."""
        while (formula := self.network.equations[symbol].expression) in self.network.equations:
            symbol = formula
        return symbol

    def confirm_for_one_of(
        self, ways: Sequence[Following], lines: list[Line], end: End, is_only_bound: bool
    ) -> int:
        """A margin ends where the first of the ways makes the check give way."""
        for self.following in ways[:-1]:
            with suppress(Disagreement):
                return self._confirm(lines, end, is_only_bound)
        self.following = ways[-1]
        return self._confirm(lines, end, is_only_bound)

    def _confirm(self, lines: list[Line], end: End, is_only_bound: bool) -> int:
        """The number of steps."""
        alone = next((n for n, line in enumerate(lines) if self._stands_alone(line)), None)
        if alone is None and lines[1:]:
            raise Disagreement(f"its steps do not leave {self.variable.name} alone")
        lines = lines[: (alone or 0) + 1]
        roots = [side for line in lines for side in (line.left, line.right)]
        self.moved, self.moving = {}, self.network.moving(roots, {self.variable, *self.following})
        self._end(lines[0], end, is_only_bound)
        if lines[1:]:
            self._same_way(lines, end)
        if lines[1:] and not end.breaks_down:  # at a pole, the first line has no root
            self._same_formula(lines, roots)
        return len(lines)

    def _stands_alone(self, line: Line) -> bool:
        if line.left != self.variable:
            return False
        beneath = {*symbols_in(line.right), *self.network.beneath([line.right])}
        return self.variable not in beneath

    def _values(self, x: Exact) -> Mapping[Expression, Exact]:
        values = ChainMap({self.variable: x}, self.moved, self.network.values)
        for symbol, formula in self.following.items():
            values[symbol] = self.arithmetic.of(formula, values)
        for symbol in self.moving:
            values[symbol] = self.arithmetic.of(self.network.equations[symbol].expression, values)
        return values

    def _orders(self, lines: Sequence[Line], x: Exact) -> list[int | None]:
        """How the sides of each line compare; None where they have no value."""
        try:
            values = self._values(x)
        except NoValue:
            return [None] * len(lines)
        found: list[int | None] = []
        for line in lines:
            try:
                left, right = (self.arithmetic.of(side, values) for side in (line.left, line.right))
                found.append(precise.order(left, right))
            except NoValue:
                found.append(None)
        return found

    def _truths(self, lines: Sequence[Line], x: Exact) -> list[bool | None]:
        orders = zip(lines, self._orders(lines, x), strict=True)
        return [None if order is None else "<=>"[order + 1] in line.sign for line, order in orders]

    def _end(self, first: Line, end: End, is_only_bound: bool) -> None:
        bound, shown = (self.network.read(each).expression for each in (end.found, end.shown))
        inward = 1 if ">" in end.sign else -1
        said = f"{self.variable.name} {end.sign} {precise.shown(end.shown.number)}"
        if not precise.is_close(bound, shown, min(3, end.digits - 1)):
            raise Disagreement(f"{said} is not the bound that was found")
        if end.sign != "==" and precise.order(shown, bound) == -inward:
            raise Disagreement(f"{said} is rounded to the side on which the relation fails")
        near = inward * (abs(bound) * _SEARCHED_TO or _HAIR**2)
        points = bound + near, bound, bound - near
        if first.sign == "==":
            inside, at, outside = (self._orders([first], x)[0] for x in points)
            is_met = 0 in (inside, at) or {inside, outside} == {-1, 1}
            if not is_met or (outside == 0 and not end.breaks_down):
                raise Disagreement(f"the equation does not give way at {said}")
            return
        inside, at, outside = (self._truths([first], x)[0] for x in points)
        formulas = (self.network.equations[symbol].expression for symbol in self.moving)
        if (
            inside
            and outside
            and any(each is not None and each.has(RoundedDown) for each in formulas)
        ):
            raise NotCovered("a rounded budget lets the check hold a little beyond it")
        is_gap = inside and not at and "=" not in end.sign  # a condition such as `x == 3` makes one
        if not (inside or at) or (outside and not (end.breaks_down or is_gap)):
            raise Disagreement(f"the relation does not give way at {said}")
        for factor in _FAR if is_only_bound else ():
            try:
                truth = self._truths([first], bound * factor)[0]
            except NotCovered:  # a step is out of range so far away
                self.arithmetic.work.spend(1)
                continue
            if truth is not None and truth != (precise.order(factor, Integer(1)) == inward):
                raise Disagreement(f"{said} is not all that the relation allows")

    def _around_root(self, lines: Sequence[Line], x: Exact) -> tuple[Exact, Exact, Exact]:
        root = self.arithmetic.of(lines[-1].right, self._values(x))
        hair = abs(root) * _HAIR or _HAIR**2
        return root - hair, root, root + hair

    def _same_way(self, lines: Sequence[Line], end: End) -> None:
        bound = self.network.read(end.found).expression
        below, root, above = self._around_root(lines, bound)
        if not precise.is_close(root, bound, 9):
            raise Disagreement("its last formula does not give the bound")
        inside = above if ">" in end.sign else below
        for x in (inside,) if end.breaks_down else (below, above):
            truths = self._truths(lines, x)
            for number in range(1, len(lines)):
                before, now = truths[number - 1 : number + 1]
                is_strict = {"=" in line.sign for line in lines[number - 1 : number + 1]}
                if len(is_strict) > 1 or (None not in (before, now) and before != now):
                    raise Disagreement(f"step {number} is not equivalent to the line before it")

    def _same_formula(self, lines: Sequence[Line], roots: list[Expression]) -> None:
        network, chance = self.network, Random(0)
        beneath = network.beneath(roots, {self.variable})
        for symbol in beneath:
            equation = network.equations[symbol]
            if symbol != self.variable and (equation.is_given or equation.expression is None):
                shift, value = Rational(chance.randint(1, 999), 10**12), network.values[symbol]
                self.moved[symbol] = value * (1 - shift) if value else shift / 10**10
        self.moving = network.moving(roots, {self.variable, *self.moved})
        try:
            points = self._around_root(lines, network.values.get(self.variable, Integer(1)))
        except NoValue:
            raise NotCovered("it has no value beside the case's own numbers") from None
        below, at, above = (self._orders(lines, x) for x in points)
        wrong = [n for n in range(len(lines)) if at[n] and below[n] == above[n] is not None]
        if wrong:
            raise Disagreement(f"step {wrong[-1] + 1} holds only for the case's own numbers")
