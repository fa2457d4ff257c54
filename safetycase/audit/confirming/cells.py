"""Confirms each figure of the tables that stand for the steps of many rows, and their totals."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP

from sympy import Rational

from safetycase.audit.claims import Claims, PrintedColumn, Shown
from safetycase.audit.confirming.values import digits_to_agree
from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.evaluation import Precise
from safetycase.audit.expressions.network import STEPS_FOR_ONE, Network
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Amount, spelt
from safetycase.audit.report import Audit, Disagreement, NotCovered, Work
from safetycase.calc.syntax.tree import Call

_STEPS_FOR_ALL = 5_000_000
_MODES = {-1: ROUND_FLOOR, 0: ROUND_HALF_UP, 1: ROUND_CEILING}


def confirm_cells(claims: Claims, network: Network, audit: Audit) -> None:
    work = Work(_STEPS_FOR_ALL)
    for column in claims.columns:
        with audit.examining("audit-step", column.label, column.place):
            audit.steps += _confirm(column, network, Precise(Work(STEPS_FOR_ONE, work)))


def _confirm(column: PrintedColumn, network: Network, arithmetic: Precise) -> int:
    """The number of figures."""
    amounts = network.rows(column.formula).amounts
    if len(amounts) != len(column.cells):
        raise Disagreement(f"it finds {len(amounts)} rows, not {len(column.cells)}")
    figures = {
        f"in row {number}": (amount, cell)
        for number, (amount, cell) in enumerate(zip(amounts, column.cells, strict=True), 1)
        if cell
    }
    for function, shown in column.totals.items():
        total = network.rows(Call(function, (column.formula,), column.place)).amounts[0]
        figures[f"as its {function}"] = total, shown
    for where, (amount, shown) in figures.items():
        _same_figure(amount, shown, where, network, arithmetic)
    return len(figures)


def _same_figure(
    amount: Amount, shown: Shown, where: str, network: Network, arithmetic: Precise
) -> None:
    unit, printed = network.units.one(shown.reading.unit), shown.reading.number
    if amount.dimension != unit.dimension:
        raise Disagreement(f"it is in {spelt(amount.dimension)}, not in {spelt(unit.dimension)}")
    if not symbols_in(amount.expression) <= network.values.keys():
        raise Disagreement("it rests on an unknown")
    found = arithmetic.of(amount.expression, network.values) / unit.expression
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
