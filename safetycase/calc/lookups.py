"""Functions that read their result from a table of bands, as `sil` does."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from safetycase.calc import reals, terms
from safetycase.calc.evaluator import Evaluator, Function, describe
from safetycase.calc.figures import Figure
from safetycase.calc.reals import Real, Undefined
from safetycase.calc.tree import Call
from safetycase.calc.units import Unit
from safetycase.calc.values import Quantity, Value
from safetycase.findings import Finding, Refusal


@dataclass(frozen=True)
class Band:
    """From `low`, inclusive, up to the next band's."""

    low: Figure
    result: Figure
    label: str
    note: tuple[str, str] | None = None  # code and message for a value that falls here


@dataclass(frozen=True)
class Bands:
    title: str
    calibration: str  # whose table this is
    heading: str  # of the quantity looked up
    bands: tuple[Band, ...]  # rising, all in one unit

    @property
    def unit(self) -> Unit:
        return self.bands[0].low.unit

    @cached_property
    def edges(self) -> tuple[Real, ...]:
        return tuple(band.low.value for band in self.bands)

    def index_of(self, value: Real) -> int:
        index = bisect_right(self.edges, 0, key=lambda edge: reals.compare(edge, value)) - 1
        if index < 0:
            message = f"{self.heading} is below {self.bands[0].low.typed}, where the table starts"
            raise Undefined("out-of-domain", message, "Check the signs in its formula.")
        return index

    def takes(self, unit: Unit) -> bool:
        return unit.is_rate if self.unit.is_rate else unit.dimension == self.unit.dimension

    def unit_for(self, unit: Unit) -> Unit:
        """The table's unit, still per counted thing."""
        counted = (power for power in unit.powers if power[0].is_counted)
        return self.unit * Unit.of(counted) if self.unit.is_rate else self.unit

    @cached_property
    def operation(self) -> terms.Operation:
        results = [band.result.value for band in self.bands]

        def numeric(values: Any) -> Any:
            np = terms.numpy()
            # Floats land a hair beside an edge that the exact value lies on.
            nudged = values + np.abs(values) * 1e-13
            index = np.searchsorted([float(edge) for edge in self.edges], nudged, side="right")
            found = np.array([np.nan, *map(float, results)])[index]
            return np.where(np.isnan(values), np.nan, found)

        slopes = {1: (1,), -1: (-1,)}
        direction = 1 if results == sorted(results) else -(results == sorted(results, reverse=True))
        return terms.Operation(
            "lookup",
            lambda x: results[self.index_of(x)],
            numeric,
            slopes.get(direction),
            self.edges,
            never_negative=min(results) >= 0,
        )


@dataclass(frozen=True)
class LookedUp:
    table: Bands
    arguments: list[Quantity]  # in the table's unit, one for each row


@dataclass
class Lookup(Function):
    usage: str
    table: Bands
    meaning: str = ""

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        table, operand = self.table, call.operands[0]
        looked_up = evaluator.details[call] = LookedUp(table, [])

        def read_off(quantity: Quantity) -> Quantity:
            if not table.takes(quantity.unit):
                given = describe(operand, quantity)
                message = f"{call.function}() takes {table.unit.kind}, not {given}"
                raise Refusal("unit-mismatch", message, operand.place, f"Write {self.usage}.")
            argument = evaluator.convert(call, quantity, table.unit_for(quantity.unit))
            looked_up.arguments.append(argument)
            if argument.value is not None and (
                note := table.bands[table.index_of(argument.value)].note
            ):
                evaluator.notes.append(Finding("note", *note, call.place))
            return Quantity(terms.apply(table.operation, argument.term), table.bands[0].result.unit)

        return evaluator.row_by_row(call, call.operands, read_off)
