import pytest

from tests.support import HEAD, Report, Site, approx, check, run, write_case

TABLE = [
    ("5e-7/h, 90 %", "2 %, 1 %", 2.23e-4, 4.4894363e-6, 4.6203089e-6, 4.4240220e-6),
    ("2.5e-6/h, 0", "10 %, 5 %", 1.097e-2, 1.2270866e-3, 1.4872599e-3, 1.0989300e-3),
]
TRIP = """
parameters:
  demands: {{value: 0.01/year, source: Records}}
  tolerable: {{value: 2e-4/year, source: Target}}
hazards:
  H-1: {{title: Overpressure, thr: tolerable}}
functions:
  F-1: {{title: Trip, hazards: H-1, subsystem: Valves, {}}}
"""


@pytest.mark.parametrize(("channel", "betas", "single", "pair", "voted", "triple"), TABLE)
def test_the_formulas_in_both_channels(tmp_path, channel, betas, single, pair, voted, triple):
    expected = {"1oo1": single, "2oo2": 2 * single, "1oo2": pair, "2oo3": voted, "1oo3": triple}
    lines = (
        f"P_{name} = pfd_{name}({channel}, {f'{betas}, ' * (name[0] != name[-1])}1 year, 8 h, 8 h)"
        for name in expected
    )
    report = check(tmp_path, "\n".join(lines))
    assert {name: report.value(f"P_{name}") for name in expected} == approx(expected, 5e-8)
    audited = run("check", tmp_path, "--audit")
    assert audited.exit_code == 0
    assert "pfd_" not in audited.output


def test_the_range_of_a_formula_warns_ends_margins_and_binds_rules(tmp_path):
    calc = "P = pfd_1oo1(1e-5/h, 0.99, T, 0 h, 0 h)\ncheck P <= 0.01"
    yaml = """
    parameters:
      T: {value: 8760 h, source: Plan}
    rules:
      R-1: {title: Test, receiver: Maintainer, requires: T <= 20000 h}
    """
    report = check(tmp_path, calc, yaml)
    assert report.case["margins"]["T"]["max"] == approx(10000)
    assert "rule-too-weak" in [finding["code"] for finding in report.findings]
    assert "pfd-out-of-range" not in report.codes("warning")
    assert Report(tmp_path, "--set", "T=10001 h").codes("warning").count("pfd-out-of-range") == 1


def test_a_function_in_low_demand_takes_its_level_from_the_table_of_pfds(tmp_path):
    calc = "P = pfd_1oo1(1e-6/h, 0, 1 year, 0 h, 0 h)"
    report = check(tmp_path / "case", calc, TRIP.format("pfd: tolerable / demands"))
    items = report.case["items"]
    assert (items["H-1"]["sil"], items["F-1"]["sil"]) == (3, 1)
    assert items["F-1"]["pfd"]["value"] == approx(0.02)
    assert "pfd-not-tied" not in report.codes("note")
    site = Site(tmp_path / "case")
    assert ["PFD", "0.02"] in site.rows("items/F-1")
    assert "The range in which pfd_1oo1() is valid" in site.text("risk")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("pfd: 1e-7/h", "unit-mismatch"),
        ("tffr: 0.02", "unit-mismatch"),
        ("pfd: 1.5", "out-of-domain"),
        ("pfd: 0.02, tffr: 1e-8/h", "pfd-and-rate"),
    ],
)
def test_a_pfd_and_a_rate_are_never_confused(tmp_path, fields, code):
    assert check(tmp_path, yaml=TRIP.format(fields)).codes() == [code]


def test_a_pfd_that_nothing_ties_to_the_thr_is_a_gap(tmp_path):
    head = HEAD.replace("format: 1", "format: 2")
    for fields, is_gap in (("pfd: 0.02", True), ("pfd: 0.02, justification: Layers", False)):
        report = Report(write_case(tmp_path, yaml=TRIP.format(fields), head=head))
        assert ("pfd-not-tied" in report.codes("warning")) == is_gap
