"""Probabilities and Birnbaum factors from diagrams.

Each value is a row with one entry per sample. Probabilities are sums of products, and so lose no
digits. The only difference is Birnbaum's, and it is worked out another way where it cancels.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from safetycase.methods.fault_tree.diagram import FALSE, TRUE, Diagram, Indices, Values
from safetycase.methods.fault_tree.laws import State
from safetycase.methods.fault_tree.limits import Budget
from safetycase.model.logic import Number
from safetycase.words import say

CANCELLED = 1e-4  # a difference below this share of its terms has lost too many digits
CELLS = 1_000_000  # nodes times samples that are held at once
_WORK = say("evaluating")


class Evaluation:
    """The diagrams of all modules, the top one last, with one set of numbers."""

    def __init__(
        self, diagrams: dict[int, Diagram], states: Mapping[int, State], budget: Budget
    ) -> None:
        self._diagrams = diagrams
        self._budget = budget
        self.states = dict(states)  # rows, of events and of the modules under the top
        self._one = np.ones_like(next(iter(states.values())).probability)
        self.top = self._one
        top_module = next(reversed(diagrams))
        for number, diagram in diagrams.items():
            # Rounding must not carry a probability past 1.
            self.top = np.minimum(self._sweep(diagram, TRUE)[diagram.root], 1)
            if number != top_module:
                complement = self._sweep(diagram, FALSE)[diagram.root].copy()
                self.states[number] = State(self.top, complement, 0)

    def rate(self) -> Values:
        """Σ Birnbaum factor · intensity in one pass, or event by event where that cancels."""
        # Beside each rate goes the size of its terms before they are subtracted.
        rates = {event: (state.intensity, state.intensity) for event, state in self.states.items()}
        for number, diagram in self._diagrams.items():
            failing, working = self._sweep(diagram, TRUE), self._sweep(diagram, FALSE)
            net, gross = self._zeros(len(diagram)), self._zeros(len(diagram))
            for variable, nodes, high, low in diagram.edges():
                probability, complement, _ = self.states[variable]
                plus, minus = _difference(failing, working, high, low)
                own_parts = rates[variable][0] * (plus - minus), rates[variable][1] * plus
                for values, own in zip((net, gross), own_parts, strict=True):
                    values[nodes] = own + probability * values[high] + complement * values[low]
            rates[number] = net[diagram.root].copy(), gross[diagram.root].copy()
        total: Values = net[diagram.root].copy()
        if (total < CANCELLED * gross[diagram.root]).any():
            parts = (each * self.states[e].intensity for e, each in self.birnbaum().items())
            total = sum(parts, self._zeros(1)[0])
        return total

    def birnbaum(self) -> dict[int, Values]:
        """Q given the variable − Q without it, for each variable that the top depends on."""
        factors = {next(reversed(self._diagrams)): self._one}
        for number, diagram in reversed(self._diagrams.items()):
            if number in factors:
                outer = factors.pop(number)
                factors |= {each: outer * inner for each, inner in self._slopes(diagram).items()}
        return factors

    def _zeros(self, count: int) -> Values:
        return np.zeros((count, len(self._one)))

    def _sweep(self, diagram: Diagram, terminal: int) -> Values:
        """For each node, the probability of going from it to the terminal."""
        values = self._zeros(len(diagram))
        values[terminal] = 1
        for variable, nodes, high, low in diagram.edges():
            self._budget.tick(_WORK, nodes.start, len(diagram))
            probability, complement, _ = self.states[variable]
            values[nodes] = probability * values[high] + complement * values[low]
        return values

    def _slopes(self, diagram: Diagram) -> dict[int, Values]:
        failing, working = self._sweep(diagram, TRUE), self._sweep(diagram, FALSE)
        reach = self._zeros(len(diagram))
        reach[diagram.root] = 1
        slopes = {}
        for variable, nodes, high, low in reversed(list(diagram.edges())):
            self._budget.tick(_WORK, len(diagram) - nodes.stop, len(diagram))
            weights = reach[nodes]
            plus, minus = _difference(failing, working, high, low)
            plus, minus = (weights * plus).sum(axis=0), (weights * minus).sum(axis=0)
            slopes[variable] = plus - minus
            if (abs(plus - minus) < CANCELLED * plus).any():
                slopes[variable] = self._slope_by_pairs(diagram, nodes, weights, failing, working)
            probability, complement, _ = self.states[variable]
            _add_rows(reach, high, weights * probability)
            _add_rows(reach, low, weights * complement)
        return slopes

    def _slope_by_pairs(
        self, diagram: Diagram, nodes: slice, weights: Values, failing: Values, working: Values
    ) -> Values:
        """Follows both branches together, and drops the paths on which they come to agree."""
        first, second = diagram.high[nodes], diagram.low[nodes]
        slope: Values = self._zeros(1)[0]
        while True:
            # A pair is settled as soon as its own difference is safe to take.
            plus, minus = _difference(failing, working, first, second)
            gap = plus - minus
            unsettled = (first != second) & (abs(gap) < CANCELLED * plus).any(axis=1)
            slope += (weights * gap)[~unsettled].sum(axis=0)
            first, second, weights = first[unsettled], second[unsettled], weights[unsettled]
            if not len(first):
                return slope
            if len(first) > self._budget.limits.nodes // 4:
                raise self._budget.too_large()
            self._budget.tick(_WORK, len(diagram) - nodes.stop, len(diagram))
            level = min(diagram.level[first].min(), diagram.level[second].min())
            probability, complement, _ = self.states[diagram.variables[level]]
            keys = [
                np.where(diagram.level[first] == level, edge[first], first).astype(np.int64)
                * len(diagram)
                + np.where(diagram.level[second] == level, edge[second], second)
                for edge in (diagram.high, diagram.low)
            ]
            pairs, merged = np.unique(np.concatenate(keys), return_inverse=True)
            parts = np.concatenate([weights * probability, weights * complement])
            weights = self._zeros(len(pairs))
            _add_rows(weights, merged, parts)
            first, second = np.divmod(pairs, len(diagram))


def _difference(
    failing: Values, working: Values, high: Indices, low: Indices
) -> tuple[Values, Values]:
    """The terms of Q(high) − Q(low), or of the same in complements: the smaller pair is safer."""
    rare = failing[high] < 0.5
    return np.where(rare, failing[high], working[low]), np.where(rare, failing[low], working[high])


def _add_rows(target: Values, indices: Indices, rows: Values) -> None:
    """`target[indices] += rows` where indices repeat, which numpy does fast in one dimension."""
    samples = target.shape[1]
    cells = indices[:, None] * samples + np.arange(samples)
    np.add.at(target.reshape(-1), cells.reshape(-1), rows.reshape(-1))


def over_samples(
    states: Mapping[int, State], size: int, work: Callable[[dict[int, State]], Values]
) -> Number:
    """Runs `work` on rows. It gives a float, or an array if `states` holds any."""
    numbers = (number for state in states.values() for number in state)
    samples = max((len(number) for number in numbers if _is_array(number)), default=0)

    def rows(start: int, stop: int) -> dict[int, State]:
        def row(number: Number) -> Values:
            return number[start:stop] if _is_array(number) else np.full(stop - start, float(number))

        return {variable: State(*map(row, state)) for variable, state in states.items()}

    if not samples:
        return float(work(rows(0, 1))[0])
    step = max(CELLS // size, 1)
    return np.concatenate(
        [work(rows(start, min(start + step, samples))) for start in range(0, samples, step)]
    )


def _is_array(number: Number) -> bool:
    return bool(getattr(number, "ndim", 0))
