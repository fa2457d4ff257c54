"""Tested events and initiating events, against integrals and against SCRAM."""

import math
import subprocess
from itertools import pairwise

import numpy as np
import pytest
from lxml import etree

from safetycase.findings import Place, Source
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.model import logic
from tests.support import Report, Site, approx, check, needs, run

PAIR = """
parameters:
  T: {{value: 8760 h, source: Plan}}
  U: {{value: {other}, source: Plan}}
fault_trees:
  t:
    top: g
    gates: {{g: {{{gate}: [a, b]}}}}
    events:
      a: {{rate: 2.5e-6/h, test_interval: T}}
      b: {{rate: 2.5e-6/h, test_interval: {second}}}
"""
MIXED = """
fault_trees:
  t:
    top: g
    gates: {g: {at_least: 2, of: [pair, c, rest]}, pair: {and: [a, b]}, rest: {or: [r, m, p]}}
    events:
      a: {rate: 2e-5/h, test_interval: 3000 h}
      b: {rate: 2e-5/h, test_interval: 3000 h}
      c: {rate: 1e-5/h, test_interval: 2000 h}
      r: {rate: 1e-4/h, down_time: 10 h}
      m: {rate: 1e-5/h, mission_time: 100 h}
      p: {probability: 0.002}
    common_causes: {both: {members: [a, b], beta: 0.1}}
"""
DEMAND = """
fault_trees:
  t:
    top: g
    gates: {{{}}}
    events: {{f: {{frequency: 2/h}}, {}}}
"""


def pair(second="T", other="1 h", gate="and", rule=""):
    rules = f"rules:\n  R-1: {{title: Test, receiver: Maintainer, requires: {rule}}}" * bool(rule)
    return PAIR.format(second=second, other=other, gate=gate) + rules


def mean(function, intervals):
    """Simpson's rule from each test to the next, over the common period."""
    whole, total = math.lcm(*intervals), 0
    weights = np.array([1, *[4, 2] * 199, 4, 1]) / 1200
    for start, end in pairwise(sorted({t for T in intervals for t in range(0, whole + 1, T)})):
        passed = np.linspace(0, end - start, 401)
        total += function(*(start % T + passed for T in intervals)) @ weights * (end - start)
    return total / whole


def q(rate, time):
    return -np.expm1(-rate * time)


def voting(needed, laws):
    place = Place(Source(None, ""))
    gates = {"g": logic.Gate("at-least", tuple(laws), place, needed)}
    events = dict.fromkeys(laws, logic.BasicEvent(place))
    return Analysis(logic.FaultTree("t", "g", place, gates, events)), logic.Numbers(laws)


def audited(folder):
    result = run("check", folder, "--audit")
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize(
    "intervals", [(8760, 4380, 730), (8760, 1000, 1000), (6, 10, 15), (360, 24, 1), (77, 91, 40)]
)
@pytest.mark.parametrize("exposure", [1e-9, 0.05, 3])
def test_means_for_different_intervals(intervals, exposure):
    rates = [exposure / each for each in intervals]
    laws = dict(zip("abc", map(logic.Tested, rates, intervals), strict=True))
    analysis, numbers = voting(2, laws)

    def probability(*times):
        a, b, c = map(q, rates, times)
        return a * b + a * c + b * c - 2 * a * b * c

    def rate(*times):
        failed = list(map(q, rates, times))
        others = [failed[:n] + failed[n + 1 :] for n in range(3)]
        parts = zip(rates, failed, others, strict=True)
        return sum(own * (1 - x) * (y + z - 2 * y * z) for own, x, (y, z) in parts)

    assert analysis.probability(numbers) == approx(mean(probability, intervals), 1e-8)
    assert analysis.rate(numbers) == approx(mean(rate, intervals), 1e-8)


@pytest.mark.parametrize("exposure", [0.02, 900])
def test_intervals_without_a_common_period_are_independent(exposure):
    intervals = [1000 * math.sqrt(prime) for prime in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)]
    laws = {str(each): logic.Tested(exposure / each, each) for each in intervals}
    analysis, numbers = voting(len(laws), laws)
    assert analysis.probability(numbers) == approx((1 + math.expm1(-exposure) / exposure) ** 10)


