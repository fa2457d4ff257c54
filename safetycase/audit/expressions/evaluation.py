"""Puts numbers into a sympy expression: precise ones to judge, arrays of floats to search."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from sympy import Integer, Rational, S, exp

from safetycase.audit.claims import Exact
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Expression
from safetycase.audit.numbers.jumps import Either
from safetycase.audit.numbers.specials import Root, numpy
from safetycase.audit.report import NotCovered, NoValue, Work

_DECADES = range(-40, 41)


class Arithmetic(ABC):
    def __init__(self, work: Work) -> None:
        self.work = work

    def of(self, expression: Expression, values: Mapping[Any, Any]) -> Any:
        known: dict[Expression, Any] = {}

        def visit(node: Expression) -> Any:
            if node.is_Symbol:
                return values[node]
            if node not in known:
                if isinstance(node, Root):
                    excess, unknown, relation = node.args
                    known[node] = self._root(excess, unknown, relation, values)
                elif isinstance(node, Either) and isinstance(self, Precise):
                    known[node] = visit(node.args[1 if visit(node.args[0]) else 2])
                else:
                    known[node] = self._apply(node, [visit(each) for each in node.args])
            return known[node]

        return visit(expression)

    @abstractmethod
    def _apply(self, node: Expression, operands: list[Any]) -> Any: ...

    @abstractmethod
    def _root(self, excess: Expression, unknown: Any, relation: Any, values: Any) -> Any: ...


class Precise(Arithmetic):
    """Raises `NoValue`."""

    is_approximate = False  # it has met something that the first channel does in floats
    lost_digits = 0  # by subtracting from such a value

    def _apply(self, node: Expression, operands: list[Any]) -> Exact:
        if node.is_Rational or node.is_Float:
            return node
        steps = sum(1 if each.is_Rational else 4 for each in operands)
        self.work.spend(steps + getattr(node, "cost", 0))
        if node.is_Add:
            result = precise.add(operands)
            if self.is_approximate:
                self.lost_digits = max(self.lost_digits, precise.cancelled(operands, result))
            return result
        if node.is_Mul:
            return precise.multiply(operands)
        if node.is_Pow:
            return precise.power(*operands)
        if isinstance(node, exp) or node is S.Exp1:
            self.work.spend(20)
            return precise.exponential(operands[0] if operands else S.One)
        if not hasattr(node, "exact"):
            raise NoValue("it has no real value")
        self.is_approximate |= node.is_approximate
        return node.exact(*operands)

    def _root(self, excess: Expression, unknown: Any, relation: Any, values: Any) -> Exact:
        self.is_approximate, inner = True, Precise(self.work)

        def difference(x: Exact) -> Exact | None:
            try:
                return inner.of(excess, ChainMap({unknown: x}, values))
            except (NoValue, NotCovered):
                self.work.spend(1)  # raises again where the work has run out
                return None

        def side(x: Exact) -> bool | None:
            found, sign = difference(x), relation.name.replace("==", "<=")
            return None if found is None else precise.holds(found, sign, S.Zero)

        scan = [(x, side(x)) for n in _DECADES for m in (1, 3) for x in [m * Integer(10) ** n]]
        changes = [(a, b) for a, b in pairwise(scan) if a[1] != b[1]]
        crossings = [(a, b) for a, b in changes if None not in (a[1], b[1])]
        roots = []
        # A root may also lie between the last point with a value and the end of the domain.
        for (low, before), (high, after) in (crossings or changes)[:4]:
            first = low
            if before is None:
                low, high, before, first = high, low, after, high
            for _ in range(160):
                middle = Rational(low + high, 2)
                low, high = (middle, high) if side(middle) == before else (low, middle)
            start, end = difference(first), difference(high)
            if start is None or end is None:
                continue
            if relation.name != "==" or not start or abs(end) * 10**20 <= abs(start):
                roots.append(precise.rounded(high, 40))
        if len(roots) != 1:
            raise NotCovered("its search finds no single root")
        return roots[0]


class Floats(Arithmetic):
    """NaN where there is no value. The caller silences numpy's warnings."""

    points = 1

    def _apply(self, node: Expression, operands: list[Any]) -> Any:
        np = numpy()
        if node.is_Rational:
            return as_float(node)
        self.work.spend((len(operands) + getattr(node, "cost", 0)) * (1 + self.points // 1000))
        if node.is_Add:
            return reduce(operator.add, operands)
        if node.is_Mul:
            return reduce(operator.mul, operands)
        if node.is_Pow:
            return np.power(*operands)
        if isinstance(node, exp) or node is S.Exp1:
            return np.exp(operands[0] if operands else 1)
        return node.floats(*operands) if hasattr(node, "floats") else np.float64("nan")

    def _root(self, excess: Expression, unknown: Any, relation: Any, values: Any) -> Any:
        np = numpy()

        def side(x: Any) -> Any:
            found = self.of(excess, ChainMap({unknown: x}, values))
            is_above = found >= 0 if relation.name in ("<", ">=") else found > 0
            return np.where(np.isnan(found), 0, 2 * is_above - 1)

        low, before = np.nan, side(np.float64(10) ** _DECADES[0])
        for decade in _DECADES[1:]:
            now = side(np.float64(10) ** decade)
            low, before = np.where(now * before < 0, 10.0 ** (decade - 1), low), now
        high, start = 10 * low, side(low)
        for _ in range(50):
            middle = (low + high) / 2
            same = side(middle) == start
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return high


def as_float(number: Exact) -> Any:
    try:
        return numpy().float64(number.p / number.q if number.is_Rational else float(number))
    except OverflowError:
        return numpy().float64("inf") * precise.sign(number)
