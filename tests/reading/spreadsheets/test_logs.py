"""Hazard logs as teams keep them."""

from pathlib import Path

import pytest

from safetycase.findings import Findings
from safetycase.reading.case import read_case
from tests.support import Report, run, write_case

BOOKS = Path(__file__).parent / "libreoffice"
forms = pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
RATINGS = "ratings: {before: {frequency: F, severity: S}, after: {frequency: F2, severity: S}}"


def case(folder, yaml, files, calc="", form=2):
    head = f"format: {form}\nid: demo\ntitle: Demo\nversion: 1\n"
    return write_case(folder, calc, yaml, files=files, head=head)


def log(folder, text, mapping="", calc="", form=2):
    return case(folder, f"hazards: {{file: log.csv, {mapping}}}", {"log.csv": text}, calc, form)


def book(folder, form, mapping):
    files = {f"log.{form}": (BOOKS / f"logs.{form}").read_bytes()}
    return case(folder, f"hazards: {{file: log.{form}, {mapping}}}", files)


def hazards(folder):
    findings = Findings()
    read = read_case(folder, folder, findings)
    return read.sections["hazards"], [(each.severity, each.code) for each in findings]


@forms
def test_a_template_with_own_words_and_spare_rows(folder, form):
    words = "values: {status: {in  PROGRESS: open, Resolved: closed}}"
    found, said = hazards(book(folder, form, f"sheet: Template, {words}"))
    assert {key: each.status for key, each in found.items()} == {"H-1": "closed", "H-2": "open"}
    assert said == [("note", "cell-error"), ("note", "spare-rows")]


@forms
def test_rows_of_formulas_that_give_a_title_are_read(folder, form):
    found, _ = hazards(book(folder, form, "sheet: Linked"))
    assert [each.title for each in found.values()] == ["Gate opens", "No light"]


@forms
def test_a_hazard_merged_over_its_causes(folder, form):
    found, said = hazards(book(folder, form, "sheet: Causes"))
    first, _, last = found.values()
    assert (first.causes, first.status) == (("Relay welds", "Cable shorts"), "closed")
    assert (float(first.thr.removesuffix("/h")), first.extra) == (
        1e-9,
        {"Barrier": ("Test", "Fuse")},
    )
    assert (last.causes, last.status) == (("Ice", "Wind"), "open")
    assert said == [("warning", "rows-differ")]


def test_rows_that_continue_without_merging(folder):
    text = "ID,Hazard,Cause,Rate [1/h]\nH-1,Gate opens,Relay,1e-7\n,,Cable,%s\nH-2,Dark,Lamp,\n"
    assert hazards(log(folder, text % ""))[1][-1] == ("error", "missing-id")
    assert hazards(log(folder, text % "", "continued: join"))[0]["H-1"].causes == ("Relay", "Cable")
    assert ("error", "rows-differ") in hazards(log(folder, text % "1e-7", "continued: join"))[1]


def test_an_empty_number_column(folder):
    found, said = hazards(log(folder, "#,Hazard,Owner\n,Door,Us\n,Brake,Them\n", "id_prefix: H-"))
    assert (list(found), said) == (["H-1", "H-2"], [])


def test_what_is_undecided_is_not_read(folder):
    text = "ID,Hazard,Status,THR,Rate\nH-1,Door,Resolved,1e-9,1e-6/h\n"
    mapping = "values: {status: {Resolved: undecided}}, units: {thr: %s}"
    found, said = hazards(log(folder, text, mapping % "undecided"))
    assert (found["H-1"].status, found["H-1"].thr) == ("open", None)
    assert found["H-1"].extra == {"Status": "Resolved", "THR": "1e-9"}
    assert said == [("warning", "undecided")] * 2
    assert Report(log(folder, text, mapping % "1/h")).codes() == ["rate-exceeds-thr"]


@pytest.mark.parametrize(
    ("mapping", "code"),
    [
        ("values: {staus: {a: open}}", "unknown-field"),
        ("values: {status: {a: open, A: closed}}", "duplicate-name"),
        ("values: {status: {a: shut}}", "bad-value"),
        ("units: {thr: 1/year}", "unclear-unit"),
        ("units: {status: 1/h}", "unknown-field"),
    ],
)
def test_a_faulty_mapping(folder, mapping, code):
    text = "ID,Hazard,Status,THR [1/h]\nH-1,Door,a,1e-9\n"
    assert hazards(log(folder, text, mapping))[1] == [("error", code)]