def test_two_sawtooths_have_the_covariance_of_their_ratio():
    """Franel's integral, gcd² / (12 · a · b)."""
    for a, b in ((8760, 8761), (31_536_000, 1)):
        analysis, numbers = voting(2, {str(T): logic.Tested(1e-13 / T, T) for T in (a, b)})
        assert analysis.probability(numbers) == approx(1e-26 * (1 / 4 + 1 / (12 * a * b)), 1e-12)


def test_a_mix_of_events_with_a_common_cause(tmp_path):
    def top(ab, c, given=None):
        both = q(2e-6, ab) + (1 - q(2e-6, ab)) * q(1.8e-5, ab) ** 2
        rest, c = 1 - 0.998 * math.exp(-1e-3) / 1.001, q(1e-5, c) if given is None else given
        return both * c + (both + c - 2 * both * c) * rest

    report, cycles = check(tmp_path / "c", "x = t.rate", MIXED), (3000, 2000)
    whole = mean(top, cycles)
    assert report.value("t.probability") == approx(whole)
    assert "not covered" not in audited(tmp_path / "c").replace("0 not covered", "")
    rows = {row[0]: row for row in Site(tmp_path / "c").rows("fault_trees/t")}
    cut_set = mean(lambda ab, c: q(2e-6, ab) * q(1e-5, c), cycles)
    assert rows["Cut set"][2] == "Mean Q"
    assert rows["both, c"][2].startswith(f"{cut_set * 1e5:.4f}")
    worth = whole / mean(lambda ab, c: top(ab, c, 0), cycles)
    assert float(rows["c"][4]) == approx(worth, 5e-3)


def test_a_common_interval_has_margins_and_proofs(tmp_path):
    report = check(tmp_path, "check t.probability <= 3e-4", pair(rule="T <= 12000 h"))
    assert report.value("t.probability") == approx(1.5727076e-4, 1e-7)
    most = report.case["margins"]["T"]["max"]
    assert mean(lambda u: q(2.5e-6 * most, u) ** 2, [1]) == approx(3e-4)
    assert report.case["items"]["R-1"]["protection"] == "proved"
    assert "not covered" not in audited(tmp_path).replace("0 not covered", "")


def test_an_interval_that_moves_alone_never_passes_over_tests_in_step(tmp_path):
    """At U = 8760 h the mean is 1.57e-4, and at 9000 h only 1.22e-4."""
    calc = "check t.probability <= 1.4e-4"
    fixed = "test_interval: T", "test_interval: 8760 h"
    report = check(tmp_path, calc, pair("U", "7001 h", rule="U <= 9000 h").replace(*fixed))
    assert 7001 < report.case["margins"]["U"]["max"] < 8760
    assert report.case["items"]["R-1"]["protection"] != "proved"
    assert check(tmp_path, calc, pair("8760 h").replace(*fixed)).codes() == ["check-failed"]
    report = check(tmp_path, calc, pair("U", "9001 h").replace(*fixed))
    assert "U" not in report.case["margins"]
    assert "margin-not-found" in report.codes("note")


def test_tests_that_drift_slowly_are_noted(tmp_path):
    for second, is_noted in (("8766 h", True), ("1 year", False), ("4380 h", False)):
        notes = check(tmp_path, yaml=pair(second)).codes("note")
        assert ("tests-nearly-in-step" in notes) == is_noted


def test_a_rule_on_one_interval_is_proved_by_the_bound(tmp_path):
    calc = "check t.probability <= 0.03\ncheck t.rate <= 6e-6/h"
    yaml = pair("U", "1000 h", "or", "U <= 9000 h").replace("interval: T", "interval: 1 year")
    report = check(tmp_path, calc, yaml)
    assert report.case["items"]["R-1"]["protection"] == "proved"


def test_each_sample_has_its_own_mean(tmp_path):
    for second, share in (("T", 1 / 3), ("U", 1 / 4)):
        law = "8760 h, distribution: {type: uniform, min: 8750 h, max: 8770 h},"
        yaml = pair(second, "8760 h").replace("2.5e-6", "1e-9").replace("8760 h,", law, 1)
        found = check(tmp_path, "m = mean(t.probability)", yaml).value("m")
        assert found == approx(share * 8.76e-6**2, 1e-3)


