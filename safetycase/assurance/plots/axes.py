"""The range, the scale and the ticks of an axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from safetycase.calc.numbers.units import Unit

_LOGARITHMIC_FROM = 20  # times the lowest value
_INTERVALS = 40
_FARTHEST = 1e300


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    unit: Unit

    @property
    def is_logarithmic(self) -> bool:
        is_wide = self.high >= _LOGARITHMIC_FROM * self.low > 0
        return is_wide and not self.unit.is_celsius

    def share(self, value: float) -> float:
        """0 at its low end, and 1 at its high end."""
        if not self.is_logarithmic:
            return (value - self.low) / (self.high - self.low)
        low, high = math.log(self.low), math.log(self.high)
        return (math.log(value) - low) / (high - low) if value > 0 else -math.inf

    def grid(self, also: Sequence[float] = ()) -> list[float]:
        shares = [n / _INTERVALS for n in range(1, _INTERVALS)]
        if self.is_logarithmic:
            between = [self.low ** (1 - share) * self.high**share for share in shares]
        else:
            between = [self.low + (self.high - self.low) * share for share in shares]
        inside = (value for value in also if self.low < value < self.high)
        return sorted({self.low, *between, *inside, self.high})

    def ticks(self) -> list[tuple[float, Decimal]]:
        """Each value, with the number that is written at it."""
        if self.is_logarithmic:
            first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            digits = (1, 3) if last - first <= 3 else (1,)
            powers = range(first, last + 1, math.ceil((last - first) / 6))
            numbers = [Decimal(digit).scaleb(power) for power in powers for digit in digits]
        else:
            low, high = (end - float(self.unit.zero) for end in (self.low, self.high))
            power = math.floor(math.log10((high - low) / 5))
            steps = (Decimal(digit).scaleb(power) for digit in (1, 2, 5, 10, 20))
            step = next(each for each in steps if (high - low) / float(each) <= 6)
            first, last = math.floor(low / float(step)), math.ceil(high / float(step))
            numbers = [n * step for n in range(first, last + 1)]
        placed = ((float(n) + float(self.unit.zero), n.normalize()) for n in numbers)
        return [tick for tick in placed if -1e-9 <= self.share(tick[0]) <= 1 + 1e-9]


def around(values: Sequence[float], unit: Unit, room: float, signed: bool = True) -> Axis:
    """With `room` on each side, as a share of its length."""
    low, high = (max(-_FARTHEST, min(end, _FARTHEST)) for end in (min(values), max(values)))
    if Axis(low, high, unit).is_logarithmic:
        factor = min(high**room / low**room, 10)
        return Axis(low / factor, high * factor, unit)
    size = max(abs(low), abs(high))
    lone = 20 if unit.is_celsius else size / 2 if size > 1 / _FARTHEST else 1
    more = (high - low) * room if high - low > max(size * 1e-9, 1 / _FARTHEST) else lone
    start = low - more
    # A range that only just misses zero is not one of many decades.
    if (not signed and start < 0) or 0 < start * _LOGARITHMIC_FROM <= high + more:
        start = 0
    return Axis(start, high + more, unit)
