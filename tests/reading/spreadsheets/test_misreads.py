"""Headers, rows and columns that could be read as something else than they are."""

import pytest
from support import approx, check

from .test_workbooks import ods_cell, ods_row


def found(report):
    return [(f["severity"], f["code"]) for f in report.findings]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("x (E-6)", "3 * 1e-6"),
        ("x [E-06/h]", "3 * 1e-6/h"),
        ("x (fpmh)", "3 * 1e-6/h"),
        ("x in FPMH", "3 * 1e-6/h"),
        ("x (k€)", "3 k€"),
        ("x [T€]", "3 k€"),
        ("x (Mio. EUR)", "3 MEUR"),
        ("x (£'000)", "3 k£"),
        ("x (€m/year)", "3 M€/year"),
        ("x per million hours [fpmh]", "3 * 1e-6/h"),
        ("x at 1000 V [1/h]", "3/h"),
        ("x per 1000 trains [-]", "3"),
        *((f"x {remark}", "3") for remark in ("(1-10)", "(S)", "(€)", "2026", "(E2)", "of K10")),
        *(
            (f"x {factor}", "unclear-unit")
            for factor in (
                *("E-6", "x1000", "('000)", "(k)", "per 100 km", "(Mrd.)", "(milliers)", "(1/Mh)"),
                *("(E-6) [1/h]", "in millions per year", "(10-6)", "(백만원)", "k€ net", "(E6)"),
            )
        ),
    ],
)
def test_factors_in_headers(bench, header, value):
    sheet = bench.read(bench.csv(f"name;{header}\nrelay;3"), header="1")
    assert bench.values(sheet, header) == [value]


@pytest.mark.parametrize("saved", ["name;x (millions)\nrelay;3/h", "name;x [10^-6]\n;1/h\nrelay;3"])
def test_a_second_unit_does_not_undo_a_factor(bench, saved):
    sheet = bench.read(bench.csv(saved))
    assert bench.values(sheet, sheet.columns[1].name) == ["unclear-unit"]


@pytest.mark.parametrize(
    ("title", "codes"),
    [("All rates in 10^-6/h", ["unclear-unit"]), ("Line 1000, THR 1e-9/h", [])],
)
def test_a_factor_above_the_header(bench, title, codes):
    bench.read(bench.csv(f"{title}\n\nname;x\nrelay;3\nlamp;4"))
    assert bench.codes == codes


@pytest.mark.parametrize(
    ("header", "codes", "values"),
    [
        ("x", ['0.00 "€"', "[$EUR] 0"], ["3", "3"]),
        ("x", ['0.00 "€"', '"$"0'], ["3 €", "3 $"]),
        ("x [EUR/h]", ['0.00 "€"'], ["3 EUR/h"]),
        ("x [k€]", ['0.00 "€"'], ["unclear-unit"]),
        (
            "x",
            ["0%%", "0 k", "[odd]0", '0"', "[<0]0;[>5]0;0 0/", '0"/1000"'],
            6 * ["unclear-format"],
        ),
    ],
)
def test_currencies_and_odd_formats(bench, header, codes, values):
    rows = [["name", header], *([f"r{n}", (3, code)] for n, code in enumerate(codes))]
    assert bench.values(bench.read(bench.xlsx(rows)), "x") == values


@pytest.mark.parametrize(
    ("shown", "stored", "value"),
    [
        ("2\u00a0min", 2, "2 min"),
        ("1 1/2 h", 1.5, "1.5 h"),
        ("1.234,5 km", 1234.52, "1234.52 km"),
        ("2.5 km", 2500, "unclear-format"),
        ("3E-09", 3, "unclear-format"),
        ("ca. 3", 3, "unclear-format"),
    ],
)
def test_an_ods_without_styles_is_held_to_its_shown_text(bench, shown, stored, value):
    number = ods_cell(shown, "float", f'office:value="{stored}"')
    rows = ods_row(ods_cell("ID"), ods_cell("x")) + ods_row(ods_cell("a"), number)
    assert bench.values(bench.read(bench.ods(rows)), "x") == [value]


