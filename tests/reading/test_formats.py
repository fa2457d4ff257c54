import json

import pytest
from jsonschema import Draft202012Validator
from support import HEAD, Report, Site, run, write_case

from safetycase.model.schema import case_schema


def read(folder, number, yaml, files=None):
    head = HEAD.replace("format: 1", f"format: {number}")
    report = Report(write_case(folder, yaml=yaml, files=files, head=head))
    assert report.of("error") == []
    return report.case["items"]["X-1"]


@pytest.mark.parametrize(
    ("section", "header", "field"),
    [
        ("rules", "Justification", "justification"),
        ("rules", "Begründung", "justification"),
        ("functions", "Motivazione", "justification"),
        ("evidence", "Reference", "reference"),
    ],
)
def test_a_header_fills_a_new_field_only_in_format_2(folder, section, header, field):
    files = {"list.csv": f"ID,Title,{header}\nX-1,One,Text\n"}
    older, newer = (read(folder, n, f"{section}: {{file: list.csv}}", files) for n in (1, 2))
    assert (older.get(field), older["extra"]) == (None, {header: "Text"})
    assert (newer[field], newer.get("extra")) == ("Text", None)
    for number in (1, 2):
        yaml = f"{section}: {{file: list.csv, columns: {{{field}: {header}}}}}"
        assert read(folder, number, yaml, files)[field] == "Text"


def test_new_fields_do_not_choose_the_header_row_of_format_1(folder):
    files = {"list.csv": "ID,Title,Note\nX-1,Justification,Begründung\nX-2,Two,\n"}
    assert read(folder, 1, "rules: {file: list.csv}", files)["title"] == "Justification"


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize(
    "fields",
    [
        "justification: Own",
        "extra: {Justification: Other}",
        "extra: {Begründung: Other, 'Field: justification': Third}",
        "justification: Own, extra: {Justification: Other}",
    ],
)
def test_an_exported_list_reads_back(tmp_path, number, form, fields):
    written = read(tmp_path / "a", number, f"rules: {{X-1: {{title: One, {fields}}}}}")
    assert run("export", tmp_path / "a", "--format", form, "--out", tmp_path / "out").exit_code == 0
    files = {f"list.{form}": (tmp_path / "out" / f"demo-rules.{form}").read_bytes()}
    assert read(tmp_path / "b", number, f"rules: {{file: list.{form}}}", files) == written


def test_the_new_fields_are_published(folder):
    yaml = """
        rules: {X-1: {justification: Tested on site}}
        functions: {F-1: {justification: Only a warning}}
        evidence: {EV-1: {reference: TR-7 issue B}}
    """
    read(folder, 1, yaml)
    site = Site(folder)
    assert "Tested on site" in site.text("registers/rules")
    assert "Only a warning" in site.text("registers/functions")
    assert "TR-7 issue B" in site.text("registers/evidence")
    out = folder.parent / "out"
    assert [
        run("export", folder, "--format", f, "--out", out).exit_code for f in ("reqif", "json")
    ] == [0, 0]
    reqif = (out / "demo.reqif").read_text(encoding="utf-8")
    assert 'LONG-NAME="Justification"' in reqif
    assert "Tested on site" in reqif
    assert (
        json.loads((out / "demo.json").read_bytes())["items"]["EV-1"]["reference"] == "TR-7 issue B"
    )


def test_init_writes_format_2_with_no_gap(tmp_path):
    assert run("init", tmp_path).exit_code == 0
    assert "\nformat: 2\n" in (tmp_path / "cases/my-case/case.yaml").read_text(encoding="utf-8")
    assert Report(tmp_path, "--strict").findings == []


def test_the_schema_allows_both_formats():
    schema = Draft202012Validator(case_schema())
    allowed = [each for each in (0, 1, 2, 3, "1", "2", "3") if schema.is_valid({"format": each})]
    assert allowed == [1, 2, "1", "2"]
