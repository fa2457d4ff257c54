"""Confirms each figure of the tables that stand for the steps of many rows, and their totals."""

from __future__ import annotations

from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP

from sympy import Rational

from safetycase.audit.claims import Claims, PrintedColumn, Shown
from safetycase.audit.confirming.values import digits_to_agree
from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.evaluation import Precise
from safetycase.audit.expressions.network import STEPS_FOR_ONE, Network
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Amount, spelt
from safetycase.audit.report import Audit, Disagreement, NotCovered, NoValue, Work
from safetycase.calc.syntax.tree import Call, Where

_STEPS_FOR_ALL = 5_000_000
_MODES = {-1: ROUND_FLOOR, 0: ROUND_HALF_UP, 1: ROUND_CEILING}


def confirm_cells(claims: Claims, network: Network, audit: Audit) -> None:
    work = Work(_STEPS_FOR_ALL)
    for column in claims.columns:
        with audit.examining("audit-step", column.label, column.place):
            audit.steps += _confirm(column, network, Precise(Work(STEPS_FOR_ONE, work)))


def _confirm(column: PrintedColumn, network: Network, arithmetic: Precise) -> int:
    """The number of figures."""
    amounts = _rows(column, network, arithmetic)
    if len(amounts) != len(column.cells):
        raise Disagreement(f"it finds {len(amounts)} rows, not {len(column.cells)}")
    figures = {}
    for number, (amount, cell) in enumerate(zip(amounts, column.cells, strict=True), 1):
        if cell and amount is None:
            raise Disagreement(f"it finds that row {number} does not count")
        if cell and amount is not None:
            figures[f"in row {number}"] = amount, cell
        elif amount is not None and _has_value(amount, network, arithmetic):
            raise Disagreement(f"it finds that row {number} counts")
    for function, shown in column.totals.items():
        total = network.rows(Call(function, (column.formula,), column.place)).amounts[0]
        figures[f"as its {function}"] = total, shown
    for where, (amount, shown) in figures.items():
        _same_figure(amount, shown, where, network, arithmetic)
    return len(figures)


def _rows(column: PrintedColumn, network: Network, arithmetic: Precise) -> list[Amount | None]:
    """None for those that a filter leaves out."""
    if not isinstance(column.formula, Where):
        return list(network.rows(column.formula).amounts)
    operand, condition = column.formula.operands
    truth = network.truth(condition)
    values = truth if "count" in column.totals else network.rows(operand)
    rows: list[Amount | None] = []
    for row in range(len(column.cells)):
        counts, amount = (each.amounts[row * each.is_column] for each in (truth, values))
        if not _has_value(counts, network, arithmetic):
            raise NotCovered("its filter rests on an unknown")
        rows.append(amount if arithmetic.of(counts.expression, network.values) else None)
    return rows


def _has_value(amount: Amount, network: Network, arithmetic: Precise) -> bool:
    if symbols_in(amount.expression) <= network.values.keys():
        with suppress(NoValue):
            arithmetic.of(amount.expression, network.values)
            return True
    return False


def _same_figure(
    amount: Amount, shown: Shown, where: str, network: Network, arithmetic: Precise
) -> None:
    unit, printed = network.units.one(shown.reading.unit), shown.reading.number
    if amount.dimension != unit.dimension:
        raise Disagreement(f"it is in {spelt(amount.dimension)}, not in {spelt(unit.dimension)}")
    if not symbols_in(amount.expression) <= network.values.keys():
        raise Disagreement("it rests on an unknown")
    zero = network.units.zero(shown.reading.unit)
    found = (arithmetic.of(amount.expression, network.values) - zero) / unit.expression
    agreed = digits_to_agree(arithmetic)
    if shown.digits is None:
        is_right = precise.is_close(found, printed, agreed)
    else:
        # Beside the point where a digit turns, either channel may fall on either side.
        nearby = (found * (1 + way * Rational(1, 10**agreed)) for way in (0, -1, 1))
        rounded = (precise.rounded(each, shown.digits, _MODES[shown.side]) for each in nearby)
        is_right = printed in rounded or precise.is_close(found, printed, agreed)
    if not is_right:
        if arithmetic.lost_digits:
            raise NotCovered("it subtracts away the digits that double precision holds")
        raise Disagreement(f"it finds {precise.shown(found)}, not {precise.shown(printed)} {where}")
