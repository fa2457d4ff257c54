"""Markov models from their YAML, by the textbook's linear algebra with very many digits.

The first channel eliminates states and subtracts nothing. This one solves the balance equations
by Gauss, sums the series of exp(Qt) with its signs, and outruns the cancellation by precision.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import Any

from sympy import Integer, Rational

from safetycase.audit.claims import Exact
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Amount
from safetycase.audit.numbers.specials import numpy, special
from safetycase.audit.report import NotCovered, NoValue
from safetycase.model.markov import MarkovModel

PARTS = ("unavailability", "rate", "mttf", "unreliability", "pfd")

_OVER_TIME = ("unreliability", "pfd")
_MOST_STATES, _MOST_STATES_OVER_TIME = 60, 24
_MOST_EXACT_STATES = 16  # beyond, the first channel works in floats
_DIGITS = 800
_DIGITS_OVER_TIME = 80, 400  # the second where the first leaves the result in doubt


class Model:
    def __init__(self, entry: MarkovModel, part: str) -> None:
        self.entry, self.part = entry, part
        is_down = {name: state.is_down for name, state in entry.states.items()}
        absorbs = part in ("mttf", "unreliability")
        tests = entry.proof_test.restores if entry.proof_test and part == "pfd" else {}
        moves = {
            index: (each.from_, each.to)
            for index, each in enumerate(entry.transitions)
            if not (absorbs and is_down[each.from_])
        }
        limit = _MOST_STATES_OVER_TIME if part in _OVER_TIME else _MOST_STATES
        states: list[Any] = [entry.start]
        for state in states:
            ahead = (b for a, b in (*moves.values(), *tests.items()) if a == state)
            states += [each for each in dict.fromkeys(ahead) if each not in states]
            if len(states) > limit:
                raise NotCovered(f"the Markov model has over {limit} states")
        self.moves = {
            n: (states.index(a), states.index(b)) for n, (a, b) in moves.items() if a in states
        }
        self.down = [int(is_down[state]) for state in states]
        self.after_test = [states.index(tests.get(state, state)) for state in states]

    def result(self, value_of: Callable[[str], Amount]) -> Amount:
        entry, part, size = self.entry, self.part, len(self.down)
        given = [value_of(entry.rate_name(entry.transitions[index])) for index in self.moves]
        if part in _OVER_TIME:
            given.append(value_of(f"{entry.id}.{'interval' if part == 'pfd' else 'time'}"))
        function = special(
            f"{part} of {entry.id}",
            lru_cache(maxsize=64)(self._exact),
            self._floats,
            cost=size**3 * (4 if part in _OVER_TIME else 1) // 8 + 10,
            is_approximate=part in _OVER_TIME or size > _MOST_EXACT_STATES,
        )
        unit = given[0].to_the(Integer({"rate": 1, "mttf": -1}.get(part, 0)))
        return Amount(function(*(each.expression for each in given)), unit.dimension)

    def _exact(self, *given: Exact) -> Exact:
        if any(precise.sign(each) < 0 for each in given):
            raise NoValue("a rate or a time is negative")
        fractions = [Rational(each) for each in given]
        for digits in _DIGITS_OVER_TIME if self.part in _OVER_TIME else (_DIGITS,):
            with localcontext(prec=digits):
                numbers = [Decimal(each.p) / each.q for each in fractions]
                try:
                    found = self._solved(numpy().array([numbers]))[0]
                except ArithmeticError:
                    found = None
            if found is not None and abs(found) > Decimal("1e-45"):
                break
        if found is None:
            raise NoValue("the equations of the Markov model have no single solution")
        is_noise = abs(found) < Decimal("1e-330")
        return Integer(0) if is_noise else precise.from_mp(precise.mp.mpf(str(found)))

    def _floats(self, *given: Any) -> Any:
        """For the search, which only proposes."""
        np = numpy()
        columns = np.broadcast_arrays(*given)
        rows = np.stack([each.reshape(-1) for each in columns], axis=1).astype(float)
        sound = ((rows >= 0) & (rows < 1e100)).all(axis=1)
        found = self._solved(np.where(sound[:, None], rows, 1))
        return np.where(sound, found, np.nan).reshape(columns[0].shape)[()]

    def _solved(self, given: Any) -> Any:
        """A row of `given` is one set of inputs, in decimals or in floats."""
        np, size = numpy(), len(self.down)
        nought, down = given[:, :1, None] * 0, np.array(self.down)
        generator = np.zeros((size, size), dtype=int) + nought
        for column, (source, target) in enumerate(self.moves.values()):
            generator[:, source, target] += given[:, column]
            generator[:, source, source] -= given[:, column]
        if self.part == "mttf":
            up = np.flatnonzero(1 - down)
            return _gauss(-generator[:, up][:, :, up], np.ones(len(up), dtype=int))[:, 0]
        if self.part == "unavailability":
            return _balanced(generator) @ down
        if self.part == "rate":
            return (_balanced(generator) * (generator @ down)) @ (1 - down)
        # With one more column, which gathers the share of the time that is spent down.
        extended = np.zeros((size + 1, size + 1), dtype=int) + nought
        extended[:, :size, :size] = generator * given[:, -1, None, None]
        extended[:, :size, size] += down
        change = _exponential(extended)
        if self.part == "unreliability":
            return change[:, 0, :size] @ down
        same = np.eye(size, dtype=int)
        test = same[self.after_test]
        cycle = change[:, :size, :size] @ test + (test - same)
        return (_balanced(cycle) * change[:, :size, size]).sum(axis=1)


def _balanced(generator: Any) -> Any:
    """πQ = 0, with Σπ = 1 in place of the first equation."""
    equations = generator.transpose(0, 2, 1).copy()
    equations[:, 0] = equations[:, 0] * 0 + 1
    return _gauss(equations, numpy().eye(equations.shape[1], dtype=int)[0])


def _gauss(matrix: Any, right: Sequence[int]) -> Any:
    """With partial pivoting. Decimals raise `ArithmeticError` where floats give NaN."""
    np, size = numpy(), len(right)
    rows = np.concatenate([matrix, matrix[:, :, :1] * 0 + np.array(right)[:, None]], axis=2)
    each = np.arange(len(rows))
    for step in range(size - 1, -1, -1):
        best = abs(rows[:, : step + 1, step]).argmax(axis=1)
        pivot = rows[each, best]
        rows[each, best] = rows[:, step]
        pivot = pivot / pivot[:, step, None]
        rows -= rows[:, :, step, None] * pivot[:, None]
        rows[:, step] = pivot
    return rows[:, :, size]


def _exponential(matrix: Any) -> Any:
    """exp(M) − I: the series for a small part of M, then doubled by 2X + X²."""
    doublings = int(abs(matrix).max()).bit_length() + 16
    small = matrix / 2**doublings if matrix.dtype == object else matrix / 2.0**doublings
    found = term = small
    for order in range(2, 14):
        term = term @ small / order
        found = found + term
    for _ in range(doublings):
        found = 2 * found + found @ found
    return found
