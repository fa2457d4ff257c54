import pytest
from support import HEAD, Report, Site, approx, write_case

FORMAT_2 = HEAD.replace("format: 1", "format: 2")
EXPLICIT = "status: closed, principle: explicit-risk"
BY_CODE = "status: controlled, principle: code-of-practice"
OWN_MATRIX = """
calibrations:
  risk-matrix:
    by: Operator
    rows: [{frequency: often, marginal: tolerable}, {frequency: rare, marginal: negligible}]
"""
OWN_RANGES = """\
  risk-matrix.frequencies:
    by: Operator
    rows: [{from: 1e-8/h, frequency: Often}, {below: 1e-8/h, frequency: rare}]
"""


def hazard(fields):
    return f"hazards: {{H-1: {{{fields}}}}}\n"


def rated(fields, frequency="rare", severity="marginal", more=""):
    rating = f"before: {{frequency: {frequency}, severity: {severity}}}, because: x{more}"
    return hazard(fields) + f"risk_matrices: {{risks: {{ratings: {{H-1: {{{rating}}}}}}}}}\n"


def measure(status):
    return f"measures: {{M-1: {{hazards: H-1, status: {status}}}}}\n"


def report(folder, yaml, calc="", files=None):
    return Report(write_case(folder, calc, yaml, files=files, head=FORMAT_2), "--strict")


@pytest.mark.parametrize(
    ("yaml", "code"),
    [
        (hazard(f"{BY_CODE}, reference: EN 50159, rate: 1e-2/h"), "hazard-without-thr"),
        (rated(f"{EXPLICIT}, rate: 1e-6/h"), "hazard-without-thr"),
        (rated(f"{EXPLICIT}, thr: 1e-9/h"), "hazard-without-rate"),
        (hazard("status: closed, thr: 1e-8/h, rate: 1e-9/h"), "hazard-without-principle"),
        (hazard(BY_CODE) + measure("Rejected by the operator"), "measure-rejected"),
        (hazard(BY_CODE) + measure("not-implemented"), "measure-rejected"),
        (hazard(BY_CODE) + measure("not rejected"), "measure-not-implemented"),
        (hazard(BY_CODE) + measure("Verworfen"), "measure-rejected"),
        (
            rated("", more=", after: {frequency: improbable, severity: marginal}")
            + measure("cancelled"),
            "measure-rejected",
        ),
        (rated("rate: 1e-2/h", "highly improbable"), "rating-contradicted"),
        (rated("rate: 1e-5/h"), "rating-contradicted"),
        (rated("rate: 0.1/year"), "rating-contradicted"),
        (rated("rate: 1e-4/h/train") + "units: [train]", "rating-contradicted"),
        (
            rated("rate: 1e-2/h", more=", accident_probability: {value: 1 %, because: x}"),
            "rating-contradicted",
        ),
        (rated("rate: 1e-7/h") + OWN_MATRIX + OWN_RANGES, "rating-contradicted"),
        (rated(EXPLICIT, severity="catastrophic"), "risk-unjustified"),
        (rated("justification: TBD", severity="catastrophic"), "risk-unjustified"),
        ("evidence: {EV-1: Test report}", "evidence-without-source"),
        ("evidence: {EV-1: {reference: n/a}}", "evidence-without-source"),
    ],
)
def test_a_new_gap_fails_only_format_2_and_shows_in_both(folder, yaml, code):
    newer = report(folder, yaml)
    assert (newer.status, newer.codes(), newer.codes("warning")) == (1, [], [code])
    older = Report(write_case(folder, yaml=yaml), "--strict")
    assert older.status == 0
    assert code in older.codes("note")


@pytest.mark.parametrize(
    "yaml",
    [
        hazard("rate: 1e-2/h"),
        hazard("status: transferred, accepted_by: Supplier, thr: 1e-9/h"),
        hazard(BY_CODE) + measure("implemented"),
        hazard(f"{BY_CODE}, reference: EN 50159") + measure("rejected"),
        rated("rate: 9.9e-6/h"),
        rated("rate: 1e-12/h"),
        rated("rate: 1/h, justification: x", "frequent", "insignificant"),
        rated(f"{EXPLICIT}, justification: The authority agreed", severity="catastrophic"),
        rated("rate: 1e-9/h") + OWN_MATRIX + OWN_RANGES,
        "evidence: {EV-1: {reference: TR-7 issue B}, EV-2: {url: 'https://example.org/a'}}",
    ],
)
def test_what_is_no_gap(folder, yaml):
    found = report(folder, yaml)
    assert (found.status, set(found.codes("note")) - {"risk-undesirable"}) == (0, set())


