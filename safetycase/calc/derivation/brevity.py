"""What a derivation can leave out without losing anything that a reader could check."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from safetycase.calc.derivation.steps import Derivation, MarkedBands, Step
from safetycase.calc.syntax.statements import Check, Definition, Statement
from safetycase.calc.syntax.tree import Name, Number


def in_one_line(statement: Statement, derivation: Derivation, of_rule: bool) -> bool:
    """For another name of one value, a figure that an item states, and a rule's plain limit."""
    steps = [entry for entry in derivation.entries if isinstance(entry, Step)]
    if len(steps) != len(derivation.entries) or any(step.role != "line" for step in steps):
        return False
    if isinstance(statement, Check):
        sides = statement.relation.left, statement.relation.right
        is_plain = all(isinstance(side, Name | Number) for side in sides) and len(steps) == 2
        return is_plain and of_rule and not (steps[-1].note or statement.remark)
    if not isinstance(statement, Definition):
        return False
    if isinstance(statement.expression, Number):
        return len(steps) == 1 and "." in statement.name
    is_renamed = isinstance(statement.expression, Name) and len(steps) == 2
    result = steps[-1].left if steps else None
    return (
        is_renamed
        and isinstance(result, Name)
        and not result.row
        and isinstance(steps[-1].right, Number)
    )


def with_bands_once(derivations: Iterable[Derivation]) -> Iterator[Derivation]:
    """Of those that stand together, only the first shows a whole table of bands."""
    seen: set[int] = set()
    for derivation in derivations:
        entries = list(derivation.entries)
        for index, entry in enumerate(entries):
            if isinstance(entry, MarkedBands):
                is_repeated = id(entry.table) in seen and bool(entry.marks)
                entries[index] = replace(entry, is_repeated=is_repeated)
                seen.add(id(entry.table))
        yield replace(derivation, entries=tuple(entries))
