"""The channels agree on sound cases, and a fault that is seeded into the first is caught."""

import operator
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from support import CASES, HEAD, Report, approx, run, write, write_case, write_crossing
from sympy import Integer, Rational

from safetycase.audit.expressions import formulas
from safetycase.calc.evaluation import functions, lookups, resolving, verdicts
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers import reals, unit_tables
from safetycase.methods import registry
from safetycase.methods.allocation import formulas as allocation_formulas
from safetycase.methods.allocation import study as allocation_study
from safetycase.methods.event_tree import study as event_tree_study
from safetycase.methods.fault_tree import analysis, lowering
from safetycase.methods.functions import reliability
from safetycase.methods.scored import bp_risk

CALLS = {
    "sum": "sum(parts.rate, 1 FIT)",
    "product": "product(parts.share)",
    "min": "min(parts.rate, 2e-7/h)",
    "max": "max(parts.rate)",
    "count": "count(parts) + count(parts.share)",
    "abs": "abs(2 min - 1 h)",
    "sqrt": "sqrt(2 km * 3 m)",
    "exp": "1 - exp(-1e-30)",
    "ln": "ln(50 %)",
    "log10": "log10(1000)",
    "log2": "log2(10)",
    "ceil": "ceil(-2.5)",
    "floor": "floor(250 %)",
    "factorial": "factorial(20)",
    "binomial": "binomial(123, 4)",
    "if": "if(parts.rate > 1e-7/h, 1 h, 5 min)",
    "lookup": "lookup(parts.rate, parts.share, max(parts.share))",
    "solve": "solve(x + ln(x) <= 3, x)",
    "sil": "sil(parts.rate)",
    "sil_pfd": "sil_pfd(1e-3)",
    "chi2": "chi2(0.9, 7)",
    "rate_bound": "rate_bound(3, 2 year, 90 %)",
    "mtbf_bound": "mtbf_bound(6, 10000 h, 80 %)",
    "two_channel_rate": "two_channel_rate(1e-4/h, 1 h, 2e-4/h, 3 d)",
    "two_channel_rate_exact": "two_channel_rate_exact(1e-4/h, 1 h, 2e-4/h, 3 d)",
    "pfh_1oo1": "pfh_1oo1(2e-7/h, 0.9)",
    "pfh_2oo2": "pfh_2oo2(2e-7/h, 0.9)",
    "pfh_1oo2": "pfh_1oo2(2.5e-7/h, 0.9, 0.02, 0.01, 1 year, 8 h, 6 h)",
    "pfh_2oo3": "pfh_2oo3(2.5e-7/h, 0.9, 0.02, 0.01, 1 year, 8 h, 6 h)",
    "pfd_1oo1": "pfd_1oo1(2.5e-7/h, 0.9, 1 year, 8 h, 6 h)",
    "pfd_2oo2": "pfd_2oo2(2.5e-7/h, 0.9, 1 year, 8 h, 6 h)",
    "pfd_1oo2": "pfd_1oo2(2.5e-7/h, 0.9, 0.02, 0.01, 1 year, 8 h, 6 h)",
    "pfd_1oo3": "pfd_1oo3(2.5e-7/h, 0.9, 0.02, 0.01, 1 year, 8 h, 6 h)",
    "pfd_2oo3": "pfd_2oo3(2.5e-7/h, 0.9, 0.02, 0.01, 1 year, 8 h, 6 h)",
    "train_density": "train_density(2/h, 90 km/h)",
    "per_km": "per_km(1e-4/h, 0.02/km)",
    "per_device": "per_device(1e-6/h/km, 2.5 km/detector)",
    "per_operating_time": "per_operating_time(1e-8/h, 19 h/day)",
    "per_calendar_time": "per_calendar_time(1e-8/h, 19 h/day)",
    "mean_interval": "mean_interval(3/week)",
    "mean_rate": "mean_rate(5 months)",
    "unavailability": "unavailability(2 years, 4 h)",
    "thr_from_nrv": "thr_from_nrv(38.1e-9/km, 2.8e-2, 0.57, 50 km/h)",
    "fwi": "fwi(1, 3, 7)",
}
CALC = "unknown x in 1\n" + "".join(f"y_{name} = {call}\n" for name, call in CALLS.items())
CALC += """\
week_long = 1 week in h
cube = (2 m)^3 / 4 s
edge = sil(1e-8/h)
ladder = derailment.thr
cuts = controller.cut_sets
check 2 + 2 <= 4
stated week_long = 170 h
"""
YAML = """\
units: [detector]
tables:
  parts: [{rate: 1e-7/h, share: 0.2}, {rate: 300 FIT, share: 30 %}]
fault_trees:
  controller:
    top: wrong
    gates:
      wrong: {or: [voted, masked, bypassed]}
      voted: {at_least: 2, of: [a, b, c]}
      masked: {and: [c, monitor, demand]}
    events:
      a: {rate: 1e-4/h, down_time: 10 h}
      b: {rate: 1e-4/h, down_time: 10 h}
      c: {rate: 2e-4/h, down_time: 5 h}
      monitor: {rate: 1e-6/h, mission_time: 1 year}
      demand: {probability: 0.1}
      bypassed: {house: false}
    common_causes:
      shared: {members: [a, b], beta: 2 %}
event_trees:
  accidents:
    barriers:
      train: {branches: {near: 0.1, away: 0.9}}
      sight: {branches: {missed: 0.3, noticed: 0.7}}
    outcomes:
      Collision: {train: near, sight: missed}
      Stop: {train: near, sight: noticed}
      Passage: {train: away}
allocations:
  budgets:
    thr: 2e-8/h
    or:
      control: {share: 60 %, factor: 0.1}
      lamps: {weight: 3}
      detection:
        and:
          counter: {down_time: 10 h, weight: 2}
          circuit: {down_time: 90 h}
          watch: {down_time: 7 h, budget: 1e-3/h}
assessments:
  derailment: {method: bp-risk, scores: {B: 2, M: 3, T: 1, V: 3, A: 2}}
"""


