from pathlib import Path

import pytest

from safetycase.findings import Place, Refusal, Source
from safetycase.model.text import Text
from safetycase.reading.numbers import plain_value

PLACE = Place(Source(Path("case.yaml")), 3, 7)


@pytest.mark.parametrize(
    ("typed", "decimal", "plain"),
    [
        ("0,007", None, "0.007"),
        ("0,007", ".", "0.007"),
        ("1,50 h", None, "1.50 h"),
        (",5", None, "0.5"),
        ("1,8E-08", None, "1.8e-08"),
        ("1,234E−08/h", None, "1.234e-08/h"),
        ("0,67*10^-9", None, "0.67*10^-9"),
        ("7,5 × 10⁻⁸ h⁻¹", None, "7.5 × 10⁻⁸ h⁻¹"),
        ("7x10^-8", None, "7*10^-8"),
        ("1 000", None, "1000"),
        ("1\u202f000\u00a0/year", None, "1000 /year"),
        ("1'000.5", None, "1000.5"),
        ("1.234,5", None, "1234.5"),
        ("1,234.5", None, "1234.5"),
        ("1.000.000", None, "1000000"),
        ("1,000,000", None, "1000000"),
        ("0,000 01", None, "0.00001"),
        ("1234,567", None, "1234.567"),
        ("1,000", ",", "1.000"),
        ("1,000", ".", "1000"),
        ("−0,5", None, "-0.5"),
        ("1e–6", None, "1e-6"),
        ("０．００７", None, "0.007"),
        ("0,5%", None, "0.5%"),
        ("1e-6 per year", None, "1e-6/year"),
        ("10^-6 per h", None, "10^-6/h"),
        ("2 per train per year", None, "2/train/year"),
        ("50 km per h", None, "50 km/h"),
        ("1 000 1/h", None, "1000/h"),
    ],
)
def test_numbers_as_typed(typed, decimal, plain):
    value = plain_value(Text(typed, PLACE), decimal)
    assert (value, value.place) == (plain, PLACE)


@pytest.mark.parametrize(
    "typed",
    [
        *("1.10", "1.000", "010", "1e-9", "1E-9", "10h", "7 × 10⁻⁸ h⁻¹", "10^-6/h", "4 %", "−3"),
        *("min(1,000)", "1-0.99", "10 - 9", "1/MTBF", "1,2,3", "1 00", "1 1/2", "2 percent", ""),
    ],
)
def test_anything_else_is_the_same_object(typed):
    text = Text(typed, PLACE)
    assert plain_value(text) is text


@pytest.mark.parametrize("typed", ["0.5", "0.007", "1.25", "1.234e-5"])
def test_a_point_that_cannot_group_is_decimal_among_commas(typed):
    assert plain_value(Text(typed, PLACE), ",") == typed


@pytest.mark.parametrize(
    ("typed", "decimal"),
    [
        ("1,000", None),
        ("12,345 h", None),
        ("1.000", ","),
        ("1/1.000", ","),
        ("10-9", None),
        ("10−9/h", None),
        ("3 × 10-6 per h", None),
        ("5-10 h", None),
        ("2026-01-02", None),
    ],
)
def test_ambiguous(typed, decimal):
    with pytest.raises(Refusal) as refusal:
        plain_value(Text(typed, PLACE), decimal)
    assert (refusal.value.finding.code, refusal.value.finding.place) == ("ambiguous-number", PLACE)
