"""Carries terms from one case's graph into another's."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import following
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.words import say

_CHEAP = frozenset((terms.NAMED, terms.ADD, terms.MULTIPLY, terms.RECIPROCAL))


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
            elif all(done[each] is each for each in needs_of(term)):
                done[term] = term
            else:
                done[term] = self._copy(term)
        return done[root]

    def carry(self, moving: Iterable[Term]) -> None:
        """Faster for many runs: all that `moving_with` gives, without a search."""
        for term in moving:
            self.done[term] = self._copy(term)

    def _copy(self, term: Term) -> Term:
        done, operation, recipe = self.done, term.operation, term.recipe
        operands = tuple([done.get(each, each) for each in term.operands])
        source = recipe and done.get(recipe.source, recipe.source)
        if operation is None:
            copy = Term(recipe.remake(source, ()).value if recipe and source else term.value)
        elif operation not in _CHEAP and _values(operands) == _values(term.operands):
            # Some operations are costly, and a bound may refuse to be computed again.
            copy = Term(term.value, following(operation, self.of), operands)
        else:
            copy = terms.apply(following(operation, self.of), *operands)
        if recipe and source:
            copy.recipe = recipe._replace(source=source)
        for guard in term.guards:
            inner = copy if guard.inner is term else done.get(guard.inner, guard.inner)
            copy.guard(inner, guard.bounds, guard.unit_size)
            if inner is not guard.inner and inner.value is not None and not admits(guard, inner):
                raise Undefined("out-of-domain", say("a value lies outside its formula's range"))
        return copy


def moving_with(inputs: Collection[Term], roots: Iterable[Term]) -> list[Term]:
    """The terms beneath the roots that change with the inputs, each after all that it needs."""
    seen = {*inputs, *(waiting := list(roots))}
    for term in waiting:
        more = [] if term in inputs else [each for each in needs_of(term) if each not in seen]
        seen.update(more)
        waiting += more
    changing, found = set(inputs), []
    for term in sorted(seen.difference(inputs), key=lambda each: each.serial):
        if not changing.isdisjoint(needs_of(term)):
            changing.add(term)
            found.append(term)
    return found


def needs_of(term: Term) -> Collection[Term]:
    """All that bears on its value, or on whether it has one."""
    if not (term.guards or term.recipe):
        return term.operands
    # A function that gives back its argument guards that term by itself, or by a later one.
    guarded = (guard.inner for guard in term.guards if guard.inner.serial < term.serial)
    return (*term.operands, *guarded, *([term.recipe.source] if term.recipe else []))


def _values(operands: Iterable[Term]) -> list[Real]:
    return [each.value for each in operands]


def admits(guard: terms.Guard, inner: Term) -> bool:
    number, bounds = inner.value * guard.unit_size, guard.bounds
    is_whole = not bounds.whole or number.is_Integer
    return bool(is_whole and bounds.low <= float(number) <= bounds.high)