@pytest.mark.parametrize(
    ("other", "rate"),
    [
        ("probability: 1e-6", 2e-6),
        ("rate: 1e-3/h, down_time: 1 h", 2e-3 / 1.001),
        ("rate: 1e-5/h, test_interval: 1000 h", 2 * (1 + math.expm1(-0.01) / 0.01)),
    ],
)
def test_an_initiating_event_has_a_rate_and_no_probability(tmp_path, other, rate):
    yaml = DEMAND.format("g: {and: [f, b]}", f"b: {{{other}}}")
    report = check(tmp_path, "x = t.rate", yaml)
    assert (report.value("x"), report.codes("warning")) == (approx(rate), [])
    audited(tmp_path)
    assert check(tmp_path, "x = t.probability", yaml).codes() == ["tree-no-probability"]


def test_two_frequencies_may_be_alternatives_but_never_meet(tmp_path):
    events = "e: {frequency: 3/h}, b: {probability: 0.1}"
    either = DEMAND.format("g: {and: [any, b]}, any: {or: [e, f]}", events)
    assert check(tmp_path / "c", "x = t.rate", either).value("x") == approx(0.5)
    assert ["e", "0.6"] in Site(tmp_path / "c").rows("fault_trees/t")
    voted = DEMAND.format("g: {at_least: 2, of: [e, f, b]}", events)
    assert check(tmp_path / "c", yaml=voted).codes() == ["frequencies-never-meet"]


def test_what_lasts_beside_a_frequency_keeps_the_rate_in_its_range(tmp_path):
    yaml = DEMAND.format("g: {or: [f, b]}", "b: {rate: 1/h, down_time: 1 h}")
    report = check(tmp_path, "x = t.rate", yaml)
    assert report.value("t.lasting_probability") == 0.5
    assert report.codes("warning") == ["rate-saturated"]


def exported(folder, yaml):
    check(folder / "c", yaml=yaml)
    assert run("export", folder / "c", "--format", "open-psa", "--out", folder).exit_code == 0
    return folder / "demo.t.xml"


def scram_mean(model, hours):
    needs("scram")
    options = "--probability", "1", "--ccf", "1", "--sil", "1", "--time-step", "0.25"
    report = subprocess.check_output(["scram", model, *options, "--mission-time", str(hours)])
    return float(etree.fromstring(report).find(".//safety-integrity-levels").get("PFD-avg"))


def imported(folder, model, fields="", part="probability"):
    yaml = f"fault_trees:\n  t: {{file: m.xml, {fields}}}"
    return check(folder / "again", f"x = t.{part}", yaml, files={"m.xml": model.read_text()})


def test_the_export_reads_back_and_scram_has_the_same_mean(tmp_path):
    model = exported(tmp_path, MIXED)
    own = Report(tmp_path / "c").value("t.probability")
    assert imported(tmp_path, model).value("x") == approx(own)
    assert scram_mean(model, 6000) == approx(own, 5e-4)
    model = exported(tmp_path, DEMAND.format("g: {and: [f, b]}", "b: {probability: 1e-6}"))
    assert imported(tmp_path, model, part="rate").value("x") == approx(2e-6)


def test_staggered_tests_in_a_file(tmp_path):
    events = "".join(
        f'<define-basic-event name="{name}"><periodic-test><float value="1e-9"/>'
        f'<float value="1000"/><float value="{first}"/><system-mission-time/></periodic-test>'
        "</define-basic-event>"
        for name, first in (("a", 1000), ("b", 500))
    )
    (model := tmp_path / "m.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="g"><and><event name="a"/>'
        f'<event name="b"/></and></define-gate>{events}</define-fault-tree></opsa-mef>'
    )
    assert imported(tmp_path, model, "periodic_tests: mean").value("x") == approx(5e-12 / 24, 1e-5)
    assert imported(tmp_path, model).value("x") == approx(760e-9 * 260e-9, 1e-5)
