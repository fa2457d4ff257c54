"""The worked cases, against values computed here from the papers' inputs."""

import re
import shutil

import pytest
from support import CASES, Report, approx


@pytest.fixture(scope="module")
def report():
    return Report(CASES, "--strict")


def values(report, case):
    return {name: each["value"] for name, each in report.data["cases"][case]["values"].items()}


def test_all_pass_strictly(report):
    assert (report.status, report.of("error"), report.of("warning")) == (0, [], [])


@pytest.mark.parametrize(
    ("case", "fatal", "printed", "risk"),
    [
        ("level-crossing", 0.2, "7e-8/h", 1.085e-6),
        ("level-crossing-allocation", 0.8, "1.8e-8/h", 1.035e-6),
    ],
)
def test_level_crossings(report, case, fatal, printed, risk):
    found, thr = values(report, case), 1e-6 / (1000 * 10 * (0.007 * fatal + 0.003 * 0.05))
    assert (found["THR"], found["interval"]) == approx((thr, 1 / thr / 8760), rel=1e-12)
    assert (found["SIL"], found["IRF_printed"]) == (3, risk)
    notes = [note["message"] for note in report.of("note") if note["file"].startswith(case + "/")]
    assert any(f"stated as {printed}" in note and "unsafe side" in note for note in notes)


@pytest.mark.parametrize(
    ("case", "exposure"),
    [
        ("level-crossing", 1200 * 12 * (0.007 * 0.2 + 0.003 * 0.05)),
        ("level-crossing-allocation", 1000 * 11 * (0.007 * 0.8 + 0.003 * 0.05)),
    ],
)
def test_a_design_at_the_hazards_thr_meets_the_target_within_the_rules(report, case, exposure):
    hazard = report.data["cases"][case]["items"]["H-1"]
    assert hazard["thr"]["value"] * exposure == approx(1e-6)
    assert hazard["worst"]["thr"] == hazard["thr"]


def test_train_protection(report):
    found = values(report, "ssc-train-protection")
    expected = {"THR": 9.358e-8, "MTBF": 540_333, "U": 7.403e-6, "HR": 2.961e-9, "MTTR_max": 126.4}
    assert {name: found[name] for name in expected} == approx(expected, rel=4e-4)
    case = report.data["cases"]["ssc-train-protection"]
    assert case["margins"]["MTTR"]["max"] == approx(126.4, rel=4e-4)
    principles = {item["principle"] for item in case["items"].values() if item["kind"] == "hazard"}
    assert principles == {"explicit-risk", "reference-system", "code-of-practice"}


@pytest.mark.parametrize(
    "index", sorted(CASES.glob("*/index.md")), ids=lambda path: path.parent.name
)
def test_each_says_that_it_is_an_example(index):
    notice = "An example, not an approved case"
    if "language: de" in index.with_name("case.yaml").read_text(encoding="utf-8"):
        notice = "Ein Beispiel, kein genehmigter Sicherheitsnachweis"
    assert notice in index.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "case", ["level-crossing", "level-crossing-allocation", "crossing-methods-compared"]
)
def test_the_consequences_come_from_an_event_tree(report, case):
    column = report.data["cases"][case]["columns"]["accidents.C"]
    assert [row["value"] for row in column[:2]] == [0.007, 0.003]
    for path in (*(CASES / case).glob("*.yaml"), *(CASES / case).glob("*.md")):
        assert not re.search(r"0\.00[37]", path.read_text(encoding="utf-8"))


def test_the_papers_controller_does_not_fit(report):
    found = values(report, "level-crossing-allocation")
    assert found["paper_excess"] == approx(1.725)
    cautious = 8e-9 + 0.02 * 4e-8 + 4e-8**2 * 20 + 1e-6 * 1.6e-6 * 730
    assert found["budgets.achieved"] == approx(cautious)
    assert cautious * 0.999 < found["crossing.rate"] < cautious
    papers = Report(CASES / "level-crossing-allocation", "--set", "λ_control=3e-7/h")
    assert sorted(papers.codes()) == ["budget-exceeded", "rate-exceeds-thr"]


def test_the_common_cause_of_the_axle_counters_counts():
    """A beta factor of 30 % adds 1.2e-8/h to the controller's 8e-9/h."""
    worse = Report(CASES / "level-crossing-allocation", "--set", "β_counter=30 %")
    assert sorted(worse.codes()) == ["budget-exceeded", "rate-exceeds-thr"]


