"""All statements of a case, in one namespace."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from safetycase.calc.evaluation.evaluator import Function
from safetycase.calc.evaluation.own_functions import OwnFunction
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Value
from safetycase.calc.numbers.figures import DIGITS
from safetycase.calc.numbers.units import Vocabulary
from safetycase.calc.syntax.statements import (
    Check,
    Definition,
    FunctionDefinition,
    Stated,
    Statement,
    Unknown,
)
from safetycase.calc.syntax.tree import Call, Cells, Node
from safetycase.findings import Findings, Place
from safetycase.model.text import Text


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are parsed when first used, so a column of plain words is never an error."""

    name: str
    place: Place
    labels: tuple[str, ...]
    columns: tuple[str, ...]
    cells: Callable[[str], Sequence[Node] | None]  # None after reporting what is wrong
    home: str = ""
    description: str = ""
    source: str = ""
    assumptions: tuple[str, ...] = ()
    texts: Callable[[str], Sequence[Text]] | None = None  # a column as typed; raises `Refusal`
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)  # where they are fixed
    holds_items: bool = False  # those of one kind; its cells may be blank


@dataclass(eq=False)
class Program:
    units: Vocabulary
    functions: dict[str, Function]
    findings: Findings
    definitions: dict[str, Definition | Unknown] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    own_functions: dict[str, OwnFunction] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)
    # Values of related cases, by the name of the relation; None where that case is broken.
    related: dict[str, Mapping[str, Value | None] | None] = field(default_factory=dict)
    # Names whose fault is reported already. What uses them is passed over in silence.
    broken: set[str] = field(default_factory=set)
    incomplete: bool = False  # a file could not be read, so any name may be defined there
    owners: dict[str, Place] = field(default_factory=dict)
    sampled: set[str] = field(default_factory=set)  # the names with a distribution
    ties: list[tuple[str, ...]] = field(default_factory=list)  # names that must add up to 1
    # By function: the names that a call needs beyond those in its arguments.
    implied: dict[str, Callable[[Call], Iterable[str]]] = field(default_factory=dict)
    # By the name of a relation with `set`: what defines a name such as `product:HR`, if it moves.
    lenders: dict[str, Callable[[str], None]] = field(default_factory=dict)
    uncertain: set[Term] = field(default_factory=set)  # related values that keep their samples
    digits: int = DIGITS  # of what is shown; no value or verdict depends on it

    def add(self, statement: Statement) -> None:
        if isinstance(statement, Check):
            self.checks.append(statement)
        elif isinstance(statement, Stated):
            self.stated.append(statement)
        elif isinstance(statement, FunctionDefinition):
            self.functions[statement.name] = self.own_functions[statement.name] = OwnFunction(
                statement
            )
        elif self.claim(statement.name, statement.place):
            self.definitions[statement.name] = statement

    def add_table(self, table: Table) -> None:
        if self.claim(table.name, table.place):
            self.tables[table.name] = table

    def claim(self, name: str, place: Place) -> bool:
        if first := self.owners.get(name):
            message = f"'{name}' is defined twice; it is also at {first.brief}"
            self.findings.error("duplicate-name", message, place, "Remove or rename one of them.")
            self.broken.add(name)
            return False
        self.owners[name] = place
        return True

    def declared(self, name: str) -> Definition | Unknown | FunctionDefinition | Table:
        """Whatever bears a name that a formula uses."""
        own = self.own_functions.get(name)
        return own.definition if own else self.definitions.get(name) or self.tables[name]

    def is_broken(self, name: str) -> bool:
        return name in self.broken or name.partition(".")[0] in self.broken

    def find(self, name: str) -> Definition | Unknown | None:
        if ":" in name and not (name in self.definitions or name in self.broken):
            self.lenders.get(name.partition(":")[0], lambda _: None)(name)
        table_name, _, column = name.partition(".")
        table = self.tables.get(table_name)
        if (
            table
            and column in table.columns
            and not (name in self.definitions or name in self.broken)
        ):
            cells = table.cells(column)
            if cells is None:
                self.broken.add(name)
            else:
                self.definitions[name] = _column(name, table, cells)
        return self.definitions.get(name)

    def known_names(self) -> Iterable[str]:
        yield from self.definitions
        for table in self.tables.values():
            yield table.name
            yield from (f"{table.name}.{column}" for column in table.columns)


def _column(name: str, table: Table, cells: Sequence[Node]) -> Definition:
    return Definition(
        name=name,
        expression=Cells(table.name, table.labels, tuple(cells), table.place),
        kind="column",
        place=table.place,
        home=table.home,
        remark=table.description,
        source=table.source,
        assumptions=table.assumptions,
        on_demand=True,
    )
