"""A Markov model in a case: findings, margins, proofs, other methods and its page."""

import math

import pytest
from support import HEAD, Report, Site, approx, check, text_of, write_case

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import real
from safetycase.methods.markov import study

PARAMETERS = """\
parameters:
  lambda: {value: 1e-5/h, source: S}
  MTTR: {value: 10 h, source: S}
  T: {value: 8760 h, source: S}
"""
PAIR = f"""{PARAMETERS}\
markov_models:
  m:
    states: {{ok: Both work, one: One has failed, both: {{title: Both have failed, down: true}}}}
    transitions:
      - {{from: ok, to: one, rate: 2 * lambda}}
      - {{from: one, to: ok, rate: 1 / MTTR}}
      - {{from: one, to: both, rate: lambda}}
      - {{from: both, to: ok, rate: 1 / MTTR}}
    time: T
    proof_test: {{interval: T, restores: {{one: ok, both: ok}}}}
"""
SINGLE = f"""{PARAMETERS}\
markov_models:
  m:
    states: {{ok: , bad: {{down: true}}}}
    transitions: [{{from: ok, to: bad, rate: lambda}}]
    time: T
    proof_test: {{interval: T, restores: {{bad: ok}}}}
"""
REPAIR = "      - {from: both, to: ok, rate: 1 / MTTR}\n"
COMMON_CAUSE = (REPAIR, REPAIR + "      - {from: ok, to: both, rate: lambda / 50}\n")
SAFE = ("{ok: Both work,", "{ok: Both work, safe: Shut down,")
SHUTDOWN = (*SAFE, REPAIR, REPAIR + "      - {from: one, to: safe, rate: 1/h}\n")


def pair(*replacements):
    text = PAIR
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def row_of(size):
    """Stages that are gone through one after the other, and then begun again."""
    states = ", ".join(f"s{n}: {{down: {n == size - 1}}}" for n in range(size))
    moves = (f"{{from: s{n}, to: s{(n + 1) % size}, rate: lambda}}" for n in range(size))
    model = f"{{states: {{{states}}}, time: T, transitions: [{', '.join(moves)}]}}"
    return f"{PARAMETERS}markov_models:\n  m: {model}\n"


@pytest.mark.parametrize(
    ("changes", "used", "code"),
    [
        (("to: both", "to: bth"), "rate", "unknown-state"),
        (("{one: ok,", "{one: okay,"), "rate", "unknown-state"),
        (("down: true", "down: false"), "rate", "markov-states"),
        (("    time: T", "    start: both"), "rate", "markov-states"),
        (("ok, to: one", "ok, to: ok"), "rate", "markov-transition"),
        ((REPAIR, REPAIR * 2), "rate", "markov-transition"),
        (("      - {from: one, to: both, rate: lambda}\n", ""), "rate", "state-unreachable"),
        (("2 * lambda", "MTTR"), "rate", "unit-mismatch"),
        (("2 * lambda", "-lambda"), "rate", "event-out-of-range"),
        (("interval: T", "interval: 0 h"), "pfd", "event-out-of-range"),
        (("    time: T\n", ""), "unreliability", "missing-field"),
        ((REPAIR, ""), "rate", "state-absorbing"),
        ((REPAIR, REPAIR.replace("1 / MTTR", "0/h")), "rate", "state-absorbing"),
        ((REPAIR, "", ", both: ok}", "}"), "pfd", "state-absorbing"),
        (("2 * lambda", "0/h"), "mttf", "state-absorbing"),
        (SHUTDOWN, "unavailability", "state-absorbing"),
        (SHUTDOWN, "mttf", "state-absorbing"),
        (SHUTDOWN, "pfd", "state-absorbing"),
    ],
)
def test_what_is_refused(folder, changes, used, code):
    assert check(folder, f"x = m.{used}", pair(*changes)).codes() == [code]


def test_an_unreachable_state_is_a_warning(folder):
    report = check(folder, yaml=pair(*SAFE))
    assert report.codes("warning") == ["state-unreachable"]
    assert report.value("m.mttf") == approx((3e-5 + 0.1) / 2e-10)


