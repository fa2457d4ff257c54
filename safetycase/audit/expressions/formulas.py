"""The built-in formulas, written a second time from their sources."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from safetycase.audit.numbers.amounts import Amount, product
from safetycase.audit.numbers.specials import ChiSquared


class Formula(NamedTuple):
    """No argument is negative, and those at the positions `shares` are at most 1."""

    body: Callable[..., Amount]
    shares: tuple[int, ...] = ()


def _chi2(probability: Amount, freedom: Amount) -> Amount:
    return Amount(ChiSquared(probability.plain(), freedom.plain()))


def _rate_bound(failures: Amount, time: Amount, confidence: Amount) -> Amount:
    return _chi2(confidence, 2 * (failures + 1)) / 2 / time


def _both_down(a: Amount, down_a: Amount, b: Amount, down_b: Amount) -> Amount:
    """B fails while A is down, or A while B is."""
    return a * down_a * b + b * down_b * a


def _both_down_exactly(a: Amount, down_a: Amount, b: Amount, down_b: Amount) -> Amount:
    up_a, up_b = 1 / (1 + a * down_a), 1 / (1 + b * down_b)
    return (a * down_a * up_a) * (b * up_b) + (b * down_b * up_b) * (a * up_a)


def _pfh_of_voting(
    channels: int,
    dangerous: Amount,
    coverage: Amount,
    beta: Amount,
    beta_detected: Amount,
    test_interval: Amount,
    repair_time: Amount,
    restoration_time: Amount,
) -> Amount:
    """Any channel fails, and then another fails undetected while the first is down."""
    detected, undetected = dangerous * coverage, dangerous * (1 - coverage)
    independent = detected * (1 - beta_detected) + undetected * (1 - beta)
    down = (1 - coverage) * (test_interval / 2 + repair_time) + coverage * restoration_time
    second = (channels - 1) * undetected * (1 - beta)
    return channels * independent * down * second + undetected * beta


def _pfd_of_voting(
    channels: int,
    failed: int,
    dangerous: Amount,
    coverage: Amount,
    beta: Amount,
    beta_detected: Amount,
    test_interval: Amount,
    repair_time: Amount,
    restoration_time: Amount,
) -> Amount:
    """One channel after another fails while those before it are down, or all fail at once."""
    detected, undetected = dangerous * coverage, dangerous * (1 - coverage)
    common = detected * beta_detected * restoration_time
    common += undetected * beta * (test_interval / 2 + repair_time)
    rate = dangerous - detected * beta_detected - undetected * beta
    shares = []
    for before in range(failed):
        hidden = test_interval / (before + 2) + repair_time
        down = hidden + coverage * (restoration_time - hidden)
        shares.append((channels - before) * rate * down)
    return product(shares) + common


def _pfd_in_series(channels: int, dangerous: Amount, coverage: Amount, *times: Amount) -> Amount:
    return _pfd_of_voting(channels, 1, dangerous, coverage, 0 * coverage, 0 * coverage, *times)


FORMULAS = {
    "chi2": Formula(_chi2, (0,)),
    "rate_bound": Formula(_rate_bound, (2,)),
    "mtbf_bound": Formula(lambda *field_data: 1 / _rate_bound(*field_data), (2,)),
    "two_channel_rate": Formula(_both_down),
    "two_channel_rate_exact": Formula(_both_down_exactly),
    "pfh_1oo1": Formula(lambda dangerous, coverage: dangerous * (1 - coverage), (1,)),
    "pfh_2oo2": Formula(lambda dangerous, coverage: dangerous * (1 - coverage) * 2, (1,)),
    "pfh_1oo2": Formula(partial(_pfh_of_voting, 2), (1, 2, 3)),
    "pfh_2oo3": Formula(partial(_pfh_of_voting, 3), (1, 2, 3)),
    "pfd_1oo1": Formula(partial(_pfd_in_series, 1), (1,)),
    "pfd_2oo2": Formula(partial(_pfd_in_series, 2), (1,)),
    "pfd_1oo2": Formula(partial(_pfd_of_voting, 2, 2), (1, 2, 3)),
    "pfd_2oo3": Formula(partial(_pfd_of_voting, 3, 2), (1, 2, 3)),
    "pfd_1oo3": Formula(partial(_pfd_of_voting, 3, 3), (1, 2, 3)),
    "train_density": Formula(lambda traffic, speed: traffic / speed),
    "per_km": Formula(lambda rate, density: rate * density),
    "per_device": Formula(lambda rate, spacing: rate * spacing),
    "per_operating_time": Formula(lambda rate, share: rate / share, (1,)),
    "per_calendar_time": Formula(lambda rate, share: rate * share, (1,)),
    "mean_interval": Formula(lambda rate: 1 / rate),
    "mean_rate": Formula(lambda interval: 1 / interval),
    "unavailability": Formula(lambda up, down: down / (up + down)),
    "thr_from_nrv": Formula(lambda nrv, share, harm, speed: speed * nrv * share / harm, (1,)),
    "fwi": Formula(lambda dead, serious, light: (100 * dead + 10 * serious + light) / 100),
}
