"""Safety integrity levels, from a rate or from a probability of failure on demand."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

from safetycase.calc.evaluation.formulas import FRACTION
from safetycase.calc.evaluation.lookups import Band, Bands, Lookup
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.units import PER_HOUR, PLAIN, Unit
from safetycase.findings import Refusal
from safetycase.methods.base.calibration import Rows, Slot
from safetycase.words import say

HIGHEST_LEVEL = 4


def level_name(level: int) -> str:
    return say("SIL {level}", level=level) if level else say("Basic integrity")


def _band(low: Figure, level: int) -> Band:
    return Band(low, Figure(Decimal(level)), level_name(level))


def _published(title: str, by: str, heading: str, start: int, unit: Unit) -> Bands:
    """A decade for each level, with SIL 4 from ten to the power `start`."""
    lows = [Figure(Decimal(1).scaleb(start + step), unit) for step in range(HIGHEST_LEVEL + 1)]
    message = (
        say(
            "this rate is below {limit}, which SIL 4 alone does not cover: split the "
            "function, or add measures",
            limit=lows[0].typed,
        )
        if unit.is_rate
        else say(
            "this PFD is below {limit}, which SIL 4 alone does not cover: split the function, "
            "or add measures",
            limit=lows[0].typed,
        )
    )
    below = replace(
        _band(Figure(Decimal(0), unit), HIGHEST_LEVEL),
        label=say("SIL 4, and further measures"),
        note=("sil-below-range", message),
    )
    bands = (_band(low, HIGHEST_LEVEL - step) for step, low in enumerate(lows))
    return Bands(
        title, say("{source}, as quoted in the literature", source=by), heading, (below, *bands)
    )


RATE_TABLE = _published(
    say("Safety integrity levels"), say("EN 50129 and IEC 61508"), say("the rate"), -9, PER_HOUR
)
PFD_TABLE = _published(
    say("Safety integrity levels in low demand"), say("IEC 61508"), say("the PFD"), -5, PLAIN
)


def _slot(name: str, table: Bands) -> Slot[Bands]:
    def read(rows: Rows) -> Bands:
        given = rows.bands(table.unit, ("value",))
        levels = [(rows.whole(row["value"]), row["value"]) for _, row in given]
        if cell := next((cell for level, cell in levels if level > HIGHEST_LEVEL), None):
            hint = "The levels are 4 to 1, and 0 for basic integrity."
            raise Refusal("bad-value", f"there is no SIL {cell}", cell.place, hint)
        rows.never_rising(levels, "A laxer limit never calls for a higher level.")
        bands = (_band(low, level) for (low, _), (level, _) in zip(given, levels, strict=True))
        return replace(table, calibration=rows.by, bands=tuple(bands))

    return Slot(name, table.title, table, read)


SIL = Lookup("sil(rate)", RATE_TABLE, say("Safety integrity level of a rate; 0 is basic integrity"))
SIL_PFD = Lookup("sil_pfd(PFD)", PFD_TABLE, say("Safety integrity level in low demand"), FRACTION)

# By the name of the function.
LOOKUPS = {
    "sil": (SIL, _slot("sil", RATE_TABLE)),
    "sil_pfd": (SIL_PFD, _slot("sil-pfd", PFD_TABLE)),
}
