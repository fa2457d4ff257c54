"""A related case's value in each run: its formula in this channel, with our names put in."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from functools import cache

from safetycase.audit.claims import Calculation, Rerun
from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.network import Network
from safetycase.audit.numbers.amounts import Amount, Expression, Rows
from safetycase.audit.report import NotCovered

# The network of a case in which this name is confirmed. Raises `NotCovered`.
Lend = Callable[[Calculation, str], Network]


def writing_out(
    theirs: Network, roots: Sequence[Expression], inputs: Set[Expression]
) -> Callable[[Expression], Expression]:
    """Writes the roots, or what lies beneath them, in the inputs and in numbers."""
    if not theirs.bounded.isdisjoint(inputs & set(theirs.beneath(roots))):
        raise NotCovered("it rests on a bound that lies at no corner")

    def in_inputs(expression: Expression) -> Expression:
        whole = theirs.written_out(expression, inputs, {})
        return whole.xreplace({s: theirs.values[s] for s in symbols_in(whole) - inputs})

    return in_inputs


def rows_of(rerun: Rerun, ours: Network, lend: Lend) -> Rows:
    @cache
    def formulas(calculation: Calculation) -> tuple[Network, list[Amount], list[Expression]]:
        theirs = lend(calculation, rerun.name)
        inputs, amounts = set(map(theirs.symbol, rerun.given)), theirs.name(rerun.name).amounts
        roots = [amount.expression for amount in amounts]
        in_inputs = writing_out(theirs, roots, inputs)
        guards = (g for s in theirs.moving(roots, inputs) for g in theirs.equations[s].guards)
        found = [Amount(in_inputs(each.expression), each.dimension) for each in amounts]
        return theirs, found, list(dict.fromkeys(map(in_inputs, guards)))

    rows: list[Amount] = []
    given = {name: ours.name(own) for name, own in rerun.given.items()}
    for row, calculation in enumerate(rerun.runs):
        theirs, amounts, guards = formulas(calculation)
        put_in = {
            theirs.symbol(name): own.amounts[row if own.is_column else 0].expression
            for name, own in given.items()
        }
        rows += [Amount(each.expression.xreplace(put_in), each.dimension) for each in amounts]
        for guard in guards:
            ours.not_negative(guard.xreplace(put_in))
    is_column = any(own.is_column for own in given.values())
    return Rows(tuple(rows), is_column or formulas(rerun.runs[0])[0].name(rerun.name).is_column)
