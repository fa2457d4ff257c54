"""What must hold for a term to have a value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf

from sympy import Rational

from safetycase.assurance.proofs.enclosures import enclose, has_value_throughout, whole_exponent
from safetycase.assurance.proofs.expressions import is_constant
from safetycase.assurance.proofs.spans import Box, intervals_of
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.terms import Guard, Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ZERO, Real, Undefined

Obligation = tuple[Term, str, Real]  # a term, a sign and a number

_ALWAYS_DEFINED = (
    terms.ADD,
    terms.MULTIPLY,
    terms.EXP,
    terms.MIN,
    terms.MAX,
    jumps.CHOOSE,
    jumps.FLOOR,
    *jumps.TESTS,
)
_WITH_OBLIGATIONS = (terms.RECIPROCAL, terms.POSITIVE, terms.LN, terms.POWER)


def guards_in(order: Iterable[Term]) -> Iterator[Guard]:
    """A definition's guard is on its name, since that is what `--set` replaces."""
    for term in order:
        for guard in term.guards:
            is_own = term.operation is terms.NAMED and guard.inner is term.operands[0]
            yield guard._replace(inner=term) if is_own else guard


def of_guard(guard: Guard) -> Iterator[Obligation]:
    yield guard.inner, ">=", Rational(guard.bounds.low) / guard.unit_size
    if guard.bounds.high < inf:
        yield guard.inner, "<=", Rational(guard.bounds.high) / guard.unit_size


def of_operations(order: Iterable[Term]) -> Iterator[Obligation]:
    """A divisor must keep the sign that it has in the case."""
    for term in order:
        operation, operands = term.operation, term.operands
        if not (operation and operands) or operation in _ALWAYS_DEFINED:
            continue
        first, whole = operands[0], whole_exponent(term) if operation is terms.POWER else None
        if operation is terms.RECIPROCAL or (whole is not None and whole <= 0):
            yield first, ">" if reals.sign(first.value) > 0 else "<", ZERO
        elif operation in (terms.POSITIVE, terms.LN):
            yield first, ">", ZERO
        elif operation is terms.POWER and whole is None:
            takes_zero = is_constant(operands[1]) and reals.sign(operands[1].value) > 0
            yield first, ">=" if takes_zero else ">", ZERO
        elif edges := operation.edges:
            yield first, ">=", edges[0]
            try:
                operation.exact(edges[-1] + 1)
            except Undefined:
                yield first, "<=", edges[-1]


def not_understood(order: list[Term], box: Box) -> str:
    """The name of an operation of which the domain or the direction is not known."""
    known = (None, *_ALWAYS_DEFINED, *_WITH_OBLIGATIONS)
    others = [
        t for t in order if t.operation and t.operation not in known and not t.operation.edges
    ]
    found = enclose(order, intervals_of(box)) if others else {}
    odd = (term.operation for term in others if not has_value_throughout(term, found))
    return next((operation.name for operation in odd if operation), "")
