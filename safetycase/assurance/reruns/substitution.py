"""Any value or check of a related case in our terms, with some of its names replaced by ours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from safetycase.calc.evaluation.results import Comparison, Results, Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.carrying import Carrier
from safetycase.calc.graph.values import Column, Quantity, Value, in_row
from safetycase.calc.numbers import reals


class Substitution:
    """One run. Each given name has one value there, of the same dimension.

    It follows the graph alone, as margins and proofs do. The methods raise `Undefined`, and
    `TooHard` for a `lowest` or `highest` that cannot follow.
    """

    def __init__(self, theirs: Results, given: Mapping[str, Quantity]) -> None:
        own = {name: in_row(theirs.named[name].value, None) for name in given}
        self._carrier = Carrier({q.term: given[name].to(q.unit).term for name, q in own.items()})

    def quantity(self, theirs: Quantity) -> Quantity:
        return replace(theirs, term=self._carrier.of(theirs.term))

    def value(self, theirs: Value) -> Value:
        if isinstance(theirs, Column):
            return replace(theirs, rows=tuple(map(self.quantity, theirs.rows)))
        return self.quantity(theirs)

    def rows(self, theirs: Verdict) -> list[Comparison]:
        """Of a check, or of a rule's condition."""
        found, sign = [], theirs.check.relation.sign
        for row in theirs.rows:
            left, right = self.quantity(row.left), self.quantity(row.right)
            holds = terms.holds(reals.compare(left.value, right.value), sign)
            found.append(Comparison(left, right, holds, row.row))
        return found


def substitutions(theirs: Results, given: Mapping[str, Value]) -> list[Substitution]:
    """One, or one for each row where columns of one table are given."""
    count = max((len(v.rows) for v in given.values() if isinstance(v, Column)), default=1)
    return [
        Substitution(theirs, {name: in_row(value, row) for name, value in given.items()})
        for row in range(count)
    ]
