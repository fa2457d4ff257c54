import datetime
from pathlib import Path

import pytest

from safetycase.findings import Place, Refusal, Source
from safetycase.model.text import Text
from safetycase.reading.dates import read_date

PLACE = Place(Source(Path("case.yaml")))


@pytest.mark.parametrize(
    "typed",
    [
        *("2026-12-31", "2026/12/31", "20261231", "2026. 12. 31.", "2026년 12월 31일"),
        *("31.12.2026", "31. 12. 2026", "31/12/2026", "12/31/2026", "31-Dec-2026"),
        *("31 December 2026", "Dec. 31st, 2026", "31. Dezember 2026", "31 dicembre 2026"),
        *("2026-12-31 00:00:00", "2026-12-31T08:15:00+01:00", "12/31/2026 1:05 PM"),
        "Thursday, December 31, 2026",
    ],
)
def test_spellings(typed):
    assert read_date(Text(typed, PLACE)) == datetime.date(2026, 12, 31)


def test_points_put_the_day_first():
    assert read_date(Text("01.02.2026", PLACE)) == datetime.date(2026, 2, 1)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("01/02/2026", "ambiguous-date"),
        ("31.12.26", "ambiguous-date"),
        ("30.02.2026", "invalid-date"),
        ("1 Foo 2026", "invalid-date"),
        ("46387", "invalid-date"),
        ("", "invalid-date"),
    ],
)
def test_refusals(typed, code):
    with pytest.raises(Refusal) as refusal:
        read_date(Text(typed, PLACE))
    assert refusal.value.finding.code == code
