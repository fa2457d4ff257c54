"""The tables of bands, written a second time, or read from the case's calibrations."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sympy import Integer, Rational

from safetycase.audit.claims import Exact
from safetycase.audit.numbers.amounts import PER_HOUR, PLAIN, Amount, Dimension, spelt
from safetycase.audit.numbers.specials import bands
from safetycase.audit.numbers.units import Units
from safetycase.audit.report import Disagreement
from safetycase.calc.syntax.tree import Node, Number

_TEN = Integer(10)
_RUNGS = range(-6, 19)
_SEVERITY = {"0": "1e-5", "0.01": "1e-5", "0.02": "3e-7", "0.2": "1e-8", "2": "1e-9"}

Table = dict[Exact, Exact]  # the result from each edge on


def _half_decade(halves: int) -> Exact:
    """10^(halves / 2), rounded down to one digit."""
    return _TEN ** (halves // 2) * (3 if halves % 2 else 1)


def _levels(top_of_sil_4: int) -> Table:
    return {Integer(0): Integer(4)} | {_TEN ** (top_of_sil_4 + n): Integer(3 - n) for n in range(4)}


def lookups(
    calibrations: Mapping[str, Sequence[Mapping[str, Node]]], units: Units
) -> dict[str, Callable[[Amount], Amount]]:
    def own(name: str, edge: str, result: str) -> Table:
        def cell(row: Mapping[str, Node], column: str) -> Exact:
            node = row.get(column)
            return units.typed(node).expression if isinstance(node, Number) else Integer(0)

        return {cell(row, edge): cell(row, result) for row in calibrations.get(name, ())}

    rates = {Integer(rung): _half_decade(rung - 18) for rung in _RUNGS}
    rung_of = {rate: rung for rung, rate in rates.items()}
    classes = own("rsm.severity", "from", "rate") or {
        Rational(fwi): Rational(rate) for fwi, rate in _SEVERITY.items()
    }
    ladder = own("bp-risk.ladder", "score", "thr") or {
        Integer(total): _half_decade(-total) for total in range(21)
    }
    return {
        "sil": _lookup("sil", own("sil", "from", "value") or _levels(-8), PER_HOUR, PLAIN),
        "sil_pfd": _lookup("sil_pfd", own("sil-pfd", "from", "value") or _levels(-4), PLAIN, PLAIN),
        "rsm_rung": _lookup(
            "rsm_rung", {f: rung_of.get(r) for f, r in classes.items()}, PLAIN, PLAIN
        ),
        "rsm_rate": _lookup("rsm_rate", rates, PLAIN, PER_HOUR),
        "bp_risk_thr": _rounding_up(ladder),
    }


def _bands(name: str, table: Table) -> Any:
    return bands(name, sorted(table), [table[edge] for edge in sorted(table)])


def _lookup(
    name: str, table: Table, takes: Dimension, gives: Dimension
) -> Callable[[Amount], Amount]:
    function = _bands(name, table)

    def look_up(x: Amount) -> Amount:
        # A rate may be per counted thing.
        counted = {(b, -1) for b, _ in x.dimension if b not in ("h", "m", "kg") and b[0] != "["}
        measured = x.dimension - counted if takes else x.dimension
        if measured != takes:
            raise Disagreement(f"{name}() takes {spelt(takes)}, not {spelt(x.dimension)}")
        return Amount(function(x.expression), gives)

    return look_up


def _rounding_up(ladder: Table) -> Callable[[Amount], Amount]:
    """A sum between two rungs takes the higher one, which is the next band of its negative."""
    function = _bands("bp_risk_thr", {-total: thr for total, thr in ladder.items()})
    return lambda total: Amount(function(-total.plain()), PER_HOUR)
