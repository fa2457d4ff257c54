"""A stored value as its number format shows it, but for rounding."""

from __future__ import annotations

import datetime
import math
import re
from decimal import Decimal

from safetycase.reading.numbers import typed_number
from safetycase.reading.spreadsheets.factors import CURRENCY, money_unit
from safetycase.reading.spreadsheets.format_codes import Section, section_for, sections
from safetycase.reading.spreadsheets.grid import Cell, text_cell
from safetycase.reading.spreadsheets.headings import is_unit

_FROM_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻−–", "0123456789+---")
_POWER = re.compile(r"(?:[eE]|[×xX*·⋅] ?10(?: ?\^ ?|(?=[⁺⁻⁰¹²³⁴-⁹])))([+\-−–⁺⁻]?[0-9⁰¹²³⁴-⁹]{1,2})")
# Letters that only undo the format's scaling commas, by the number of these.
_MULTIPLES = {1: ("k", "K", "Tsd."), 2: ("M", "Mio", "Mio.", "mn"), 3: ("B", "bn", "Mrd.")}
# Words that say that a number is a count or a class, and leave its value alone.
_COUNT = r"(?i:pcs?\.?|pieces?|ea\.?|off|items?|units?|times|stk\.?|stück|mal|pz\.?)|[x×]"
_CLASS = r"(?i:SIL|level|class|category|cat\.?|stufe|klasse|kategorie)|[SFPODCLW]"
PLAIN_NUMBER_WORD = re.compile(f"{_COUNT}|class")
_NOTHING = ("", "-", "–", "—")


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
    number = shortest_decimal(value)
    if format_code == "General":
        return Cell(number, "number", number)
    section, is_signed = section_for(value, format_code) or (Section("unknown", "", ""), True)
    if value == 0 and _shows_nothing(section):  # as accountants write zero
        section = sections(format_code)[0]
    if section.shows == "date":
        return Cell(_date_text(value, section.codes, from_1904), "date")
    if section.shows == "words" and not _shows_nothing(section):
        return Cell(section.before.strip(), doubt=_doubt(format_code))
    if value >= 0 and (word := _count_or_class(section)):
        return Cell(_padded(number, section.codes, section.template), "number", number, word)
    if quantity := _quantity(value, section, is_signed):
        shown, unit = quantity
        is_currency = CURRENCY.fullmatch(unit) is not None
        if shown == number and (not unit or is_currency):
            return Cell(_padded(number, section.codes, section.template), "number", number, unit)
        return Cell(f"{shown} {unit}".strip(), "number", shown, unit)
    text = _padded(number, section.codes, section.template)
    return Cell(text, "number", number, doubt=_doubt(format_code))


def shown_text(cell: Cell, format_code: str) -> Cell:
    """With what a format such as `@" min"` adds to a text."""
    if "@" not in format_code or cell.kind != "text" or not cell.text:
        return cell
    section = sections(format_code)[-1]
    if section.shows != "text" or not (section.before + section.after).strip():
        return cell
    unstruck = cell.unstruck and f"{section.before}{cell.unstruck}{section.after}".strip()
    return text_cell(section.before + cell.text + section.after)._replace(unstruck=unstruck)


def changes_meaning(format_code: str) -> bool:
    """Whether a format does more than round and group digits."""
    cells = {value: number_cell(value, format_code) for value in (1, 10**9)}
    return any(c.doubt or c.unit or c.number != str(value) for value, c in cells.items())


def _count_or_class(section: Section) -> str:
    """`pcs` for `3 pcs` and `class` for `SIL 3`, if the format shows nothing else."""
    if section.shows != "number" or section.percents or section.thousands:
        return ""
    before, after = section.before.strip(), section.after.strip()
    if before:
        return "class" if not after and re.fullmatch(_CLASS, before) else ""
    return after if re.fullmatch(_COUNT, after) else ""


def _doubt(format_code: str) -> str:
    return f"the number format '{format_code[:60]}' is not understood as a number with a unit"


def _shows_nothing(section: Section) -> bool:
    has_no_digits = section.shows in ("words", "number") and not section.codes.strip("?#")
    around = CURRENCY.sub("", section.before + section.after)
    return has_no_digits and around.strip() in _NOTHING


def _quantity(value: float, section: Section, is_signed: bool) -> tuple[str, str] | None:
    """The number and the unit that are shown, if all that is shown is understood."""
    if section.shows == "text" and not (section.before + section.after).strip():
        return shortest_decimal(value), ""
    around = _without_sign(value, section, is_signed)
    if section.shows != "number" or section.percents > 1 or around is None:
        return None
    before, unit = around
    unit = "" if unit == "." else unit  # as after the number of a row
    shift = 2 * section.percents - 3 * section.thousands
    if unit in _MULTIPLES.get(section.thousands, ()):
        shift, unit = shift + 3 * section.thousands, ""
    elif section.thousands and (not unit or (unit == "m" and section.thousands > 1)):
        return None  # nothing says what is counted, or "m" may be millions
    if (power := _POWER.match(unit)) and "e" not in section.codes:
        shift += int(power[1].translate(_FROM_RAISED))
        unit = unit[power.end() :].strip()
    if before:
        is_unit_in_front = before == "%" or money_unit(before)
        if not is_unit_in_front or unit[:1] not in ("", "/"):
            return None
        unit = before + unit
    unit = money_unit(unit) or re.sub(r"^% ?/ ?", "%/", unit)
    typed = typed_number(f"1 {unit}")
    is_read = is_unit(unit) or money_unit(unit) or (typed and typed[:3] == ("", "1", ""))
    number = shortest_decimal(value, shift)
    return (number, unit) if is_read and math.isfinite(float(number)) else None


def _without_sign(value: float, section: Section, is_signed: bool) -> tuple[str, str] | None:
    """The texts before and behind the digits, unless they give the value another sign."""
    before, after = section.before.strip(), section.after.strip()
    if value >= 0 or is_signed:
        return before.removeprefix("+").strip(), after
    if "(" in before and ")" in after:
        return before.replace("(", "", 1).strip(), after.replace(")", "", 1).strip()
    if before.strip("-−–") != before or after.endswith("-"):
        return before.strip("-−– "), after.removesuffix("-").strip()
    return (before, after) if section.is_coloured else None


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
