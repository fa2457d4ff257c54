"""Stored numbers. The number format tells a date, a percentage and an ID like 0815 apart."""

from __future__ import annotations

import datetime
import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from safetycase.reading.spreadsheets.grid import Cell
from safetycase.reading.spreadsheets.headings import is_unit

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:general|e[+-])|.')
_LONGEST_FORMAT = 255


class _Format(NamedTuple):
    codes: str  # lower case, without literal text and colours
    template: str  # the literal text, with a NUL for each digit that is always shown
    suffix: str  # literal text behind the last digit


def builtin_format(number: int) -> str:
    """Of Excel's numbered formats, those that change what a number means."""
    if number in (18, 19, 20, 21, 32, 33, 45, 46, 47):
        return "h:mm"
    if 14 <= number <= 22 or 27 <= number <= 36 or 50 <= number <= 58:
        return "yyyy-mm-dd"
    return {2: "0.00", 9: "0%", 10: "0.00%"}.get(number, "General")


def shortest_decimal(value: float, shift: int = 0) -> str:
    """At the 15 digits that a spreadsheet keeps, so 0.1 + 0.2 is 0.3."""
    return f"{float(Decimal(f'{value:.15g}').scaleb(shift)) + 0.0:.15g}"


def number_cell(value: float, format_code: str = "General", *, from_1904: bool = False) -> Cell:
    if not math.isfinite(value):
        return Cell("#NUM!", "error")
    codes, template, suffix = _parse(format_code[:_LONGEST_FORMAT])
    if re.search("[ymdhs]", codes):
        return Cell(_date_text(value, codes, from_1904), "date")
    if "%" in codes:
        percent = shortest_decimal(value, 2)
        unit = f"%{suffix}" if suffix.startswith("/") else "%"
        return Cell(f"{percent} {unit}", "number", percent, unit)
    number = shortest_decimal(value)
    if is_unit(suffix):
        return Cell(f"{number} {suffix}", "number", number, suffix)
    return Cell(_padded(number, codes, template), "number", number)


@lru_cache(maxsize=1024)
def _parse(format_code: str) -> _Format:
    codes = template = suffix = ""
    for token in _TOKEN.findall(format_code):
        if token == ";":  # what follows is for negative numbers, zero and text
            break
        if token[0] in "_*" or (token[0] == "[" and not re.fullmatch(r"\[[hms]+\]", token.lower())):
            continue
        if token[0] in '"\\' or token in " -/()":
            literal = token[1:] if token[0] == "\\" else token.strip('"')
            template += literal
            suffix += literal
        else:
            codes += "#" if token.lower() == "general" else token.lower()
            template += "\0" if token == "0" else ""
            suffix = ""
    return _Format(codes, template, suffix.strip())


def _padded(number: str, codes: str, template: str) -> str:
    """Add the zeros and the text that the format shows. Digits are never rounded away."""
    if re.fullmatch("0+", codes) and number.isdigit():
        digits = number.zfill(len(codes))
        surplus = len(digits) - len(codes)
        for piece in (digits[: surplus + 1], *digits[surplus + 1 :]):
            template = template.replace("\0", piece, 1)
        return template.strip()
    if re.fullmatch(r"0\.0+", codes) and "e" not in number:
        whole, _, fraction = number.partition(".")
        return f"{whole}.{fraction.ljust(len(codes) - 2, '0')}"
    return number


def _date_text(days: float, codes: str, from_1904: bool) -> str:
    if not 0 <= days < 2_900_000:
        return f"{shortest_decimal(days)} (shown as a date)"
    seconds = round(days * 86_400)
    if re.search("[hs]", codes) and not re.search("[yd]", codes):
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    # Excel counts a 29 February 1900 that never was.
    start = (1904, 1, 1) if from_1904 else (1899, 12, 31 if days < 60 else 30)
    moment = datetime.datetime(*start) + datetime.timedelta(seconds=seconds)
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def superscript(text: str) -> str:
    """Text that is raised by formatting. Flattened, 10 with a raised 6 would be 106."""
    return text.translate(str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻"))
