"""The factors that take one unit to another."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from sympy import Rational

from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import figure
from safetycase.calc.numbers.unit_tables import MONEY
from safetycase.calc.numbers.units import HOUR, PER_HOUR, PLAIN, Atom, Unit, si_unit
from safetycase.calc.syntax.tree import Node, Number, Power, Product
from safetycase.findings import Place

_FACTOR_DIGITS = 12
_READ_AT_SIGHT = ("%", "percent", "‰", "permille")


def without_percent(quantity: Quantity) -> Quantity:
    """Nobody needs to be shown that 4 % is 0.04."""
    rest = [power for power in quantity.unit.powers if power[0].symbol not in _READ_AT_SIGHT]
    return quantity if len(rest) == len(quantity.unit.powers) else quantity.to(Unit.of(rest))


def is_worth_showing(before: Quantity, after: Quantity) -> bool:
    first, second = without_percent(before).unit, without_percent(after).unit
    return first.size != second.size or first.is_celsius != second.is_celsius


def factors(before: Unit, after: Unit, place: Place) -> list[Node]:
    """Fractions that equal one, such as `1 year / 8760 h`."""

    def number(size: Fraction, unit: Unit) -> Number:
        value = Rational(size.numerator, size.denominator)
        return Number(figure(value, unit, digits=_FACTOR_DIGITS), place)

    def fraction(above: Number, below: Number, exponent: int) -> Node:
        quotient = Product((above, below) if exponent > 0 else (below, above), ("*", "/"), place)
        power = number(Fraction(abs(exponent)), PLAIN)
        return quotient if abs(exponent) == 1 else Power(quotient, power, place)

    def one(atom: Atom, size: Fraction = Fraction(1)) -> Number:
        return number(size, Unit.of([(atom, 1)]))

    found: list[Node] = []
    by_base: dict[str, list[tuple[Atom, int]]] = defaultdict(list)
    powers = [p for p in (before * after**-1).powers if p[0].symbol not in _READ_AT_SIGHT]
    derived = [(atom.base, exponent) for atom, exponent in powers if atom.made_of]
    # Among SI units, such as V, A and W, no factor is needed.
    via_si = any(sum(n for other, n in derived if other == base) for base, _ in derived)
    for atom, exponent in powers:
        if via_si and (si := si_unit(atom)).size != (own := Unit.of([(atom, 1)])).size:
            ratio = atom.size / Fraction(si.size.p, si.size.q)
            is_whole = ratio.numerator == 1
            above, below = (Fraction(1), 1 / ratio) if is_whole else (ratio, Fraction(1))
            found.append(fraction(number(above, si), number(below, own), exponent))
        elif via_si and atom.base and not (atom.is_counted or atom.base.startswith(MONEY)):
            continue
        elif not atom.base:
            found.append(fraction(number(Fraction(1), PLAIN), one(atom, 1 / atom.size), exponent))
        elif atom.order != 1:
            found.append(fraction(number(atom.size, PER_HOUR), one(atom), exponent))
            by_base[atom.base].append((HOUR, -exponent))
        else:
            by_base[atom.base].append((atom, exponent))
    for alike in by_base.values():
        # The year is the case's own choice, so its length in hours is always shown.
        via_hours = any(atom.follows_year for atom, _ in alike)
        common = HOUR if via_hours else min((atom for atom, _ in alike), key=lambda a: a.size)
        for atom, exponent in Unit.of(alike).powers:
            ratio = atom.size / common.size
            if ratio > 1:
                found.append(fraction(one(common, ratio), one(atom), exponent))
            elif ratio < 1:
                found.append(fraction(one(common), one(atom, 1 / ratio), exponent))
    return found
