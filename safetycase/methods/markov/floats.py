"""All results in floating point, for many samples at once.

Only numbers that are not negative are added, multiplied and divided. So each result has a small
relative error, however small it is and however far apart the rates lie.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from safetycase.methods.markov.chain import FAILED, START, Chain

Array: TypeAlias = Any  # its first axis is that of the samples

_CELLS = 1_000_000  # of the matrices that are held at once
_TAYLOR_TERMS = 14
_STEPS_PER_JUMP = 4
_SPARSE_FROM = 500  # states; below, importing scipy takes longer than it saves
# Probabilities are held times this, and dropped below its inverse: their products then never
# become subnormal numbers, on which a processor is a hundred times slower.
_SCALE = 2.0**500


def solved(part: str, chain: Chain, operands: Sequence[Any]) -> Any:
    """Of the rates and then, where the result has one, the time. NaN where it has no value."""
    columns = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in operands))
    given = np.stack([column.reshape(-1) for column in columns], axis=1)
    sound = (np.isfinite(given) & (given >= 0)).all(axis=1)
    given[~sound] = 1
    step = max(_CELLS // len(chain) ** 2, 1)
    with np.errstate(all="ignore"):
        chunks = [_solved(part, chain, given[n : n + step]) for n in range(0, len(given), step)]
    found = np.concatenate(chunks)
    return np.where(sound & np.isfinite(found), found, np.nan).reshape(columns[0].shape)[()]


def _solved(part: str, chain: Chain, given: Array) -> Array:
    rates = np.zeros((len(given), len(chain), len(chain)))
    for column, (source, target) in enumerate(chain.edges):
        rates[:, source, target] += given[:, column]
    down = np.array(chain.down, dtype=float)
    if part == "mttf":
        return _in_the_long_run(rates, np.zeros_like(down), START)
    if part == "unavailability":
        return _in_the_long_run(rates, down, 0)
    if part == "rate":
        return _in_the_long_run(rates, rates @ down * (1 - down), 0)
    starts = sorted(set(chain.restored)) or [START]
    after, mean_down = _after(rates, down, given[:, -1], starts)
    if part == "unreliability":
        return after[:, 0, FAILED]
    if part == "hazard rate":
        up = after[:, 0, START:]
        return (up * rates[:, START:, FAILED]).sum(axis=1) / up.sum(axis=1)
    # From one test to the next, the model is a chain on the states that a test can leave it in.
    tests = np.equal.outer(chain.restored, starts).astype(float)
    return _in_the_long_run(after @ tests, mean_down, 0)


def _in_the_long_run(rates: Array, counted: Array, last: int) -> Array:
    """The mean of what is `counted` in each state; with `last` at the start, the MTTF."""
    found = _eliminated(rates.copy(), counted, last)
    if not np.isfinite(found).all():
        # One state may be over 1e308 times as likely as another.
        found = _eliminated(rates.astype(np.longdouble), counted, last).astype(float)
    return found


def _eliminated(rates: Array, counted: Array, last: int) -> Array:
    """As in `elimination`. The diagonal is never read."""
    carried = np.ones((*rates.shape[:2], 2), dtype=rates.dtype)
    carried[:, :, 1] = counted
    for state in range(rates.shape[1] - 1, last, -1):
        entering, leaving = rates[:, :state, state], rates[:, state, :state]
        top, left = (int(each.any(axis=0).argmax()) for each in (entering, leaving))
        shares = (entering[:, top:] / leaving.sum(axis=1, keepdims=True))[:, :, None]
        rates[:, top:state, left:state] += shares * leaving[:, None, left:]
        carried[:, top:state] += shares * carried[:, None, state]
    time, count = carried[:, last, 0], carried[:, last, 1]
    if last == START:
        return time / rates[:, START, FAILED]
    return np.where(np.isfinite(time), count / time, np.nan)


def _after(rates: Array, down: Array, time: Array, starts: list[int]) -> tuple[Array, Array]:
    """For each start: its row of exp(Qt), and the mean probability of being down until t.

    A short step comes from the series of Q + ΛI, which has no negative entry, and is then doubled.
    Each row is brought back to a sum of 1, or rounding would double with the step.
    """
    size, leaving = len(down), rates.sum(axis=2)
    fastest = leaving.max(axis=1)
    jumps = fastest * time
    time = np.where(jumps < 1e100, time, np.nan)
    # A step must be short also beside the longest path, or the series would cut that path off.
    most_jumps = jumps[jumps < 1e100].max(initial=0) + size
    doublings = int(np.ceil(np.log2(_STEPS_PER_JUMP * most_jumps)))
    step, diagonal = time / 2.0**doublings, np.arange(size)
    shifted = rates * step[:, None, None]
    shifted[:, diagonal, diagonal] = (fastest[:, None] - leaving) * step[:, None]
    after = np.zeros_like(rates)
    after[:, diagonal, diagonal] = _SCALE
    mean, weight = np.zeros((len(rates), size, 1)), np.ones((len(rates), 1, 1))
    times_shifted = _multiplier(shifted)
    for order in range(_TAYLOR_TERMS, 0, -1):
        after = times_shifted(after)
        after /= order
        after[after < 1 / _SCALE] = 0
        after[:, diagonal, diagonal] += _SCALE
        mean = (shifted @ mean + down[:, None] * weight) / order
        weight = 1 + (fastest * step)[:, None, None] * weight / order
    mean /= weight
    _normalise(after)
    # For a few rows of a large matrix, the last doublings cost more than going step by step.
    spared = min(doublings, (size // (8 * len(starts))).bit_length())
    for _ in range(doublings - spared):
        mean = (mean + after @ mean / _SCALE) / 2
        after = after @ after
        _normalise(after)
    rows, summed = after[:, starts], mean[:, starts]
    for _ in range(2**spared - 1):
        summed += rows @ mean / _SCALE
        rows = rows @ after
        _normalise(rows)
    return np.minimum(rows / _SCALE, 1), np.minimum(summed[:, :, 0] / 2**spared, 1)


def _multiplier(matrices: Array) -> Callable[[Array], Array]:
    """A large model has few transitions for its size."""
    if len(matrices) > 1 or matrices.size < _SPARSE_FROM**2 or (matrices > 0).mean() > 0.03:
        return lambda others: matrices @ others
    from scipy.sparse import csr_array

    sparse = csr_array(matrices[0])
    return lambda others: (sparse @ others[0])[None]


def _normalise(rows: Array) -> None:
    rows *= _SCALE / (rows @ np.ones((rows.shape[2], 1)))
    rows[rows < 1 / _SCALE] = 0
