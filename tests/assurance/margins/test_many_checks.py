"""Margins where many checks share a parameter, and most of them are never surveyed."""

import math

import pytest
from scipy.optimize import brentq
from support import approx, check

from safetycase.calc.solving import regions


def margin(folder, calc, value=2):
    report = check(folder, calc, f"parameters: {{p: {value}}}")
    assert "margin-not-found" not in report.codes("note")
    found = report.case["margins"]["p"]
    return found["min"], found["max"]


@pytest.mark.parametrize(
    ("second", "lowest", "highest"),
    [
        ("(p - 7) * (p - 7.0001) >= 0", None, 7),  # a narrow dip
        ("(p - 7)^2 > 0", None, 7),  # one point
        ("0 * (1 / (p - 7)) <= 1", None, 7),  # no value at one point
        ("0 * ln(7 - p) <= 1", None, 7),
        ("0 * sqrt(7 - p) <= 1", None, 7),
        ("1 / p <= 1e12", 1e-12, 10),
        ("p * 1.00000000001 / 10 * 1000 <= 1000", None, 10 / 1.00000000001),
        ("p * p <= 1e6", None, 10),
    ],
)
def test_a_later_check_limits_within_the_range_of_the_first(folder, second, lowest, highest):
    least, most = margin(folder, f"check p <= 10\ncheck {second.replace('p', '(p + 0 * 1 * 1)')}")
    assert least == (lowest and pytest.approx(lowest, rel=1e-13, abs=0))
    assert most == pytest.approx(highest, rel=1e-13)


def test_a_failing_check_keeps_the_stretch_nearest_to_the_value(folder):
    # The second holds on all of 6 to 10, but what holds nearest to 2 lies below 3.
    report = check(folder, "check p >= 6\ncheck (p - 3) * (p - 5) >= 0", "parameters: {p: 2}")
    assert "p" not in report.case["margins"]


@pytest.mark.parametrize("places", [(0,), (11,), (5,), (0, 11), (3, 4, 9)])
def test_a_long_sum_keeps_its_other_parts(folder, places):
    parts = [f"{n + 1} * p" if n in places else f"sqrt({n + 1})" for n in range(12)]
    rest = sum(math.sqrt(n + 1) for n in range(12) if n not in places)
    _, most = margin(folder, f"check {' + '.join(parts)} <= 100")
    assert most == approx((100 - rest) / sum(n + 1 for n in places))


def test_a_long_formula_is_given_the_steps_for_one_search(folder, monkeypatch):
    monkeypatch.setattr(regions, "MOST_OPERATIONS", 10_000)
    total = " + ".join(f"p / (1 + p / {n})" for n in range(1, 41))
    expected = brentq(lambda p: sum(p / (1 + p / n) for n in range(1, 41)) - 200, 2, 50, xtol=1e-14)
    assert margin(folder, f"check {total} <= 200") == (None, pytest.approx(expected, rel=1e-13))


def test_a_check_that_holds_throughout_needs_no_steps(folder, monkeypatch):
    monkeypatch.setattr(regions, "MOST_OPERATIONS", 50)  # too few for any search
    assert margin(folder, "check p * exp(p) <= 1e9\ncheck p <= 10") == (None, 10)
