"""Columns are compared row by row, and a sum over items follows the items."""

import json

import pytest
from history.reviews.test_reviews import suspects
from releasing import reseal
from support import Site, run

RISK = "risk = accidents.C * accidents.F\nSIL ="


def rows_of_risk(demo):
    changes = json.loads(run("diff", demo.folder, "1.10", "--format", "json").stdout)["changes"]
    (risk,) = (each for each in changes if each["subject"] == "risk")
    return [tuple(row.values()) for row in risk["rows"]]


def test_a_column_names_its_rows(demo):
    demo.edit("risk.md", "SIL =", RISK)
    demo.release()
    demo.next_version()
    demo.edit("case.yaml", "F: 0.05", "F: 0.5")
    demo.edit("case.yaml", "  accidents:\n", "  accidents:\n    - {name: Bike, C: 0.001, F: 1}\n")
    demo.edit("case.yaml", "4e-8/h", "1e-8/h")
    expected = [("Bike", "", "0.001"), ("Car and crossing", "1.5 × 10⁻⁴", "0.0015")]
    assert rows_of_risk(demo) == expected
    assert "row Car and crossing: 1.5 × 10⁻⁴ → 0.0015" in run("diff", demo.folder, "1.10").stdout
    assert ["risk row Bike", "Not there", "0.001"] in [
        r[:3] for r in Site(demo.folder).rows("history/changes")
    ]

    stored = demo.folder / "releases" / "1.10" / "results.json"
    results = json.loads(stored.read_bytes())
    del results["facts"]["name/risk"]["rows"]  # as earlier releases have it
    stored.write_text(json.dumps(results))
    reseal(stored.parent)
    assert rows_of_risk(demo) == expected


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("  H-9:", "  H-8: {rate: 1e-12/h}\n  H-9:", "(row H-8) changed"),
        ("status: cancelled", "status: open", "hazards (row H-9) changed"),
        ("title: Gone", "title: Long gone", None),
    ],
)
def test_what_changes_a_sum_over_hazards_makes_its_reviews_suspect(demo, old, new, cause):
    log = "hazards:\n  H-9: {title: Gone, status: cancelled, justification: x, rate: 1e-12/h}\n"
    (demo.folder / "log.yaml").write_text(log)
    total = 'check sum(hazards.rate where hazards.status != "cancelled") <= 1e-5/h'
    demo.edit("risk.md", "SIL =", f"{total}\nSIL =")
    demo.review("H-1")
    demo.edit("log.yaml", old, new)
    found = suspects(demo)
    assert cause in found["H-1"] if cause else found == {}
