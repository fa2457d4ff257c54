import datetime
import io

import openpyxl
import pytest
import xlwt

from safetycase.reading.spreadsheets import archive

SHEET = "xl/worksheets/sheet1.xml"


def ods_row(*cells, attributes=""):
    return f"<table:table-row {attributes}>{''.join(cells)}</table:table-row>"


def ods_cell(shown, kind="string", attributes=""):
    opening = f'<table:table-cell office:value-type="{kind}" {attributes}>'
    return f"{opening}<text:p>{shown}</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ((815, "0000"), "0815"),
        ((7, '"H-"000'), "H-007"),
        ((12345, "000"), "12345"),
        ((1.1, "0.00"), "1.10"),
        (3.0, "3"),
        ((datetime.date(2026, 12, 31), "dd.mm.yyyy"), "2026-12-31"),
        ((datetime.datetime(2026, 1, 2, 8, 30), 22), "2026-01-02 08:30:00"),
        (" two\r\nlines ", "two\nlines"),
    ],
)
def test_a_cell_as_text(bench, cell, text):
    [[read]] = bench.read(bench.xlsx([["x"], [cell]])).rows
    assert (read, read.place.cell) == (text, "Log!A2")


def test_formulas(bench):
    def formulas(_, sheet):
        sheet.write_formula("B2", "=1/4", None, 0.25)
        sheet.write_formula("B3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B4", "=2*2")  # stored as 0
        sheet.write_formula("B5", "=SUM(B2:B4)", None, 4.25)
        sheet.set_row(1, options={"hidden": True})

    sheet = bench.read(bench.xlsx([["name", "x"], ["a"], ["b"], ["c"]], formulas))
    assert bench.values(sheet, "x") == ["0.25", "cell-error", "uncalculated-formula"]
    assert bench.codes == ["hidden-rows", "skipped-row"]


def test_a_file_from_openpyxl_counting_from_1904(bench):
    book = openpyxl.Workbook()
    book.epoch = datetime.datetime(1904, 1, 1)
    book.active.append(["day", "x"])
    book.active.append([datetime.date(2026, 12, 31), "=1+1"])
    book.save(bench.folder / "log.xlsx")
    sheet = bench.read(bench.folder / "log.xlsx")
    assert sheet.rows[0][0] == "2026-12-31"
    assert bench.values(sheet, "x") == ["uncalculated-formula"]


def test_an_exponent_raised_by_formatting(bench):
    def rich(book, sheet):
        sheet.write_rich_string("A2", "10", book.add_format({"font_script": 1}), "6", " h")

    assert bench.values(bench.read(bench.xlsx([["x"]], rich)), "x") == ["10⁶ h"]


def test_xls(bench):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    book.add_sheet("Old").visibility = 1
    book.get_sheet(1).write(0, 0, "x")
    for column, name in enumerate(["ID", "x [%]"]):
        sheet.write(0, column, name)
    sheet.write_merge(1, 2, 0, 0, 815, xlwt.easyxf(num_format_str="0000"))
    sheet.write(1, 1, 0.07, xlwt.easyxf(num_format_str="0%"))
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    sheet.row(2).hidden = True
    sheet.write(3, 0, datetime.date(2026, 12, 31), xlwt.easyxf(num_format_str="DD.MM.YYYY"))
    sheet.write_rich_text(3, 1, ["10", ("-2", xlwt.easyfont("escapement superscript"))])
    book.save(saved := io.BytesIO())
    (bench.folder / "log.xls").write_bytes(saved.getvalue())
    read = bench.read(bench.folder / "log.xls")
    assert [row[0] for row in read.rows] == ["0815", "0815", "2026-12-31"]
    assert bench.values(read, "x") == ["7 %", "cell-error", "10⁻² %"]
    assert set(bench.codes) == {"hidden-rows"}


def test_ods(bench):
    covered = "<table:covered-table-cell/>"
    rows = [
        ods_row(ods_cell("ID"), ods_cell("x<text:s/>[%]")),
        ods_row(
            ods_cell("0815", "float", 'office:value="815" table:number-rows-spanned="2"'),
            ods_cell("7,0 %", "percentage", 'office:value="0.07"'),
        ),
        ods_row(covered, ods_cell("#DIV/0!"), attributes='table:visibility="collapse"'),
        ods_row(
            ods_cell("31.12.26", "date", 'office:date-value="2026-12-31"'),
            '<table:table-cell table:formula="of:=1+1"/>',
        ),
        ods_row(
            '<table:table-cell table:number-columns-repeated="16384"/>',
            attributes='table:number-rows-repeated="1048000"',
        ),
    ]
    sheet = bench.read(bench.ods("".join(rows)))
    assert [row[0] for row in sheet.rows] == ["0815", "0815", "2026-12-31"]
    assert bench.values(sheet, "x") == ["7 %", "cell-error", "uncalculated-formula"]
    assert "hidden-rows" in bench.codes


def test_a_stray_cell_in_the_far_corner(bench):
    path = bench.xlsx([["name", "x"], ["a", 1]], lambda _, sheet: sheet.write("XFD1048576", 5))
    assert bench.read(path).rows == (("a", "1"),)
    assert [(f.code, f.place.cell) for f in bench.findings] == [("skipped-row", "Log!XFD1048576")]


def test_a_diagonal_that_would_fill_a_huge_table(bench):
    def diagonal(_, sheet):
        for index in range(1, 1000):
            sheet.write_row(index, index, [1, 2])

    assert bench.refusal(bench.xlsx([["a", "b"]], diagonal)).code == "spreadsheet-too-large"


def test_repeated_cells_count_against_the_limit(bench):
    cell = ods_cell("x", attributes='table:number-columns-repeated="16384"')
    path = bench.ods(ods_row(cell, attributes='table:number-rows-repeated="1048576"'))
    assert bench.refusal(path).code == "spreadsheet-too-large"


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_ELEMENTS"])
def test_limits_on_what_is_unpacked(bench, monkeypatch, limit):
    monkeypatch.setattr(archive, limit, 20)
    assert bench.refusal(bench.xlsx([["x"], [1]])).code == "spreadsheet-too-large"


@pytest.mark.parametrize(
    "xml", ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "<a>" * 200 + "</a>" * 200, "<a>"]
)
def test_damaged_xml(bench, xml):
    path = bench.zip("bad.xlsx", bench.unzip(bench.xlsx([["x"]])) | {SHEET: xml})
    assert bench.refusal(path).code == "unreadable-spreadsheet"


@pytest.mark.parametrize(
    ("shown", "value"), [("4%/h", "4 %/h"), ("4,0 % /h", "4 %/h"), ("4 %", "4 %"), ("%4", "4 %")]
)
def test_an_ods_percentage_keeps_the_unit_that_it_shows(bench, shown, value):
    rows = [
        ods_row(ods_cell("ID"), ods_cell("x")),
        ods_row(ods_cell("a"), ods_cell(shown, "percentage", 'office:value="0.04"')),
    ]
    assert bench.values(bench.read(bench.ods("".join(rows))), "x") == [value]
