"""The five results against closed formulas, and against plain linear algebra in 150 digits."""

import json
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from mpmath import MPContext
from support import approx, check

from safetycase.methods.markov.bounds import extreme
from safetycase.methods.markov.chain import Chain
from safetycase.methods.markov.floats import solved

PARTS = ("unavailability", "rate", "mttf", "unreliability", "pfd")
mp = MPContext()
mp.dps = 150


def model(rates, hours, restores=None, down=None):
    """States are numbers and rates are per hour. The last state is down, unless some are named."""
    size = max(map(max, rates)) + 1
    entry = {
        "states": {f"s{n}": {"down": n in (down or [size - 1])} for n in range(size)},
        "transitions": [
            {"from": f"s{a}", "to": f"s{b}", "rate": f"({rate}) / (1 h)"}
            for (a, b), rate in rates.items()
        ],
        "time": f"{hours} h",
    }
    if restores is not None:
        moves = {f"s{a}": f"s{b}" for a, b in restores.items()}
        entry["proof_test"] = {"interval": f"{hours} h", "restores": moves}
    return f"markov_models: {json.dumps({'m': entry})}\n"


def by_the_textbook(rates, hours, restores):
    size = max(map(max, rates)) + 1
    last, generator = size - 1, mp.zeros(size + 1)
    for (a, b), rate in rates.items():
        generator[a, b] += mp.mpf(rate)
        generator[a, a] -= mp.mpf(rate)

    def stationary(matrix):
        equations = matrix[:size, :size].T
        equations[0, :] = mp.ones(1, size)
        return mp.lu_solve(equations, mp.eye(size)[:, 0])

    long_run, up = stationary(generator), generator[:last, :last]
    generator[last, size] = mp.mpf(1) / hours
    after, cycle = mp.expm(generator * hours), -mp.eye(size)
    for a in range(size):
        for b in range(size):
            cycle[a, restores.get(b, b)] += after[a, b]
    found = (
        long_run[last],
        sum(long_run[n] * generator[n, last] for n in range(last)),
        mp.lu_solve(-up, mp.ones(last, 1))[0],
        1 - sum(mp.expm(up * hours)[0, :]),
        sum(share * after[n, size] for n, share in enumerate(stationary(cycle))),
    )
    return [float(each) for each in found]


def ladder(failing, repair):
    ups = {(n, n + 1): rate for n, rate in enumerate(failing)}
    return ups | {(n + 1, n): repair for n in range(len(failing))}


@pytest.mark.parametrize(
    ("rates", "hours", "expected"),
    [
        (
            {(0, 1): 2e-5, (1, 0): 0.1, (1, 2): 1e-5, (2, 0): 0.1},
            8760,
            (1.9994001e-8, 1.9994001e-9, 5.0015000e8, 1.7494605e-5),
        ),
        (
            {(0, 1): 2.94e-4, (0, 2): 2e-6, (1, 0): 0.125, (1, 2): 2e-4, (2, 0): "1/24"},
            8760,
            (5.9129211e-5, 2.4637171e-6, 4.0586675e5, 2.1348643e-2),
        ),
        (ladder([3e-9, 2e-9, 1e-9], 1), 175200, (6e-27, 6e-27, 1.6666667e26, 1.0511880e-21)),
    ],
)
def test_reference_values(folder, rates, hours, expected):
    report = check(folder, yaml=model(rates, hours))
    assert [float(f"{report.value(f'm.{part}'):.7e}") for part in PARTS[:4]] == list(expected)


def test_a_proof_tested_pair_has_only_the_results_that_need_no_repair(folder):
    rates = {(0, 1): 4.5e-6, (0, 2): 2.5e-7, (1, 2): 2.5e-6}
    report = check(folder, yaml=model(rates, 8760, {1: 0, 2: 0}))
    assert (report.findings, report.value("m.pfd")) == ([], approx(1.2215898e-3, 5e-8))
    assert "m.rate" not in report.case["values"]


