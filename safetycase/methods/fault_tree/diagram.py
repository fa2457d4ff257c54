"""A decision diagram as flat arrays, which can be evaluated many times."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.integer[Any]]
Values = NDArray[Any]  # floats

FALSE, TRUE = 0, 1


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are the terminals. The others follow level by level, from the bottom up."""

    variables: tuple[int, ...]  # the event or module that each level tests, from the top down
    level: Indices
    high: Indices  # where a node leads if its variable occurs
    low: Indices
    root: int

    def __len__(self) -> int:
        return len(self.level)

    @cached_property
    def layers(self) -> list[tuple[int, slice]]:
        """Each variable that is tested, with its nodes, from the bottom up."""
        starts = (np.flatnonzero(np.diff(self.level)) + 1).tolist()
        return [
            (self.variables[self.level[start]], slice(start, end))
            for start, end in pairwise([*starts, len(self)])
        ]

    def edges(self) -> Iterator[tuple[int, slice, Indices, Indices]]:
        """The layers, each with its high and low successors."""
        for variable, nodes in self.layers:
            yield variable, nodes, self.high[nodes], self.low[nodes]