@pytest.fixture
def case(folder):
    return write_case(folder, CALC, YAML)


def audited(path, *options):
    report = Report(path, "--audit", *options)
    return report, [each for each in report.of("error") if each["code"].startswith("audit-")]


def test_every_function_has_a_second_form_that_agrees(case):
    assert CALLS.keys() == registry.functions().keys() - {"lowest", "highest"}
    assert formulas.FORMULAS.keys() <= CALLS.keys()
    report, _ = audited(case)
    assert (report.codes(), report.case["audit"]["not_covered"]) == ([], [])
    assert report.case["audit"]["values"] > len(report.case["values"])


def operation(patch, name, exact):
    patch.setattr(terms, name, replace(getattr(terms, name), exact=exact))


def short_week(patch):
    fixed = [
        (base, "160" if size == "168" else size, names) for base, size, names in unit_tables.FIRST
    ]
    patch.setattr(unit_tables, "FIRST", fixed)


def wrong_body(name, old, new):
    formula = registry.functions()[name]
    assert old in formula.body
    return lambda patch: patch.setattr(formula, "body", formula.body.replace(old, new))


def wrapped(owner, name, change):
    """`change` gets what the real one gives, and its arguments."""

    def seed(patch):
        real = getattr(owner, name)
        patch.setattr(owner, name, lambda *given: change(real(*given), *given))

    return seed


def wrong_quantile(patch):
    wrong = replace(
        reliability._QUANTILE, exact=lambda p, n: reliability._chi_squared_of_reals(p, n + 1)
    )
    patch.setattr(reliability, "_QUANTILE", wrong)


def lax_rung(patch):
    real = lookups.Bands.index_of
    ladder = bp_risk.LADDER.default
    patch.setattr(lookups.Bands, "index_of", lambda self, x: real(self, x) - (self is ladder))
    patch.delitem(vars(ladder), "operation", raising=False)


def dropped_barrier(patch):
    real = event_tree_study.Product
    patch.setattr(event_tree_study, "Product", lambda n, s, place: real(n[1:], s[1:], place))


