"""The part of a graph that one term moves, found without walking the rest."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate
from operator import attrgetter

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ZERO, Real

_LONG_SUM = 8


class Slices:
    """For a graph that is asked about many of its terms, one at a time."""

    def __init__(self, order: Iterable[Term]) -> None:
        self._users: dict[Term, list[Term]] = {}
        for term in order:
            self._users[term] = []
            for operand in term.operands:
                self._users[operand].append(term)
        self._running_totals: dict[Term, tuple[list[Real], list[Real]]] = {}

    def __contains__(self, term: Term) -> bool:
        return term in self._users

    def affected(self, inputs: Collection[Term]) -> list[Term]:
        """The terms that change with the inputs, operands first."""
        found, waiting = set(), list(inputs)
        while waiting:
            for user in self._users.get(waiting.pop(), ()):
                if user not in found and user not in inputs:
                    found.add(user)
                    waiting.append(user)
        return sorted(found, key=attrgetter("serial"))

    def along(self, inputs: Collection[Term], roots: Sequence[Term]) -> list[Term]:
        """The roots as functions of the inputs alone: all that they leave is a plain number."""
        moving, constants = {term: term for term in inputs}, dict[Term, Term]()

        def copy_of(term: Term) -> Term:
            return moving.get(term) or constants.setdefault(term, Term(term.value))

        for term in self.affected(inputs):
            operands: Sequence[Term] = term.operands
            if term.operation is terms.ADD and len(operands) > _LONG_SUM and term.value is not None:
                operands = self._shortened(term, moving)
            moving[term] = Term(term.value, term.operation, tuple(map(copy_of, operands)))
        return list(map(copy_of, roots))

    def _shortened(self, total: Term, moving: Mapping[Term, Term]) -> list[Term]:
        """The parts that move, and one for the rest. Subtracting for that could lose digits."""
        parts = total.operands
        if total not in self._running_totals:
            values = [part.value for part in parts]
            self._running_totals[total] = _running(values), _running(values[::-1])[::-1]
        before, after = self._running_totals[total]
        places = [place for place, part in enumerate(parts) if part in moving]
        first, last = places[0], places[-1]
        between = (part.value for part in parts[first:last] if part not in moving)
        rest = reals.add(before[first], *between, after[last + 1])
        return [*(parts[place] for place in places), Term(rest)]


def _running(values: Sequence[Real]) -> list[Real]:
    return list(accumulate(values, reals.add, initial=ZERO))
