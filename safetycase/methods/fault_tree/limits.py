"""Bounds on the size and time of an analysis."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from safetycase.findings import Refusal
from safetycase.model.logic import FaultTree
from safetycase.words import numeral, say

# Told what is being done, and how many of how many steps are done. Called about once a second,
# and not at all for short work.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Limits:
    nodes: int = 24_000_000  # of a decision diagram under construction; about 50 bytes each
    seconds: float = 45.0  # for each question, with the compiling that it sets off

    def for_a_page(self) -> Limits:
        """A page asks many questions, and can do without an answer."""
        return Limits(max(self.nodes // 9, 1), self.seconds / 9)


class Budget:
    """The limits of one question, with its clock running."""

    def __init__(self, tree: FaultTree, limits: Limits, progress: Progress | None) -> None:
        self.limits = limits
        self.steps_left = math.inf
        self._tree = tree
        self._progress = progress
        self._started = self._reported = monotonic()

    def tick(self, work: str, done: int, total: int) -> None:
        now = monotonic()
        if now - self._started >= self.limits.seconds:
            seconds = numeral(f"{self.limits.seconds:g}")
            raise Refusal(
                "tree-time-limit",
                say(
                    "fault tree '{tree}' was not solved in {seconds} s (stopped while {work})",
                    tree=self._tree.name,
                    seconds=seconds,
                    work=work,
                ),
                self._tree.place,
                "Raise 'time' under its 'limits', or split it into parts that share no events.",
            )
        if self._progress and now - self._reported >= 1:
            self._reported = now
            self._progress(f"{self._tree.name}: {work}", done, total)

    def spend(self, steps: int, samples: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise self.too_many_runs(samples)

    def too_many_runs(self, samples: int) -> Refusal:
        message = say(
            "fault tree '{tree}' is too large to be solved {samples:,} more times",
            tree=self._tree.name,
            samples=samples,
        )
        hint = "Raise 'time' under its 'limits', or split the tree."
        return Refusal("tree-run-limit", message, self._tree.place, hint)

    def too_many_moments(self) -> Refusal:
        return Refusal(
            "tree-test-limit",
            say(
                "the tests of fault tree '{tree}' fall together in too many ways for an exact mean",
                tree=self._tree.name,
            ),
            self._tree.place,
            "Use fewer different test intervals, or make them multiples of each other.",
        )

    def too_large(self) -> Refusal:
        return Refusal(
            "tree-node-limit",
            say(
                "fault tree '{tree}' needs more than {nodes:,} decision diagram nodes for an "
                "exact result",
                tree=self._tree.name,
                nodes=self.limits.nodes,
            ),
            self._tree.place,
            "Raise 'nodes' under its 'limits', or split the tree into parts that share no events.",
        )

    def too_entangled(self, most: int) -> Refusal:
        return Refusal(
            "tree-too-entangled",
            say(
                "fault tree '{tree}' has more than {most:,} events in one part that cannot be "
                "split into independent ones",
                tree=self._tree.name,
                most=most,
            ),
            self._tree.place,
            "Combine events that always occur in the same gates into one.",
        )
