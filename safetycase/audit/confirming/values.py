"""Confirms each value and dimension, each check, and each printed figure."""

from __future__ import annotations

from decimal import ROUND_HALF_UP
from functools import partial

from safetycase.audit.claims import Calculation, Judged, NamedValue, Printed
from safetycase.audit.confirming.reruns import rows_of
from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.evaluation import Precise
from safetycase.audit.expressions.network import STEPS_FOR_ONE, Network
from safetycase.audit.expressions.studies import from_entries
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Amount, Expression, Rows, spelt
from safetycase.audit.numbers.units import words_of
from safetycase.audit.report import Audit, Disagreement, NotCovered, Work

_STEPS_FOR_ALL = 5_000_000
_CODE = "audit-value"


def digits_to_agree(arithmetic: Precise) -> int:
    return 10 if arithmetic.is_approximate else 50


class Values:
    """`earlier` keeps the cases that are done, since several may build on one."""

    def __init__(self, calculation: Calculation, earlier: dict[Calculation, Values]) -> None:
        self.network, self.audit = Network(calculation), Audit()
        self.confirmed: set[str] = set()
        self._work, self._earlier = Work(_STEPS_FOR_ALL), earlier
        self._from_entries = from_entries(self.network)
        for function, rerun in calculation.reruns.items():
            self.network.reruns[function] = partial(rows_of, rerun, self.network, self._lender)
        for value in calculation.borrowed:
            with self.audit.examining(_CODE, value.name, value.place):
                self._borrowed(value)
        for value in calculation.values:
            with self.audit.examining(_CODE, value.name, value.place):
                self._named(value)

    def _arithmetic(self) -> Precise:
        return Precise(Work(STEPS_FOR_ONE, self._work))

    def _named(self, value: NamedValue) -> None:
        network, rows = self.network, None
        guards: tuple[Expression, ...] = ()
        try:
            if value.formula:
                own, guards = network.with_guards(value.formula)
                self._same_shape(value, own)
                rows = own
                self._same_numbers(value, rows)
                if value.name in self._from_entries and not value.is_set:
                    self._same_shape(value, expected := self._from_entries[value.name]())
                    self._same_numbers(value, expected)
        finally:
            network.define(value, rows, guards)
        self._count(value)

    def _borrowed(self, value: NamedValue) -> None:
        self.network.define(value, None, ())
        prefix, _, name = value.name.partition(":")
        calculation = self.network.calculation.related.get(prefix)
        if calculation is None:
            raise NotCovered("its case is not at hand")
        lender = self._lender(calculation, name)
        there = lender.name(name)
        amounts = (
            Amount(lender.values[amount.expression], amount.dimension) for amount in there.amounts
        )
        rows = Rows(tuple(amounts), there.is_column)
        self._same_shape(value, rows)
        self._same_numbers(value, rows)
        self._count(value)

    def of_related(self, calculation: Calculation) -> Values:
        if calculation not in self._earlier:
            self._earlier[calculation] = Values(calculation, self._earlier)
        lender = self._earlier[calculation]
        known = set(self.audit.disagreements)
        self.audit.disagreements += [f for f in lender.audit.disagreements if f not in known]
        return lender

    def _lender(self, calculation: Calculation, name: str) -> Network:
        lender = self.of_related(calculation)
        if name not in lender.confirmed:
            own = (each for each in lender.audit.not_covered if each.startswith(f"{name} ("))
            reason = "".join(f", since {each.partition('): ')[2]}" for each in own)
            raise NotCovered(f"it is not confirmed in its own case{reason}")
        return lender.network

    def _count(self, value: NamedValue) -> None:
        self.confirmed.add(value.name)
        if value.formula not in self.network.calculation.bounds:  # that counts as a proof
            self.audit.values += sum(row.number is not None for row in value.claimed.rows)

    def _same_shape(self, value: NamedValue, rows: Rows) -> None:
        claimed = value.claimed
        if (len(rows.amounts), rows.is_column) != (len(claimed.rows), claimed.is_column):
            raise Disagreement(f"it finds {len(rows.amounts)} rows, not {len(claimed.rows)}")
        for amount, reading in zip(rows.amounts, claimed.rows, strict=True):
            if amount.dimension != (given := self.network.units.one(reading.unit).dimension):
                raise Disagreement(f"it is in {spelt(amount.dimension)}, not in {spelt(given)}")

    def _same_numbers(self, value: NamedValue, rows: Rows) -> None:
        network, arithmetic = self.network, self._arithmetic()
        for row, (amount, reading) in enumerate(zip(rows.amounts, value.claimed.rows, strict=True)):
            if reading.number is None:
                continue
            if not symbols_in(amount.expression) <= network.values.keys():
                raise Disagreement("it rests on an unknown")
            size = network.units.one(reading.unit).expression
            found = arithmetic.of(amount.expression, network.values) / size
            if not precise.is_close(found, reading.number, digits_to_agree(arithmetic)):
                lost = arithmetic.lost_digits
                if lost and precise.is_close(found, reading.number, 12 - lost):
                    raise NotCovered("it subtracts away the digits that double precision holds")
                digits = 60 if precise.is_close(found, reading.number, 10) else 12
                own, other = (precise.shown(each, digits) for each in (found, reading.number))
                raise Disagreement(f"it finds {own}, not {other}{_in_row(row, rows.is_column)}")

    def check(self, check: Judged) -> None:
        with self.audit.examining("audit-check", check.label, check.place):
            arithmetic, sides = self._arithmetic(), self.network.sides(check.relation)
            if len(sides) != len(check.holds):
                raise Disagreement(f"it finds {len(sides)} rows, not {len(check.holds)}")
            for row, (pair, claimed) in enumerate(zip(sides, check.holds, strict=True)):
                if not symbols_in(pair[0]) | symbols_in(pair[1]) <= self.network.values.keys():
                    raise Disagreement("it rests on an unknown")
                left, right = (arithmetic.of(side, self.network.values) for side in pair)
                if precise.holds(left, check.relation.sign, right) == claimed:
                    continue
                if arithmetic.is_approximate and precise.is_close(left, right, 10):
                    raise NotCovered("its sides are too close for double precision")
                verdict = "false" if claimed else "true"
                raise Disagreement(f"it finds it {verdict}{_in_row(row, len(sides) > 1)}")
            self.audit.values += len(sides)

    def printed(self, printed: Printed) -> None:
        network, number = self.network, printed.figure
        label = f"the figure for {printed.subject.name}"
        with self.audit.examining("audit-check", label, number.place):
            size = network.units.one(words_of(number)).expression
            zero = network.units.zero(words_of(number))
            subject = network.rows(printed.subject).amounts[0]
            value = (network.value_of(subject.expression) - zero) / size
            digits = len(number.figure.number.as_tuple().digits)
            nearest = precise.rounded(value, digits, ROUND_HALF_UP)
            if (nearest * size + zero == network.number(number).expression) != printed.agrees:
                raise Disagreement(f"to {digits} digit(s) it finds {precise.shown(nearest)}")
            self.audit.values += 1


def _in_row(row: int, is_column: bool) -> str:
    return f" in row {row + 1}" * is_column
