"""Which of this case's values stands for a name of a related case."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph.carrying import Carrier
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Value, in_row, is_known, rows_of
from safetycase.calc.syntax.tree import Name
from safetycase.methods.base.sources import formula_of
from safetycase.model.header import RelatedCase


def values_set(relation: RelatedCase, evaluated: EvaluatedCase) -> Mapping[str, Value] | None:
    """None where `set` is in error, or either case is: that has its own finding."""
    rerun, other = evaluated.reruns.get(relation.id), evaluated.related[relation.id]
    given = rerun.given if rerun else {}
    is_whole = evaluated.results.is_whole and other.results.is_whole
    return given if is_whole and len(given) == len(relation.set) else None


def cells_of(name: str, other: EvaluatedCase) -> list[str]:
    """As `set` names them; none for a single value."""
    value = other.results.get(name)
    count = len(value.rows) if isinstance(value, Column) else 0
    return [f"{name}[{row + 1}]" for row in range(count)]


def wholly_set(given: Collection[str], other: EvaluatedCase) -> set[str]:
    """These names, and each column of which they hold every cell."""
    columns = {name.partition("[")[0] for name in given if "[" in name}
    return {*given, *(c for c in columns if all(cell in given for cell in cells_of(c, other)))}


def value_in(name: str, other: EvaluatedCase) -> Value | None:
    """Also of one cell."""
    column, _, row = name.partition("[")
    value = other.results.get(column)
    return in_row(value, int(row.rstrip("] ")) - 1) if value and row else value


def is_defined(name: str, evaluated: EvaluatedCase) -> bool:
    """As a parameter, result or column. The figures of items and studies are each case's own."""
    table, dot, column = name.partition(".")
    if dot:
        return table in evaluated.case.tables and column in evaluated.case.tables[table].columns
    return namesake(name, evaluated) is not None


def namesake(name: str, evaluated: EvaluatedCase) -> Value | None:
    """None also for a column that nothing uses, which may hold words."""
    result, (table, dot, _) = evaluated.results.named.get(name), name.partition(".")
    is_comparable = ":" not in name and (not dot or table in evaluated.case.tables)
    return result.value if result and is_comparable and is_known(result.value) else None


def borrowed_from(other: EvaluatedCase, evaluated: EvaluatedCase) -> dict[str, str]:
    """What the authors use of that case, as they write it, with its name there."""
    results = evaluated.results
    written = [
        *(used for name, each in results.named.items() if ":" not in name for used in each.uses),
        *(used for each in own_verdicts(evaluated) for used in each.uses),
        *(f"{each.case}:{each.target}" for each, _ in evaluated.mentions.references),
    ]
    parts = {name: name.partition(":") for name in written}
    return {
        name: own
        for name, (prefix, _, own) in parts.items()
        if own and evaluated.related.get(prefix) is other
    }


def own_verdicts(evaluated: EvaluatedCase) -> list[Verdict]:
    """Without those that a rerun has brought over."""
    verdicts = evaluated.results.verdicts
    return [each for check, each in verdicts.items() if not check.code.startswith("related-")]


def alias_of(name: str, evaluated: EvaluatedCase) -> str:
    """The borrowed value for which this name only stands, if any."""
    formula = formula_of(name, evaluated.results.program)
    return formula.name if isinstance(formula, Name) and ":" in formula.name else ""


def can_stand_for(ours: Value, theirs: Value, beside: Iterable[Value]) -> bool:
    """`beside` are the other values of the same run, whose columns must be of one table."""
    mine, other = rows_of(ours), rows_of(theirs)
    if len({row.unit.dimension for row in (*mine, *other)}) != 1 or not (mine and other):
        return False
    if isinstance(theirs, Column):
        return isinstance(ours, Column) and ours.labels == theirs.labels
    tables = {each.table for each in (ours, *beside) if isinstance(each, Column)}
    return len(tables) <= 1 or not isinstance(ours, Column)


def names_under(names: Iterable[str], other: EvaluatedCase, stop: Collection[str]) -> list[str]:
    """These names of that case and all that they use, but for those in `stop` and beneath."""
    found = [name for name in dict.fromkeys(names) if name not in stop]
    seen = {*found, *stop}
    for name in found:
        result = other.results.named.get(name)
        found += (more := [used for used in (result.uses if result else ()) if used not in seen])
        seen.update(more)
    return found


def runs(given: Mapping[str, Value], other: EvaluatedCase) -> list[tuple[str, Carrier]]:
    """One, or one with its label for each row where a column stands for a single value."""
    pairs = [(theirs, ours) for name, ours in given.items() if (theirs := value_in(name, other))]
    sites = (o for t, o in pairs if isinstance(o, Column) and not isinstance(t, Column))
    labels = next((column.labels for column in sites), ("",))
    found = []
    for index, label in enumerate(labels):
        replacements: dict[Term, Term] = {}
        for theirs, ours in pairs:
            mine = rows_of(ours) if isinstance(theirs, Column) else [in_row(ours, index)]
            for old, new in zip(rows_of(theirs), mine, strict=True):
                replacements[old.term] = new.to(old.unit).term
        found.append((label, Carrier(replacements)))
    return found
