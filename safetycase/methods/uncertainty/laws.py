"""The distributions that a parameter may carry."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.values import Quantity, in_row
from safetycase.calc.syntax import tree
from safetycase.findings import Refusal
from safetycase.methods.base.builder import Builder
from safetycase.model.inputs import Distribution, Parameter
from safetycase.model.text import Text

_Z_95 = 1.6448536269514722
_LARGEST = 1e100  # so that no draw overflows
_PLAIN_FIELDS = ("error_factor", "shape", "alpha", "beta")


@dataclass(frozen=True)
class Family:
    fields: tuple[str, ...]
    rule: str
    is_valid: Callable[..., bool]
    draw: Callable[..., Any]  # from a numpy RandomState, a count and the fields
    support: Callable[..., tuple[float, float]] = lambda *_: (0, math.inf)


FAMILIES = {
    "uniform": Family(
        ("min", "max"),
        "min < max",
        lambda low, high: low < high,
        lambda random, n, low, high: random.uniform(low, high, n),
        lambda low, high: (low, high),
    ),
    "triangular": Family(
        ("min", "mode", "max"),
        "min ≤ mode ≤ max, and min < max",
        lambda low, mode, high: low <= mode <= high and low < high,
        lambda random, n, low, mode, high: random.triangular(low, mode, high, n),
        lambda low, _, high: (low, high),
    ),
    "normal": Family(
        ("mean", "sd"),
        "sd > 0",
        lambda _, sd: sd > 0,
        lambda random, n, mean, sd: random.normal(mean, sd, n),
        lambda *_: (-math.inf, math.inf),
    ),
    "lognormal": Family(
        ("median", "error_factor"),
        "median > 0 and 1 < error_factor ≤ 1e6",
        lambda median, factor: median > 0 and 1 < factor <= 1e6,
        lambda random, n, median, factor: median * random.lognormal(0, math.log(factor) / _Z_95, n),
    ),
    "gamma": Family(
        ("shape", "scale"),
        "shape > 0 and scale > 0",
        lambda shape, scale: shape > 0 and scale > 0,
        lambda random, n, shape, scale: random.gamma(shape, scale, n),
    ),
    "beta": Family(
        ("alpha", "beta"),
        "alpha > 0 and beta > 0",
        lambda alpha, beta: alpha > 0 and beta > 0,
        lambda random, n, alpha, beta: random.beta(alpha, beta, n),
        lambda *_: (0, 1),
    ),
}


@dataclass(frozen=True)
class Law:
    type: str
    given: dict[str, Quantity]
    source: str

    @property
    def numbers(self) -> list[float]:
        return [in_base_units(quantity) for quantity in self.given.values()]


def in_base_units(quantity: Quantity) -> float:
    return float(quantity.value * quantity.unit.size)


def read_law(parameter: Parameter, written: Distribution, builder: Builder) -> Law:
    """Raises `Refusal`."""
    family, place, kind = FAMILIES[written.type], parameter.id.place, written.type
    listed = f"A {kind} distribution takes: {', '.join(family.fields)}."
    cells = {f: cell for f, cell in written if isinstance(cell, Text) and f != "source"}
    cells.pop("type", None)
    if stray := next((field for field in cells if field not in family.fields), None):
        raise Refusal("unknown-field", f"'{stray}' has no place here", cells[stray].place, listed)
    if missing := next((field for field in family.fields if field not in cells), None):
        raise Refusal("missing-field", f"'{missing}' is missing", place, listed)
    value = _constant(parameter.value, builder)
    law = Law(kind, {f: _constant(cells[f], builder) for f in family.fields}, written.source or "")
    for field, quantity in law.given.items():
        dimension = frozenset() if field in _PLAIN_FIELDS else value.unit.dimension
        if quantity.unit.dimension != dimension:
            wanted = "a plain number" if field in _PLAIN_FIELDS else value.unit.kind
            message = f"'{field}' must be {wanted}, not {quantity.unit.kind}"
            raise Refusal("unit-mismatch", message, cells[field].place, "Correct its unit.")
    if temperatures.is_thermal(value):
        _refuse_confused_temperatures(law, value, cells)
    if kind == "beta" and value.unit.dimension:
        message = f"a beta distribution is for a probability, not {value.unit.kind}"
        raise Refusal("unit-mismatch", message, place, "Choose another type.")
    if not (all(abs(n) < _LARGEST for n in law.numbers) and family.is_valid(*law.numbers)):
        message = f"this is no {kind} distribution"
        raise Refusal("bad-distribution", message, place, f"It needs {family.rule}.")
    low, high = family.support(*law.numbers)
    if not low <= in_base_units(value) <= high:
        message = f"the value {value} lies outside its own distribution"
        raise Refusal("bad-distribution", message, parameter.value.place, "Correct one of them.")
    return law


def _refuse_confused_temperatures(law: Law, value: Quantity, cells: dict[str, Text]) -> None:
    for field, quantity in law.given.items():
        if field in ("sd", "median", "scale") and quantity.unit.is_celsius:
            message = f"'{field}' scales the distribution, so it cannot be in °C"
            raise Refusal("unit-mismatch", message, cells[field].place, "Write it in K.")
        if field not in ("sd", "scale", *_PLAIN_FIELDS):
            with temperatures.refusing_at(cells[field].place):
                temperatures.common_unit([value, quantity])


def _constant(written: Text, builder: Builder) -> Quantity:
    node, _ = builder.parse(written)
    if names := tree.names(node):
        message = f"a parameter with a distribution cannot rest on '{names[0].name}'"
        hint = "Write numbers here, or give the distribution to the parameter that is uncertain."
        raise Refusal("bad-distribution", message, names[0].place, hint)
    return in_row(Evaluator(Results(builder.program)).evaluate(node), None)