def test_the_rate_beside_a_rating_stays_in_its_range(folder):
    report(folder, rated("rate: 1e-4/h - 1e-4/h / 3e6", "occasional", "insignificant"))
    assert "9.999997 × 10⁻⁵/h" in Site(folder).text("risk_matrices/risks")


def test_an_unsupported_hazard_is_reported_once(folder):
    found = report(folder, hazard("status: closed, thr: 1e-9/h"))
    assert found.codes("warning") == ["hazard-unsupported"]


def test_the_accident_may_be_rarer_than_its_hazard(folder):
    more = ", accident_probability: {value: 0.01 %, because: Few trains}"
    found = report(folder, rated("rate: 1e-2/h", more=more))
    assert found.findings == []
    assert found.value("risks.H-1.accident_rate") == approx(1e-6)
    assert "Agrees: 'rare' means below 1e-5/h" in Site(folder).text("risk_matrices/risks")


@pytest.mark.parametrize(
    ("yaml", "code"),
    [
        (rated("rate: 1/h", more=", accident_probability: 2"), "out-of-domain"),
        (rated("rate: 1/h", more=", accident_probability: -0.1"), "out-of-domain"),
        (rated("rate: 1/h", more=", accident_probability: 1 h"), "out-of-domain"),
        (rated("", more=", accident_probability: 0.1"), "missing-field"),
        (rated("rate: 1/h") + "calibrations:\n" + OWN_RANGES, "calibration-gap"),
    ],
)
def test_a_faulty_comparison_is_refused(folder, yaml, code):
    assert report(folder, yaml).codes() == [code]


@pytest.mark.parametrize(
    "yaml",
    [
        rated("rate: 1e-2/h") + OWN_MATRIX,
        rated("rate: 1e-2/h/km"),
        rated("rate: 1e-6/h/train") + "units: [train]",
    ],
)
def test_a_rating_that_cannot_be_compared_says_so(folder, yaml):
    assert report(folder, yaml).codes("note") == ["rating-not-compared"]
    assert "Not compared" in Site(folder).text("risk_matrices/risks")


def test_a_rejected_measure_fulfils_no_rule_of_a_related_case(tmp_path):
    rule = hazard("") + "rules: {R-1: {receiver: m, hazards: H-1}}"
    write_case(tmp_path / "product", yaml=rule, head=HEAD.replace("demo", "product"))
    yaml = "related: {product: {version: '1.10', rules: {R-1: {fulfilled: M-1}}}}\n"
    write_case(tmp_path / "site", yaml=yaml + "measures: {M-1: {status: rejected}}", head=FORMAT_2)
    assert Report(tmp_path).codes("warning") == ["related-hazard-open", "measure-rejected"]


def test_a_check_of_no_rows_is_a_gap(folder):
    found = report(folder, "tables: {t: {file: t.csv}}", "check t.x <= 1", {"t.csv": "name,x\n"})
    assert found.codes("warning") == ["check-without-rows"]
    assert "compares nothing" in Site(folder).text("registers/overview")


WHOLE = "TIR / (1000/year * 10 h * 0.00155) in 1/h"  # 6.45e-8/h


@pytest.mark.parametrize(
    ("first", "second", "rate", "more", "noted"),
    [
        (WHOLE, "THR_1", "6e-8/h", "", True),
        (WHOLE, WHOLE.replace("10 h", "9 h"), "6e-8/h", "", True),
        ("solve(u * 15.5 h/year <= TIR, u)", "THR_1", "6e-8/h", "unknown u in 1/h", True),
        (WHOLE, "THR_1", "3e-8/h", "", False),
        (WHOLE.replace("TIR", "TIR / 2"), "THR_1", "3e-8/h", "", False),
        (WHOLE.replace("TIR", "0.5 * TIR"), "THR_1", "3e-8/h", "", False),
        (WHOLE.replace("(", "(2 * "), "THR_1", "3e-8/h", "", False),
        (WHOLE, "THR_1", "6e-8/h", "check (a + b) * 1 h/year <= TIR", False),
        ("1e-7/h", "THR_1", "6e-8/h", "", False),
    ],
)
def test_hazards_that_each_take_the_whole_target(folder, first, second, rate, more, noted):
    calc = f"TIR = 1e-6/year\nTHR_1 = {first}\nTHR_2 = {second}\na = {rate}\nb = {rate}\n{more}"
    found = report(
        folder, "hazards: {H-1: {thr: THR_1, rate: a}, H-2: {thr: THR_2, rate: b}}", calc
    )
    assert (found.status, found.codes("note")) == (0, ["target-not-shared"] * noted)
