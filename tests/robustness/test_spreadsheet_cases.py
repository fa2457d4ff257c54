"""Spreadsheets as the sources of a case, from the file to the site."""

import io
import os
import shutil
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from support import Report, Site, approx, check, write_case

from safetycase import load

ODF = "urn:oasis:names:tc:opendocument:xmlns"
SHEETS = {
    "accidents": [["Name", "C [%]", "D [h]"], ["Zug – Pkw", 0.7, 10], ["Pkw", 0.3, "30 min"]],
    "hazards": [
        ["Hazard ID", "Hazard", "Status", "THR [1/h]", "Rate", "Assumptions", "Legacy"],
        ["H-1", "Keine Warnung", "Controlled", 2e-8, "1,5E-08 /h", "A-1; A\u20112", "0815"],
    ],
    "functions": [["ID", "Function", "Hazards", "TFFR [1/h]"], ["F-1", "Warnen", "H-1", 5e-9]],
    "measures": [["ID", "Measure", "Hazards", "Evidence"], ["M-1", "Prüfen", "H-1", "EV-1"]],
    "assumptions": [["ID", "Assumption"], ["A-1", "Wenig Verkehr"], ["A-2", "빠른 수리"]],
    "rules": [
        ["ID", "Rule", "Receiver", "Requires", "Assumptions"],
        ["SAR-1", "Reparieren", "Betreiber", "D ≤ 12 h\nD ≥ 1 h", "A-1, A-2"],
    ],
    "evidence": [["ID", "Title", "File"], ["EV-1", "Zählung", "docs\\count.txt"]],
}


def xlsx(rows):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Log")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return data.getvalue()


def xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Log")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(data)
    return data.getvalue()


def ods(rows):
    def cell(value):
        stored = f'"float" office:value="{value}"' if not isinstance(value, str) else '"string"'
        lines = "".join(f"<text:p>{line}</text:p>" for line in str(value).split("\n"))
        return f"<table:table-cell office:value-type={stored}>{lines}</table:table-cell>"

    spaces = " ".join(f'xmlns:{name}="{ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def german_text(delimiter, encoding):
    def cell(value):
        return f'"{value}"' if isinstance(value, str) else str(value).replace(".", ",")

    return lambda rows: "".join(delimiter.join(map(cell, r)) + "\r\n" for r in rows).encode(
        encoding
    )


FORMS = {
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
    "csv": german_text(";", "utf-8-sig"),
    "tsv": german_text("\t", "utf-16"),
}


def case_of_sheets(folder, form):
    yaml = "parameters: {D: {value: 10 h, assumption: A-2}}\n"
    yaml += f"tables: {{accidents: {{file: accidents.{form}}}}}\n"
    yaml += "".join(f"{name}: {{file: {name}.{form}}}\n" for name in list(SHEETS)[1:])
    files = {f"{name}.{form}": FORMS[form](rows) for name, rows in SHEETS.items()}
    calc = "x = sum(accidents.C * accidents.D) in h\nlevel = sil(1e-7 / D)"
    return write_case(folder, calc, yaml, "[[H-1.rate]]", files | {"docs/count.txt": "1000"})


@pytest.mark.parametrize("form", FORMS)
def test_a_table_and_every_kind_of_item(folder, form):
    report = Report(case_of_sheets(folder, form))
    assert report.value("x") == approx(0.007 * 10 + 0.003 * 0.5)
    items = report.case["items"]
    assert {key: (item["kind"], item["title"]) for key, item in items.items()} == {
        "H-1": ("hazard", "Keine Warnung"),
        "F-1": ("function", "Warnen"),
        "M-1": ("measure", "Prüfen"),
        "A-1": ("assumption", "Wenig Verkehr"),
        "A-2": ("assumption", "빠른 수리"),
        "SAR-1": ("rule", "Reparieren"),
        "EV-1": ("evidence", "Zählung"),
    }
    assert (items["H-1"]["assumptions"], items["H-1"]["rules"]) == (["A-1", "A-2"], ["SAR-1"])


def test_the_site_shows_what_was_read(folder):
    site = Site(case_of_sheets(folder, "xlsx"))
    assert ["Pkw", "0.3 %", "30 min"] in site.rows("registers/parameters")
    hazard = site.text("items/H-1")
    assert all(part in hazard for part in ("2 × 10⁻⁸/h", "1.5 × 10⁻⁸/h", "0815", "Controlled"))


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("Status", "done", "bad-value"),
        ("Assumptions", "A-7", "dead-link"),
        ("THR", "10-9", "ambiguous-number"),
        ("THR", 1e-9, "unit-mismatch"),
        ("THR", "1e-9/h + nothing", "undefined-name"),
        ("Description", "See [[H-7]]", "dead-reference"),
    ],
)
def test_a_finding_names_sheet_and_cell(folder, header, cell, code):
    files = {"log.xlsx": xlsx([["ID", "Title", header], ["H-1", "A"], ["H-2", "B", cell]])}
    (error,) = check(folder, yaml="hazards: {file: log.xlsx}", files=files).of("error")
    assert (error["code"], error["file"], error["cell"]) == (code, "log.xlsx", "Log!C3")