def test_a_rate_that_is_low_because_repair_is_slow(tmp_path):
    slow = pair("value: 10 h", "value: 1e9 h")
    assert check(tmp_path / "a", "check m.rate <= 1e-8/h", slow).codes("warning") == [
        "rate-saturated"
    ]
    write_case(tmp_path / "both/part", yaml=slow, head=HEAD.replace("demo", "part"))
    related = "related: {part: {version: 1.10}}"
    write_case(tmp_path / "both/whole", "check part:m.rate <= 1e-8/h", related)
    assert "rate-saturated" in Report(tmp_path / "both").codes("warning")


def test_margins_and_solve(folder):
    calc = (
        "check m.unreliability <= 0.2\nunknown t in h\nlongest = solve(n.unreliability <= 0.2, t)"
    )
    other = SINGLE.partition("markov_models:\n")[2].replace("m:\n", "n:\n").replace("e: T", "e: t")
    report = Report(write_case(folder, calc, SINGLE + other), "--audit")
    assert report.case["margins"]["lambda"]["max"] == approx(-math.log(0.8) / 8760)
    assert report.value("longest") == approx(-math.log(0.8) / 1e-5)


def test_the_margin_of_an_exact_result(folder):
    report = check(folder, "check m.mttf >= 1e8 h", PAIR)
    assert report.case["margins"]["MTTR"]["max"] == approx(1 / (2e-10 * 1e8 - 3e-5))


def test_sampling(folder):
    law = "1e-5/h, distribution: {type: uniform, min: 1e-6/h, max: 2e-5/h},"
    report = check(
        folder,
        "x = percentile(m.pfd, 90 %)",
        SINGLE.replace("1e-5/h,", law).replace("    time: T\n", ""),
    )
    exposure = (1e-6 + 0.9 * 19e-6) * 8760
    assert report.value("x") == approx(1 + math.expm1(-exposure) / exposure, 0.01)


def protection(folder, calc, yaml, requires, *options):
    rule = f"rules: {{R: {{receiver: Maintainer, requires: [{requires}]}}}}\n"
    report = Report(write_case(folder, calc, yaml + rule), *options)
    assert not [code for code in report.codes() if code.startswith("audit")]
    return report.case["items"]["R"]["protection"]


# At λ = 2e-5/h and μ = 1/(20 h): w ≈ λ/50 + 2λ²/μ ≈ 4.16e-7/h, F ≈ w · 1e4 h, PFD ≈ w/μ.
@pytest.mark.parametrize(
    ("part", "above", "below"),
    [("rate", "4.2e-7/h", "4.1e-7/h"), ("unreliability", 4.2e-3, 4.1e-3), ("pfd", 8.4e-6, 8.2e-6)],
)
def test_rules_are_proved_or_refuted(tmp_path, part, above, below):
    rules, yaml = "MTTR <= 20 h, lambda <= 2e-5/h, T <= 1e4 h", pair(*COMMON_CAUSE)
    audit = ["--audit"] * (part == "pfd")
    assert protection(tmp_path / "a", f"check m.{part} <= {above}", yaml, rules, *audit) == "proved"
    assert protection(tmp_path / "b", f"check m.{part} <= {below}", yaml, rules) == "fails"


def test_a_rule_on_a_large_model_is_unproved(folder):
    calc = "check m.mttf >= 1e5 h"
    assert protection(folder, calc, row_of(18), "lambda <= 2e-5/h") == "unproved"


def test_a_model_too_large_for_margins_and_samples_says_so(tmp_path):
    law = "1e-5/h, distribution: {type: uniform, min: 1e-6/h, max: 2e-5/h},"
    yaml = row_of(70).replace("1e-5/h,", law)
    assert check(tmp_path / "a", yaml=yaml).findings == []
    report = Report(write_case(tmp_path / "b", "check m.unreliability <= 0.1", yaml), "--audit")
    assert report.codes("warning") == ["markov-limit"]
    assert "margin-not-found" in report.codes("note")
    assert any("over 24 states" in line for line in report.case["audit"]["not_covered"])


