"""Numbers as people type them, put into the plain spelling of the calc language."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from safetycase.findings import Refusal
from safetycase.model.text import Text

DecimalMark = Literal[",", "."]

_LONGEST_NUMBER = 200
_FULL_WIDTH = {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,+-%"}
_UNKNOWN_TO_CALC = _FULL_WIDTH | dict.fromkeys("–‑‐", "-")
_TO_ASCII = str.maketrans(
    _UNKNOWN_TO_CALC | {"−": "-"} | dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ")
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_CURRENCY = "[€£₩$¥]"
_POWER = rf"(?: ?(?:\^|\*\*) ?(?:[+-]?[0-9]+|\([+-]?[0-9]+\))|[⁺⁻]?[{_RAISED}]+)"
_UNIT_WORD = rf"(?:[kM]?{_CURRENCY}|°C|[^\W\d{_RAISED}]++|[%‰℃])(?:{_POWER})?"
_PER = r"(?:(?i:per|pro|je) +)"
_UNIT = rf"(?:(?: *| +1)/ *| *{_PER}| *){_UNIT_WORD}(?:(?: */ *| +{_PER}|[*·]){_UNIT_WORD})*"
_TYPED = re.compile(
    r"(?P<sign>[+-]?)"
    r"(?P<digits>[.,]?[0-9]+(?:[.,'’][0-9]+| [0-9]{3}|(?<=[0-9]{3}) [0-9]{1,2}(?![0-9/]))*)"
    rf"(?P<power> ?[eE][+-]?[0-9]+| ?[×xX*·⋅] ?10{_POWER}|(?<=^10){_POWER})?"
    rf"(?P<unit>{_UNIT})?"
)
_CURRENCY_FIRST = re.compile(rf"([+-]?)({_CURRENCY}) ?([^/]*?[0-9])( ?/.*| {_PER}.*)?")
_ALREADY_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?(?:[ /][a-z]+)?")
_MAY_BE_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MAY_BE_GROUPED_BY_POINT = re.compile(r"(?<![\w.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9eE])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*")
_FRACTION = re.compile(r"[0-9]+|(?:[0-9]{3} )+[0-9]{1,3}")
_LOST_POWER = re.compile(rf"(?:[0-9.,]+ ?[×xX*·⋅] ?)?10 ?-(?P<exponent>[0-9]+)(?:{_UNIT})?")
_COMPARISON = re.compile(r"([<>=]=|[<>≤≥⩽⩾])")
_RANGE = re.compile(rf"[0-9]+(?:-[0-9]+)+(?:{_UNIT})?")


class TypedNumber(NamedTuple):
    """The parts of a number with an optional unit. `digits` still holds its separators."""

    sign: str
    digits: str
    power: str
    unit: str

    @property
    def may_be_grouped(self) -> bool:
        """Whether its one separator could be a decimal mark as well as a thousands mark."""
        return not self.power and _MAY_BE_GROUPED.fullmatch(self.digits) is not None

    @property
    def decimal_mark(self) -> DecimalMark | None:
        """The convention that this number proves, if any."""
        marks = [mark for mark in self.digits if mark in ".,"]
        if not marks or self.may_be_grouped:
            return None
        last_is_decimal = marks.count(marks[-1]) == 1
        return "," if (marks[-1] == ",") == last_is_decimal else "."


def typed_number(text: str) -> TypedNumber | None:
    """The parts of `text`, if the whole of it is a number with an optional unit."""
    if len(text) > _LONGEST_NUMBER or text[:1].isalpha():  # as most cells of a log do
        return None
    return _typed_number(str(text))  # a `Text` would keep its file alive


@lru_cache(maxsize=4096)  # a cell is asked about several times, and a column's cells repeat
def _typed_number(text: str) -> TypedNumber | None:
    text = text.translate(_TO_ASCII).strip()
    if money := _CURRENCY_FIRST.fullmatch(text):
        text = money.expand(r"\1\3 \2\4")
    match = _TYPED.fullmatch(text)
    if match is None:
        return None
    number = TypedNumber(*match.groups(""))
    return number if _plain_digits(number.digits, number.decimal_mark or ".") else None


def plain_value(text: Text, decimal: DecimalMark | None = None) -> Text:
    """A number as typed, in plain spelling. Anything else is returned as it is."""
    if decimal != "," and _ALREADY_PLAIN.fullmatch(text):
        return text
    number = typed_number(text)
    if number is None:
        _refuse_lookalikes(text, decimal)
        return text
    digits = _plain_digits(number.digits, _decimal_mark(number, text, decimal))
    power, unit = _plain_power(number.power), _plain_unit(number.unit)
    unchanged = (digits, power.lower(), unit) == (number.digits, number.power.lower(), number.unit)
    if unchanged and _UNKNOWN_TO_CALC.keys().isdisjoint(text):
        return text
    return Text(f"{number.sign}{digits}{power}{unit}", text.place)


def plain_condition(text: Text, decimal_for: Callable[[str], DecimalMark | None]) -> Text:
    """A condition, with each side that is a number in plain spelling."""
    condition, mark, remark = text.partition("#")
    parts = _COMPARISON.split(condition)
    for index in range(0, len(parts), 2):
        if side := parts[index].strip():
            plain = plain_value(Text(side, text.place), decimal_for(side))
            parts[index] = parts[index].replace(side, plain)
    return Text("".join(parts) + mark + remark, text.place)


def _decimal_mark(number: TypedNumber, text: Text, decimal: DecimalMark | None) -> DecimalMark:
    if not number.may_be_grouped:
        return number.decimal_mark or "."
    if "," in number.digits and decimal is None:
        ways_out = ", or state the convention with 'decimal: comma' or 'decimal: point'."
        raise _two_readings(text, number.digits, "nothing tells what the comma means", ways_out)
    if "." in number.digits and decimal == ",":
        raise _point_among_commas(text, number.digits)
    return decimal or "."


def _plain_digits(digits: str, decimal: DecimalMark) -> str:
    """The digits with a decimal point and no grouping, or nothing if they are ill-formed."""
    whole, mark, fraction = digits.partition(decimal)
    if whole and not whole.isdigit() and not _GROUPED.fullmatch(whole):
        return ""
    if mark and not _FRACTION.fullmatch(fraction):
        return ""
    whole = "".join(filter(str.isdigit, whole)) or "0"
    return f"{whole}.{fraction.replace(' ', '')}" if mark else whole


def _plain_power(power: str) -> str:
    if power.lstrip().startswith(("e", "E")):
        return power.lstrip().lower()
    return re.sub("[xX⋅]", "*", power)


def _plain_unit(unit: str) -> str:
    return re.sub(rf"^ +1/|(?:^| +){_PER}", "/", unit)


def _refuse_lookalikes(text: Text, decimal: DecimalMark | None) -> None:
    """Refuse what is a sound expression, but most likely means something else."""
    if decimal == "," and (grouped := _MAY_BE_GROUPED_BY_POINT.search(text)):
        raise _point_among_commas(text, grouped[0])
    if len(text) > _LONGEST_NUMBER:
        return
    typed = text.translate(_TO_ASCII).strip()
    if lost := _LOST_POWER.fullmatch(typed):
        exponent = lost["exponent"]
        message = f"'{text}' may be a subtraction, or a power of ten that lost its raised exponent"
        hint = f"Write 10^-{exponent} for the power, or 10 - {exponent} for the difference."
        raise Refusal("ambiguous-number", message, text.place, hint)
    if _RANGE.fullmatch(typed):
        message = f"'{text}' may be a range, a date or a subtraction"
        hint = "Give one value. For a difference, put spaces around the minus sign."
        raise Refusal("ambiguous-number", message, text.place, hint)


def _point_among_commas(text: Text, digits: str) -> Refusal:
    cause = "where the decimal mark is the comma, a point may group thousands"
    return _two_readings(text, digits, cause, ".")


def _two_readings(text: Text, digits: str, cause: str, ways_out: str) -> Refusal:
    whole, fraction = digits[:-4], digits[-3:]
    as_decimal = f"{whole}.{fraction}".rstrip("0").rstrip(".")
    # With three decimals the advice would be ambiguous in its turn.
    unmistakable = as_decimal if fraction.endswith("0") else f"{as_decimal}e0"
    message = f"'{digits}' may mean {whole}{fraction} or {as_decimal}: {cause}"
    hint = f"Write {whole}{fraction} or {unmistakable}{ways_out}"
    return Refusal("ambiguous-number", message, text.place, hint)
