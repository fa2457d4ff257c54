"""Safety integrity levels from a rate."""

from __future__ import annotations

from decimal import Decimal

from safetycase.calc.figures import Figure
from safetycase.calc.lookups import Band, Bands, Lookup
from safetycase.calc.units import PER_HOUR

_BELOW_TABLE = (
    "sil-below-range",
    "this rate is below 1e-9/h, which SIL 4 alone does not cover: "
    "split the function, or add measures",
)


def _band(low: str, level: int, label: str = "", note: tuple[str, str] | None = None) -> Band:
    return Band(
        Figure(Decimal(low), PER_HOUR), Figure(Decimal(level)), label or f"SIL {level}", note
    )


RATE_TABLE = Bands(
    title="Safety integrity levels",
    calibration="EN 50129 and IEC 61508, as quoted in the literature",
    heading="the rate",
    bands=(
        _band("0", 4, "SIL 4, and further measures", _BELOW_TABLE),
        _band("1e-9", 4),
        _band("1e-8", 3),
        _band("1e-7", 2),
        _band("1e-6", 1),
        _band("1e-5", 0, "Basic integrity"),
    ),
)

SIL = Lookup("sil(rate)", RATE_TABLE, "Safety integrity level of a rate; 0 is basic integrity")


def level_name(level: int) -> str:
    return f"SIL {level}" if level else "Basic integrity"
