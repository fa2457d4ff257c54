"""BP-Risk, IRPN and the Risk Score Matrix."""

import math

import pytest
from support import Report, Site, approx, check, explain, write_case

DERAILMENT = {"B": 2, "M": 3, "T": 0, "V": 3, "A": 0}
CROSSING = {"E": 1, "V": 5, "T": 1, "O": 6, "D": 4}


def scored(method, scores, more="", name="x", section="assessments:\n"):
    listed = ", ".join(f"{k}: {{value: {v}, because: Reason {k}}}" for k, v in scores.items())
    return f"{section}  {name}:\n    method: {method}\n    scores: {{{listed}}}\n    {more}\n"


def bp_risk(more="", **changed):
    return scored("bp-risk", DERAILMENT | changed, more)


def test_derailment_detection(folder):
    report = check(folder, yaml=bp_risk())
    assert [report.value(f"x.{name}") for name in ("G", "S", "thr")] == [5, 3, 1e-4]
    assert report.unit("x.thr") == "1/h"
    assert report.codes("note") == ["score-outside-calibration"] * 2
    assert report.codes("warning") == []


@pytest.mark.parametrize(
    "scores",
    ["11111", "11131", "13121", "23121", "23141", "35231", "35341", "35342", "35345", "11010"],
)
def test_ladder_is_the_power_of_ten_rounded_down(folder, scores):
    total = sum(map(int, scores))
    report = check(folder, yaml=scored("bp-risk", dict(zip("BMTVA", scores, strict=True))))
    decade = 10.0 ** math.floor(-total / 2)
    assert report.value("x.thr") == approx(int(10 ** (-total / 2) / decade + 1e-9) * decade)
    assert report.codes("warning") == ["ladder-extended"] * (not 8 <= total <= 16)


def test_labels(folder):
    report = check(folder, yaml=bp_risk(B="HIGH", M="almost-never possible", A="few persons"))
    assert (report.value("x.G"), report.value("x.S")) == (8, 5)


@pytest.mark.parametrize("score", ["2", "3.5", "3 h", "seldom posible", "rarely", "0", "1 + 1"])
def test_a_wrong_score_lists_the_allowed_and_nothing_follows(folder, score):
    (finding,) = check(folder, "check x.thr >= 1/h", bp_risk(M=score)).of("error")
    assert (finding["code"], finding["file"], finding["line"]) == ("bad-score", "case.yaml", 8)
    assert "1 (often possible), 3 (seldom possible), 5 (almost" in finding["message"]


@pytest.mark.parametrize(
    ("old", "new", "errors", "warnings"),
    [
        ("{value: 2, because: Reason B}", "2", [], ["score-without-reason"]),
        ("{value: 0, because: Reason T}", "0", ["bad-score"], []),
        ("B: {value: 2, because: Reason B}, ", "", ["missing-field"], []),
        ("B:", "X:", ["unknown-field"], []),
        ("because: Reason B", "becuase: B", ["unknown-field"], []),
        ("because: Reason B", "because: B, assumption: A-9", ["dead-link"], []),
        ("because: Reason B", "because: '[[nope]]'", ["dead-reference"], []),
        ("{value: 2, because: Reason B}", "[2]", ["wrong-type"], []),
        ("bp-risk", "bp-rsik", ["bad-value"], []),
        ("method: bp-risk", "title: T", ["missing-field"], []),
        ("bp-risk", "BP-Risk\n    per: train", ["unknown-unit"], []),
        (
            "assessments:",
            "parameters: {x: {value: 1, source: S}}\nassessments:",
            ["duplicate-name"],
            [],
        ),
    ],
)
def test_faulty_entries(folder, old, new, errors, warnings):
    report = check(folder, "y = x.thr", bp_risk().replace(old, new), "[[x]] [[x.G]]")
    assert (report.codes(), report.codes("warning")) == (errors, warnings)


def test_a_label_that_is_also_a_name_is_refused(folder):
    assert check(folder, "high = 1", bp_risk(V="high")).codes() == ["bad-score"]


def test_margin_of_a_score_ends_on_a_rung(folder):
    yaml = "parameters: {speed: {value: 3, source: S}}\n" + bp_risk(V="speed")
    assert check(folder, "check 2e-5/h <= x.thr", yaml).case["margins"]["speed"]["max"] == 4
    assert Report(folder, "--set", "speed=4").value("x.thr") == 3e-5
    assert Report(folder, "--set", "x.M=2").codes() == ["bad-score"]
    assert "at 8 1 × 10⁻⁴/h <-- 8" in explain(folder, "x.thr")


def test_a_thr_per_train_is_not_held_against_a_device(folder):
    hazard = "units: [train, detector]\nhazards: {H-1: {thr: x.thr, rate: 1e-9/h/detector}}\n"
    assert check(folder, yaml=hazard + bp_risk("per: train")).codes() == ["unit-mismatch"]


