"""Which words behind a number are units, and what they make together."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from safetycase.calc.numbers.unit_tables import CURRENCY_SIGNS, TEMPERATURE
from safetycase.calc.numbers.units import Atom, Unit, Vocabulary

CURRENCY = rf"[{CURRENCY_SIGNS}]"
SIGN = rf"[%‰℃]|°C(?!\w)|[kM]?{CURRENCY}"  # the units that are not made of letters

_ARGUMENTS = re.compile(r"\s*\w+\s*\(([\w\s,]*)\)\s*=(?!=)")
_INDEX = re.compile(r"\bfor\s+(\w+)\s+in\b")


@lru_cache(maxsize=8)
def _local_names(statement: str) -> frozenset[str]:
    """The arguments of the function that it defines, and the indices of its sums."""
    head = _ARGUMENTS.match(statement)
    return frozenset((*re.findall(r"\w+", head[1] if head else ""), *_INDEX.findall(statement)))


def is_own_name(word: str, statement: str, units: Vocabulary) -> bool:
    """Behind an operator, as in `1/N`, the case's name wins over the later units."""
    return units.gives_way(word) and (units.may_be_name(word) or word in _local_names(statement))


def typed_unit(powers: list[tuple[Atom, int]]) -> Unit:
    """In `K/W` and `°C/h` the degrees are a difference."""
    if len(powers) == 1 and powers[0][1] == 1:
        return Unit.of(powers)
    unit = Unit.of(powers).in_role("difference")
    if not any(atom.is_celsius for atom, _ in powers):
        return unit  # `eV/K` may be per absolute temperature, which `mV/°C` never is
    return Unit.of(
        (replace(atom, role="difference") if atom.base == TEMPERATURE else atom, n)
        for atom, n in unit.powers
    )
