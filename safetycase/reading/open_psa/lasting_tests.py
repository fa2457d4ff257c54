"""The periodic test with 11 arguments: it takes time, may cause a failure, and may miss one."""

from __future__ import annotations

import math
from typing import Any


def lasting_test(
    rate: float,
    rate_in_test: float,
    repair: float,
    interval: float,
    first: float,
    caused: float,
    duration: float,
    is_available: float,
    coverage: float,
    _bad_restart: float,
    time: float,
) -> float:
    """The unavailability. A part works, has failed unseen, or is in repair and is not tested."""
    import numpy as np
    from scipy.linalg import expm

    if max(caused, coverage) > 1 or duration > interval or is_available not in (0, 1):
        raise ValueError
    if time <= first:
        return -math.expm1(-rate * time)
    flows = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])

    def test(hours: float) -> Any:
        fails = caused - (1 - caused) * math.expm1(-rate_in_test * hours)
        working = [1 - fails, fails * (1 - coverage), fails * coverage]
        return np.array([working, [0, 1 - coverage, coverage], expm(flows * hours)[2]])

    periods, rest = divmod(time - first, interval)
    with np.errstate(all="ignore"):
        cycle = test(duration) @ expm(flows * (interval - duration))
        before = expm(flows * first)[0] @ np.linalg.matrix_power(cycle, int(periods))
        if rest > duration:
            return float((before @ test(duration) @ expm(flows * (rest - duration)))[1:].sum())
        under_test = 0 if is_available else before[0] * test(rest)[0, 0]
        return min(float((before @ test(rest))[1:].sum() + under_test), 1.0)
