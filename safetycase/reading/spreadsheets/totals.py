"""Recognises rows of totals by what the file declares, by formulas, and by their figures."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from safetycase.reading.numbers import typed_number
from safetycase.reading.spreadsheets.grid import Cell, Grid
from safetycase.reading.spreadsheets.headings import folded

# Words only ever add to what the structure tells.
_TOTAL = (
    "(?:grand|sub|sous)?-?(?:total[est]?|totaux|totaal)|(?:gesamt|zwischen)?summe|sum"
    "|(?:ins)?gesamt|(?:gesamt|teil)?ergebnis|somm[ae]|summ?a|σ|∑|razem|celkem|összesen|yhteensä"
    "|toplam|итого|всего|合計|合计|总计|小計|小计|합계|총계|소계"
)
_LABEL = re.compile(_TOTAL)
_IN_LABEL = re.compile(rf"\b(?:{_TOTAL}|\w*ergebnis|result|résultat|risultato|overall|all|alle)\b")
_CONVINCING = 4
_MOST_LEFT_OUT = 3  # figures that a row of totals may hold beside each sum, such as means


class Figure(NamedTuple):
    """`1,250` has two readings, and a total may follow either."""

    value: Decimal
    if_grouped: Decimal
    unit: str


def figure(cell: Cell) -> Figure | None:
    return None if cell.kind == "text" and cell.text[:1].isalpha() else _figure(cell)


@lru_cache(maxsize=4096)  # the cells of a column repeat
def _figure(cell: Cell) -> Figure | None:
    if cell.kind == "number":
        return Figure(Decimal(cell.number), Decimal(cell.number), cell.unit)
    number = typed_number(cell.text) if cell.kind == "text" else None
    if number is None or not re.fullmatch(r"(?: ?[eE][+-]?\d{1,3})?", number.power):
        return None
    mark = number.decimal_mark or number.digits[-4:][:1]
    whole, _, fraction = number.digits.partition(mark if mark in ".," else ".")
    whole, fraction = re.sub(r"\D", "", whole), fraction.replace(" ", "")
    value = Decimal(f"{number.sign}0{whole}.{fraction}{number.power.strip()}")
    return Figure(value, value * 1000 if number.may_be_grouped else value, number.unit.strip())


def figures_in(cells: Mapping[int, Cell]) -> dict[int, Figure]:
    return {at: each for at, cell in cells.items() if (each := figure(cell))}


def is_figure(cell: Cell) -> bool:
    return cell.kind != "text" or typed_number(cell.text) is not None


def is_declared_total(grid: Grid, row: int, cells: Mapping[int, Cell]) -> bool:
    """By a table definition, or by a label and nothing but figures."""
    if any(area.holds(row, at) for area in grid.totals for at in cells):
        return True
    labels = list(islice((cell.text for cell in cells.values() if not is_figure(cell)), 2))
    return len(labels) == 1 < len(cells) and _LABEL.fullmatch(folded(labels[0])) is not None


def has_total_word(cells: Mapping[int, Cell]) -> bool:
    return any(_IN_LABEL.search(c.text.casefold()) for c in cells.values() if len(c.text) < 60)


@dataclass
class _Sum:
    value: Decimal = Decimal(0)
    if_grouped: Decimal = Decimal(0)
    count: int = 0
    last: Decimal = Decimal(0)
    repeats: bool = False

    def add(self, each: Figure) -> None:
        self.value += each.value
        self.if_grouped += each.if_grouped
        self.count += each.value != 0
        self.repeats |= each.value == self.last != 0
        self.last = each.value

    def evidence(self, total: Figure) -> int:
        """How unlikely it is that the figure equals this sum by chance; 0 if it does not."""
        if self.count < 2 or not total.value:
            return 0
        digits = total.value.normalize().as_tuple()
        slack = abs(total.value) / 10**12
        if len(digits.digits) > 2:  # it may have been rounded
            slack += Decimal(5).scaleb(int(total.value.as_tuple().exponent) - 1)
        if abs(self.value - total.value) > slack and self.if_grouped != total.if_grouped:
            return 0
        is_count = self.repeats and total.value in range(11)  # 1, 1, 1, 3
        return min(len(digits.digits), 3) + (2 if self.count > 2 and not is_count else 0)


class Match(NamedTuple):
    evidence: int
    is_complete: bool  # every figure of the row is a sum

    @property
    def is_beyond_chance(self) -> bool:
        return self.evidence > _CONVINCING

    def convinces(self, ends_block: bool) -> bool:
        return self.is_complete and self.evidence + ends_block >= _CONVINCING


class Sums:
    """Of the data rows so far: all, those since the last break, and those not struck through."""

    def __init__(self, grid: Grid, rows: list[int]) -> None:
        self._all: dict[tuple[int, str], _Sum] = {}
        self._block: dict[tuple[int, str], _Sum] = {}
        self._unstruck: dict[tuple[int, str], _Sum] = {}
        cells = [pair for row in rows for pair in grid.rows[row].items()]
        self._has_struck = any(cell.unstruck == "" for _, cell in cells)
        self._gathering = Counter(at for at, cell in cells if cell.sums)

    def has_formula(self, cells: Mapping[int, Cell]) -> bool:
        """Over its own column, or over others where no other row has one, as running sums do."""
        return any(
            cell.sums == "own column" or (cell.sums and self._gathering[at] == 1)
            for at, cell in cells.items()
        )

    def add(self, figures: Mapping[int, Figure], cells: Mapping[int, Cell]) -> None:
        for at, each in figures.items():
            for sums in self._kept():
                if sums is not self._unstruck or cells[at].unstruck != "":
                    (sums.get((at, each.unit)) or sums.setdefault((at, each.unit), _Sum())).add(
                        each
                    )

    def start_block(self) -> None:
        self._block = {}

    def match(self, figures: Mapping[int, Figure]) -> Match | None:
        found = []
        for sums in self._kept():
            pairs = ((sums.get((at, each.unit)), each) for at, each in figures.items())
            points = [p for above, each in pairs if above and (p := above.evidence(each))]
            if points and len(figures) <= (1 + _MOST_LEFT_OUT) * len(points):
                is_complete = len(points) == sum(each.value != 0 for each in figures.values())
                found.append(Match(max(points) + (len(points) > 1), is_complete))
        return max(found, default=None)

    def is_sum_of_the_rest(self, figures: Mapping[int, Figure]) -> bool:
        """Of the first row, once all rows have been added."""
        points = []
        for at, each in figures.items():
            sums = self._all[at, each.unit]
            values = sums.value - each.value, sums.if_grouped - each.if_grouped
            points.append(_Sum(*values, sums.count - 1, repeats=sums.repeats).evidence(each))
        return bool(points) and Match(max(points), all(points)).convinces(ends_block=True)

    def _kept(self) -> Iterator[dict[tuple[int, str], _Sum]]:
        yield from (self._all, self._block)
        if self._has_struck:
            yield self._unstruck
