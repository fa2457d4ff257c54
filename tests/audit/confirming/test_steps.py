"""Rearrangements are confirmed as they are shown, and a wrong line is caught."""

from dataclasses import replace

import pytest
from support import Report, write_case

from safetycase.assurance.margins import margins
from safetycase.calc.derivation import calls
from safetycase.calc.numbers.figures import Side
from safetycase.calc.solving import rearranging
from safetycase.calc.solving import solve as solving
from safetycase.calc.syntax.tree import TURNED, Name, Sum

SOLVED = "unknown x in h\nbound = solve(k * (x + E) / 3 <= 7 h, x)"
TURNING = "unknown x in h\nbound = solve(10 h - k * x >= 3 h, x)"
MARGIN = "check k * (D + E) / 3 <= 7 h"
YAML = "parameters: {k: 0.9, E: 0 h, D: 2 h}"


def errors(folder, calc):
    report = Report(write_case(folder, calc, YAML), "--audit")
    return [(each["code"], each["message"].partition(": ")[2]) for each in report.of("error")]


@pytest.mark.parametrize(
    ("relation", "steps"),
    [
        ("k * (x + 1) <= 7", 3),  # divide, move across, and the bound
        ("7 > k * x", 3),  # swap, divide, and the bound
        ("10 - k * x >= 3", 3),
        ("k / x < 2", 2),
        ("1 - exp(-k * x) <= 1e-20", 4),
        ("(x - 1)^2 <= 4", 3),
        ("x^2 == 2", 2),
        ("x^3 + x <= 3", 1),  # a root without a formula has only its bound
        ("sil(x * 1e-9/h) <= 2", 1),
    ],
)
def test_sound_steps_are_counted(folder, relation, steps):
    write_case(folder, f"unknown x in 1\nk = 0.9\nbound = solve({relation}, x)")
    report = Report(folder, "--audit")
    assert (report.codes(), report.case["audit"]["not_covered"]) == ([], [])
    assert report.case["audit"]["steps"] == steps


def change_moves(patch, change):
    """After the first channel's own test of the last formula, which sees no other line."""
    real = rearranging._Rearranger.moves
    patch.setattr(rearranging._Rearranger, "moves", lambda *given: change(real(*given)))


@pytest.mark.parametrize("calc", [SOLVED, MARGIN])
def test_a_wrong_line_in_the_middle(folder, monkeypatch, calc):
    def doubled(moves):
        right = moves[0].right
        return [replace(moves[0], right=Sum((right, right), ("+", "+"), right.place)), *moves[1:]]

    assert errors(folder, calc) == []
    change_moves(monkeypatch, doubled)
    assert ("audit-step", "step 1 is not equivalent to the line before it") in errors(folder, calc)


@pytest.mark.parametrize("calc", [SOLVED, MARGIN])
def test_a_term_with_the_wrong_sign_that_happens_to_be_zero(folder, monkeypatch, calc):
    def added(moves):
        last = moves[-1].right
        if not (isinstance(last, Sum) and isinstance(last.operands[-1], Name)):
            return moves
        return [*moves[:-1], replace(moves[-1], right=replace(last, signs=("+", "+")))]

    change_moves(monkeypatch, added)
    assert ("audit-step", "step 2 holds only for the case's own numbers") in errors(folder, calc)


def test_an_inequality_that_is_not_turned(folder, monkeypatch):
    assert errors(folder, TURNING) == []
    monkeypatch.setattr(calls, "TURNED", {sign: sign for sign in TURNED})
    assert errors(folder, TURNING) == [
        ("audit-step", "step 1 is not equivalent to the line before it")
    ]


def test_a_bound_that_points_the_wrong_way(folder, monkeypatch):
    real = solving._only_bound
    monkeypatch.setattr(solving, "_only_bound", lambda *given: replace(real(*given), sign=">="))
    assert "the relation does not give way at x >= 23.33" in errors(folder, SOLVED)[0][1]


def test_a_bound_that_is_rounded_outwards(folder, monkeypatch):
    monkeypatch.setitem(solving._SIDES, "<", Side.UP)
    assert errors(folder, SOLVED) == [
        ("audit-step", "x <= 23.334 is rounded to the side on which the relation fails")
    ]


def test_a_margin_that_is_too_wide(folder, monkeypatch):
    def wider(*given):
        found = real(*given)
        return replace(found, upper=replace(found.upper, value=found.upper.value * 2))

    real = margins.common_range
    monkeypatch.setattr(margins, "common_range", wider)
    assert ("audit-step", "the relation does not give way at k <= 21") in errors(folder, MARGIN)


def test_a_margin_that_ends_at_a_pole_is_judged_from_within(folder):
    assert errors(folder, "check (D - D) / (3 h - D) >= -0.1") == []


def test_a_margin_on_the_steps_of_a_rounded_budget_is_no_disagreement(folder):
    yaml = "parameters: {p: 2}\nallocations: {b: {thr: p * 1e-8/h, or: {x: {}, y: {}}}}"
    report = Report(write_case(folder, "check b.put_back <= 3e-8/h", yaml), "--audit")
    assert (report.codes(), len(report.case["audit"]["not_covered"])) == ([], 1)
