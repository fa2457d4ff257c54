import re

import pytest
from support import Report, Site, approx, explain, write_case, write_crossing


def result_of(folder, calc, name="x", yaml=""):
    write_case(folder, calc, yaml)
    return next(
        line for line in explain(folder, name) if line.startswith(("Result", "Given"))
    ).split(" ", 3)[3]


@pytest.mark.parametrize(
    ("calc", "shown"),
    [
        ("x = 2 / 3", "0.66667 (rounded)"),
        ("x = 1e-9", "1e-9"),
        ("x = 1357 * 17520 h / 44", "540333 h (rounded)"),
        ("unknown u\nx = solve(3 * u <= 2, u)", "0.66666 (rounded down)"),
        ("unknown u\nx = solve(3 * u >= 1, u)", "0.33334 (rounded up)"),
        ("unknown u\nx = 2 * solve(3 * u <= 1, u)", "0.66666 (rounded down)"),
        ("unknown u\nx = 1 / solve(u <= 3, u)", "0.33334 (rounded up)"),
        ("THR = 2e-8/h / 3\nx = THR", "6.6666e-9/h (rounded down)"),
        ("x = 2 / 3\ny = 0.1\ncheck y <= x", "0.66667 (rounded)"),
        ("x = 1e-8/h - 1e-8/h / 3e6\ny = sil(x)", "9.999997e-9/h (rounded)"),
        ("x = 8.76e-5/year - 1e-10/year / 3\ny = sil(x)", "8.759997e-5/year (rounded)"),
        ("x = 1 - 1e-7 / 3", "0.99999997 (rounded)"),
    ],
)
def test_shown_figure(folder, calc, shown):
    assert result_of(folder, calc) == shown


def test_a_hazards_thr_rounds_down_whatever_its_name(folder):
    shown = result_of(folder, "x = 2e-8/h / 3", yaml="hazards: {H-1: {thr: x}}")
    assert shown == "6.6666e-9/h (rounded down)"


def test_a_budget_that_rounding_to_nearest_would_break(folder):
    calc = "unknown u in 1/h\nx = solve(u * 1e-7/h * (108000 h + 12 h) <= 1e-9/h, u)"
    assert result_of(folder, calc) == "9.2582e-8/h (rounded down)"


@pytest.mark.parametrize(
    ("left", "sign", "right"),
    [("1 / 3", "<", "1 / 3 + 1e-9"), ("2 / 3", "<=", "2 / 3"), ("2 / 3", "<=", "0.6666667")],
)
def test_figures_beside_a_verdict_bear_it_out(folder, left, sign, right):
    write_case(
        folder, f"p = {left}\nq = {right}\ncheck p {sign} q", text="Figures: [[p]] and [[q]]"
    )
    p, q = map(float, re.search(r"Figures: (\S+) and (\S+)", Site(folder).text("risk")).groups())
    assert p < q if sign == "<" else p <= q


def test_a_failing_check_shows_the_digit_that_fails(folder):
    (error,) = Report(write_case(folder, "check 1 + 1e-9 / 3 <= 1")).findings
    assert "1.0000000003 is above 1" in error["message"]


def test_values_put_in_have_digits_enough_to_give_the_result(folder):
    write_case(folder, "A = 540333 / 540337\nU = 1 - A")
    shown = next(line for line in explain(folder, "U") if line.startswith("Values")).split()[-1]
    assert 1 - float(shown) == approx(4 / 540337, rel=2e-4)


def test_derivation_of_the_level_crossing(folder):
    write_crossing(folder)
    lines = explain(folder, "THR")
    assert lines[3:7] == [
        "Relation IRF <= TIR",
        "Put in the definitions N * HR * (D + E) * sum(accidents.C * accidents.F) <= TIR",
        "Divide by the other factors HR <= TIR / (N * (D + E) * sum(accidents.C * accidents.F))",
        "Values HR <= 1e-6/year / (1000/year * (10 h + 0 h) * (0.007 * 0.2 + 0.003 * 0.05))",
    ]
    assert "Bound HR <= 6.4516e-8/h (rounded down)" in lines
    assert "Conversion 1.55e7 h * (1 year / 8760 h) ≈ 1769.5 year" in explain(folder, "interval")
    assert "from 1e-8/h SIL 3 <-- 6.4516e-8/h" in explain(folder, "SIL")


@pytest.mark.parametrize(
    ("formula", "step"),
    [
        ("1 h + 30 min", "30 min * (1 h / 60 min) = 0.5 h"),
        ("20 FIT in 1/h", "20 FIT * (1e-9/h / 1 FIT) = 2e-8/h"),
        ("4 ppm * 3 h", "12 ppm*h * (1 / 1e6 ppm) = 1.2e-5 h"),
        ("36 km/h in m/s", "36 km/h * (1000 m / 1 km) * (1 h / 3600 s) = 10 m/s"),
    ],
)
def test_each_conversion_is_a_step_with_its_factor(folder, formula, step):
    assert f"Conversion {step}" in explain(write_case(folder, f"x = {formula}"), "x")
