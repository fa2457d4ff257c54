"""Numbers as they are shown. This is the only place that rounds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from enum import IntEnum
from functools import cached_property

from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.units import PLAIN, Unit, superscript
from safetycase.words import numeral, say

DIGITS = 5
_CENTS_BELOW = 4  # powers of ten; larger sums of money are shown in whole units
_MONEY_BELOW = 15  # powers of ten
_SHOWN_WHOLE = 8  # a value with no more digits than this is not rounded
_UNIT_WORD = re.compile(r"^\xa0?(?:year|month|week|day|mile|byte)(?=/|$)")


class Side(IntEnum):
    """The safe direction of rounding: down for an upper limit, up for a lower one."""

    DOWN = -1
    NEAREST = 0
    UP = 1


_ROUNDINGS = {
    Side.DOWN: say("rounded down"),
    Side.UP: say("rounded up"),
    Side.NEAREST: say("rounded"),
}


_MODES = {Side.DOWN: ROUND_FLOOR, Side.NEAREST: ROUND_HALF_UP, Side.UP: ROUND_CEILING}


@dataclass(frozen=True)
class Figure:
    number: Decimal
    unit: Unit = PLAIN
    rounded: Side | None = None  # None where the figure is the value itself

    @cached_property
    def value(self) -> Real:
        """In kelvin for a figure in °C."""
        number = reals.real(self.number)
        return number + self.unit.zero if self.unit.is_celsius else number

    @property
    def digits(self) -> int:
        return len(self.number.as_tuple().digits)

    @cached_property
    def parts(self) -> tuple[str, int | None]:
        """The digits without sign, and the power of ten if one is written."""
        size, exponent = self.number.copy_abs(), self.number.adjusted()
        if self.unit.is_money and -3 <= exponent < _MONEY_BELOW:
            return f"{size:.2f}" if size.as_tuple().exponent == -1 else f"{size:f}", None
        if not size or -3 <= exponent < 6:
            return f"{size:f}", None
        return f"{size:e}".partition("e")[0], exponent

    @property
    def printed_parts(self) -> tuple[str, int | None]:
        """The same, with money in groups of three digits."""
        digits, exponent = self.parts
        if self.unit.is_money and self.number.adjusted() >= _CENTS_BELOW:
            digits = f"{Decimal(digits):,f}".replace(",", "\xa0")
        return digits, exponent

    @property
    def rounding(self) -> str:
        return "" if self.rounded is None else _ROUNDINGS[self.rounded]

    @cached_property
    def typed(self) -> str:
        """As one would type it: `6.4516e-8/h`."""
        digits, exponent = self.parts
        power = "" if exponent is None else f"e{exponent}"
        return numeral(f"{'-' * (self.number < 0)}{digits}{power}{self._suffix(' ')}")

    def __str__(self) -> str:
        return self._printed

    @cached_property
    def _printed(self) -> str:
        """As prose prints it: `6.4516 × 10⁻⁸/h`, with no-break spaces."""
        digits, exponent = self.printed_parts
        power = "" if exponent is None else f"\xa0×\xa010{superscript(exponent)}"
        unit = self._suffix("\xa0").replace("*", "·")
        if digits != "1" or power:
            unit = in_plural(unit)
        return numeral(f"{'−' * (self.number < 0)}{digits}{power}{unit}")

    def _suffix(self, space: str) -> str:
        unit = str(self.unit)
        return unit[1:] if unit.startswith("1/") else space + unit if unit else ""


def in_plural(unit: str) -> str:
    """A word has one, and a symbol has none."""
    return _UNIT_WORD.sub(r"\g<0>s", unit)


def round_to(value: Real, digits: int, side: Side = Side.NEAREST) -> Decimal:
    return reals.decimal(value, Context(prec=digits, rounding=_MODES[side]))


def figure(
    value: Real,
    unit: Unit = PLAIN,
    side: Side = Side.NEAREST,
    thresholds: Sequence[Real] = (),
    digits: int = DIGITS,
    is_brief: bool = False,
) -> Figure:
    """Adds digits until the figure lies to each threshold as the value does.

    One that `is_brief` is rounded even where a few more digits would give the value itself.
    """
    if unit.is_celsius:
        value, thresholds = unit.reading(value), [unit.reading(each) for each in thresholds]
    whole = round_to(value, max(digits, _SHOWN_WHOLE))
    is_money = unit.is_money and 0 <= whole.adjusted() < _MONEY_BELOW
    if is_money and (digits == DIGITS or is_brief):
        digits = whole.adjusted() + (3 if whole.adjusted() < _CENTS_BELOW else 1)
    if value.is_Rational and reals.real(whole) == value:
        exact = Figure(whole.normalize(Context(prec=reals.PRECISION)), unit)
        if is_money or not is_brief or exact.digits <= digits:
            return exact
    if whole.adjusted() < 6:
        digits = max(digits, whole.adjusted() + 1)
    for count in range(digits, reals.PRECISION):
        number = round_to(value, count, side)
        shown = reals.real(number)
        if all(reals.compare(shown, t) == reals.compare(value, t) for t in thresholds):
            break
    return Figure(number, unit, None if shown == value else side)
