"""Carries terms from one case's graph into another's."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Operation, Term
from safetycase.calc.numbers.reals import Undefined
from safetycase.words import say


class Carrier:
    """Copies with some terms replaced. What rests on none of those is shared, not copied.

    Guards, recipes and the spelt-out form of an operation follow the replacement too.
    """

    def __init__(self, replacements: Mapping[Term, Term]) -> None:
        self.done = dict(replacements)

    def of(self, root: Term) -> Term:
        """Raises `Undefined`, also where an argument leaves the range of its formula."""
        done, waiting = self.done, [root]
        while waiting:
            term = waiting[-1]
            if term in done:
                waiting.pop()
            elif missing := [each for each in needs_of(term) if each not in done]:
                waiting += missing
            else:
                done[term] = self._copy(term)
        return done[root]

    def _copy(self, term: Term) -> Term:
        done, operation, recipe = self.done, term.operation, term.recipe
        if all(done[each] is each for each in needs_of(term)):
            return term
        operands = tuple(done[each] for each in term.operands)
        if operation is None:
            value = recipe.remake(done[recipe.source], ()).value if recipe else term.value
            copy = Term(value)
        elif all(new.value == old.value for new, old in zip(operands, term.operands, strict=True)):
            # Some operations are costly, and a bound may refuse to be computed again.
            copy = Term(term.value, self._following(operation), operands)
        else:
            copy = terms.apply(self._following(operation), *operands)
        if recipe:
            copy.recipe = recipe._replace(source=done[recipe.source])
        for guard in term.guards:
            inner = done.get(guard.inner, guard.inner)
            copy.guard(inner, guard.bounds, guard.unit_size)
            if inner.value is not None and not admits(guard, inner):
                raise Undefined("out-of-domain", say("a value lies outside its formula's range"))
        return copy

    def _following(self, operation: Operation) -> Operation:
        if spelt_out := operation.spelt_out:
            return replace(operation, spelt_out=lambda: self.of(spelt_out()))
        return operation


def needs_of(term: Term) -> Collection[Term]:
    """All that bears on its value, or on whether it has one."""
    if not (term.guards or term.recipe):
        return term.operands
    # A function that gives back its argument guards that term by itself, or by a later one.
    guarded = (guard.inner for guard in term.guards if guard.inner.serial < term.serial)
    return (*term.operands, *guarded, *([term.recipe.source] if term.recipe else []))


def admits(guard: terms.Guard, inner: Term) -> bool:
    number, bounds = inner.value * guard.unit_size, guard.bounds
    is_whole = not bounds.whole or number.is_Integer
    return bool(is_whole and bounds.low <= float(number) <= bounds.high)
