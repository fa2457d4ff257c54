"""Several formulas over one table share one table of rows, so that no input is printed twice."""

from __future__ import annotations

from dataclasses import dataclass, field

from safetycase.calc.derivation.steps import Tabulated

_MOST_COLUMNS = 10  # that fit beside each other on a page
_MOST_ROWS_NEARBY = 24  # a longer table is worth a way down the page


@dataclass(eq=False)
class Shared:
    rows: Tabulated
    page: str
    block: int  # the number of the block below which it stands


@dataclass
class SharedTables:
    tables: list[Shared] = field(default_factory=list)

    def holding(self, wanted: Tabulated) -> Shared | None:
        """The first that shows every one of these figures."""
        for each in self.tables:
            if each.rows.has_rows_of(wanted) and all(map(each.rows.shows, wanted.columns)):
                return each
        return None

    def add(self, wanted: Tabulated, page: str = "", block: int = 0) -> None:
        alike = [each for each in self.tables if each.rows.has_rows_of(wanted)]
        for each in alike:
            if len((whole := each.rows.with_columns(wanted.columns)).columns) == len(
                each.rows.columns
            ):
                each.rows = whole
                return
        for each in reversed(alike):
            is_near = each.block == block or len(wanted.labels) > _MOST_ROWS_NEARBY
            whole = each.rows.with_columns(wanted.columns)
            if each.page == page and is_near and len(whole.columns) <= _MOST_COLUMNS:
                each.rows, each.block = whole, max(each.block, block)
                return
        self.tables.append(Shared(wanted, page, block))
