"""The derivations of `solve` and of table look-ups."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from sympy import Rational

from safetycase.calc.derivation import branches, columns, selections
from safetycase.calc.derivation.chains import Chains, equals, is_long
from safetycase.calc.derivation.steps import AtLimits, Entry, MarkedBands, Step
from safetycase.calc.evaluation.conditions import Choice
from safetycase.calc.evaluation.evaluator import Conversion
from safetycase.calc.evaluation.lookups import LookedUp
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.selections import Filtered, Found
from safetycase.calc.evaluation.series import Series
from safetycase.calc.graph import terms
from safetycase.calc.graph.sampling import Sampled
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, in_row, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.reals import Real
from safetycase.calc.solving.rearranging import Move
from safetycase.calc.solving.regions import Condition
from safetycase.calc.solving.solve import Solution
from safetycase.calc.syntax.tree import TURNED, Call, Name, Node, Number, Relation
from safetycase.findings import Refusal
from safetycase.words import listed, say

_A_HAIR = Rational(1, 10**30)


def rows_in(value: Value) -> list[tuple[int | None, str]]:
    return list(enumerate(value.labels)) if isinstance(value, Column) else [(None, "")]


def in_row_named(node: Node, label: str) -> Node:
    return replace(node, row=label) if label and isinstance(node, Name) else node


def calls_within(chains: Chains, *nodes: Node) -> list[Entry]:
    """The derivations of the calls that a formula uses as finished values."""
    entries: list[Entry] = []
    for call in dict.fromkeys(part for node in nodes for part in chains.parts(node)):
        if isinstance(call, Call) and chains.stands_apart(call):
            entries += of_call(chains, call)
            value = chains.working.evaluate(call)
            for row, label in chains.worked_rows(value):
                if (quantity := in_row(value, row)).value is not None:
                    shown = chains.number(quantity, call.place)
                    entries.append(Step(label or say("Gives"), call, equals(shown.figure), shown))
    return entries


def of_call(chains: Chains, call: Call) -> list[Entry]:
    if chains.is_long_total(call):
        return _of_long_total(chains, call)
    detail = chains.working.details[call]
    if isinstance(detail, Solution):
        return _of_solution(chains, call, detail)
    if isinstance(detail, Choice):
        return list(branches.of_choice(chains, call, detail, worked_out))
    if isinstance(detail, Series):
        return list(branches.of_series(chains, call, detail, worked_out))
    if isinstance(detail, Filtered):
        return list(selections.of_filter(chains, call, detail, worked_out))
    if isinstance(detail, Found):
        return list(selections.of_lookup(chains, call, detail, worked_out))
    if isinstance(detail, Sampled):
        return []
    if isinstance(detail, AtLimits):
        return _at_limits(chains, call, detail)
    entries: list[Entry] = [
        step for operand in call.operands for step in worked_out(chains, operand)
    ]
    worked = dict(chains.worked_rows(chains.working.evaluate(call)))
    conversions = [c for c in chains.working.conversions.get(call, ()) if c.row in (None, *worked)]
    entries += chains.conversion_lines(conversions, call.place)
    if isinstance(detail, LookedUp):
        marks: dict[int, list[tuple[str, Figure]]] = {}
        for row, label in worked.items():
            if (argument := detail.arguments[row or 0]).value is not None:
                band = detail.table.index_of(argument.value)
                marks.setdefault(band, []).append((label, chains.display.figure(argument)))
        entries.append(MarkedBands(detail.table, marks))
    return entries


def _of_long_total(chains: Chains, call: Call) -> list[Entry]:
    """One row is worked, and a table has them all."""
    if call.operands[1:]:
        return _of_subtotals(chains, call)
    operand = call.operands[0]
    entries = [] if isinstance(operand, Name) else worked_out(chains, operand)
    return [*entries, *chains.one_conversion_each(call), *columns.of_total(chains, call)]


def _of_subtotals(chains: Chains, call: Call) -> list[Entry]:
    """Each long column is first taken together by itself."""
    working = copy(chains.working)  # the statement's own must not learn of these calls
    working.values, working.conversions = dict(working.values), dict(working.conversions)
    parts = (
        replace(call, operands=(each,)) if is_long(working.values[each]) else each
        for each in call.operands
    )
    whole = replace(call, operands=tuple(parts))
    steps = _down_to_value(Chains(working, chains.display), call, whole)
    return [Step(say("That is"), call, "==", whole), *steps]


def _down_to_value(chains: Chains, subject: Node, formula: Node) -> list[Entry]:
    """From a formula that stands for `subject`, and that the line above has. None repeats it."""
    chains.working.evaluate(formula)
    inner = calls_within(chains, formula)
    return [
        *inner,
        *chains.working_lines(subject, formula, None, continues=not inner),
        *chains.conversion_lines(chains.last_conversions(formula, None), formula.place),
    ]


def worked_out(chains: Chains, node: Node) -> list[Entry]:
    """An argument or one side of a check, down to its value."""
    if isinstance(node, Number):
        return []
    entries = calls_within(chains, node)
    if chains.stands_apart(node):
        return entries
    for row, label in chains.worked_rows(chains.working.evaluate(node)):
        lines = chains.working_lines(in_row_named(node, label), node, row)
        conversions = chains.conversion_lines(chains.last_conversions(node, row), node.place)
        entries += [*lines, *conversions]
        if (quantity := chains.quantity(node, row)).value is not None:
            shown = chains.number(quantity, node.place)
            follows = lines and lines[-1].role != "conversion" and not conversions
            left = None if follows else in_row_named(node, label)
            entries.append(
                Step(
                    label or say("Value"), left, equals(shown.figure), shown, shown.figure.rounding
                )
            )
    return entries


def _at_limits(chains: Chains, call: Call, detail: AtLimits) -> list[Entry]:
    entries: list[Entry] = []
    for name, value in detail.values.items():
        column, _, row = name.removesuffix("]").partition("[")
        shown = chains.number(value, call.place)
        entries.append(
            Step(say("At its limit"), Name(column, call.place, row), equals(shown.figure), shown)
        )
    if detail.formula and not isinstance(detail.formula, Number):
        entries.append(Step(say("At these limits"), None, "==", detail.formula))
        entries += _down_to_value(chains, call, detail.formula)
        raw, bound = chains.quantity(detail.formula, None), chains.quantity(call, None)
        if raw.unit.size != bound.unit.size:
            conversion = Conversion(replace(raw, side=bound.side), bound, None)
            entries += chains.conversion_lines([conversion], call.place)
    return entries


def _of_solution(chains: Chains, call: Call, solution: Solution) -> list[Entry]:
    relation, name = call.operands
    if not isinstance(relation, Relation):
        return []
    entries: list[Entry] = [Step(say("Relation"), relation.left, relation.sign, relation.right)]
    value, first = chains.working.evaluate(call), solution.bounds[0]
    if solution.moves:
        entries += of_moves(
            chains, relation, solution.moves, solution.variable, first.sign, first.value
        )
        entries += calls_within(chains, solution.moves[-1].right)
    for row, label in chains.worked_rows(value):
        quantity, bound = in_row(value, row), solution.bounds[row or 0]
        subject = in_row_named(name, label)
        if solution.moves:
            entries += of_bound(
                chains, subject, bound.sign, solution.moves[-1].right, quantity, row
            )
        else:
            entries.append(chains.relation_with_values(relation, row))
            how = say("a root, found exactly") if bound.symbolic else say("found numerically")
            entries.append(bound_line(chains, subject, bound.sign, quantity, how))
            entries += _put_back(chains, relation, row, solution.variable, quantity)
    return entries


def of_moves(
    chains: Chains,
    relation: Relation,
    moves: Sequence[Move],
    variable: Term,
    sign: str,
    bound: Real,
) -> list[Step]:
    """Each line points the way that is true just inside the bound."""
    inside = bound + (abs(bound) or 1) * _A_HAIR * (-1 if "<" in sign else 1)
    steps, before = [], relation.sign
    for move in moves:
        now = relation.sign
        if now != "==":
            try:
                left, right = (
                    rows_of(chains.working.evaluate(n))[0] for n in (move.left, move.right)
                )
            except Refusal:  # a step such as `-T` has no meaning in °C
                continue
            line = Condition(left.term, now, right.to(left.unit).term)
            now = now if line.holds_at({variable: inside}) else TURNED[now]
        turns = now != before and not move.swaps_sides
        if move.action:
            note = say("the inequality turns") if turns else ""
            steps.append(Step(move.action, move.left, now, move.right, note))
        before = now
    return steps


def of_bound(
    chains: Chains, subject: Node, sign: str, formula: Node, bound: Quantity, row: int | None
) -> list[Step]:
    """From the rearranged formula to the bound."""
    lines = chains.working_lines(subject, formula, row, sign)
    conversions, raw = chains.last_conversions(formula, row), chains.quantity(formula, row)
    if (raw.unit.size, raw.unit.zero) != (bound.unit.size, bound.unit.zero):
        conversions.append(Conversion(raw, bound, row))
    conversions = [
        Conversion(replace(c.before, side=bound.side), replace(c.after, side=bound.side), row)
        if _same_amount(c.after, bound)
        else c
        for c in conversions
    ]
    converted = chains.conversion_lines(conversions, formula.place)
    return [*lines, *converted, bound_line(chains, subject, sign, bound)]


def _same_amount(first: Quantity, second: Quantity) -> bool:
    same_kind = first.unit.dimension == second.unit.dimension
    return same_kind and reals.compare(first.to(second.unit).value, second.value) == 0


def bound_line(chains: Chains, subject: Node, sign: str, bound: Quantity, how: str = "") -> Step:
    # A term of its own, so that a check around the bound cannot turn its rounding.
    shown = chains.number(replace(bound, term=Term(bound.value)), subject.place)
    note = listed(filter(None, [how, shown.figure.rounding]), "; ")
    if sign == "==":
        return Step(say("Root"), subject, equals(shown.figure), shown, note, "bound")
    return Step(say("Bound"), subject, sign, shown, note, "bound")


def _put_back(
    chains: Chains, relation: Relation, row: int | None, variable: Term, bound: Quantity
) -> list[Step]:
    """Both sides at the figure shown, so that a root without formula can be checked too."""
    left, right = (rows_of(side)[row or 0] for side in chains.working.sides(relation))
    step = both_sides_at(
        chains, left, right, {variable: chains.display.figure(bound).value}, relation
    )
    return [step] if step else []


def both_sides_at(
    chains: Chains, left: Quantity, right: Quantity, inputs: dict[Term, Real], relation: Relation
) -> Step | None:
    try:
        values = Condition(left.term, relation.sign, right.term).at(inputs)
    except reals.Undefined:
        return None
    a, b = (replace(q, term=Term(values.get(q.term, q.value))) for q in (left, right))
    order = reals.compare(a.value, b.value)
    first, second = chains.display.compared(Comparison(a, b, terms.holds(order, relation.sign)))
    sign = "≈" if relation.sign == "==" and order else ("<", "==", ">")[order + 1]
    return Step(
        say("Put back in"), Number(first, relation.place), sign, Number(second, relation.place)
    )
