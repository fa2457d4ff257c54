"""The closed vocabulary of units, and their algebra.

A value in °C is held in kelvin, so that all which calculates needs to know nothing of the offset.
Only a figure, and `Unit.reading`, give the number as it is written.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Literal

from sympy import Rational

from safetycase.calc.numbers import reals
from safetycase.calc.numbers import unit_tables as tables
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.unit_tables import CURRENT, MONEY, TEMPERATURE

Dimension = frozenset[tuple[str, int]]
Role = Literal["", "temperature", "difference"]
TIME, LENGTH, MASS = tables.TIME, tables.LENGTH, tables.MASS
DEFAULT_YEAR = Fraction(8760)

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DIMENSION_NAMES: dict[Dimension, str] = {
    frozenset(): "a plain number",
    frozenset({(TIME, 1)}): "a time",
    frozenset({(TIME, -1)}): "a rate",
    frozenset({(LENGTH, 1)}): "a length",
    frozenset({(MASS, 1)}): "a mass",
    frozenset({(LENGTH, 1), (TIME, -1)}): "a speed",
    frozenset({(TEMPERATURE, 1)}): "a temperature",
    frozenset({(CURRENT, 1)}): "a current",
}


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


@dataclass(frozen=True)
class Atom:
    """One named unit: `size` times the reference unit of `base`, to the power `order`."""

    symbol: str
    base: str  # empty for % and ppm
    size: Fraction
    order: int = 1
    follows_year: bool = False
    made_of: Dimension = frozenset()  # for a derived unit, whose `base` only names what it measures
    is_celsius: bool = False
    role: Role = ""  # what a value in kelvin is known to be

    def __hash__(self) -> int:
        return hash(self.symbol)

    @property
    def is_counted(self) -> bool:
        return is_counted(self.base)


def is_counted(base: str) -> bool:
    return bool(base) and not base.startswith("[")


HOUR = Atom("h", TIME, Fraction(1))


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[Atom, int], ...] = ()

    @staticmethod
    def of(powers: Iterable[tuple[Atom, int]]) -> Unit:
        """Merges two spellings of one unit, such as `h` and `hours`."""
        merged: dict[tuple[str, Fraction, int], tuple[Atom, int]] = {}
        for atom, exponent in powers:
            key = atom.base, atom.size, atom.order
            first, so_far = merged.get(key, (atom, 0))
            merged[key] = first, so_far + exponent
        return _shared(Unit(tuple(power for power in merged.values() if power[1])))

    @cached_property
    def dimension(self) -> Dimension:
        total: dict[str, int] = {}
        for atom, exponent in self.powers:
            for base, order in atom.made_of or [(atom.base, atom.order)]:
                total[base] = total.get(base, 0) + order * exponent
        return frozenset((base, exponent) for base, exponent in total.items() if base and exponent)

    @cached_property
    def size(self) -> Real:
        """In hours, metres and kilograms."""
        size = Fraction(1)
        for atom, exponent in self.powers:
            size *= atom.size**exponent
        return Rational(size.numerator, size.denominator)

    @cached_property
    def is_celsius(self) -> bool:
        return any(atom.is_celsius for atom, _ in self.powers)

    @cached_property
    def zero(self) -> Real:
        """The value of the figure 0."""
        return Rational(*tables.ZERO_CELSIUS.as_integer_ratio()) if self.is_celsius else reals.ZERO

    def reading(self, value: Real) -> Real:
        """The number that stands before this unit."""
        return reals.add(value, -self.zero) if self.is_celsius else value

    @cached_property
    def without_offset(self) -> Unit:
        """As it enters a product, where a temperature is so many kelvin."""
        if not any(atom.is_celsius or atom.role for atom, _ in self.powers):
            return self
        return Unit.of(
            (KELVIN.powers[0][0], n)
            if atom.is_celsius or atom.role == "temperature" or (atom.role and n < 0)
            else (atom, n)
            for atom, n in self.powers
        )

    def in_role(self, role: Role) -> Unit:
        """In kelvin, and known to be a temperature or a difference of two."""
        return Unit.of(
            (replace(atom, role=role) if atom.base == TEMPERATURE and n > 0 else atom, n)
            for atom, n in self.without_offset.powers
        )

    @property
    def of_differences(self) -> Unit:
        """The unit of the difference between two values in this one."""
        return self.in_role("difference") if self.is_celsius else self

    @cached_property
    def is_money(self) -> bool:
        """In whole euros or the like, perhaps per something."""
        above = [(atom, exponent) for atom, exponent in self.powers if exponent > 0]
        return [(a.base.startswith(MONEY), a.size, n) for a, n in above] == [(True, Fraction(1), 1)]

    @cached_property
    def simplified(self) -> Unit:
        """One unit for each dimension, and no percent: `h/year` becomes a plain number."""
        if len(self.powers) == 1 and self.powers[0][1] == 1 and self.powers[0][0].base:
            return self
        chosen: dict[str, Atom] = {}
        for atom, _ in sorted(self.powers, key=lambda power: -abs(power[1])):
            chosen.setdefault(atom.base, atom if atom.order == 1 else HOUR)
        unit = Unit.of((chosen[a.base], e * a.order) for a, e in self.powers if a.base)
        return _tidied(unit) if any(atom.made_of for atom, _ in unit.powers) else unit

    @property
    def is_rate(self) -> bool:
        """Per time, also per time and counted thing."""
        others = self.dimension - {(TIME, -1)}
        per_counted = all(exponent == -1 and is_counted(base) for base, exponent in others)
        return (TIME, -1) in self.dimension and per_counted

    @property
    def kind(self) -> str:
        if [(atom.role, exponent) for atom, exponent in self.powers] == [("difference", 1)]:
            return "a difference of temperatures"
        return _DIMENSION_NAMES.get(self.dimension, f"a quantity in {self}")

    def __mul__(self, other: Unit) -> Unit:
        return _product(self, other)

    def __pow__(self, exponent: int) -> Unit:
        return _power(self, exponent)

    def __bool__(self) -> bool:
        return bool(self.powers)

    def __hash__(self) -> int:
        return hash(self._typed)

    def __str__(self) -> str:
        return self._typed

    @cached_property
    def _typed(self) -> str:
        """As it is typed after `in`: `1/h`, `km/h`."""

        def factor(atom: Atom, exponent: int) -> str:
            return atom.symbol + (f"^{exponent}" if exponent != 1 else "")

        above = "*".join(factor(atom, e) for atom, e in self.powers if e > 0)
        below = "".join("/" + factor(atom, -e) for atom, e in self.powers if e < 0)
        return (above or "1") + below if self else ""


@cache
def _shared(unit: Unit) -> Unit:
    """Equal units are one object, so that their properties are worked out once."""
    return unit


@cache
def _product(left: Unit, right: Unit) -> Unit:
    return Unit.of(left.without_offset.powers + right.without_offset.powers)


@cache
def _power(unit: Unit, exponent: int) -> Unit:
    return Unit.of((atom, power * exponent) for atom, power in unit.powers).without_offset


PLAIN = Unit.of([])
HOURS = Unit.of([(HOUR, 1)])
PER_HOUR = HOURS**-1

SECOND = Atom("s", TIME, Fraction(1, 3600))
_SI = {
    MASS: Atom("kg", MASS, Fraction(1)),
    LENGTH: Atom("m", LENGTH, Fraction(1)),
    TIME: SECOND,
    CURRENT: Atom("A", CURRENT, Fraction(1)),
}
KELVIN = Unit.of([(Atom("K", TEMPERATURE, Fraction(1)), 1)])


def _in_si(measure: str) -> Unit:
    """Such as `kg*m/s^2` for a force."""
    return Unit.of(zip(_SI.values(), tables.DERIVED[measure], strict=True))


def si_unit(atom: Atom) -> Unit:
    """The unit without a prefix or a factor in which SI gives the same thing."""
    if atom.made_of:
        return _named_units().get(atom.made_of) or _in_si(atom.base)
    return Unit.of([(_SI[atom.base], atom.order) if atom.base in _SI else (atom, 1)])


@cache
def _named_units() -> dict[Dimension, Unit]:
    atoms = (_later_atoms()[symbol] for symbol in ("A", "N", "Pa", "J", "W", "V", "\u03a9", "Hz"))
    return {unit.dimension: unit for atom in atoms for unit in [Unit.of([(atom, 1)])]}


def _tidied(unit: Unit) -> Unit:
    """`V*A` is `W`, and `mph*s` is `m`. What has no shorter name stays as it is."""
    measured = Unit.of(power for power in unit.powers if power[0].made_of or power[0].base in _SI)
    rest, dimension = (
        Unit.of(p for p in unit.powers if p not in measured.powers),
        measured.dimension,
    )
    if len(measured.powers) == 1:
        return unit
    if {base for base, _ in dimension} <= {LENGTH, TIME} or dimension == {(MASS, 1)}:
        own = {atom.base: atom for atom, _ in measured.powers}
        return Unit.of((own.get(base, _SI[base]), n) for base, n in sorted(dimension)) * rest
    named = (each**n for n in (1, -1, 2) for each in _named_units().values())
    return next((each * rest for each in named if each.dimension == dimension), unit)


def _listed(table: Iterable[tuple[str, str, str]]) -> list[Atom]:
    return [Atom(s, base, Fraction(size)) for base, size, symbols in table for s in symbols.split()]


@cache
def _later_atoms() -> dict[str, Atom]:
    atoms = _listed(tables.LATER)
    atoms += [Atom(s, TEMPERATURE, Fraction(1), is_celsius=True) for s in tables.CELSIUS.split()]
    for base, size, symbols, names, prefixes in tables.PREFIXED:
        si = _in_si(base) if base in tables.DERIVED else PLAIN
        one = Fraction(size) * Fraction(si.size.p, si.size.q)
        for short in ("", *prefixes):
            long, factor = tables.PREFIXES.get(short, ("", "1"))
            spellings = [short + s for s in symbols.split()] + [long + n for n in names.split()]
            atoms += [
                Atom(s, base, one * Fraction(factor), made_of=si.dimension) for s in spellings
            ]
    for signs in (currency.split(",") for currency in tables.CURRENCIES.split()):
        for prefix, times in (("", 1), ("k", 10**3), ("M", 10**6)):
            atoms += [Atom(prefix + s, f"{MONEY}{signs[0]}]", Fraction(times)) for s in signs]
    return {atom.symbol: atom for atom in atoms}


class Vocabulary:
    """The units of one case: the fixed ones, its year, and the things it counts.

    `names` are those that the case defines. Without them any word may be a name.
    """

    def __init__(
        self,
        year: Fraction = DEFAULT_YEAR,
        counted: Iterable[str] = (),
        names: Container[str] | None = None,
    ) -> None:
        atoms = _listed(tables.FIRST)
        atoms += [Atom(name, TIME, year, follows_year=True) for name in ("year", "years", "a")]
        atoms += [Atom(name, TIME, year / 12, follows_year=True) for name in ("month", "months")]
        atoms.append(Atom("FIT", TIME, Fraction(1, 10**9), order=-1))
        things = [str(thing) for thing in counted]
        self._firm = {
            **{plural: Atom(plural, t, Fraction(1)) for t in things for plural in [_plural(t)]},
            **{thing: Atom(thing, thing, Fraction(1)) for thing in things},
            **{atom.symbol: atom for atom in atoms},
        }
        self.atoms, self._names = _later_atoms() | self._firm, names

    def gives_way(self, symbol: str) -> bool:
        """Whether a name or a unit of the case's own may take this word."""
        return symbol not in self._firm and symbol.isidentifier()

    def may_be_name(self, symbol: str) -> bool:
        return self._names is None or symbol in self._names

    def other_spelling(self, symbol: str, taken: Iterable[str]) -> str | None:
        """Such as `day` for `d`."""
        atom, avoid = self.atoms[symbol], {symbol, *taken}
        same = (
            other
            for other in self.atoms.values()
            if (other.base, other.size, other.is_celsius) == (atom.base, atom.size, atom.is_celsius)
        )
        return next((other.symbol for other in same if other.symbol not in avoid), None)


def _plural(thing: str) -> str:
    if thing.endswith(("s", "x", "ch", "sh")):
        return thing + "es"
    return thing[:-1] + "ies" if thing[-1:] == "y" and thing[-2:-1] not in "aeou" else thing + "s"
