"""Functions that read their result from a table of bands, as `sil` does."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from safetycase.calc.evaluation.evaluator import Evaluator, Function, describe
from safetycase.calc.evaluation.formulas import Argument, guard_kinds, require_kinds
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Quantity, Value
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.numbers.units import Unit
from safetycase.calc.syntax.tree import Call
from safetycase.findings import Finding, Refusal, Severity
from safetycase.words import say


@dataclass(frozen=True)
class Band:
    """From `low`, inclusive, up to the next band's."""

    low: Figure
    result: Figure
    label: str
    note: tuple[str, str] | None = None  # code and message for a value that falls here
    warning_hint: str = ""  # makes the note a warning
    listed: bool = True  # false for one that is shown only when a value falls in it


@dataclass(frozen=True)
class Bands:
    title: str
    calibration: str  # whose table this is
    heading: str  # of the quantity looked up
    bands: tuple[Band, ...]  # rising, all in one unit
    # For a ladder of whole scores: which way a value between two rungs goes, to be cautious.
    rungs: Literal["up", "down"] | None = None

    @property
    def unit(self) -> Unit:
        return self.bands[0].low.unit

    @cached_property
    def edges(self) -> tuple[Real, ...]:
        return tuple(band.low.value for band in self.bands)

    def index_of(self, value: Real) -> int:
        index = bisect_right(self.edges, 0, key=lambda edge: reals.compare(edge, value)) - 1
        if self.rungs == "up" and index >= 0:
            index = bisect_left(self.edges, 0, key=lambda edge: reals.compare(edge, value))
        if index == len(self.edges):
            message = say(
                "{heading} is above {limit}, where the table ends",
                heading=self.heading,
                limit=self.bands[-1].low.typed,
            )
            raise Undefined("out-of-domain", message, "Extend the table under 'calibrations'.")
        if index < 0:
            message = say(
                "{heading} is below {limit}, where the table starts",
                heading=self.heading,
                limit=self.bands[0].low.typed,
            )
            hint = "Extend the table under 'calibrations'." if self.rungs else ""
            raise Undefined("out-of-domain", message, hint or "Check the signs in its formula.")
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
            edges = [float(edge) for edge in self.edges]
            index = np.searchsorted(edges, nudged, side="right")
            if self.rungs == "up":
                above = np.searchsorted(edges, values - np.abs(values) * 1e-13, side="left") + 1
                index = np.where(index > 0, above, 0)
            found = np.array([np.nan, *map(float, results), np.nan])[index]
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
    kind: Argument | None = None  # where the table's unit does not say enough

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        table, operand = self.table, call.operands[0]
        kinds = {table.heading.removeprefix("the "): self.kind} if self.kind else {}
        if kinds:
            require_kinds(self, kinds, call, evaluator)
        looked_up = evaluator.details[call] = LookedUp(table, [])

        def read_off(quantity: Quantity) -> Quantity:
            if not table.takes(quantity.unit):
                given = describe(operand, quantity)
                message = f"{call.function}() takes {table.unit.kind}, not {given}"
                raise Refusal("unit-mismatch", message, operand.place, f"Write {self.usage}.")
            argument = evaluator.convert(call, quantity, table.unit_for(quantity.unit))
            looked_up.arguments.append(argument)
            term = terms.apply(table.operation, argument.term)
            band = None if term.value is None else table.bands[table.index_of(argument.value)]
            if band and band.note:
                severity: Severity = "warning" if band.warning_hint else "note"
                evaluator.notes.append(Finding(severity, *band.note, call.place, band.warning_hint))
            return Quantity(term, table.bands[0].result.unit)

        value = evaluator.row_by_row(call, call.operands, read_off)
        if kinds:
            guard_kinds(kinds, call, evaluator, value)
        return value
