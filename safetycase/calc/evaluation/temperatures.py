"""Keeps a temperature apart from a difference of two.

Both are held in kelvin, so nothing here changes a number. It chooses the unit, or refuses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.numbers.units import KELVIN, Role, Unit
from safetycase.findings import Place, Refusal

# Beside °C, a figure in K that says nothing else is a temperature from here, and below it a rise.
_COLDEST = 200


def is_thermal(quantity: Quantity) -> bool:
    return quantity.unit.dimension == KELVIN.dimension


def _known_role(quantity: Quantity) -> Role:
    if quantity.unit.is_celsius:
        return "temperature"
    return next((atom.role for atom, _ in quantity.unit.powers if atom.role), "")


def _role(quantity: Quantity, if_unknown: Role) -> Role:
    if known := _known_role(quantity):
        return known
    if quantity.value is None:
        return if_unknown
    return "temperature" if quantity.value * quantity.unit.size >= _COLDEST else "difference"


def _refusal(message: str, hint: str) -> Undefined:
    return Undefined("unit-mismatch", message, hint)


@contextmanager
def refusing_at(place: Place) -> Iterator[None]:
    try:
        yield
    except Undefined as problem:
        raise Refusal(problem.code, problem.message, place, problem.hint) from None


def common_unit(quantities: Sequence[Quantity]) -> Unit:
    """For values that are compared. Raises `Undefined`, as all that follow do."""
    unit = next((each for each in quantities if _known_role(each)), quantities[0]).unit
    if warm := next((each for each in quantities if _known_role(each) == "temperature"), None):
        for other in quantities:
            if _role(other, "temperature") == "difference":
                raise _confused(warm, other)
        return next((each.unit for each in quantities if each.unit.is_celsius), unit)
    return unit


def refuse_confused(quantities: Sequence[Quantity], place: Place) -> None:
    """Where one stands for another."""
    if all(map(is_thermal, quantities)):
        with refusing_at(place):
            common_unit(quantities)


def _confused(temperature: object, other: Quantity) -> Undefined:
    verb = "is" if _known_role(other) else "may be"
    message = f"{temperature} is a temperature, and {other} {verb} a difference of two"
    return _refusal(message, "Write each difference in K, and each temperature in °C.")


def unit_of_sum(signs: Sequence[str], quantities: Sequence[Quantity]) -> Unit:
    signed = [(1 if sign == "+" else -1, q) for sign, q in zip(signs, quantities, strict=True)]
    warm = [(sign, each) for sign, each in signed if _known_role(each) == "temperature"]
    if not warm:
        unmarked = [sign for sign, each in signed if not _known_role(each)]
        return KELVIN if unmarked and sum(unmarked) > 0 else KELVIN.in_role("difference")
    if_unknown: Role = "temperature" if sum(sign for sign, _ in warm) < 0 else "difference"
    count = sum(sign for sign, each in signed if _role(each, if_unknown) == "temperature")
    if count == 0:
        return KELVIN.in_role("difference")
    if count == 1:
        return common_unit([each for _, each in warm])
    if count < 0:
        message = f"the temperature {warm[-1][1]} can only be subtracted from another"
        raise _refusal(message, "Write each difference in K, and each temperature in °C.")
    added = [str(q) for sign, q in signed if sign > 0 and _role(q, if_unknown) == "temperature"]
    hint = (
        f"Write a rise in K, as in '55 °C + 10 K'; one of {_COLDEST} K or more as a difference of "
        "two temperatures. A mean is 'a + (b - a) / 2'."
    )
    raise _refusal(f"cannot add the temperatures {added[0]} and {added[1]}", hint)


def shown_in(quantity: Quantity, unit: Unit) -> Unit:
    """The unit after `in`, which must not turn a difference into a temperature."""
    if not unit.is_celsius:
        return unit.in_role(_known_role(quantity))
    if _role(quantity, "temperature") == "difference":
        raise _confused("a value in °C", quantity)
    return unit


def refuse_celsius(quantity: Quantity, what: str) -> None:
    """For what would give one result of the figure in °C, and another of that in K."""
    if quantity.unit.is_celsius:
        hint = "Subtract another temperature first, or convert it with 'in K'."
        raise _refusal(f"{what} of the temperature {quantity} is ambiguous", hint)


def refuse_misread_factor(signs: Sequence[str], quantities: Sequence[Quantity]) -> None:
    """One factor in °C beside degrees of difference: `rise / 10 °C` does not mean 283.15 K."""
    signed = [(-1 if sign == "/" else 1, q) for sign, q in zip(signs, quantities, strict=True)]
    warm = [(sign, each) for sign, each in signed if each.unit.is_celsius]
    if len(warm) != 1:  # with two, as in Arrhenius's (b - a) / a / b, kelvin is what is meant
        return
    [(power, temperature)] = warm
    for sign, each in signed:
        if sign * _degrees_of_difference(each) * power < 0:
            message = f"beside {each}, the temperature {temperature} may mean a difference of two"
            hint = (
                "Write a difference in K, or subtract another temperature. "
                "For the absolute temperature, give 'T in K' a name and use that."
            )
            raise _refusal(message, hint)


def _degrees_of_difference(quantity: Quantity) -> int:
    """Their power in its unit: 1 in `15 K/W`, and -1 in `0.004/°C`."""
    if is_thermal(quantity):
        return int(_role(quantity, "temperature") == "difference")
    return sum(power for atom, power in quantity.unit.powers if atom.role == "difference")


def refuse_multiple(factors: Sequence[Quantity]) -> None:
    """For one side of a comparison: 80 % of 125 °C is 100 °C to a reader, but 45 °C in kelvin."""
    measured = [each for each in factors if each.unit.dimension]
    if len(measured) == 1:
        refuse_celsius(measured[0], "a multiple")


def refuse_below_absolute_zero(quantity: Quantity) -> None:
    if quantity.unit.is_celsius and quantity.value is not None and quantity.value < 0:
        raise Undefined("out-of-domain", f"{quantity} is below absolute zero", "Check its sign.")