def test_page_marks_the_rows_and_can_be_placed(folder):
    yaml = bp_risk("title: <b>T</b>").replace("Reason M", "'<script>x</script> [[x.G]]'")
    site = Site(write_case(folder, yaml=yaml, text="[[x]]\n\n```safetycase\nshow: x\n```\n"))
    for key in ("assessments/x", "risk"):
        page = site.page(key)
        assert [row[0].text for row in page.find_class("sc-marked")] == ["2", "3", "3", "8"]
        assert "Score 3. <script>x</script> 5" in site.text(key)
        assert not page.xpath(".//script | .//b")
        assert bool(page.xpath('.//*[@id="v-x.M"]')) == (key != "risk")
    link = site.page("risk").xpath('.//p/a[text()="<b>T</b>"]/@href')[0]
    assert link.endswith("assessments/x.html")


def test_irpn_of_the_slides_and_game(folder):
    old = scored("irpn", CROSSING | {"O": 8}, name="old", section="")
    report = check(folder, yaml=scored("irpn", CROSSING, "reference: old") + old)
    assert [report.value(f"x.{name}") for name in ("S", "irpn", "O_max")] == [7, 17, 8]
    site = Site(folder)
    assert [(row[0], row[-1]) for row in site.rows("assessments/x")[-2:]] == [
        ("1", "19"),
        ("2", "17"),
    ]
    assert "margin 2" in site.text("assessments/x")
    assert "a factor of" not in site.text("assessments/x")


@pytest.mark.parametrize(
    ("changed", "reference", "errors"),
    [
        ({}, 17, []),
        ({}, 16, ["worse-than-reference"]),
        ({}, "x", ["bad-value"]),
        ({}, "17.5", ["bad-score"]),
        ({"V": 1}, 17, ["bad-score"]),
        ({"O": 15}, 30, ["bad-score"]),
        ({"D": 7}, 30, ["bad-score"]),
    ],
)
def test_irpn_limits(folder, changed, reference, errors):
    yaml = scored("irpn", CROSSING | changed, f"reference: {reference}")
    assert check(folder, yaml=yaml).codes() == errors


RSM = """\
assessments:
  x:
    method: rsm
    hazards: H-1
    severity: {value: E, because: R}
    barriers:
      driver: {type: human, value: 2, because: R, assumption: A-1}
      guard: {type: human, value: good, because: R, assumption: A-1}
    dependence: {value: 1, because: R}
calibrations:
  rsm.human: {by: The operator, rows: [{value: 2, label: fair}, {value: 4, label: good}]}
hazards: {H-1: Hazard}
assumptions: {A-1: {justification: J}}
rules: {SAR-1: {receiver: Operator, assumptions: A-1}}
"""


def test_barriers_raise_the_rate_and_reach_a_rule(folder):
    report = check(folder, yaml=RSM)
    assert [report.value(f"x.{name}") for name in ("score", "thr", "sil")] == [5, 3e-7, 2]
    assert (report.case["items"]["H-1"]["rules"], report.findings) == (["SAR-1"], [])
    site = Site(folder)
    labels = {text.text: float(text.get("y")) for text in site.page("assessments/x").iter("text")}
    assert labels["THR"] == labels["3\xa0×\xa010⁻⁷/h"]
    assert labels["Base"] == labels["1\xa0×\xa010⁻⁹/h"]
    assert "Calibration: The operator" in site.text("assessments/x")
    assert "Analysed inRisk Score Matrix: x" in site.text("items/H-1")


@pytest.mark.parametrize(
    ("fwi", "thr"),
    [(2, 1e-9), (1.99, 1e-8), (0.2, 1e-8), (0.02, 3e-7), (0.01, 1e-5), ("'fwi(1, 9, 10)'", 1e-9)],
)
def test_severity_from_fwi(folder, fwi, thr):
    assert (
        check(folder, yaml=f"assessments: {{x: {{method: rsm, fwi: {fwi}}}}}").value("x.thr") == thr
    )


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("2, because: R, assumption: A-1", "2, because: R", ["barrier-without-assumption"]),
        ("Operator, assumptions: A-1", "Operator, hazards: H-1", ["barrier-without-rule"] * 2),
        ("    dependence: {value: 1, because: R}\n", "", ["dependence-not-assessed"]),
        ("{value: 1,", "{value: 7,", ["bad-score"]),
        ("{value: 1,", "{value: -1,", ["bad-score"]),
        ("value: E", "value: F", ["bad-score"]),
        ("value: E", "value: A", ["above-matrix", "base-rate-open"]),
        ("value: good", "value: 3", ["bad-score"]),
        ("driver: {type: human", "driver: {type: demand", ["calibration-missing"]),
        ("driver:", "my-driver:", ["bad-name"]),
        ("hazards: H-1\n", "hazards: H-1\n    fwi: 1\n", ["missing-field"]),
    ],
)
def test_rsm_findings(folder, old, new, codes):
    assert old in RSM
    assert [f["code"] for f in check(folder, yaml=RSM.replace(old, new)).findings] == codes
