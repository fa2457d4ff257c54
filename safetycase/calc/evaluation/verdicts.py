"""`check` and `stated`."""

from __future__ import annotations

from dataclasses import replace

from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.display import side_by_side
from safetycase.calc.evaluation.evaluator import Evaluator, describe
from safetycase.calc.evaluation.results import Comparison, Deviation, Results, Verdict
from safetycase.calc.evaluation.sides import Sides, harder_sides, is_rule
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Column, Quantity, Value, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure, Side, figure, round_to
from safetycase.calc.numbers.units import Unit, Vocabulary
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, Stated
from safetycase.calc.syntax.tree import Name, Node
from safetycase.findings import Refusal
from safetycase.words import listed, say

_PERCENT = Unit.of([(Vocabulary().atoms["%"], 1)])
_ROWS_NAMED = 10


def judge(check: Check, uses: tuple[str, ...], results: Results) -> Verdict:
    working, relation = Evaluator(results), check.relation
    left, right = working.sides(relation)
    if not (is_known(left) and is_known(right)):
        message = "this check rests on an unknown, so it is neither true nor false"
        hint = "Use solve() to find the bound, or give the unknown a value."
        raise Refusal("unknown-has-no-value", message, check.place, hint)
    labels = left.labels if isinstance(left, Column) else ("",)
    harder = harder_sides(relation)
    lefts = _as_compared(left, relation.left, harder[0], check)
    rights = _as_compared(right, relation.right, harder[1], check)
    rows = tuple(
        Comparison(a, b, terms.holds(reals.compare(a.value, b.value), relation.sign), label)
        for a, b, label in zip(lefts, rights, labels, strict=True)
    )
    results.program.findings.add(*working.notes)
    if failing := [row for row in rows if not row.holds]:
        reasons = listed((why_not(row, relation.sign) for row in failing[:_ROWS_NAMED]), "; ")
        more = f"; and {len(failing) - _ROWS_NAMED} more" if len(failing) > _ROWS_NAMED else ""
        owner = f"{check.item}: " if check.item else ""
        message = f"{owner}{plain(relation, 120)} is false: {reasons}{more}"
        findings = results.program.findings
        if check.caution:
            findings.warning(
                check.code, listed([check.caution, reasons], ": "), check.place, check.hint
            )
        else:
            findings.error(check.code, message, check.place, check.hint)
    return Verdict(check, rows, working, uses)


def _as_compared(value: Value, node: Node, harder: Side, check: Check) -> list[Quantity]:
    """A rule is never shown laxer than it is, and no formula rounds in its check's favour."""
    if is_rule(check) and harder:
        return [replace(row, side=harder) for row in rows_of(value)]
    return [
        row if isinstance(node, Name) or row.side is harder else replace(row, side=Side.NEAREST)
        for row in rows_of(value)
    ]


def why_not(row: Comparison, sign: str) -> str:
    left, right = (shown.typed for shown in side_by_side(row.left, row.right))
    reason = {
        "<": say("{left} is not below {right}", left=left, right=right),
        "<=": say("{left} is above {right}", left=left, right=right),
        ">": say("{left} is not above {right}", left=left, right=right),
        ">=": say("{left} is below {right}", left=left, right=right),
        "==": say("{left} is not {right}", left=left, right=right),
    }[sign]
    return say("in the row '{row}', {reason}", row=row.row, reason=reason) if row.row else reason


def hold_against_printed(stated: Stated, results: Results, sides: Sides) -> Deviation:
    working, subject, printed = Evaluator(results), stated.subject, stated.printed.figure
    value = working.evaluate(subject)
    if isinstance(value, Column) or value.value is None:
        message = f"'{plain(subject)}' is not one number, so no figure can be held against it"
        hint = 'State a result that has a value, or one row of a column: x["label"].'
        raise Refusal("bad-argument", message, subject.place, hint)
    if value.unit.dimension != printed.unit.dimension:
        message = (
            f"cannot compare {describe(subject, value)} and {printed.unit.kind} ({printed.typed})"
        )
        hint = "Give the figure the unit that it is printed with."
        raise Refusal("unit-mismatch", message, stated.printed.place, hint)
    if printed.unit.is_celsius:
        with temperatures.refusing_at(stated.printed.place):
            temperatures.shown_in(value, printed.unit)
    computed = working.convert(subject, value, printed.unit)
    rounded = round_to(printed.unit.reading(computed.value), printed.digits)
    safe = sides.safe(subject.name, computed)
    unsafe = reals.compare(printed.value, computed.value) * safe < 0
    deviation = Deviation(stated, computed, working, rounded == printed.number, safe, unsafe)
    _report(deviation, Figure(rounded, printed.unit), results)
    return deviation


def size_of(deviation: Deviation) -> str:
    """Such as "8.5 % above the computed value, on the unsafe side"."""
    printed, computed = deviation.stated.printed.figure.value, deviation.computed.value
    order = reals.compare(printed, computed)
    if order == 0:
        return say("exactly the computed value")
    difference = abs(reals.add(printed, -computed))
    size = (
        Figure(round_to(100 * difference / abs(computed), 3).normalize(), _PERCENT)
        if reals.sign(computed) and not deviation.computed.unit.is_celsius
        else figure(difference, deviation.computed.unit.of_differences)
    )
    off = (
        say("{size} above the computed value", size=size.typed)
        if order > 0
        else say("{size} below the computed value", size=size.typed)
    )
    if not deviation.safe_side:
        return off
    if deviation.unsafe:
        return say("{difference}, on the unsafe side", difference=off)
    return say("{difference}, on the safe side", difference=off)


def _report(deviation: Deviation, rounded: Figure, results: Results) -> None:
    stated, findings = deviation.stated, results.program.findings
    name, printed, place = plain(stated.subject), stated.printed.figure, stated.printed.place
    computed = figure(
        deviation.computed.value, printed.unit, deviation.computed.side, [printed.value]
    )
    message = say(
        "{name} is stated as {printed} but is {computed}: {difference}",
        name=name,
        printed=printed.typed,
        computed=computed.typed,
        difference=size_of(deviation),
    )
    if deviation.agrees:
        if deviation.unsafe:
            findings.note("stated-rounds-unsafely", message, place)
    elif stated.because:
        findings.note("stated-deviation", message, place)
    else:
        hint = (
            f'To {printed.digits} digit(s) it is {rounded.typed}. Correct it, or add: because "…".'
        )
        findings.error("stated-differs", message, place, hint)
