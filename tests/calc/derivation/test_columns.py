"""A long column is one worked row and a table, from which every row can be redone by hand."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest
from support import CASES, Report, Site, check, explain, poppler, run, text_of, write_case

from safetycase.calc.derivation import columns

ROWS = [(f"P{n}", n % 7 + 1, (0, 60, 90, 99)[n % 4]) for n in range(1, 121)]
FMEDA = """
lam_D = parts.lam * 0.5
lam_DD = lam_D * parts.DC
lam_DU = lam_D - lam_DD
total = sum(lam_DU)
coverage = sum(lam_DD) / sum(lam_D)
"""
PARTS = """
tables:
  parts:
    - {name: K1, lam: 40 FIT, T: 10 h, effect: dangerous}
    - {name: K2, lam: 30 FIT, T: 2 d, effect: dangerous}
    - {name: R1, lam: 2 FIT, T: 5 h, effect: safe}
    - {name: U1, lam: 15 FIT, T: 1 h, effect: dangerous}
"""


def write_fmeda(folder):
    sheet = "name,lam [FIT],DC\n" + "".join(f"{n},{lam},{dc / 100}\n" for n, lam, dc in ROWS)
    return write_case(folder, FMEDA, "tables: {parts: {file: p.csv}}", files={"p.csv": sheet})


def tables_on(page):
    found = page.find_class("sc-rows")
    return [[[text_of(cell) for cell in row] for row in each.iter("tr")] for each in found]


def test_an_fmeda_is_one_table_that_its_sums_point_to(folder):
    page = Site(write_fmeda(folder)).page("risk")
    ((head, *body, total),) = tables_on(page)
    assert head == ["Row", "lam [FIT]", "lam_D [FIT]", "DC", "lam_DD [FIT]", "lam_DU [FIT]"]
    expected = [
        [lam, half := Fraction(lam, 2), Fraction(dc, 100), half * dc / 100, half * (100 - dc) / 100]
        for _, lam, dc in ROWS
    ]
    assert [list(map(Fraction, row[1:])) for row in body] == expected
    sums = [sum(column) for column in zip(*expected, strict=True)]
    assert total[0] == "Total"
    assert [Fraction(cell) for cell in total[1:] if cell] == [sums[1], *sums[3:]]
    anchor = page.find_class("sc-rows")[0].get("id")
    assert len([a for a in page.iter("a") if a.get("href").endswith(f"#{anchor}")]) == 6
    assert len(page.find_class("sc-step")) < 30


def test_the_fmeda_fits_in_five_pages_with_its_inputs(folder, tmp_path):
    pdf = tmp_path / "case.pdf"
    assert run("export", write_fmeda(folder), "--format", "pdf", "--out", pdf).exit_code == 0
    pages = poppler("pdftotext", "-layout", pdf, "-").decode().split("\f")
    assert len([page for page in pages if re.search(r"\bP\d+ |lam_D", page)]) <= 5
    assert all(len(re.findall(rf"\b{name} +{lam}\b", "".join(pages))) == 2 for name, lam, _ in ROWS)


def test_each_mix_of_units_has_a_worked_row(folder):
    lines = explain(write_case(folder, "q = parts.lam * parts.T\nlong = sum(parts.T)", PARTS), "q")
    assert [line.split()[1] for line in lines if line.startswith("Result")] == ["q[K1]", "q[K2]"]
    assert "K2 30 FIT 2 d 1.44e-6" in lines  # 30e-9 * 48
    lines = explain(folder, "long")
    assert {"Conversion 2 d * (24 h / 1 d) = 48 h", "K2 48 h", "Total 64 h"} <= set(lines)


def test_inputs_have_the_digits_that_a_difference_needs(folder):
    lines = explain(write_case(folder, "R = exp(-parts.lam * 1 h)\nQ = 1 - R", PARTS), "Q")
    for label, lam in (("K1", 40), ("K2", 30), ("R1", 2), ("U1", 15)):
        (row,) = (line.split() for line in lines if line.startswith(f"{label} "))
        assert float(1 - Fraction(row[1])) == pytest.approx(lam * 1e-9, rel=2e-4)


def test_a_sum_of_several_arguments_has_subtotals(folder):
    lines = explain(write_case(folder, "x = sum(parts.lam, 3 FIT)", PARTS), "x")
    assert {"Gives sum(parts.lam) = 87 FIT", "Result x = 90 FIT"} <= set(lines)
    assert any(line.endswith("= 87 FIT + 3 FIT") for line in lines)


def test_a_check_names_its_failing_rows_and_tables_all(folder):
    yaml = PARTS + "rules: {R-1: {requires: parts.lam <= 35 FIT}}"
    lines = run("explain", "R-1", write_case(folder, "", yaml)).stdout.replace("\xa0", " ")
    assert re.search(r"K1 +40 FIT > 35 FIT", lines)
    assert re.search(r"K1 +40 FIT +FAILS: 40 FIT ≤ 35 FIT is false", lines)
    assert re.search(r"R1 +2 FIT +Holds: 2 FIT ≤ 35 FIT", lines)


def test_solving_for_each_row_works_one(folder):
    write_case(folder, "unknown t in h\nmost = solve(parts.lam * t <= 6e-6, t)", PARTS)
    lines = explain(folder, "most")
    assert [line for line in lines if line.startswith("Bound")] == ["Bound t[K1] <= 150 h"]
    assert "U1 15 FIT 400 h" in lines
    report = Report(folder, "--audit")
    assert (report.codes(), report.case["audit"]["not_covered"]) == ([], [])


def test_a_filter_shows_which_rows_count_and_why(folder):
    calc = 'x = sum(2 * parts.lam where parts.effect == "dangerous" and parts.T > 1 h)'
    ((_, *rows),) = tables_on(Site(write_case(folder, calc, PARTS)).page("risk"))
    assert rows == [
        ["K1", "dangerous", "10 h", "40", "80"],
        ["K2", "dangerous", "2 d", "30", "60"],
        ["R1", "safe", "5 h", "2", "–"],
        ["U1", "dangerous", "1 h", "15", "–"],
        ["Total", "", "", "", "140"],
    ]


def test_a_lookup_shows_the_row_that_it_found(folder):
    lines = explain(write_case(folder, 'x = lookup(parts.lam, parts.effect, "safe")', PARTS), "x")
    assert {'Row found parts.effect["R1"] = "safe"', 'Value parts.lam["R1"] = 2 FIT'} <= set(lines)


AUDITED = 'x = parts.lam / 7\ny = sum(x where parts.effect == "dangerous")'


def test_the_second_channel_confirms_each_figure(folder):
    report = Report(write_case(folder, AUDITED, PARTS), "--audit")
    assert (report.codes(), report.case["audit"]["not_covered"]) == ([], [])
    assert report.case["audit"]["steps"] == 4 + (4 + 1) + (3 + 1)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda cells: (cells[1], cells[0], *cells[2:]),
        lambda cells: (replace(cells[0], number=cells[0].number.next_plus()), *cells[1:]),
        lambda cells: (replace(cells[0], rounded=None), *cells[1:]),
        lambda cells: (None, *cells[1:]),
    ],
)
def test_the_second_channel_catches_a_wrong_cell(folder, monkeypatch, spoil):
    sound = columns._listed
    monkeypatch.setattr(
        columns, "_listed", lambda *given: replace(x := sound(*given), cells=spoil(x.cells))
    )
    assert set(Report(write_case(folder, AUDITED, PARTS), "--audit").codes()) == {"audit-step"}


def test_a_row_in_prose_in_stated_and_in_a_listing(folder):
    listing = "```safetycase\nshow: parts\ncolumns: [name, x]\nwhere: {x: [4 FIT, 30 FIT]}\n```"
    text = f'One has [[x["K2"]]], another [[ parts.lam[“U1”]]].\n\n{listing}'
    write_case(folder, 'x = 2 * parts.lam\nstated x["K2"] = 60 FIT', PARTS, text)
    site = Site(folder)
    assert "One has 60 FIT, another 15 FIT." in site.text("risk")
    assert 'Printed figure for x["K2"]' in site.text("risk")
    assert site.rows("risk")[-3:] == [["name", "x"], ["R1", "4 FIT"], ["U1", "30 FIT"]]
    assert Report(folder, "--audit").codes() == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('[[parts.lam["K9"]]]', "no-row-matches"),
        ('[[y["K1"]]]', "bad-argument"),
        ('[[parts["K1"]]]', "bad-argument"),
        ('[[z["K1"]]]', "dead-reference"),
        ("```safetycase\nshow: parts\ncolumns: [y]\n```", "unknown-column"),
        ('```calc\nstated parts.lam["K2"] = 40 FIT\n```', "stated-differs"),
    ],
)
def test_what_is_no_such_row_or_column_is_an_error(folder, text, code):
    assert check(folder, "y = 2", PARTS, text).codes() == [code]


def test_the_steps_of_a_bound_give_its_formula_once():
    lines = explain(CASES / "axle-counter", "THR_rules")
    assert len([line for line in lines if "sum(accidents.C * accidents.F)" in line]) == 1
    assert "5.7142e-9/h" in [line for line in lines if line.startswith("Conversion")][-1]
