"""What the values of trees and allocations must be."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from safetycase.calc.graph.terms import Bounds
from safetycase.calc.graph.values import Column, Value
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, Real
from safetycase.calc.numbers.units import HOURS, PER_HOUR, PLAIN, Unit
from safetycase.findings import Place, Refusal
from safetycase.words import say


@dataclass(frozen=True)
class Wanted:
    words: str
    unit: Unit
    example: str
    at_most_one: bool = False
    above_zero: bool = False

    @property
    def bounds(self) -> Bounds:
        return Bounds(0, 1) if self.at_most_one else Bounds()

    def require(self, what: str, place: Place, value: Value) -> None:
        hint = f"Write {self.words}, such as '{self.example}'."
        if isinstance(value, Column):
            message = f"{what} is one value, not a column"
            raise Refusal("bad-argument", message, place, "Reduce it with sum(), min() or max().")
        message = f"{what} must be {self.words}, not {value}"
        if value.unit.dimension != self.unit.dimension:
            raise Refusal("unit-mismatch", message, place, hint)
        if value.value is None:
            return
        too_large = self.at_most_one and reals.compare(value.to(self.unit).value, ONE) > 0
        if too_large or reals.sign(value.value) < self.above_zero:
            raise Refusal("event-out-of-range", message, place, hint)


SHARE = Wanted("a number from 0 to 1", PLAIN, "0.1", at_most_one=True)
RATE = Wanted("a rate from 0 up", PER_HOUR, "1e-6/h")
TIME = Wanted("a time from 0 up", HOURS, "10 h")


def remark_of(field: str, name: str) -> str:
    """For what is typed under this field of an event, a branch or a part."""
    return {
        "probability": say("The probability of '{name}'", name=name),
        "rate": say("The rate of '{name}'", name=name),
        "down_time": say("The down time of '{name}'", name=name),
        "mission_time": say("The mission time of '{name}'", name=name),
        "test_interval": say("The test interval of '{name}'", name=name),
        "frequency": say("The frequency of '{name}'", name=name),
        "beta": say("The beta of '{name}'", name=name),
        "weight": say("The weight of '{name}'", name=name),
        "share": say("The share of '{name}'", name=name),
        "factor": say("The factor of '{name}'", name=name),
        "budget": say("The budget of '{name}'", name=name),
        "achieved": say("The achieved rate of '{name}'", name=name),
    }[field]


def in_a_sentence(remark: str) -> str:
    """For an error, which stays English."""
    return remark[0].lower() + remark[1:]


def from_float(number: float) -> Real:
    """Without the last digits, which floating point does not hold."""
    return reals.real(Decimal(f"{float(number):.15g}"))
