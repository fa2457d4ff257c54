"""Terms as proofs take them: in the varied inputs alone, with equal parts made one."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from safetycase.assurance.proofs.enclosures import enclose, slopes_of
from safetycase.assurance.proofs.intervals import NOUGHT, Interval, between
from safetycase.assurance.proofs.spans import Box, Span, intervals_of
from safetycase.calc.graph import jumps, terms
from safetycase.calc.graph.ratios import steadied
from safetycase.calc.graph.rewriting import Restater, rewritten
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.solving.regions import Condition

_IN_ANY_ORDER = (terms.ADD, terms.MULTIPLY, terms.MIN, terms.MAX)


class Variable(Term):
    """An input that moves. Its value is the case's own."""

    __slots__ = ()


def is_constant(term: Term) -> bool:
    return not (term.operands or isinstance(term, Variable))


def variables_in(order: Iterable[Term]) -> list[Term]:
    return [term for term in order if isinstance(term, Variable)]


def goals_of(left: Term, sign: str, right: Term) -> list[Condition]:
    """The same relation, as conditions whose excess must stay below zero."""
    if sign == "==":
        return [Condition(left, "<=", right), Condition(right, "<=", left)]
    below = sign.replace(">", "<")
    return [Condition(left, below, right) if sign == below else Condition(right, below, left)]


class Expressions:
    def __init__(self, varied: Collection[Term]) -> None:
        self.variables: dict[Term, Term] = {term: Variable(term.value) for term in varied}
        self.box: Box = {}  # as far as it is known; it holds the errors of sampling too
        self.restated = Restater(self.variables).of
        self._done = dict(self.variables)
        self._constants: dict[Real, Term] = {}
        self._shared: dict[tuple[Operation, tuple[Term, ...]], Term] = {}

    def of(self, term: Term) -> Term:
        """Raises `Undefined` where a percentile or the range of an index cannot follow."""
        return self.copy_of(self.restated(term))

    def copy_of(self, restated: Term) -> Term:
        return rewritten(restated, self._done, self._make)

    def constant(self, value: Real) -> Term:
        return self._constants.setdefault(value, Term(value))

    def _make(self, term: Term) -> Term:
        if isinstance(term, terms.SamplingError):
            self.box[error := Variable(term.value)] = Span(*term.ends)
            return error
        operation, operands = term.operation, [self._done[each] for each in term.operands]
        if operation is None or all(map(is_constant, operands)):
            return self.constant(term.value)
        if operation.not_followed:
            raise Undefined("too-complex", operation.not_followed)
        if operation is jumps.CHOOSE and is_constant(operands[0]):
            return operands[1] if operands[0].value else operands[2]
        if operation.spelt_out:
            return self.of(operation.spelt_out())
        operation, operands = steadied(operation, operands, lambda each: not is_constant(each))
        if operation in _IN_ANY_ORDER:
            operands.sort(key=lambda operand: operand.serial)
        if operation is terms.NAMED or (operation in _IN_ANY_ORDER and len(operands) == 1):
            return operands[0]
        if operation.taken_of:
            operation = replace(operation, slopes=self._slopes(term, *operation.taken_of))
        key = operation, tuple(operands)
        return self._shared.setdefault(key, Term(term.value, *key))

    def _slopes(
        self, statistic: Term, inner: Term, drawn: Mapping[Term, tuple[float, float]]
    ) -> tuple[int, ...] | None:
        """A percentile or mean follows an operand as every sample does."""
        known = intervals_of(self.box)
        moving: dict[Term, Interval] = {}
        for operand in statistic.operands:
            copy = self._done[operand]
            order = terms.in_order([copy])
            if not known.keys() >= set(variables_in(order)):
                return None
            if not is_constant(copy):
                moving[operand] = enclose(order, known)[copy]
        own = Expressions([*moving, *drawn])
        inputs = {own.variables[term]: between(*drawn[term]) for term in drawn}
        inputs |= {own.variables[term]: interval for term, interval in moving.items()}
        order = terms.in_order([own.copy_of(inner)])
        slopes = slopes_of(order, enclose(order, inputs), list(inputs))
        signs = [slopes.get(own.variables.get(o, o), NOUGHT).sign for o in statistic.operands]
        return tuple(signs) if all(signs) else None
