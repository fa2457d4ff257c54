import pytest

CLEAN = "name,C,D [h]\ncar,0.007,10\nbus,0.003,2.5\n"


@pytest.mark.parametrize("expected", [(), ("C", "D")])
@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",,\r\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\ncar", "\n-,-,\ncar"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Accidents\n\n" + CLEAN,
        "Accidents,,\nProject:,Crossing,\n" + CLEAN,
        "Accidents, 2026\n" + CLEAN.replace(",", ";"),
        ',,,\n,name,C,D [h]\n,car,"0,007",10\n,bus,"0,003","2,5"',
        ' Name , c ,"D\n(h)"\ncar, 0.007 ,10\nbus,0.003,2.5',
        "name,C,D\n,-,h\ncar,0.007,10\nbus,0.003,2.5",
        "name,Figures,\n,C,D [h]\ncar,0.007,10\nbus,0.003,2.5",
        "name,C,D [h]\ncar,0.007,10\n\nMore accidents\nname,C,D [h]\nbus,0.003,2.5",
    ],
)
def test_the_same_table_however_saved(bench, saved, expected):
    sheet = bench.read(bench.csv(saved), expected=expected)
    assert [row[0] for row in sheet.rows] == ["car", "bus"]
    assert bench.values(sheet, "C") == ["0.007", "0.003"]
    assert bench.values(sheet, "D") == ["10 h", "2.5 h"]
    assert {finding.severity for finding in bench.findings} <= {"note"}


@pytest.mark.parametrize("footer", ["Total,0.01,12.5", "\nSource: traffic count"])
def test_a_footer_is_left_out_with_a_warning(bench, footer):
    assert len(bench.read(bench.csv(CLEAN + footer)).rows) == 2
    assert [(f.severity, f.code) for f in bench.findings] == [("warning", "skipped-row")]


@pytest.mark.parametrize(
    ("saved", "code", "line"),
    [
        (CLEAN + "\nitem,cost,weight\nhorn,5,6", "second-table", 5),
        (CLEAN + "name,D [h],C\nvan,5,6", "second-table", 4),
        (CLEAN + "name,C,D [min]\nvan,5,6", "second-table", 4),
        (CLEAN + "van,0,007,5", "too-many-fields", 4),
        ("name,C,note\nvan,0,007,", "too-many-fields", 2),
        ("name,C,,\nvan,0,007,", "too-many-fields", 2),
        (CLEAN + '"van,1,2\nlorry,3,4', "unclosed-quote", 4),
        ("car,0.007\nbus,0.003", "unclear-header", 1),
        ("Project,Crossing\n" + CLEAN, "unclear-header", 1),
        ("\n,,\n", "empty-sheet", 1),
        ("<html><table><tr><td>C", "unreadable-spreadsheet", 1),
    ],
)
def test_refusals(bench, saved, code, line):
    finding = bench.refusal(bench.csv(saved))
    assert (finding.code, finding.place.line) == (code, line)


def test_a_range_picks_one_of_two_tables(bench):
    path = bench.csv(CLEAN + "\nitem,cost,weight\nhorn,5,6")
    assert "A1:C3" in bench.refusal(path).hint
    assert len(bench.read(path, header="A1:C3").rows) == 2
    assert bench.read(path, header="B5:C6").rows == (("5", "6"),)
    assert bench.read(path, header="5").rows == (("horn", "5", "6"),)
    assert bench.codes == []


def test_a_table_that_outgrew_its_range(bench):
    bench.read(bench.csv(CLEAN), header="A1:C2")
    assert bench.codes == ["rows-outside-range"]


@pytest.mark.parametrize("header", ["0", "9", "1-3", "C3:A1", "top"])
def test_invalid_header(bench, header):
    assert bench.refusal(bench.csv(CLEAN), header=header).code == "invalid-header"


def test_places_in_a_text_file(bench):
    path = bench.csv('a\tb\n"x\nyz"\t12\nw\t3', "log.xls", "utf-16")
    first, second = (row[1].place for row in bench.read(path).rows)
    assert (first.line, first.column, first.length, first.source_line) == (3, 5, 2, 'yz"\t12')
    assert (second.line, second.column, second.cell) == (4, 3, "")


def test_text_that_an_export_protected(bench):
    sheet = bench.read(bench.csv('id,title\n="0815",\'=1+1\n'))
    assert sheet.rows == (("0815", "=1+1"),)


def test_groups_and_merged_cells(bench):
    def merge(_, sheet):
        sheet.merge_range("A1:A2", "name")
        sheet.merge_range("B1:C1", "Before [1/h]")
        sheet.merge_range("D1:E1", "After [FIT]")
        sheet.merge_range("A3:A4", "relay")
        sheet.merge_range("A5:E5", "Signals")

    rows = [[], ["", "low", "high", "low", "high"], ["", 1, 2, 3, 4], ["", 5, 6, 7, 8]]
    sheet = bench.read(bench.xlsx(rows, merge))
    assert [row[0] for row in sheet.rows] == ["relay", "relay"]
    assert bench.values(sheet, "before high") == ["2/h", "6/h"]
    assert bench.values(sheet, "After / low") == ["3 FIT", "7 FIT"]
    assert bench.values(sheet, "low") == ["ambiguous-column"] * 2
    assert bench.values(sheet, "middle") == ["unknown-column"] * 2


def test_groups_named_like_units_are_no_row_of_units(bench):
    def merge(_, sheet):
        sheet.merge_range("B1:C1", "Time [h]")

    sheet = bench.read(bench.xlsx([["name"], ["", "min", "max"], ["a1", 1, 2]], merge))
    assert bench.values(sheet, "min") == ["1 h"]


def test_choice_of_sheet(bench):
    def add_cover(book, _):
        book.add_worksheet("Cover").write_row("A1", ["Revision", 3])

    path = bench.xlsx([["C", "F"], [1, 2]], add_cover)
    assert bench.refusal(path).code == "ambiguous-sheet"
    assert bench.refusal(path, sheet="Lok").hint == "Did you mean 'Log'?"
    assert bench.read(path, sheet=" log").rows == (("1", "2"),)
    assert bench.read(path, expected=["C", "F"]).rows == (("1", "2"),)
    assert bench.codes == ["sheet-chosen"]


def test_a_sheet_of_notes_is_passed_over(bench):
    path = bench.xlsx([["C", "F"], [1, 2]], lambda book, _: book.add_worksheet().write("A1", "Hi"))
    assert bench.read(path).rows == (("1", "2"),)
    assert bench.codes == ["sheet-chosen"]