def test_ratings(folder):
    rows = ["H-1,Door,A,4,", "H-2,Brake,A,4,F", "H-3,Horn,,,", "H-4,Lamp,,4,A", "H-5,Bell,X,4,"]
    words = (
        "frequency: {A: frequent, F: highly improbable, X: undecided}, severity: {4: catastrophic}"
    )
    text = "\n".join(["ID,Hazard,F,S,F2", *rows])
    report = Report(log(folder, text, f"{RATINGS}, values: {{{words}}}"))
    assert [(f["code"], f["line"]) for f in report.of("error")] == [
        ("risk-intolerable", 2),
        ("risk-intolerable", 5),
    ]
    assert {"rating-without-measure", "rating-incomplete", "undecided"} <= {
        *report.codes("warning")
    }
    assert (
        "values: {frequency: {'A': …" in Report(log(folder, text, RATINGS)).of("error")[0]["hint"]
    )


def test_an_error_value_matters_where_it_is_used(folder):
    files = {"t.csv": "name,x,y,kind\na,1,#DIV/0!,#N/A\nb,2,3,road\n"}
    yaml = "tables: {t: {file: t.csv, source: S}}"
    assert Report(case(folder, yaml, files, "s = sum(t.x)")).value("s") == 3
    for calc in ("s = sum(t.y)", 's = sum(t.x where t.kind == "road")'):
        assert Report(case(folder, yaml, files, calc)).codes() == ["cell-error"]
    text = "ID,Hazard,Zone,THR\nH-1,Door,#N/A,%s\n"
    assert Report(log(folder, text % "1e-9/h")).codes() == []
    assert Report(log(folder, text % "#N/A")).codes() == ["cell-error"]
    calc = 's = sum(hazards.thr where hazards.Zone == "A")'
    assert Report(log(folder, text % "1e-9/h", calc=calc)).codes() == ["cell-error"]


def test_one_cause_is_one_entry_on_the_terminal_only(folder):
    rows = (f'H-{n},"Door\n{"x" * n}",{("Resolved", "WIP")[n % 2]}' for n in range(1, 13))
    log(folder, "\n".join(["ID,Hazard,Status", *rows]))
    shown = run("check", folder).output
    assert shown.count("error[bad-value]") == 1
    assert "12 times in column C ('Status')" in shown and "12 errors" in shown
    assert "values: {status: {'WIP': …, 'Resolved': …}}" in shown
    assert len({finding["line"] for finding in Report(folder).of("error")}) == 12
    assert run("check", folder, "--format", "github").output.count("::error") == 12
    assert run("check", folder, "--format", "junit").output.count("error[bad-value]") == 12


def test_prose_in_a_column_of_links(folder):
    text = "ID,Hazard,Assumptions,Evidence\nH-1,Door,Level,Report 12\nH-2,Brake,Dry,Report 13\n"
    shown = run("check", log(folder, text)).output
    assert shown.count("error[dead-link]") == 2 and "keep: ['Evidence']" in shown
    assert Report(log(folder, text, "keep: [Assumptions, Evidence]")).codes() == []


@pytest.mark.parametrize("header", ["T (°C)", "T in °C", "T/°C", "T (deg C)", "T (℃)"])
def test_a_temperature_in_a_header(folder, header):
    files = {"t.csv": f"name,{header}\na,90\nb,20\n"}
    yaml = f"tables: {{t: {{file: t.csv, source: S, columns: {{T: '{header}'}}}}}}"
    assert Report(case(folder, yaml, files, "m = max(t.T) in K")).value("m") == 363.15
    old = Report(case(folder, yaml, files, "m = max(t.T)", form=1))
    assert (old.value("m"), old.codes("note"), old.codes("warning")) == (90, ["unit-not-taken"], [])
    hot = Report(case(folder, yaml, files, "check max(t.T) <= 100 °C", form=1))
    assert hot.codes() == ["unit-mismatch"]


def test_other_units_in_headers(folder):
    files = {"t.csv": "name,P (kW),Option (A),T (°F),U (°C) max,Loss at 20 °C\na,2,3,4,5,6\n"}
    yaml = "tables: {t: {file: t.csv, source: S}}"
    calc = "p = sum(t.P * t.Option_A * t.Loss_at_20_C) in W"
    assert Report(case(folder, yaml, files, calc)).value("p") == 36000
    calc = "a = max(t.T)\nb = max(t.U_C_max)"
    assert Report(case(folder, yaml, files, calc)).codes() == ["unclear-unit"] * 2
