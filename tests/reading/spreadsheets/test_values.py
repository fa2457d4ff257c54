import pytest


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("x", 0.1 + 0.2, "0.3"),
        ("x", (1.8e-8, "0.00E+00"), "1.8e-08"),
        ("x", (0.12345, "0.00"), "0.12345"),
        ("x", (1234.5, '#,##0.00 "EUR";[Red]-0'), "1234.5"),
        ("x", (0.07, "0%"), "7 %"),
        ("x", (7, '0"%"'), "7 %"),
        ("x", (10, '0 "min"'), "10 min"),
        ("x [%]", (0.07, "0.0%"), "7 %"),
        ("x [%]", 7, "7 %"),
        ("x (%)", "7%", "7 %"),
        ("x in %", "0,5", "0.5 %"),
        ("x [%/h]", (0.07, "0%"), "7 %/h"),
        ("x [ppm]", (0.07, "0%"), "unclear-unit"),
        ("X [1/H]", 2, "2/h"),
        ("x [-]", 2, "2"),
        ("x [1/h]", 1e-7, "1e-07/h"),
        ("x (per year)", 3, "3/year"),
        ("x [h⁻¹]", 3, "3 h⁻¹"),
        ("x [h]", "30 min", "30 min"),
        ("x [10^-6/h]", 3, "3 * 10^-6/h"),
        ("x (×10⁻⁶/h)", 3, "3 * 10⁻⁶/h"),
        ("x [10^-6/h]", "3/h", "unclear-unit"),
        ("x [10-6/h]", 3, "unclear-unit"),
        ("x (per 1000 trains)", 3, "unclear-unit"),
        ("x", "", "empty-cell"),
        ("x", "n/a", "not-a-number"),
        ("x", "<1e-9", "not-a-number"),
        ("x", True, "not-a-number"),
        ("x [h]", (0.5, "[h]:mm"), "not-a-number"),
        ("x", (46387, "d-mmm"), "not-a-number"),
        ("x", "1,000", "ambiguous-number"),
    ],
)
def test_a_cell_as_a_value(bench, header, cell, value):
    sheet = bench.read(bench.xlsx([["name", header], ["car", cell]]), header="1")
    assert bench.values(sheet, header) == [value]


@pytest.mark.parametrize(
    ("saved", "decimal", "value"),
    [
        ("a;x\nk;1,250", None, "1.250"),
        ("a;x\nk;1.250", None, "ambiguous-number"),
        ("a;x\nk;1.250", ".", "1.250"),
        ("a;x\nk;1.250\nl;0.5", None, "1.250"),
        ("a;x\nk;1,250\nl;0.5", None, "ambiguous-number"),
        ("a;x\n1.1;1.250", None, "ambiguous-number"),
        ("a,x\nk,1.250", None, "1.250"),
        ('a,x\nk,"1,250"', None, "ambiguous-number"),
        ('a,x\n1.1,"1,250"', None, "ambiguous-number"),
        ('a,x\n0.5,"1,250"', None, "1250"),
        ('a,x\nk,"1,250"', ",", "1.250"),
        ("a\tx\n0,5\t1,250", None, "1.250"),
        ("a\tx\n2,5\t1.250", None, "ambiguous-number"),
        ("a\tx\nk\t1,250\nl\t0,5", ".", "ambiguous-number"),
        ("x\n0,007\n0,003", None, "0.007"),
        ("a,x\nk,#DIV/0!", None, "cell-error"),
    ],
)
def test_the_decimal_convention_of_a_file(bench, saved, decimal, value):
    assert bench.values(bench.read(bench.csv(saved), decimal=decimal), "x")[0] == value


def test_a_stored_number_knows_no_convention(bench):
    assert bench.values(bench.read(bench.xlsx([["x"], [1.125]]), decimal=","), "x") == ["1.125"]