def test_as_an_event_of_a_fault_tree(folder):
    tree = """fault_trees:
      t:
        top: g
        gates: {g: {and: [pair, demand]}}
        events:
          pair: {rate: m.rate / (1 - m.unavailability), down_time: m.rate.down_time}
          demand: {probability: 0.5}
    """
    report = check(folder, yaml=PAIR + tree)
    assert report.value("t.rate") == approx(1.9994001e-9 / 2, 5e-8)
    assert report.value("t.probability") == approx(1.9994001e-8 / 2, 5e-8)


@pytest.mark.parametrize(("hours", "codes"), [(10, []), (9, ["down-time-exceeded"])])
def test_under_the_and_of_an_allocation_it_keeps_the_down_time(folder, hours, codes):
    parts = f"a: {{down_time: {hours} h, achieved: m.rate}}, b: {{down_time: 1 h}}"
    allocation = f"allocations: {{split: {{thr: 1e-9/h, and: {{{parts}}}}}}}"
    assert check(folder, yaml=PAIR + allocation).codes() == codes


def test_the_second_channel_confirms_each_result_and_finds_a_fault(folder, monkeypatch):
    write_case(folder, yaml=pair(*COMMON_CAUSE, "{one: ok, both: ok}", "{both: ok}"))
    report = Report(folder, "--audit")
    assert (report.findings, report.case["audit"]["not_covered"]) == ([], [])
    right = study.result_term

    def wrong(*given):
        return terms.apply(terms.MULTIPLY, right(*given), Term(real(1 + 1e-8)))

    monkeypatch.setattr(study, "result_term", wrong)
    assert Report(folder, "--audit").codes() == ["audit-value"] * 5


def test_a_result_that_leaves_out_the_tests_says_so(folder):
    assert "proof-test-left-out" in check(folder, "x = m.mttf", PAIR).codes("note")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    repair = "      - {from: one, to: ok, rate: 1 / MTTR}\n"
    slow = row_of(14).replace("to: s0, rate: lambda", "to: s0, rate: lambda * 0.74")
    others = {"spare": pair(REPAIR, "", repair, "", "2 * lambda", "lambda"), "row": slow}
    models = "".join(f"  {name}:" + text.partition("  m:")[2] for name, text in others.items())
    hazard = "hazards: {H-1: {thr: 1e-8/h, rate: 1 / m.mttf}}"
    calc = """
        check 2 * m.rate <= 1e-8/h
        check spare.pfd <= 0.01
        check row.rate <= 1e-5/h
    """
    return Site(
        write_case(tmp_path_factory.mktemp("markov") / "demo", calc, PAIR + models + hazard)
    )


def test_the_page(site):
    page, rows = site.page("markov_models/m"), {r[0]: r for r in site.rows("markov_models/m")}
    assert "H-1" in rows["1/MTTF"][3]
    assert rows["w"][3] == ""
    assert "compares a value that is computed from w." in text_of(page)
    labels = [text_of(each) for each in page.find_class("sc-tree")[0].iter("text")]
    assert {"ok (start)", "both (down)", "2 × lambda", "1 / MTTR"} <= set(labels)
    formulas = [text_of(each) for each in page.iter("math")]
    assert "P′both=lambda×Pone−1MTTR×Pboth" in formulas
    assert "mttf=1+3×lambda×MTTR2×lambda2×MTTR" in formulas


def test_results_over_time_have_formulas_without_repair(site):
    page = site.page("markov_models/spare")
    formulas = [text_of(each) for each in page.iter("math")]
    assert "unreliability=1−exp(−(lambda×T))−lambda×T×exp(−(lambda×T))" in formulas
    assert any(each.startswith("pfd=") for each in formulas)
    assert "holds PFD against its limit" in text_of(page)


def test_the_page_says_which_rates_are_higher_and_what_is_undrawn(site):
    text = site.text("markov_models/row")
    assert "A check holds w against its limit. More than 10 % higher: 1/MTTF." in text
    assert "It shows 12 of 14 states" in text
    assert "3 of 14 transitions" in text
