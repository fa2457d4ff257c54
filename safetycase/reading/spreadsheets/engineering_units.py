"""Headers such as `T (°C)` and `Power (kW)`, whose unit format 1 takes for a remark."""

from __future__ import annotations

import re
from dataclasses import replace

from safetycase.model.text import Text
from safetycase.reading.spreadsheets.columns import Column

_DEGREES = r"(?:[°º˚] ?|(?i:deg(?:rees?|\.)?|grad) ?)[CF]|[℃℉]|(?i:(?:degrees? |grad )?celsius)"
_PREFIXED = r"[mkM][VW]|GW|[mµμk]A|[kMG]?Hz|[kM][NJ]|[hkMG]?Pa|m?bar|[mkM]?Ω|[kM]?Wh|(?i:kelvin)"
_UNIT = rf"(?:{_DEGREES}|{_PREFIXED}|[KVWANJ])(?:/[^\W\d]+)?"
_HEADERS = (
    re.compile(rf"(.+?) ?\( ?(?:in )?({_UNIT}) ?\)"),
    re.compile(rf"(.+?)(?:,? in | ?/ ?|, )({_UNIT})"),
    re.compile(rf"(.+?)[ _]({_DEGREES})"),
)
_ANY_DEGREES = re.compile(r"[°º˚] ?[CF]\b|[℃℉]")
# "Option (A)" and "Weight (W)" are no currents or powers, so one letter needs its quantity's name.
_QUANTITIES = {
    "K": r"^[ΔδD]?T(?:\b|_|[a-z]{1,3}\b)|(?i:temp|rise)",
    "V": r"^[UV](?:\b|_)|(?i:volt|spannung|tension)",
    "W": r"^P(?:\b|_)|(?i:power|leistung|potenza)",
    "A": r"^I(?:\b|_)|(?i:current|strom|corrente)",
    "N": r"^F(?:\b|_)|(?i:force|kraft|forza)",
    "J": r"^E(?:\b|_)|(?i:energ)",
}


def with_engineering_unit(column: Column) -> Column:
    """The column itself if its header names none."""
    if column.unit or column.header.rstrip().endswith("]"):
        return column
    if found := _split(column.name):
        return replace(column, name=Text(found[0], column.name.place), unit=found[1])
    # Such as "T (°C) max", or a group "Temperature (°C)" that may not reach this far.
    if _ANY_DEGREES.search(re.sub(r"\d ?[°º˚℃℉]", "", f"{column.group} {column.name}")):
        return replace(column, unit_is_unclear=True)
    return column


def _split(name: str) -> tuple[str, str] | None:
    for pattern in _HEADERS:
        if (match := pattern.fullmatch(name)) and not re.search(r"(?<![\w.])[\d.]+$", match[1]):
            unit, slash, per = match[2].partition("/")
            if unit in _QUANTITIES and not slash and not re.search(_QUANTITIES[unit], match[1]):
                return None
            if re.fullmatch(_DEGREES, unit):
                unit = "°F" if unit[-1] in "F℉" else "°C"
            return match[1], ("K" if unit.lower() == "kelvin" else unit) + slash + per
    return None
