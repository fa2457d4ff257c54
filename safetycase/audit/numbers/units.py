"""The second channel's own table of units. Of the first it sees only their symbols."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from sympy import Integer, Rational

from safetycase.audit.claims import Exact, UnitWords
from safetycase.audit.numbers.amounts import PER_HOUR, PLAIN, Amount, Dimension, combined
from safetycase.audit.report import NotCovered
from safetycase.calc.syntax.tree import Node, Number

_HOUR = Integer(1)
_SECOND = _HOUR / 60 / 60
_MILLI = Rational(1, 1000)
_SIZES = {
    "h": {
        "µs μs microsecond": _SECOND * _MILLI * _MILLI,
        "ms millisecond": _SECOND * _MILLI,
        "s second": _SECOND,
        "min minute": 60 * _SECOND,
        "h hour": _HOUR,
        "d day": 24 * _HOUR,
        "week": 7 * 24 * _HOUR,
    },
    "m": {
        "mm millimetre millimeter": _MILLI,
        "cm centimetre centimeter": 10 * _MILLI,
        "m metre meter": Integer(1),
        "km kilometre kilometer": 1 / _MILLI,
    },
    "kg": {"g gram": _MILLI, "kg kilogram": Integer(1), "t tonne": 1 / _MILLI},
    "": {"% percent": 10 * _MILLI, "ppm": _MILLI * _MILLI},
}

# A case's own units win over all that follow.
_ICE_POINT = Rational(27315, 100)
_CELSIUS = ("°C", "℃", "degC", "celsius")
_METRE, _KILOGRAM = (Amount(Integer(1), frozenset({(base, 1)})) for base in ("m", "kg"))
_PREFIXES = {
    "": 0,
    "n nano": -9,
    "µ μ micro": -6,
    "m milli": -3,
    "h hecto": 2,
    "k kilo": 3,
    "M mega": 6,
    "G giga": 9,
}
_CURRENCIES = {"€": "EUR", "£": "GBP", "₩": "KRW"}


def _own_dimension(base: str) -> Amount:
    return Amount(Integer(1), frozenset({(base, 1)}))


@cache
def _engineering() -> dict[str, Amount]:
    """Each from its definition."""
    second, ampere, bit = (
        Amount(_SECOND, frozenset({("h", 1)})),
        *map(_own_dimension, ("[A]", "bit")),
    )
    newton = _KILOGRAM * _METRE / second / second
    joule, pascal = newton * _METRE, newton / _METRE / _METRE
    volt = joule / second / ampere
    mile = _METRE * 5280 * 12 * 254 / 10_000
    prefixed = {
        "s second": second,
        "m metre meter": _METRE,
        "A ampere": ampere,
        "N newton": newton,
        "Pa pascal": pascal,
        "bar": pascal * 100_000,
        "J joule": joule,
        "eV electronvolt": volt * ampere * second * 1_602_176_634 / 10**28,
        "W watt": joule / second,
        "V volt": volt,
        "\u03a9 \u2126 ohm": volt / ampere,
        "Hz hertz": 1 / second,
        "bit": bit,
    }
    found = {
        prefix + symbol: one * Amount(Integer(10) ** power)
        for prefixes, power in _PREFIXES.items()
        for prefix in prefixes.split(" ")
        for symbols, one in prefixed.items()
        for symbol in symbols.split()
    }
    found |= dict.fromkeys(("K", "kelvin", *_CELSIUS), _own_dimension("[K]"))
    found |= dict.fromkeys(("‰", "permille"), Amount(_MILLI))
    found |= {"mile": mile, "mph": mile / second / 3600, "byte": bit * 8}
    return {f"{word}s": one for word, one in found.items() if len(word) > 2} | found


def _other(symbol: str) -> Amount:
    if symbol in _engineering():
        return _engineering()[symbol]
    if money := re.fullmatch(r"([kM]?)([A-Z]{3}|[€£₩$¥])", symbol):
        one = _own_dimension(f"[{_CURRENCIES.get(money[2], money[2])}]")
        return one * {"": 1, "k": 1000, "M": 1000 * 1000}[money[1]]
    raise NotCovered(f"the unit '{symbol}' is not in its table")


def words_of(number: Number) -> UnitWords:
    return tuple((atom.symbol, power) for atom, power in number.figure.unit.powers)


class Units:
    def __init__(self, year: Node | None, counted: Iterable[str]) -> None:
        self._known: dict[str, tuple[Exact, Dimension]] = {"FIT": (_MILLI**3, PER_HOUR)}
        self._sizes: dict[UnitWords, Amount] = {}
        for base, sizes in _SIZES.items():
            for symbols, size in sizes.items():
                self._add(symbols, size, base)
        hours = self.typed(year).expression if isinstance(year, Number) else 365 * 24 * _HOUR
        self._add("a year", hours, "h")
        self._add("month", hours / 12, "h")
        self._sizes.clear()
        things = {str(thing): frozenset({(f"{thing}", 1)}) for thing in counted}
        for ending in ("", "s", "es", "ies"):
            for thing, dimension in things.items():
                stem = thing[:-1] if ending == "ies" else thing
                self._known.setdefault(stem + ending, (Integer(1), dimension))

    def _add(self, symbols: str, size: Exact, base: str) -> None:
        for symbol in symbols.split():
            has_plural = len(symbol) > 2 and symbol not in ("min", "ppm", "percent")
            for spelling in (symbol, symbol + "s" * has_plural):
                self._known[spelling] = size, frozenset({(base, 1)}) if base else PLAIN

    def one(self, unit: UnitWords) -> Amount:
        """The size and the dimension of a unit."""
        if unit not in self._sizes:
            size, powers = Integer(1), []
            for symbol, power in unit:
                if symbol not in self._known:
                    other = _other(symbol)
                    self._known[symbol] = other.expression, other.dimension
                size *= self._known[symbol][0] ** power
                powers += [(base, own * power) for base, own in self._known[symbol][1]]
            self._sizes[unit] = Amount(size, combined(powers))
        return self._sizes[unit]

    def zero(self, unit: UnitWords) -> Exact:
        """What the figure 0 stands for."""
        is_celsius = len(unit) == 1 and unit[0][0] in _CELSIUS
        return _ICE_POINT if is_celsius and ("[K]", 1) in self.one(unit).dimension else Integer(0)

    def typed(self, number: Number) -> Amount:
        unit, figure = self.one(words_of(number)), number.figure.number
        size = Rational(*figure.as_integer_ratio()) * unit.expression
        return Amount(size + self.zero(words_of(number)), unit.dimension)