@pytest.mark.parametrize(("cell", "code"), [("", "empty-cell"), ("n/a", "not-a-number")])
def test_a_cell_without_a_number_is_never_zero(folder, cell, code):
    files = {"data.xlsx": xlsx([["Name", "C"], ["a", 1], ["b", cell], ["c", 2]])}
    report = check(folder, "x = sum(data.C)", "tables: {data: {file: data.xlsx}}", files=files)
    assert [(error["code"], error["cell"]) for error in report.of("error")] == [(code, "Log!B3")]
    assert "x" not in report.case["values"]


def test_a_log_without_rows_does_not_pass_in_silence(folder):
    report = check(folder, yaml="hazards: {file: log.csv}", files={"log.csv": "ID,Title\n"})
    assert report.codes("warning") == ["no-rows"]


def public_case(folder, name, options=""):
    if "SAFETYCASE_TEST_DATA" not in os.environ:
        pytest.skip("SAFETYCASE_TEST_DATA is not set")
    write_case(folder, yaml=f"hazards: {{file: {name}, {options}}}")
    shutil.copy(Path(os.environ["SAFETYCASE_TEST_DATA"], "spreadsheets", name), folder)
    return folder


@pytest.mark.parametrize(
    ("name", "options", "rows"),
    [
        ("hara_lane_assistance.xlsx", "", 4),
        ("fmea_cooling.xlsx", "id_prefix: FM-", 18),
        ("fmea_gocan.csv", "id_prefix: FM-", 67),
    ],
)
def test_public_files(folder, name, options, rows):
    report = Report(public_case(folder, name, options))
    assert (report.codes(), len(report.case["items"])) == ([], rows)
    shown = Site(folder).text("registers/hazards")
    assert all(" ".join(item["title"].split()) in shown for item in report.case["items"].values())


def test_the_public_file_with_a_doubled_id(folder):
    report = Report(public_case(folder, "hara_udacity_template.xlsx", "sheet: Examples"))
    assert [(f["code"], f["cell"]) for f in report.of("error")] == [
        ("duplicate-id", "Examples!B14")
    ]
    assert len(report.case["items"]) == 6 - 1


@pytest.mark.parametrize("name", ["log.xlsx", "log"])
def test_a_stored_number_is_read_whatever_the_file_is_named(tmp_path, name):
    rows = [["ID", "Hazard", "THR [1/h]"], ["H-1", "No warning", 1.234]]
    yaml = f"decimal: comma\nhazards: {{file: {name}}}\n"
    case = load(write_case(tmp_path, yaml=yaml, files={name: xlsx(rows)}))
    assert case.values["H-1.thr"].value == approx(1.234)