@pytest.mark.parametrize(
    ("rows", "read", "findings"),
    [
        ("a;p;1|b;q;2|Kaikki;;3", 2, ["skipped-row"]),
        ("a;p;1|b;q;2|;;3|c;p;4|d;q;7|;;11|;;14", 4, 3 * ["skipped-row"]),
        ("a;p;1|b;q;2||Kaikki;z;3", 2, ["skipped-row"]),
        ("a;p;1|b;q;2|Ergebnis;z;3", 2, ["skipped-row"]),
        ("a;p;0,1|b;q;0,2|c;r;0,4|Kaikki;z;0,7", 3, ["skipped-row"]),
        ("a;p;1.2341|b;q;2.1111|Kaikki;z;3.35", 2, ["skipped-row"]),
        ("a;p;1|b;q;2|c;r;3", 3, ["doubtful-row"]),
        ("a;p;1|b;q;1|c;r;1|d;r;3", 4, ["doubtful-row"]),
        ("a;p;1|b;q;2|c;r;3|d;r;4", 4, []),
        ("K1;p;1.25|K2;q;2.5|K3;;3.75", 3, []),
        ("1;p;5|2;q;4|3;;9", 3, []),
        ("a;p;1|b;q;2|Total loss of power;z;7", 3, []),
        ("1;2;3|a;p;7|b;q;2", 2, ["skipped-row"]),
        ("Barriers;;|a;p;7|b;q;2", 3, ["doubtful-row"]),
        ("H-1;p;7|H-2;;|H-3;q;2", 3, []),
        ("1;Barriers;|1.1;p;7|1.2;q;2", 3, ["doubtful-row"]),
        ("Tunnus;Vaara;|H-1;p;|H-2;q;", 3, ["doubtful-row"]),
        ("a;p;0.12|b;q;0.23|Kaikki;z;0.35", 3, ["doubtful-row"]),
        ("a;p;0.1|b;q;0.15|c;r;0.25|d;r;0.5", 4, ["doubtful-row"]),
        ("10;p;1|20;p;2|30;p;3|60;p;6", 4, ["doubtful-row"]),
        ("Kaikki;z;7.5|a;p;1.5|b;q;2|c;r;4", 4, ["doubtful-row"]),
        ("H-1;kind;x|H-2;q;y", 2, []),
        ("General;p;|H-1;p;|H-2;q;", 3, []),
    ],
)
def test_rows_by_their_structure(bench, rows, read, findings):
    sheet = bench.read(bench.csv("name;kind;x\n" + rows.replace("|", "\n")), header="1")
    assert (len(sheet.rows), bench.codes) == (read, findings)


@pytest.mark.parametrize(
    "saved",
    [
        "ID;Hazard;Risk;;\n;;1;2;3\nH-1;a;x;;\nH-2;b;;x;",
        "ID;Hazard;Rate\nTunnus;Vaara;Taajuus\nH-1;a;1e-9\nH-2;b;1e-8",
        "name;Times;\n;low;high\n;min;min\na;1;2",
    ],
)
def test_more_header_than_was_taken_is_refused(bench, saved):
    finding = bench.refusal(bench.csv(saved), expected=["ID", "Hazard"])
    assert (finding.code, "skip_rows" in finding.hint) == ("unclear-header", True)


def test_a_total_that_only_the_table_definition_or_a_shared_formula_tells(bench):
    def table(_, sheet):
        columns = [{"header": "name", "total_string": "Kaikki"}, {"header": "x"}]
        sheet.add_table("A1:B4", {"columns": columns, "total_row": True})

    rows = [[], ["a", 1], ["b", 2], ["", 99]]
    assert bench.values(bench.read(bench.xlsx(rows, table)), "x") == ["1", "2"]
    parts = bench.unzip(bench.xlsx([["name", "w", "x"], ["a", 5, 1], ["b", 5, 2], ["c", 77, 99]]))
    part = "xl/worksheets/sheet1.xml"
    parts[part] = (
        parts[part]
        .replace(b"<v>77", b'<f t="shared" si="0" ref="B4:C4">SUM(B2:B3)</f><v>77')
        .replace(b"<v>99", b'<f t="shared" si="0"/><v>99')
    )
    path = bench.zip("shared.xlsx", parts)
    assert bench.read(path, header="C1:C4").rows == (("1",), ("2",))


@pytest.mark.parametrize(
    ("option", "total", "findings"),
    [
        ("", 0.7, [("warning", "skipped-row")]),
        ("read_rows: [Rest]", 1.4, []),
        ("skip_rows: [Rest]", 0.7, [("note", "skipped-row")]),
        ("skip_rows: [Rests]", None, [("error", "unknown-sheet-row")]),
    ],
)
def test_the_author_settles_a_row(folder, option, total, findings):
    files = {"t.csv": "name,x\na,0.1\nb,0.2\nc,0.4\nRest,0.7\n"}
    yaml = f"tables: {{t: {{file: t.csv, source: Handbook, {option}}}}}"
    report = check(folder, "y = sum(t.x)", yaml, files=files)
    assert found(report) == findings
    assert total is None or report.value("y") == approx(total)


def test_factors_and_unknown_words_reach_the_calculation(folder, bench):
    rows = [["name", "P (E-6)", "cost (k€)", "D [h]"], ["a", 3, 2, (2, '0" Tage"')]]
    calc, yaml = "p = sum(t.P)\nc = sum(t.cost) in €", "tables: {t: {file: t.xlsx}}"
    files = {"t.xlsx": bench.xlsx(rows).read_bytes()}
    report = check(folder, calc, yaml, files=files)
    assert (report.value("p"), report.value("c")) == (approx(3e-6), approx(2000))
    report = check(folder, "Tage = 1\nx = sum(t.D)", yaml, files=files)
    assert [error["cell"] for error in report.of("error")] == ["Log!D2"]