def test_the_axle_counters_figures(report):
    def rate(sensor_hours, corrupted):
        head = 0.01 * 1e-7 + 2 * 1e-7**2 * sensor_hours
        evaluator = 0.02 * 4e-8 + 2 * 4e-8**2 * 1
        return 2 * head + evaluator + corrupted / 2**32 + 2e-10

    fatal = 0.05 * 0.01 + 0.02 * 0.01
    thr = 1e-7 / (500 * 50 * 1 * fatal)
    expected = {
        "THR": 1e-7 / (500 * 40 * 0.75 * fatal),
        "THR_rules": thr,
        "SIL": 4,
        "budgets.achieved": rate(90 * 24, 2),
    }
    found = values(report, "axle-counter")
    assert {name: found[name] for name in expected} == approx(expected)
    # In the tree, only 99 % of a sensor's failures are its own.
    assert found["false_clear.rate"] == approx(rate(90 * 24 * 0.99**2, 2), rel=1e-4)
    items = report.data["cases"]["axle-counter"]["items"]
    assert items["H-1"]["worst"]["rate"]["value"] == approx(rate(180 * 24 * 0.99**2, 4), rel=1e-4)
    tffrs = [items[f"F-{number}"]["tffr"]["value"] for number in (1, 2, 3, 4)]
    assert tffrs == approx([share * thr for share in (0.44, 0.2, 0.18, 0.18)])


def test_the_line_has_its_own_rates_and_needs_its_local_measure(report, tmp_path):
    line = report.data["cases"]["axle-counter-line"]
    rates = {row["row"]: row["value"] for row in line["columns"]["product:budgets.achieved"]}
    head = 0.01 * 1e-7 + 2 * 1e-7**2 * 90 * 24
    evaluator = 0.02 * 4e-8 + 2 * 4e-8**2
    assert len(rates) == 20
    assert rates["Hafenbahn"] == approx(2 * head + evaluator + 1 / 2**32 + 2e-10)
    for case in ("axle-counter", "axle-counter-line"):
        shutil.copytree(CASES / case, tmp_path / case)
    sites = tmp_path / "axle-counter-line" / "sites.csv"
    sites.write_bytes(sites.read_bytes().replace(b"300,90", b"300,365"))
    [finding] = Report(sites.parent).of("error")
    assert finding["message"].endswith("in the row 'Hafenbahn', 300 d is above 180 d")


def test_the_axle_counters_chain_is_whole(report):
    case = report.data["cases"]["axle-counter"]
    items = case["items"].values()
    assert [each for each in report.findings if each["file"].startswith("axle-counter/")] == []
    assert {item["state"] for item in items if item["kind"] == "requirement"} == {"verified"}
    rules = [item for item in items if item["kind"] == "rule"]
    assert [rule["protection"] for rule in rules] == ["proved"] * 4 + ["none"] * 4
    assert case["arguments"]["safety"]["G1"]["state"] == "supported"


def test_one_failed_test_case_fails_its_hazards_and_the_top_goal(tmp_path):
    folder = shutil.copytree(CASES / "axle-counter", tmp_path / "axle-counter")
    run, start = folder / "evidence/bench.xml", 'name="one_blind_sensor_gives_occupied">'
    run.write_text(run.read_text("utf-8").replace(start, start + "<failure/>"), "utf-8")
    report = Report(folder)
    assert (report.status, set(report.codes())) == (1, {"requirement-failed"})
    assert report.codes("warning") == ["goal-fails"]
    items, goals = report.case["items"], report.case["arguments"]["safety"]
    assert {id for id in items if items[id].get("state") == "failed"} == {"SR-1", "SR-3"}
    states = [goals[id]["state"] for id in ("G1", "S1.H-1", "S1.H-2", "S1.H-3")]
    assert states == ["fails", "fails", "fails", "supported"]


@pytest.mark.parametrize(
    "file", sorted(CASES.glob("axle-counter/evidence/*")), ids=lambda path: path.name
)
def test_the_axle_counters_evidence_says_that_it_is_made_up(file):
    assert "ILLUSTRATIVE. Made up" in file.read_text(encoding="utf-8")[:100]
