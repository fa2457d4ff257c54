from pathlib import Path

import pytest
import xlsxwriter
import yaml

from tests.support import Report, Site, run, write

BOOKS = Path(__file__).parents[1] / "reading" / "spreadsheets" / "libreoffice"
LOG = """\
Fill in one row for each hazard
Ask the safety manager if in doubt

Ref,What can go wrong,Status,Likelihood,Severity,Residual likelihood,Assumptions,THR
R1,Door opens early,Resolved,Frequent,Catastrophic,Rare,The platform is level,1e-9
R2,No brake force,Closed,Rare,3,,Rails are dry,to be set
R3,Horn is mute,Cancelled,,,,,1e-7/h
R4,Lamp is dark,"No: #1",,,,,
"""


def start(tmp_path, text, *options, name="log.csv", status=0):
    write(tmp_path, {name: text})
    result = run("init", tmp_path / "new", "--from", tmp_path / name, *options)
    assert result.exit_code == status, result.output
    folder = tmp_path / "new" / "cases" / "log"
    return result.output, yaml.safe_load((folder / "case.yaml").read_bytes()), folder


def workbook(tmp_path, sheets):
    with xlsxwriter.Workbook(tmp_path / "made.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row.split(","))
    return (tmp_path / "made.xlsx").read_bytes()


def test_nothing_is_guessed_towards_green_and_the_case_builds(tmp_path):
    shown, case, folder = start(tmp_path, LOG)
    [log] = case["hazards"]
    assert log["columns"] == {"id": "Ref", "title": "What can go wrong"}
    assert "What can go wrong   -> title (guessed)" in shown
    assert (log["keep"], log["units"]) == (["Assumptions"], {"thr": "undecided"})
    assert log["ratings"]["after"] == {"frequency": "Residual likelihood", "severity": "Severity"}
    assert {field: set(words) for field, words in log["values"].items()} == {
        "status": {"Resolved", "Cancelled", "No: #1"},
        "frequency": {"Frequent", "Rare"},
        "severity": {"Catastrophic", "3"},
        "thr": {"to be set"},
    }
    assert {each for words in log["values"].values() for each in words.values()} == {"undecided"}
    assert run("check", folder, "--strict").exit_code == 1
    rows = Site(folder, out=tmp_path / "site").rows("registers/hazards", "log")
    assert ["closed" in " ".join(row).lower() for row in rows[1:]] == [False, True, False, False]


def test_a_failing_verdict_is_not_mapped_away(tmp_path):
    text = "ID,Hazard,THR [1/h],Rate [1/h]\nH-1,Door,1e-9,1e-6\n"
    assert "rate-exceeds-thr" in start(tmp_path, text, status=1)[0]


def test_several_sheets(tmp_path):
    sheets = {
        "Cover": ["Hazard log of the crossing"],
        "Example": ["Hazard,Owner", "A sample,Nobody"],
        "Doors": ["Hazard,Owner", "Door opens,Operator"],
        "Brakes": ["Hazard,Owner", "No force,Supplier"],
        "Measures": ["ID,Measure,Hazards", "M-1,Interlock,H-1"],
    }
    shown, case, _ = start(tmp_path, workbook(tmp_path, sheets), name="log.xlsx")
    read = [(each["sheet"], each["id_prefix"]) for each in case["hazards"]]
    assert read == [("Doors", "H-"), ("Brakes", "H2-")]
    assert case["measures"] == [{"file": "log.xlsx", "sheet": "Measures"}]
    assert "'Example':" in shown and "'Cover':" in shown


@pytest.mark.parametrize(("form", "sheet"), [("xls", "Template"), ("ods", "Causes")])
def test_workbooks_of_libreoffice(tmp_path, form, sheet):
    data = (BOOKS / f"logs.{form}").read_bytes()
    _, case, _ = start(tmp_path, data, "--sheet", sheet, name=f"log.{form}")
    assert "id_prefix" not in case["hazards"][0]


@pytest.mark.parametrize(
    ("text", "key", "expected"),
    [
        ("ID,Hazard,Cause\nH-1,Door,Relay\n,,Cable\nH-2,Horn,Ice\n", "continued", "join"),
        ("ID,Hazard\nH-1,Door\nH-1,Horn\n", "keep", ["ID"]),
        ("ID,Hazard,Owner\nH-1,Door,Us\n#REF!,Horn,Us\n", "keep", ["ID"]),
        ("#,Hazard,Owner\n,Door,Us\n,Horn,Us\n", "id_prefix", "H-"),
        (
            "ID,Hazard,Status,Status\nH-1,Door,closed,open\n",
            "values",
            {"status": {"closed": "undecided"}},
        ),
        (
            "ID,Hazard,Action status\nH-1,Door,closed\n",
            "values",
            {"status": {"closed": "undecided"}},
        ),
        (
            "ID,Hazard,THR [1/h]\nH-1,Door,#N/A\nH-2,Horn,1e-9\n",
            "values",
            {"thr": {"#N/A": "undecided"}},
        ),
        ("ID,Hazard,Journal\nH-1,Door,We talked\n", "keep", ["Journal"]),
        ("Title,Owner\nCrossing,Us\n\nID,Hazard,Status\nH-1,Door,open\n", "header", "4"),
    ],
)
def test_untidy_logs(tmp_path, text, key, expected):
    _, case, folder = start(tmp_path, text)
    assert case["hazards"][0][key] == expected
    assert Report(folder).codes() == []


def test_it_overwrites_nothing(tmp_path):
    write(tmp_path / "new", {"docs/index.md": "Mine"})
    _, _, folder = start(tmp_path, "Hazard,Owner\nDoor,Us\n")
    assert (tmp_path / "new/docs/index.md").read_text() == "Mine"
    assert "exists already" in start(tmp_path, "Hazard,Owner\nHorn,Us\n", status=1)[0]
    assert "Door" in (folder / "log.csv").read_text()


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04broken", b"1,2\n3,4\n"])
def test_nothing_is_written_for_what_is_no_log(tmp_path, data):
    result = run("init", tmp_path / "new", "--from", write(tmp_path, {"x.xlsx": data}) / "x.xlsx")
    assert result.exit_code == 1 and "error[" in result.output
    assert not (tmp_path / "new").exists()


def test_advice_under_the_header_names_no_column(tmp_path):
    advice = "ID,Hazard,Owner\nUnique number,Say what happens,Name the team\n"
    _, case, _ = start(tmp_path, advice + "H-1,Fire,Team 1\nH-2,Flood,Team 2\n")
    [log] = case["hazards"]
    assert (log["header"], log["skip_rows"]) == ("1", ["Unique number"])
    assert "columns" not in log


def test_risk_levels_are_no_titles(tmp_path):
    _, case, _ = start(tmp_path, "ID,Description,Risk\nH-1,Broken rail,High\nH-2,Fire,Low\n")
    assert case["hazards"][0]["columns"] == {"title": "Description"}