@pytest.mark.parametrize(
    ("rates", "hours", "restores"),
    [
        (ladder(["3e-9", "2e-9", "1e-9"], "3600"), 876000, {1: 0, 2: 0, 3: 0}),
        (ladder(["1e-9", "1e-9", "1e-9"], "1e-12"), 1, {3: 0}),
        ({(0, 1): "1e6", (1, 0): "3e6", (1, 2): "1e-30", (2, 0): "1e-5"}, 10**6, {2: 1}),
        ({(0, 1): "2", (1, 2): "3", (2, 0): "0.01"}, 50, {1: 0}),
    ],
    ids=["fast repair", "short mission", "fast exchange", "mostly down"],
)
def test_stiff_models_keep_their_digits(folder, rates, hours, restores):
    report = check(folder, yaml=model(rates, hours, restores))
    found = [report.value(f"m.{part}") for part in PARTS]
    assert found == approx(by_the_textbook(rates, hours, restores), 1e-11)


def test_a_large_stiff_model_keeps_its_digits(folder):
    """A fast ring of 125 states that nothing depends on, beside a model of four."""
    small, ring, hours = ladder(["3e-10", "2e-10", "1e-10"], "1"), 125, 175200
    rates = {(4 * k + a, 4 * k + b): r for k in range(ring) for (a, b), r in small.items()}
    rates |= {(n, (n + 4) % (4 * ring)): 3600 for n in range(4 * ring)}
    down = range(3, 4 * ring, 4)
    report = check(folder, yaml=model(rates, hours, {n: n - 3 for n in down}, down))
    expected = by_the_textbook(small, hours, {3: 0})
    assert max(expected[0], expected[4]) < 1e-27
    assert [report.value(f"m.{part}") for part in PARTS] == approx(expected, 1e-10)


def test_a_long_path_is_not_cut_off(folder):
    report = check(folder, yaml=model({(n, n + 1): 1 for n in range(40)}, 1))
    assert report.value("m.unreliability") == approx(float(mp.gammainc(40, 0, 1, regularized=True)))
    assert report.value("m.mttf") == approx(40)


def test_a_start_too_unlikely_for_floats(folder):
    report = check(folder, yaml=model(ladder([1e12] * 30, 1), 1, down=[29]))
    assert report.value("m.unavailability") == approx(1e-12)


def test_a_result_below_the_range_is_no_zero(folder):
    yaml = model(ladder([1e-12] * 30, 1), 1, {})
    calc = "\n".join(f"x{n} = m.{part}" for n, part in enumerate(PARTS))
    assert len(check(folder, calc, yaml).of("error")) == 5


def test_small_models_are_exact(folder):
    weights = [1, Fraction(3, 7), Fraction(3 * 2, 7 * 7)]
    share = weights[2] / sum(weights)
    calc = f"check m.unavailability == {share.numerator} / {share.denominator}"
    assert check(folder, calc, model(ladder([3, 2], 7), 1)).findings == []


def test_a_state_that_is_left_for_good_counts_only_until_the_first_failure(folder):
    report = check(folder, yaml=model({(0, 1): 1, (0, 2): 1, (1, 2): 0.01, (2, 1): 1}, 1))
    assert report.value("m.unavailability") == approx(1 / 101)
    assert report.value("m.mttf") == approx(0.5 + 0.5 * 100)


def test_bounds_hold_all_that_lies_within_the_ranges():
    chance, tight = random.Random(1), 0
    for round_ in range(120):
        size = chance.randint(3, 5)
        edges = [(n, (n + 1) % size) for n in range(size)]
        pairs = ((a, b) for a in range(size) for b in range(size) if a != b)
        edges += [pair for pair in pairs if pair not in edges and chance.random() < 0.3]
        down = tuple(n == size - 1 for n in range(size))
        if round_ % 2:
            restored = tuple(n * (chance.random() < 0.2) for n in range(size))
            part, chain = "pfd", Chain(down, tuple(edges), (), restored)
        else:
            edges = [(a + 1, (b + 1) % size) for a, b in edges if not down[a]]
            part, chain = "unreliability", Chain(down[::-1], tuple(edges), ())
        lows = [10 ** chance.uniform(-2, 1) for _ in range(len(edges) + 1)]
        ranges = [(low, low * chance.choice([1, 1, 1.2, 4])) for low in lows]
        tried = [np.array(chance.choices([a, b, math.sqrt(a * b)], k=60)) for a, b in ranges]
        values = solved(part, chain, tried)
        least, most = (extreme(part, chain, ranges, direction) for direction in (-1, 1))
        assert least <= values.min() * (1 + 1e-10)
        assert most >= values.max() * (1 - 1e-10)
        tight += most < values.max() * 1.01
    assert tight > 20
