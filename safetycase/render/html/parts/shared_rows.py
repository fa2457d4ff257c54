"""Where on the author's pages each table of rows stands. Every other page points there."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.derivation.chains import is_long
from safetycase.calc.derivation.merging import Shared, SharedTables
from safetycase.calc.derivation.statements import with_tables
from safetycase.calc.derivation.steps import Derivation
from safetycase.calc.syntax.statements import Statement

_FOUND: WeakKeyDictionary[EvaluatedCase, SharedRows] = WeakKeyDictionary()


class SharedRows(SharedTables):
    def __init__(self, evaluated: EvaluatedCase) -> None:
        super().__init__()
        results, blocks = evaluated.results, list(evaluated.blocks.values())
        self._closing = {block[-1]: number for number, block in enumerate(blocks) if block}
        self.derivations: dict[Statement, Derivation] = {}
        found = []
        for number, block in enumerate(blocks):
            for statement, derivation in with_tables(block, results, evaluated.display):
                self.derivations[statement] = derivation
                is_column = is_long(results.get(getattr(statement, "name", "")))
                found += [(is_column, statement.home, number, t) for t in derivation.tables]
        # A column stands with its formula, even where an earlier page sums it.
        for _, page, number, table in sorted(found, key=lambda each: not each[0]):
            self.add(table, page, number)

    def anchor(self, table: Shared) -> str:
        return f"sc-rows-{[t for t in self.tables if t.page == table.page].index(table) + 1}"

    def below(self, last: Statement) -> list[Shared]:
        """Those of the block that ends with this statement."""
        return [table for table in self.tables if table.block == self._closing.get(last)]


def shared_rows(evaluated: EvaluatedCase) -> SharedRows:
    if evaluated not in _FOUND:
        _FOUND[evaluated] = SharedRows(evaluated)
    return _FOUND[evaluated]
