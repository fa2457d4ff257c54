"""Every value remembers, free of units, how it was computed.

Solving, margins and sampling rerun this graph with other inputs.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, ZERO, Real
from safetycase.words import say

_serials = itertools.count()
_lenient = ContextVar("lenient", default=False)


@dataclass(frozen=True, eq=False)
class Operation:
    name: str
    exact: Callable[..., Real]  # raises `Undefined`
    numeric: Callable[..., Any]  # on floats and numpy arrays; NaN where undefined
    # The direction in which the result follows each operand (1, -1), if that is always the same.
    slopes: tuple[int, ...] | None = None
    # For a step function of one operand: where it may jump.
    edges: tuple[Real, ...] | None = None
    never_negative: bool = False
    # For proofs: the same value in simple operations, where that would be too slow for all else.
    spelt_out: Callable[[], Term] | None = None
    # Where it has no slopes: one of the same operands that has them, and is never below it.
    ceiling: Operation | None = None
    ratios: Ratios | None = None
    # For a percentile or mean: what it is taken of, and the least and most that each input drew.
    taken_of: tuple[Term, Mapping[Term, tuple[float, float]]] | None = None
    # Without `slopes`: its least (-1) or most (1) over a range of each operand; infinite where it
    # may have no value there.
    extreme: Callable[[tuple[tuple[float, float], ...], int], float] | None = None
    cost: int = 1  # of enclosing it, in operations on intervals
    not_followed: str = ""  # why margins, solving and proofs cannot vary its operands


class Ratios(NamedTuple):
    """An operation follows only the ratios of its last operands, and jumps where they change."""

    operands: int  # how many
    steady: Callable[..., Operation]  # from their values: the operation of the other operands


class Bounds(NamedTuple):
    """In base units. Both ends belong to the range."""

    low: float = 0
    high: float = math.inf
    whole: bool = False

    def admit(self, numbers: Any) -> Any:
        # In floats, 1 minus several shares may land a hair beside an end.
        slack = 1e-12 if math.isfinite(self.high) else 0
        return (numbers >= self.low - slack) & (numbers <= self.high + slack)


class Guard(NamedTuple):
    """The term that holds it has no value where `inner` leaves its bounds."""

    inner: Term
    bounds: Bounds
    unit_size: Real

    def admit(self, numbers: Any) -> Any:
        return self.bounds.admit(numbers * float(self.unit_size))


class Recipe(NamedTuple):
    """For a term that `check --set` would compute otherwise than its operands tell."""

    source: Term
    remake: Callable[[Term, Collection[Term]], Term]  # from the source and the names that are set


class Term:
    """`value` is None where the term rests on an unknown."""

    __slots__ = ("guards", "is_mean", "operands", "operation", "recipe", "serial", "value")

    def __init__(
        self, value: Real, operation: Operation | None = None, operands: tuple[Term, ...] = ()
    ) -> None:
        self.value, self.operation, self.operands = value, operation, operands
        self.serial = next(_serials)  # operands are older, so this orders the graph
        self.guards: tuple[Guard, ...] = ()
        self.recipe: Recipe | None = None
        self.is_mean = False  # whether a formula gave it as a mean between proof tests

    def guard(self, inner: Term, bounds: Bounds, unit_size: Real) -> None:
        self.guards += (Guard(inner, bounds, unit_size),)


class SamplingError(Term):
    """A factor of 1 that chance may have moved as far as its ends."""

    __slots__ = ("ends",)

    def __init__(self, low: Real, high: Real) -> None:
        super().__init__(ONE)
        self.ends = low, high


def apply(operation: Operation, *operands: Term) -> Term:
    values = [operand.value for operand in operands]
    known = all(value is not None for value in values)
    try:
        return Term(operation.exact(*values) if known else None, operation, operands)
    except reals.Undefined:
        if not is_lenient():
            raise
        return Term(None, operation, operands)


@contextmanager
def leniently() -> Iterator[None]:
    """For a branch that may not be taken: what has no value is None, until it is shielded."""
    token = _lenient.set(True)
    try:
        yield
    finally:
        _lenient.reset(token)


def is_lenient() -> bool:
    return _lenient.get()


def unnamed(term: Term) -> Term:
    """What a chain of names stands for."""
    while term.operation is NAMED:
        term = term.operands[0]
    return term


def in_order(roots: Iterable[Term]) -> list[Term]:
    """All that the roots rest on, operands first."""
    seen = set(roots)
    waiting = list(seen)
    while waiting:
        for operand in waiting.pop().operands:
            if operand not in seen:
                seen.add(operand)
                waiting.append(operand)
    return sorted(seen, key=operator.attrgetter("serial"))


def affected(order: Sequence[Term], inputs: Iterable[Term]) -> list[Term]:
    """The terms of `order` that change with the inputs."""
    given = set(inputs)
    changing, found = set(given), []
    for term in order:
        if term not in given and not changing.isdisjoint(term.operands):
            changing.add(term)
            found.append(term)
    return found


def rerun(changing: Sequence[Term], inputs: Mapping[Term, Real]) -> dict[Term, Real]:
    """Exact values of the `affected` terms for other inputs. Raises `Undefined`."""
    values = dict(inputs)
    for term in changing:
        if term.operation:
            values[term] = term.operation.exact(*(values.get(o, o.value) for o in term.operands))
    return values


def rerun_arrays(changing: Sequence[Term], inputs: Mapping[Term, Any]) -> dict[Term, Any]:
    """The same in floating point, for many inputs at once."""
    values = dict(inputs)
    with numpy().errstate(all="ignore"):
        for term in changing:
            if term.operation:
                operands = (values[o] if o in values else as_float(o.value) for o in term.operands)
                values[term] = term.operation.numeric(*operands)
    return values


def numpy() -> Any:
    import numpy

    return numpy


def as_float(value: Real) -> Any:
    return numpy().float64(float(value))


def _positive(value: Real) -> Real:
    if reals.sign(value) <= 0:
        raise reals.Undefined("unsolvable", say("the relation has no positive solution"))
    return value


def _nan_unless(condition: Any, values: Any) -> Any:
    return numpy().where(condition, values, numpy().nan)


def _extreme(direction: int) -> Callable[..., Real]:
    return lambda *values: reduce(lambda a, b: b if reals.compare(b, a) == direction else a, values)


NAMED = Operation("named", lambda x: x, lambda x: x, (1,))
POSITIVE = Operation("positive", _positive, lambda x: _nan_unless(x > 0, x), (1,))
ADD = Operation("add", reals.add, lambda *xs: reduce(operator.add, xs))
MULTIPLY = Operation("multiply", reals.multiply, lambda *xs: reduce(operator.mul, xs))
RECIPROCAL = Operation("reciprocal", reals.reciprocal, lambda x: _nan_unless(x != 0, 1 / x))
POWER = Operation("power", reals.power, operator.pow)
EXP = Operation("exp", reals.exponential, lambda x: numpy().exp(x), (1,))
LN = Operation("ln", reals.logarithm, lambda x: _nan_unless(x > 0, numpy().log(x)), (1,))
MIN = Operation("min", _extreme(-1), lambda *xs: reduce(numpy().minimum, xs))
MAX = Operation("max", _extreme(1), lambda *xs: reduce(numpy().maximum, xs))


def scaled(term: Term, factor: Real) -> Term:
    return term if factor is ONE else apply(MULTIPLY, term, Term(factor))


def negated(term: Term) -> Term:
    return scaled(term, -ONE)


def total(terms: Sequence[Term]) -> Term:
    return apply(ADD, *terms) if terms else Term(ZERO)


def holds(order: int, sign: str) -> bool:
    """Whether `left sign right` is true, given how left compares with right."""
    return (order < 0 and "<" in sign) or (order > 0 and ">" in sign) or (not order and "=" in sign)
