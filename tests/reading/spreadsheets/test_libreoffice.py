"""What a person sees is read or refused, alike in the three formats that LibreOffice wrote."""

from pathlib import Path

import pytest

from safetycase.reading.spreadsheets.choices import RowChoices

FOLDER = Path(__file__).parent / "libreoffice"
UNCLEAR = "unclear-format"
SHOWN = {
    "rounded": "0.12345",
    "grouped": "1234567",
    "grouped decimals": "0.125",
    "scientific": "1.8e-08/h",
    "general": "3 min",
    "no-break space": "2 min",
    "fraction": "1.5 d",
    "percent": "7 %/h",
    "typed percent": "7 %",
    "scaled": "2.5 km",
    "scaled and named": "2500",
    "scaled only": UNCLEAR,
    "millions or metres": UNCLEAR,
    "condition met": "2.5 km",
    "condition not met": "500 m",
    "second condition": "30 min",
    "exponent": "3e-09",
    "power": "4e-06/h",
    "word": "2 Tage",  # which the language refuses, unless the case declares that unit
    "abbreviation": UNCLEAR,
    "bound": UNCLEAR,
    "word in front": UNCLEAR,
    "zeros": UNCLEAR,
    "split": UNCLEAR,
    "currency in front": "5 €",
    "thousands of euros": "2.5 k€",
    "accounting": "-5 €",
    "accounting zero": "0 €",
    "brackets": "-5 min",
    "lost sign": UNCLEAR,
    "dash for zero": "0 min",
    "words only": UNCLEAR,
    "hidden": UNCLEAR,
    "text": "5 min",
    "identifier": UNCLEAR,
}


@pytest.fixture(params=["xlsx", "xls", "ods"])
def cells(request):
    return FOLDER / f"cells.{request.param}"


@pytest.fixture
def layouts(cells):
    return cells.with_stem("layouts")


def found(bench):
    """And forget them, for the next sheet."""
    findings = [(f.severity, f.code, f.place.cell.partition("!")[2]) for f in bench.findings]
    bench.findings = type(bench.findings)()
    return findings


def test_number_formats(bench, cells):
    sheet = bench.read(cells, sheet="formats")
    texts = dict(sheet.rows)
    assert dict(zip(texts, bench.values(sheet, "x"), strict=True)) == SHOWN
    assert (texts["identifier"], texts["words only"], found(bench)) == ("H-007", "yes", [])


def test_what_is_struck_through(bench, cells):
    sheet = bench.read(cells, sheet="struck")
    assert bench.values(sheet, "x") == ["8 h", "200 h", "empty-cell", "3 h"]
    assert sheet.positions == [1, 2, 4, 5]
    assert [(severity, cell) for severity, _, cell in found(bench)] == [
        ("note", "B2"),
        ("note", "B3"),
        ("warning", "A4"),
        ("warning", "B5"),
        ("note", "B6"),
    ]
    assert bench.read(cells, sheet="struck", choices=RowChoices(struck="skip")).rows == sheet.rows
    assert {severity for severity, _, _ in found(bench)} == {"note"}
    sheet = bench.read(cells, sheet="struck", choices=RowChoices(struck="read"))
    assert (bench.values(sheet, "x")[2:], found(bench)) == (["7 h", "9 h", "30 h"], [])


def test_conditional_formats(bench, cells):
    assert bench.values(bench.read(cells, sheet="maybe bold"), "x") == ["0.1", "0.2"]
    assert found(bench) == []
    assert bench.values(bench.read(cells, sheet="maybe struck"), "x") == ["0.1", "0.2"]
    assert found(bench) == [("warning", "struck-through", "B2")]
    if cells.suffix != ".xls":  # where LibreOffice does not save that number format
        assert bench.values(bench.read(cells, sheet="maybe minutes"), "x") == [UNCLEAR] * 2


def test_totals_under_a_label_that_means_nothing_to_us(bench, layouts):
    for name in ("sum", "subtotal", "plus", "rounded", "mean", "bold value", "table", "weighted"):
        values = bench.values(bench.read(layouts, sheet=name), "x")
        assert (values, found(bench)) == (["0.1", "0.2"], [("warning", "skipped-row", "A4")]), name


def test_rows_that_are_no_totals(bench, layouts):
    for name, values, findings in [
        ("remainder", ["0.1", "0.2", "0.7"], []),
        ("as above", ["0.1", "0.2", "0.2"], []),
        ("running", ["1", "2", "3", "4"], []),
        ("chance", ["0.1", "0.2", "0.3"], [("note", "doubtful-row", "A4")]),
    ]:
        assert bench.values(bench.read(layouts, sheet=name), "x") == values
        assert found(bench) == findings, name


def test_a_second_header_row(bench, layouts):
    for name, below in (("repeated name", ["L", "H"]), ("figures in header", ["1", "2"])):
        for expected in ((), ("ID", "Hazard")):
            sheet = bench.read(layouts, sheet=name, expected=expected)
            assert [row[0] for row in sheet.rows] == ["H-1", "H-2"]
            assert [column.name for column in sheet.columns] == ["ID", "Hazard", *below]
        assert bench.refusal(layouts, sheet=name, header="1").code == "unclear-header"
    assert bench.refusal(layouts, sheet="translated").place.cell == "translated!A2"


def test_headings_among_the_rows(bench, layouts):
    for name, places in {
        "heading as ID": ["A2", "A4"],
        "bold heading": ["B2"],
        "numbered heading": ["A3"],
        "merged heading": ["B3"],
    }.items():
        assert [row[0] for row in bench.read(layouts, sheet=name).rows] == ["H-1", "H-2"], name
        assert found(bench) == [("warning", "skipped-row", place) for place in places]
