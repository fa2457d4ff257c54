"""Copies of the graph of terms, with some terms replaced."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Operation, Term


def rewritten(root: Term, done: dict[Term, Term], make: Callable[[Term], Term]) -> Term:
    """`make` sees each term that is not `done` yet, once its operands are."""
    waiting = [root]
    while waiting:
        term = waiting[-1]
        if term in done:
            waiting.pop()
        elif missing := [operand for operand in term.operands if operand not in done]:
            waiting += missing
        else:
            done[term] = make(term)
    return done[root]


def following(operation: Operation, of: Callable[[Term], Term]) -> Operation:
    """For new operands. Proofs read its spelt-out form, which is written in the old ones."""
    if spelt_out := operation.spelt_out:
        return replace(operation, spelt_out=lambda: of(spelt_out()))
    return operation


def _over(term: Term, done: Mapping[Term, Term], of: Callable[[Term], Term]) -> Term:
    """The term on its operands' replacements; `of` rewrites any other. Raises `Undefined`."""
    operands = tuple(done[operand] for operand in term.operands)
    if operands == term.operands or term.operation is None:
        return term
    copy = terms.apply(following(term.operation, of), *operands)
    copy.guards = tuple(g._replace(inner=done.get(g.inner, g.inner)) for g in term.guards)
    return copy


def substituted(roots: Iterable[Term], replacements: Mapping[Term, Term]) -> list[Term]:
    """Raises `Undefined`."""
    done = dict(replacements)

    def of(root: Term) -> Term:
        return rewritten(root, done, lambda term: _over(term, done, of))

    return [of(root) for root in roots]


def grounds_of(order: Iterable[Term]) -> list[Term]:
    """These terms, and those that a recipe among them draws on."""
    found = list(order)
    seen = set(found)
    for term in found:
        if term.recipe:
            more = [each for each in terms.in_order([term.recipe.source]) if each not in seen]
            seen.update(more)
            found += more
    return found


def inputs_beneath(roots: Iterable[Term], given: Collection[Term] = ()) -> list[Term]:
    """The names that rest on no other, but for those that are `given` or lie beneath them."""
    order = terms.in_order(grounds_of(terms.in_order(roots)))
    set_aside = set(terms.in_order(term for term in order if term in given))
    named = [term for term in order if term.operation is terms.NAMED]
    resting = {*named, *terms.affected(order, named)}
    return [term for term in named if term not in set_aside and term.operands[0] not in resting]


class Restater:
    """Gives terms as `check --set` computes them, once these names are set."""

    def __init__(self, given: Collection[Term]) -> None:
        self._given = given
        self._done = {term: term for term in given}

    def of(self, root: Term) -> Term:
        """Raises `Undefined`."""
        return rewritten(root, self._done, self._make)

    def _make(self, term: Term) -> Term:
        recipe = term.recipe
        if recipe and any(t in self._given for t in grounds_of(terms.in_order([recipe.source]))):
            return recipe.remake(self.of(recipe.source), self._given)
        return _over(term, self._done, self.of)