def test_a_hazard_whose_rate_sums_others_is_still_a_hazard(bench):
    rows = [["ID", "Rate"], ["H-1", 1], ["H-2", 2]]

    def add(_, sheet):
        sheet.write("A4", "H-3")
        sheet.write_formula("B4", "=B2+B3", None, 3)

    assert (len(bench.read(bench.xlsx(rows, add)).rows), bench.codes) == (3, ["doubtful-row"])


def test_a_struck_row_keeps_its_number(folder, bench):
    def strike(book, sheet):
        sheet.write_row("A3", ["No light", "Maker"], book.add_format({"font_strikeout": True}))

    rows = [["Hazard", "Owner"], ["Gate opens", "Maker"], [], ["No sound", "Maker"]]
    files = {"log.xlsx": bench.xlsx(rows, strike).read_bytes()}
    yaml = "hazards: {file: log.xlsx, id_prefix: H-, struck: skip}"
    assert list(check(folder, yaml=yaml, files=files).case["items"]) == ["H-1", "H-3"]


@pytest.mark.parametrize(
    ("header", "cell", "option", "codes"),
    [
        ("Tolerable Hazard Rate (THR)", "1e-9/h", "", ["rate-exceeds-thr"]),
        ("THR /h", "1e-9", "", ["rate-exceeds-thr"]),
        ("THR target", "1e-9/h", "", ["column-not-taken"]),
        ("THR (old)", "THR_1", "", ["column-not-taken"]),
        ("Safety target", "1e-9", "", ["column-not-taken"]),
        ("Residual rate [FIT]", "20", "", ["column-not-taken"]),
        ("THR target", "1e-9/h", "keep: [THR target]", []),
        ("THR target", "1e-9/h", "columns: {thr: THR target}", ["rate-exceeds-thr"]),
        ("THR source", "Annex 2", "", []),
        ("Severity rate", "3", "", []),
        ("Target date", "2026-12-31", "", []),
        ("Threat", "4", "", []),
    ],
)
def test_a_column_that_looks_like_a_rate(folder, header, cell, option, codes):
    files = {"log.csv": f"ID,Hazard,{header},Rate [1/h]\nH-1,Gate opens,{cell},1e-6\n"}
    report = check(folder, yaml=f"hazards: {{file: log.csv, {option}}}", files=files)
    assert [code for severity, code in found(report) if severity != "note"] == codes


@pytest.mark.parametrize(
    ("header", "severity"),
    [
        ("Potential Failure Mode", "warning"),
        ("Risk", "warning"),
        ("Vaara", "warning"),
        ("Description", "note"),
    ],
)
def test_titles_are_not_lost_in_silence(folder, header, severity):
    files = {"log.csv": f"No,Area,{header}\nR1,North,Door opens\nR2,North,No brake force\n"}
    if severity == "note":
        files = {"log.csv": f"No,{header}\nR1,Door opens\n"}
    report = check(folder, yaml="hazards: {file: log.csv}", files=files)
    [finding] = [each for each in report.findings if each["code"] == "column-not-taken"]
    assert finding["severity"] == severity
    assert f"{{title: '{header}'}}" in finding["hint"]


@pytest.mark.parametrize(
    ("code", "shown"),
    [('0" pcs"', "3 pcs"), ('0" Stk."', "3 Stk."), ('0"x"', "3x"), ('"SIL "0', "SIL 3")],
)
def test_a_count_or_a_class_is_a_plain_number(bench, code, shown):
    sheet = bench.read(bench.xlsx([["name", "n", "D [h]"], ["relay", (3, code), (3, code)]]))
    assert sheet.rows[0][1] == shown
    assert bench.values(sheet, "n") == ["3"]
    assert bench.values(sheet, "D") != ["3 h"]


@pytest.mark.parametrize("factor", ["log10", "µ/h", "FITs", "pct", "v.H.", "Mill.", "pcm", "FPM"])
def test_rarer_factors_in_headers_are_not_dropped(bench, factor):
    sheet = bench.read(bench.csv(f"name;x ({factor})\nrelay;3"), header="1")
    assert bench.values(sheet, f"x ({factor})") == ["unclear-unit"]


def test_a_round_figure_that_equals_the_sum_above_it_is_read(bench):
    sheet = bench.read(bench.csv("Part;Rate\nRelay;100\nDiode;50\nFuse;50\nCPU;200"))
    assert bench.values(sheet, "Rate") == ["100", "50", "50", "200"]
    assert bench.codes == ["doubtful-row"]


def test_signature_lines_under_a_log_are_remarks(bench):
    log = "ID;Title;Status\nH-1;Fire;open\nH-2;Flood;open\n\nPrepared by:;Author;\nApproved;Chair;"
    sheet = bench.read(bench.csv(log))
    assert [row[0] for row in sheet.rows] == ["H-1", "H-2"]
    assert bench.codes == ["skipped-row"] * 2
