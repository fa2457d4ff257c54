"""Long-run results and the MTTF in any exact arithmetic: terms, or sympy's rational functions.

States are taken out one by one, and their rates and time are handed to the states before them
(Grassmann, Taksar and Heyman). Nothing is subtracted, so samples in floats keep their digits too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from safetycase.methods.markov.chain import FAILED, START, Chain

_TIME, _COUNTED = -1, -2  # beside a state's rates: its time, and what a result counts in that time


class Arithmetic(NamedTuple):
    one: Any
    total: Callable[[Sequence[Any]], Any]
    times: Callable[[Any, Any], Any]
    over: Callable[[Any, Any], Any]


def eliminated(part: str, chain: Chain, rates: Sequence[Any], arithmetic: Arithmetic) -> Any:
    one, total, times, over = arithmetic
    rows: list[dict[int, Any]] = [{_TIME: one} for _ in chain.down]

    def add(state: int, column: int, amount: Any) -> None:
        row = rows[state]
        row[column] = total([row[column], amount]) if column in row else amount

    for (source, target), rate in zip(chain.edges, rates, strict=True):
        add(source, target, rate)
        if part == "rate" and chain.down[target] and not chain.down[source]:
            add(source, _COUNTED, rate)
    for state, is_down in enumerate(chain.down):
        if part == "unavailability" and is_down:
            add(state, _COUNTED, one)
    last = START if part == "mttf" else 0
    for state in range(len(chain) - 1, last, -1):
        leaving = total([rate for column, rate in rows[state].items() if column >= 0])
        shares = {column: over(amount, leaving) for column, amount in rows[state].items()}
        for source in range(state):
            if (entering := rows[source].pop(state, None)) is not None:
                for column, share in shares.items():
                    if column != source:
                        add(source, column, times(entering, share))
    row = rows[last]
    return over(row[_TIME], row[FAILED]) if part == "mttf" else over(row[_COUNTED], row[_TIME])
