"""What evaluating a program gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from safetycase.calc.evaluation.blanks import for_use
from safetycase.calc.evaluation.evaluator import Conversion, Evaluator, Function
from safetycase.calc.evaluation.program import Program
from safetycase.calc.evaluation.texts import TextColumn
from safetycase.calc.graph.slices import Slices
from safetycase.calc.graph.terms import Term, in_order
from safetycase.calc.graph.values import Column, Quantity, Value, is_known
from safetycase.calc.numbers.figures import Side
from safetycase.calc.syntax.statements import Check, Definition, Stated, Unknown
from safetycase.calc.syntax.tree import Cells, Name, Node, Texts
from safetycase.findings import Refusal


@dataclass(frozen=True)
class Result:
    definition: Definition | Unknown
    value: Value
    working: Evaluator
    uses: tuple[str, ...] = ()  # the names in its formula
    conversions: tuple[Conversion, ...] = ()  # to its `in` unit


@dataclass(frozen=True)
class Comparison:
    left: Quantity
    right: Quantity  # in the unit of `left`
    holds: bool
    row: str = ""


@dataclass(frozen=True, eq=False)
class Verdict:
    check: Check
    rows: tuple[Comparison, ...]
    working: Evaluator
    uses: tuple[str, ...]

    @property
    def holds(self) -> bool:
        return all(row.holds for row in self.rows)

    @property
    def sides(self) -> list[Term]:
        """The left and the right of each row in turn."""
        return [side.term for row in self.rows for side in (row.left, row.right)]

    @cached_property
    def slices(self) -> Slices:
        return Slices(in_order(self.sides))


@dataclass(frozen=True)
class Deviation:
    """A printed figure beside the computed value."""

    stated: Stated
    computed: Quantity  # in the unit of the printed figure
    working: Evaluator
    agrees: bool
    safe_side: Side  # where a figure may err without harm, if that is known
    unsafe: bool


@dataclass(eq=False)
class Results:
    program: Program
    named: dict[str, Result] = field(default_factory=dict)  # each after all that it uses
    verdicts: dict[Check, Verdict] = field(default_factory=dict)
    deviations: dict[Stated, Deviation] = field(default_factory=dict)
    imported: dict[str, Value] = field(default_factory=dict)

    @property
    def functions(self) -> Mapping[str, Function]:
        return self.program.functions

    @property
    def is_whole(self) -> bool:
        """Whether every statement could be evaluated, even if a check fails."""
        program = self.program
        all_judged = len(self.verdicts) == len(program.checks)
        return all_judged and not (program.broken or program.incomplete)

    def get(self, name: str) -> Value | None:
        return self.named[name].value if name in self.named else self.imported.get(name)

    def value_of(self, name: Name) -> Value:
        value = self.get(name.name)
        if value is None:
            columns = self.program.tables[name.name].columns
            hint = f"Name one of its columns: {', '.join(f'{name.name}.{c}' for c in columns)}."
            raise Refusal("bad-argument", f"'{name.name}' is a table", name.place, hint)
        if isinstance(value, Column) and not is_known(value):
            formula, _ = self.working_of(name.name) or (None, None)
            if isinstance(formula, Cells):
                return for_use(name.name, value, formula)
        return value

    def rows_in(self, table: str) -> int | None:
        found = self.program.tables.get(table)
        return len(found.labels) if found else None

    def labels_of(self, table: str) -> tuple[str, ...] | None:
        found = self.program.tables.get(table)
        return found.labels if found else None

    def texts_of(self, column: Texts) -> TextColumn:
        name, _, own = column.name.partition(".")
        table = self.program.tables.get(name)
        if not (table and table.texts and own in table.columns):
            message = f"'{column.name}' is no column of text in this case"
            hint = "A text is compared with a column of one of the case's own tables."
            raise Refusal("bad-argument", message, column.place, hint)
        choices = table.choices.get(own, ())
        return TextColumn(
            column.name, name, table.labels, table.texts(own), choices, table.holds_items
        )

    def working_of(self, name: str) -> tuple[Node, Evaluator] | None:
        result = self.named.get(name)
        if result and isinstance(result.definition, Definition):
            return result.definition.expression, result.working
        return None
