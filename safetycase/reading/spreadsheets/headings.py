"""The text of a header cell: a name, and perhaps a unit."""

from __future__ import annotations

import re
import unicodedata

from safetycase.model.text import one_line
from safetycase.reading.numbers import typed_number
from safetycase.reading.spreadsheets.factors import is_money_with_factor, spelt_out

# Square brackets always hold a unit. Elsewhere only these words are taken for one.
_UNIT_WORD = (
    r"(?:%|‰|ppm|FIT|[mµμ]?s|min|h|d|a|[kcm]?m|k?g|t|"
    r"(?:second|minute|hour|day|week|month|year|metre|meter|kilometre|kilometer)s?)(?:\^?-1|⁻¹)?"
)
_UNIT = re.compile(rf"(?:1? ?/ ?|per )?{_UNIT_WORD}(?:(?: ?/ ?| per )[^\W\d]+)*")
# Headers are often set in capitals. These units mean nothing else when they are.
_CAPITALISED = re.compile(r"\b(?:h|min|km|kg|ppm|per|(?:hour|day|week|month|year)s?)\b", re.I)
_NO_UNIT = ("", "-", "–", "—", "1", "/")
_SQUARE = re.compile(r"(.*?) ?\[ ?(?:in )?([^\[\]]*?) ?\]")
_LOOSE = (
    re.compile(r"(|.*? )\( ?(?:in )?([^()]*?) ?\)"),
    re.compile(r"(.*?)\(([^()]{2,}|[%h])\)"),  # but not the plural in "Hazard(s)"
    re.compile(r"(.+?),? in (\S+)"),
    re.compile(r"(.+?)(?: / |, )(\S{2,}|h)"),
    re.compile(r"(.+?)[ /_]?([%‰])"),
    re.compile(r"(.+?) (per \S+|per million hours|(?i:fpmh))"),
)
_LONGEST_HEADING = 200


def folded(text: str) -> str:
    """For comparing names whatever their case, spaces and punctuation."""
    return re.sub(r"[\s_\-–.:/*]+", "", unicodedata.normalize("NFKC", text).casefold())


def without_remarks(name: str) -> str:
    return re.sub(r"\([^()]*\)", "", name).strip()


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text) is not None


def scale_factor(unit: str) -> str:
    """`10^-6/h` for a unit that is written so or as `×10^-6/h`, and nothing for a plain unit."""
    factor = unit.lstrip("×x*· ")
    number = typed_number(factor)
    return factor if number and (number.power or number.digits != "1") else ""


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit. The name is empty for a cell that holds only a unit."""
    heading = one_line(heading)
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    if match := _SQUARE.fullmatch(heading):
        unit = _CAPITALISED.sub(lambda word: word[0].lower(), match[2])
        return match[1], "" if unit in _NO_UNIT else spelt_out(unit)
    for pattern in _LOOSE:
        if match := pattern.fullmatch(heading):
            name, unit = match[1].strip(), spelt_out(match[2])
            number = typed_number(scale_factor(unit))
            if (is_unit(unit) and unit != "a") or (number and number.power):
                return name, unit
            if is_money_with_factor(unit):
                return name, unit
            if unit == "-":
                return name, ""
    return heading, ""


def unit_alone(text: str) -> str | None:
    """The unit in a cell of a row of units, or None if the cell holds anything else."""
    if is_unit(text):
        return text
    if text.lower() == "fpmh" or is_money_with_factor(text):
        return spelt_out(text)
    if text in _NO_UNIT and text != "1":
        return ""
    name, unit = split_heading(text)
    return None if name else unit
