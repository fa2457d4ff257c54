"""Gathers the parameters, tables and calc blocks of a case into one program."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeAlias

from safetycase.assurance.assembly.item_tables import add_item_tables
from safetycase.assurance.assembly.own_functions import declare_functions
from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.program import Program, Table
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.units import DEFAULT_YEAR, HOURS, Vocabulary
from safetycase.calc.syntax.lexicon import Lexicon
from safetycase.calc.syntax.parser import (
    defined_name,
    function_name,
    parse_statement,
    parse_value,
    split_statements,
)
from safetycase.calc.syntax.statements import Definition, Statement
from safetycase.calc.syntax.tree import Cells, Name, Negation, Node, Number
from safetycase.findings import Findings, Refusal
from safetycase.methods import registry
from safetycase.methods.base.builder import Builder, is_name, plain_ids
from safetycase.model.case import Case
from safetycase.model.inputs import DataTable, Parameter
from safetycase.model.pages import CalcBlock
from safetycase.model.text import Text
from safetycase.reading.numbers import plain_value
from safetycase.reading.tables import decimal_mark

PARAMETERS_PAGE = "registers/parameters"

# As typed for `check --set`, or as a rerun has computed them.
Settings: TypeAlias = Mapping[Text, Text | Quantity]


def start_program(case: Case, findings: Findings) -> Builder:
    lexicon = _vocabulary(case, findings)
    program = Program(lexicon, registry.functions(), findings)
    lexicon.holds_words = partial(_holds_words, case, program)
    program.digits = int(case.header.digits or program.digits)
    program.broken |= case.broken
    program.incomplete = case.incomplete
    builder = Builder(case, program)
    declare_functions(case, program, lexicon)
    for parameter in case.all(Parameter):
        if builder.has_usable_name(parameter.id):
            builder.define(
                str(parameter.id),
                parameter.value,
                parameter.id.place,
                kind="parameter",
                home=PARAMETERS_PAGE,
                remark=parameter.description or "",
                source=parameter.source or "",
                assumptions=plain_ids(parameter.assumption),
            )
    for table in case.tables.values():
        if builder.has_usable_name(table.source.id):
            program.add_table(_table(table, program))
    add_item_tables(builder)
    return builder


def add_blocks(case: Case, program: Program) -> dict[CalcBlock, list[Statement]]:
    blocks: dict[CalcBlock, list[Statement]] = {}
    for page in case.pages:
        for block in (part for part in page.parts if isinstance(part, CalcBlock)):
            blocks[block] = []
            pieces = block.text, *block.continued
            for text in (text for piece in pieces for text in split_statements(piece)):
                if function := function_name(text):
                    own = program.own_functions.get(function)
                    if own and own.definition.place.line == text.place.line:
                        blocks[block].append(own.definition)
                    continue
                statement = None
                if block.sound:
                    with program.findings.catching():
                        statement = parse_statement(text, program.units, page.key)
                if statement:
                    program.add(statement)
                    blocks[block].append(statement)
                elif name := defined_name(text):
                    program.broken.add(name)
    return blocks


def override(builder: Builder, settings: Settings) -> None:
    """Put other values in, for `check --set`. Each keeps the unit that it had."""
    program = builder.program
    for name, written in settings.items():
        if not (found := settable(name, program)):
            continue
        old, row = found
        with program.findings.catching():
            expression, unit = (
                builder.parse(written)
                if isinstance(written, str)
                else _given(name, written, program)
            )
            if row is not None and isinstance(column := old.expression, Cells):
                cells = (*column.operands[:row], expression, *column.operands[row + 1 :])
                new = replace(old, expression=replace(column, operands=cells))
            else:
                typed = old.expression.figure.unit if isinstance(old.expression, Number) else None
                if isinstance(old.expression, Number) and isinstance(expression, Number):
                    both = (each.figure for each in (old.expression, expression))
                    given = [Quantity(Term(each.value), each.unit) for each in both]
                    temperatures.refuse_confused(given, expression.place)
                shown = next((u for u in (unit, old.unit, typed) if u is not None), None)
                new = replace(old, expression=expression, unit=shown)
            program.definitions[old.name] = new


def _given(name: Text, value: Quantity, program: Program) -> tuple[Node, None]:
    """No figure may spell it exactly, so it comes as if from a related case."""
    source = f"set {len(program.related)}"
    program.related[source] = {"value": value}
    return Name(f"{source}:value", name.place), None


def settable(name: str, program: Program) -> tuple[Definition, int | None] | None:
    """What a setting replaces: a definition or, for `parts.rate[2]`, one row of a column."""
    cell = re.fullmatch(r"(.+)\[([1-9][0-9]{0,8})\]", name)
    definition = program.find(cell[1]) if cell else program.definitions.get(name)
    if not isinstance(definition, Definition):
        return None
    if not cell:
        return definition, None
    column, row = definition.expression, int(cell[2]) - 1
    return (definition, row) if isinstance(column, Cells) and row < len(column.operands) else None


def _vocabulary(case: Case, findings: Findings) -> Lexicon:
    fixed, year, counted = Vocabulary(), DEFAULT_YEAR, []
    for thing in case.header.units:
        if is_name(thing) and (thing not in fixed.atoms or fixed.gives_way(thing)):
            counted.append(thing)
        else:
            hint = "A counted thing is one word that is no unit yet, such as 'train'."
            findings.error("bad-name", f"'{thing}' cannot be a new unit", thing.place, hint)
    if written := case.header.year:
        with findings.catching():
            length, _ = parse_value(plain_value(written, decimal_mark(case.header.decimal)), fixed)
            year = _hours(length, written)
    return Lexicon(year, counted, _OwnNames(case))


class _OwnNames:
    """Needed before anything is parsed, to tell `1/N` from a number per newton."""

    def __init__(self, case: Case) -> None:
        self._case = case

    @cached_property
    def _names(self) -> set[str | None]:
        case = self._case
        blocks = (p for page in case.pages for p in page.parts if isinstance(p, CalcBlock))
        pieces = (piece for block in blocks for piece in (block.text, *block.continued))
        return {
            *(defined_name(text) for piece in pieces for text in split_statements(piece)),
            *(each.id for each in case.all(Parameter)),
            *case.tables,
            *case.broken,
        }

    def __contains__(self, name: object) -> bool:
        return self._case.incomplete or name in self._names


def _hours(length: Node, written: Text) -> Fraction:
    if isinstance(length, Number) and length.figure.unit.dimension == HOURS.dimension:
        hours = length.figure.value * length.figure.unit.size
        if hours > 0:
            return Fraction(hours.p, hours.q)
    raise Refusal(
        "bad-value", "the year must be a time above zero", written.place, "Write '8760 h'."
    )


def _table(table: DataTable, program: Program) -> Table:
    source = table.source
    return Table(
        name=str(source.id),
        place=source.id.place,
        labels=table.labels,
        columns=table.columns,
        cells=partial(_cells, table, program),
        home=PARAMETERS_PAGE,
        description=source.description or "",
        source=source.source or "",
        assumptions=plain_ids(source.assumption),
        texts=partial(_texts, table),
    )


def _texts(table: DataTable, column: str) -> list[Text]:
    for number, row in enumerate(table.rows, 1):
        if not row.get(column, "").strip():
            place = row.get(column, next(iter(row.values()), table.source.id)).place
            message = f"row {number} of '{table.source.id}' has no text for '{column}'"
            raise Refusal("empty-cell", message, place, "Give one, so that it can be compared.")
    return [row[column].usable() for row in table.rows]


def _holds_words(case: Case, program: Program, name: str) -> bool | None:
    """Asked while parsing, so perhaps before the program has its tables."""
    own, _, column = name.partition(".")
    written = case.tables.get(own)
    table = _table(written, program) if written else program.tables.get(own)
    if not (table and table.texts and column in table.columns):
        return None
    try:
        cells = table.texts(column)
        if written:
            cells = [written.value(index, column) for index in range(len(cells))]
        return not all(
            isinstance(parse_value(c, program.units)[0], Number | Negation) for c in cells
        )
    except Refusal:
        return True


def _cells(table: DataTable, program: Program, column: str) -> list[Node] | None:
    cells = []
    for index in range(len(table.rows)):
        with program.findings.catching():
            cells.append(parse_value(table.value(index, column), program.units)[0])
    return cells if len(cells) == len(table.rows) else None
