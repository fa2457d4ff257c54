"""The derivation of each kind of statement."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from safetycase.calc.derivation import columns
from safetycase.calc.derivation.calls import calls_within, of_call, worked_out
from safetycase.calc.derivation.chains import Chains, equals, is_long
from safetycase.calc.derivation.steps import Derivation, Entry, Step
from safetycase.calc.evaluation.display import Display
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Comparison, Deviation, Result, Results, Verdict
from safetycase.calc.evaluation.selections import Filtered
from safetycase.calc.evaluation.verdicts import size_of
from safetycase.calc.graph.values import Quantity, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import DIGITS, Side, figure
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, FunctionDefinition, Stated, Statement, Unknown
from safetycase.calc.syntax.tree import Call, Cells, Name, Number, is_blank
from safetycase.words import counted, say

_MOST_FAILING = 10  # rows of a long check that are named above its table


def of_statement(statement: Statement, results: Results, display: Display) -> Derivation:
    if isinstance(statement, Check):
        return of_verdict(results.verdicts[statement], display)
    if isinstance(statement, Stated):
        return of_deviation(results.deviations[statement], display)
    if isinstance(statement, FunctionDefinition):
        own = results.program.own_functions[statement.name]
        return Derivation((Step(say("Function"), own.head, "==", own.formula),))
    return of_result(results.named[statement.name], display)


def with_tables(
    statements: Iterable[Statement], results: Results, display: Display
) -> Iterator[tuple[Statement, Derivation]]:
    """Only those that work with long columns, which are found without deriving the others."""
    for statement in statements:
        working = _working_of(statement, results)
        if working and _may_tabulate(working):
            yield statement, of_statement(statement, results, display)


def _may_tabulate(working: Evaluator) -> bool:
    return (
        any(map(is_long, working.values.values()))
        or any(isinstance(detail, Filtered) for detail in working.details.values())
        or any(map(_may_tabulate, working.asides))
    )


def _working_of(statement: Statement, results: Results) -> Evaluator | None:
    """None for one that has no value."""
    found: Verdict | Deviation | Result | None
    if isinstance(statement, Check):
        found = results.verdicts.get(statement)
    elif isinstance(statement, Stated):
        found = results.deviations.get(statement)
    else:
        found = results.named.get(statement.name)
    return found.working if found else None


def of_result(result: Result, display: Display) -> Derivation:
    definition = result.definition
    if isinstance(definition, Unknown):
        name, unit = definition.name, definition.unit
        conclusion = (
            say("{name} is unknown, in {unit}, and taken as positive.", name=name, unit=unit)
            if unit
            else say("{name} is unknown, and taken as positive.", name=name)
        )
        if unit.is_celsius:
            conclusion = say("{name} is an unknown temperature, in {unit}.", name=name, unit=unit)
        return Derivation((), conclusion=conclusion)
    chains, formula, place = (
        Chains(result.working, display),
        definition.expression,
        definition.place,
    )
    if isinstance(formula, Number) and not result.conversions:
        return Derivation((Step(say("Given"), Name(definition.name, place), "==", formula),))
    own, worked = Name(definition.name, place), chains.worked_rows(result.value)
    entries: list[Entry] = [Step(say("Formula"), own, "==", formula)]
    if isinstance(formula, Cells) and is_long(result.value):
        # Each cell is a formula of its own, so no row can stand for the others.
        cells = enumerate(zip(formula.labels, formula.operands, strict=True))
        entries, worked = [], []
        for index, (label, cell) in cells:
            if not (isinstance(cell, Number | Name) or is_blank(cell)):
                entries.append(Step(say("Formula"), replace(own, row=label), "==", cell))
                worked.append((index, label))
    elif plain(spelt_out := chains.spelt_out(formula)) != plain(formula):
        entries.append(Step(say("That is"), None, "==", spelt_out))
    apart = chains.stands_apart(formula)
    inner = (
        of_call(chains, formula)
        if apart and isinstance(formula, Call)
        else calls_within(chains, formula)
    )
    entries += inner
    for row, label in worked:
        subject = Name(definition.name, place, label)
        continues = not (inner or label)
        lines = [] if apart else chains.working_lines(subject, formula, row, continues=continues)
        conversions = [
            *chains.last_conversions(formula, row),
            *(c for c in result.conversions if c.row == row),
        ]
        quantity = in_row(result.value, row)
        if quantity.value is None:
            entries += lines
            continue
        conversions = [
            replace(c, after=quantity) if _is_result(c.after, quantity) else c for c in conversions
        ]
        converted = chains.conversion_lines(conversions, place)
        shown = chains.number(quantity, place)
        last = Step(say("Result"), subject, equals(shown.figure), shown, shown.figure.rounding)
        entries += [*lines, *converted, last]
    entries += columns.of_formula(chains, own, formula, result.value, definition.kind == "result")
    return Derivation(tuple(entries))


def _is_result(converted: Quantity, result: Quantity) -> bool:
    return converted.unit == result.unit and converted.value == result.value


def of_verdict(verdict: Verdict, display: Display) -> Derivation:
    chains, relation = Chains(verdict.working, display), verdict.check.relation
    entries: list[Entry] = [Step(say("Condition"), relation.left, relation.sign, relation.right)]
    for side in (relation.left, relation.right):
        if not isinstance(side, Name):
            entries += worked_out(chains, side)
    tables = columns.of_check(chains, verdict)
    named = _deciding(verdict) if tables else range(len(verdict.rows))
    conversions = verdict.working.conversions.get(relation, ())
    entries += chains.conversion_lines(
        [c for c in conversions if c.row is None or c.row in named], relation.place
    )
    margin = partial(margin_of, with_factor=not verdict.check.of_scores, digits=display.digits)
    for row in (verdict.rows[index] for index in named):
        left, right = (Number(shown, relation.place) for shown in display.compared(row))
        order = reals.compare(row.left.value, row.right.value)
        sign = relation.sign if row.holds else ("<", "==", ">")[order + 1]
        entries.append(
            Step(row.row or say("Values"), left, sign, right, margin(row) if row.row else "")
        )
    if len(verdict.rows) == 1 and not verdict.rows[0].row:
        return Derivation(tuple(entries), verdict.holds, margin(verdict.rows[0]))
    return Derivation((*entries, *tables), verdict.holds, _rows_told(verdict))


def _rows_told(verdict: Verdict) -> str:
    """Those in which it holds if it holds, and else those in which it fails."""
    total, alike = len(verdict.rows), sum(row.holds == verdict.holds for row in verdict.rows)
    if total == 1:
        return say("in its only row")
    if alike == total:
        return say("in all {total} rows", total=total)
    return say("in {failing} of {total} rows", failing=alike, total=total)


def _deciding(verdict: Verdict) -> list[int]:
    """The first rows that fail, or else the one that is closest to it."""

    def room(index: int) -> float:
        left, right = verdict.rows[index].left.value, verdict.rows[index].right.value
        return float(abs(left - right) / (max(abs(left), abs(right)) or 1))

    failing = [index for index, row in enumerate(verdict.rows) if not row.holds]
    return failing[:_MOST_FAILING] or [min(range(len(verdict.rows)), key=room)]


def margin_of(row: Comparison, with_factor: bool = True, digits: int = DIGITS) -> str:
    """Never shown larger than it is."""
    smaller, larger = sorted([row.left.value, row.right.value])
    gap, side = reals.add(larger, -smaller), Side.DOWN if row.holds else Side.UP
    if reals.sign(gap) == 0:
        return say("no margin: the sides are equal")
    size = figure(gap, row.left.unit.of_differences, side, (), digits, digits < DIGITS)
    margin = say("margin {size}", size=size) if row.holds else say("missed by {size}", size=size)
    if row.left.unit.is_celsius or not (with_factor and reals.sign(smaller) > 0):
        return margin
    factor = figure(larger / smaller, side=side, thresholds=[reals.ONE], digits=3)
    return say("{margin}, a factor of {factor}", margin=margin, factor=factor)


def of_deviation(deviation: Deviation, display: Display) -> Derivation:
    stated, computed = deviation.stated, deviation.computed
    chains, printed = Chains(deviation.working, display), stated.printed.figure
    shown = display.figure(computed, DIGITS)
    if reals.compare(shown.value, printed.value) != reals.compare(computed.value, printed.value):
        thresholds = [printed.value, *display.edges(computed.unit)]
        shown = figure(computed.value, computed.unit, computed.side, thresholds)
    entries = (
        Step(say("As printed"), stated.subject, "==", stated.printed),
        *chains.conversion_lines(
            deviation.working.conversions.get(stated.subject, ()), stated.place
        ),
        Step(
            say("Computed"),
            stated.subject,
            equals(shown),
            Number(shown, stated.place),
            shown.rounding,
        ),
    )
    size = size_of(deviation)
    digits = counted("{count} significant digit", "{count} significant digits", printed.digits)
    if reals.compare(printed.value, computed.value) == 0:
        conclusion = say("The printed figure is {size}.", size=size)
    elif deviation.agrees:
        conclusion = say(
            "The printed figure is {size}, and agrees with it at {digits}.",
            size=size,
            digits=digits,
        )
    else:
        conclusion = say(
            "The printed figure is {size}, and differs from it at {digits}.",
            size=size,
            digits=digits,
        )
    return Derivation(entries, conclusion=conclusion)