FAULTS = {
    "a power that multiplies": (lambda p: operation(p, "POWER", operator.mul), "y_sqrt"),
    "exp to first order": (lambda p: operation(p, "EXP", lambda x: 1 + x), "y_exp"),
    "ln in double precision": (
        lambda p: operation(p, "LN", lambda x: reals.real(float(reals.logarithm(x)))),
        "y_ln",
    ),
    "max for min": (
        lambda p: p.setitem(functions.GENERAL, "min", functions.GENERAL["max"]),
        "y_min",
    ),
    "a week of 160 h": (short_week, "week_long"),
    "a year of 8766 h": (
        lambda p: p.setattr("safetycase.assurance.assembly.program.DEFAULT_YEAR", Fraction(8766)),
        "y_unavailability",
    ),
    "a root that keeps its unit": (
        lambda p: p.setitem(
            functions.GENERAL,
            "sqrt",
            functions.RowWise("", lambda *a: replace(functions._sqrt(*a), unit=a[2].unit)),
        ),
        "y_sqrt",
    ),
    "MRT for MTTR": (wrong_body("pfh_1oo2", "DC * MTTR", "DC * MRT"), "y_pfh_1oo2"),
    "too few degrees of freedom": (wrong_body("rate_bound", " + 2", ""), "y_rate_bound"),
    "a wrong quantile": (wrong_quantile, "y_chi2"),
    "an edge in the wrong SIL": (
        lambda p: p.setattr(lookups, "bisect_right", lookups.bisect_left),
        "edge",
    ),
    "a lax rung": (lax_rung, "derailment.thr"),
    "an intensity that is not depleted": (
        wrapped(
            lowering,
            "_state",
            lambda s, law: s._replace(intensity=getattr(law, "rate", s.intensity)),
        ),
        "controller.rate",
    ),
    "a common cause that takes everything": (
        lambda p: p.setattr(lowering, "_part", lambda law, *_: lowering._state(law)),
        "controller.probability",
    ),
    "a cut set too many": (
        wrapped(analysis.Analysis, "cut_set_count", lambda count, _: count + 1),
        "controller.cut_sets",
    ),
    "a path that skips a barrier": (dropped_barrier, "accidents.C"),
    "an AND that forgets an order": (
        wrapped(allocation_study, "window", lambda window, _: window.operands[0]),
        "budgets.counter",
    ),
    "a budget that is rounded up": (
        wrapped(allocation_formulas, "round_to", lambda figure, *_: figure * 1001 / 1000),
        "budgets.put_back",
    ),
    "< for <=": (
        wrapped(terms, "holds", lambda holds, order, _: holds and order != 0),
        "the check 2 + 2 <= 4",
    ),
    "a printed figure held to other digits": (
        wrapped(verdicts, "round_to", lambda figure, *_: figure + 10),
        "the figure for week_long",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_seeded_fault_is_caught(case, monkeypatch, fault):
    seed, subject = FAULTS[fault]
    seed(monkeypatch)
    report, found = audited(case)
    assert report.status == 1
    assert any(f"does not confirm {subject}:" in each["message"] for each in found), found


def test_a_disagreement_has_its_place_and_is_reported_once(folder, monkeypatch):
    short_week(monkeypatch)
    write_case(folder, "a = 3\nb = 1 week in h\nc = a * b")
    assert Report(folder).status == 0
    report, (finding,) = audited(folder)
    assert (finding["code"], finding["file"], finding["line"]) == ("audit-value", "risk.md", 5)
    assert "it finds 168, not 160" in finding["message"]
    assert report.case["audit"]["values"] == 2


def test_a_cases_own_year_and_bands(folder, monkeypatch):
    yaml = """\
    year: 360 d
    calibrations:
      sil: {by: Us, rows: [{below: 1e-6/h, value: 3}, {from: 1e-6/h, value: 0}]}
    """
    write_case(folder, "level = sil(5e-7/h)\nmonth_long = 1 month in h", yaml)
    report, _ = audited(folder)
    assert (report.value("level"), report.value("month_long")) == (3, 720)
    monkeypatch.setattr(
        "safetycase.methods.base.calibration.Calibrations.of", lambda _, s, __: s.default
    )
    assert "it finds 3, not 2" in audited(folder)[1][0]["message"]


def test_a_borrowed_value_is_held_against_its_case(tmp_path, monkeypatch):
    write_case(tmp_path / "demo", "T = 2 week in h")
    head = HEAD.replace("demo", "user")
    user = write_case(tmp_path / "user", "U = demo:T / 2", "related: {demo: 1.10}", head=head)
    assert audited(user)[0].case["audit"] == {
        "values": 2,
        "steps": 0,
        "proofs": 0,
        "not_covered": [],
    }
    with monkeypatch.context() as patch:
        patch.setattr(
            resolving, "_as_given", lambda v, *_: Quantity(terms.Term(Integer(1)), v.unit)
        )
        assert "demo:T: it finds 336, not 1" in audited(user)[1][0]["message"]
    short_week(monkeypatch)
    assert [each["file"] for each in audited(user)[1]] == ["../demo/risk.md"]


def test_what_is_not_covered_is_listed_and_not_counted(folder, monkeypatch):
    new = functions.RowWise(
        "twice(x)", lambda _, __, x: replace(x, term=terms.scaled(x.term, Rational(2)))
    )
    monkeypatch.setitem(functions.GENERAL, "twice", new)
    events = [f"e{n}" for n in range(14)]
    yaml = f"""\
    parameters:
      p: {{value: 0.5, distribution: {{type: uniform, min: 0.4, max: 0.6}}}}
    fault_trees:
      t:
        top: top
        gates:
          top: {{and: [any, two]}}
          any: {{or: [{", ".join(events)}]}}
          two: {{at_least: 2, of: [{", ".join(events)}]}}
        events: {{{", ".join(f"{name}: {{probability: 0.01}}" for name in events)}}}
    """
    write_case(folder, "high = percentile(p, 95 %)\nnew = twice(3)\nnext = high + new", yaml)
    report, _ = audited(folder)
    audit = report.case["audit"]
    assert sorted(audit["not_covered"]) == [
        "high (risk.md:4): percentile() is estimated from samples",
        "new (risk.md:5): it has no second form of 'twice'",
        "t.probability (case.yaml:8): the tree is too large, or repeats too many events",
        "the spread of p (case.yaml:6): samples are not drawn again",
    ]
    assert (report.status, audit["values"]) == (0, len(events) + len(["p", "next"]))
    assert "not covered: new (risk.md:5)" in run("check", folder, "--audit").output


@pytest.mark.parametrize(
    "calc",
    [
        "y = 1.0000001^10000000",
        "y = exp(10000000 * ln(1.0000001))",
        "y = sqrt(2)^2 - 2\ncheck sqrt(3) * sqrt(3) == 3\ncheck sil(sqrt(1e-16/h^2)) == 3",
        "y = (-2)^3 + (-2)^log10(100)",
        "y = chi2(0.5, 2) - 1.386294361",
        "y0 = 1.0001\n" + "".join(f"y{n + 1} = y{n} * y{n}\n" for n in range(20)),
    ],
)
def test_awkward_arithmetic_gives_no_false_alarm(folder, calc):
    report, _ = audited(write_case(folder, calc))
    assert report.codes() == []


def test_a_name_that_is_set_need_not_follow_from_its_method(case):
    report, found = audited(case, "--set", "budgets.lamps=1e-9/h")
    assert (found, report.case["values"]["budgets.lamps"]["value"]) == ([], approx(1e-9))


def test_only_the_option_adds_the_audit(folder):
    assert "audit" not in Report(write_crossing(folder)).case


def test_the_worked_cases_are_confirmed():
    report, _ = audited(CASES, "--strict")
    assert report.status == 0
    for case in report.data["cases"].values():
        assert case["audit"]["values"] >= len(case["values"]) and case["audit"]["steps"]
        assert all(re.search("samples|words", each) for each in case["audit"]["not_covered"])


def test_release_and_verify_stop_on_a_disagreement(folder, monkeypatch):
    write(write_crossing(folder), {"more.md": "# More\n\n```calc\nlong = 1 week in h\n```\n"})
    with monkeypatch.context() as patch:
        short_week(patch)
        refused = run("release", folder)
        assert (refused.exit_code, "more.md:4:1: error[audit-value]" in refused.output) == (1, True)
        assert not (folder / "releases").exists()
        # A release that a tool without the second channel made, with the same fault.
        patch.setattr("safetycase.cli.release.stop_on", lambda *_, **__: None)
        assert run("release", folder).exit_code == 0
        failed = run("verify", folder)
        assert (failed.exit_code, "value-differs" in failed.output) == (1, False)
        assert "error[audit-value]" in failed.output


def test_the_level_of_a_subsystem_is_confirmed(folder, monkeypatch):
    functions = "functions: {F: {tffr: 2e-9/h, subsystem: S}, G: {tffr: 2e-6/h, subsystem: S}}"
    case = write_case(folder, yaml=functions)
    assert Report(case, "--audit").codes() == []
    monkeypatch.setattr("safetycase.assurance.assembly.levels._strictest", lambda *_: 1)
    assert Report(case, "--audit").codes() == ["audit-value"]
