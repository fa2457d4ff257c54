"""What a `show: plot` asks for, and what a rule's page draws."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.margins.ranges import Claim
from safetycase.assurance.plots.plots import Named, Subject, conditions_on
from safetycase.assurance.proofs.allowed import Varied
from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.graph import terms
from safetycase.calc.graph.curves import Sweep
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import TooHard
from safetycase.calc.syntax.parser import parse_value
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import Name, Node
from safetycase.findings import Refusal
from safetycase.model.pages import Placement
from safetycase.model.text import Text
from safetycase.reading.numbers import plain_value
from safetycase.reading.tables import decimal_mark

MOST_CURVES = 5
_MOST_PLOTS_OF_A_RULE = 3
_EXAMPLE = "Write 'y: [THR, HR_design]', 'x: D' and, if you like, 'range: [1 h, 48 h]'."


def is_plot(placement: Placement, evaluated: EvaluatedCase) -> bool:
    """A table, kind or study of that name wins."""
    case = evaluated.case
    return placement.show == "plot" and not any(
        "plot" in own for own in (case.tables, case.registers, evaluated.studies, case.broken)
    )


def check_plot(placement: Placement, evaluated: EvaluatedCase) -> None:
    """Also for a listing, which takes none of a plot's fields."""
    with evaluated.findings.catching():
        if is_plot(placement, evaluated):
            asked_for(placement, evaluated)
        elif stray := next(filter(None, (placement.x, *placement.y, *placement.range)), None):
            message = "'x', 'y' and 'range' belong to 'show: plot'"
            raise Refusal("unknown-field", message, stray.place, "Remove it.")


def asked_for(placement: Placement, evaluated: EvaluatedCase) -> Subject | None:
    """None where a name has a fault, which is then reported. Raises `Refusal`."""
    place, written = placement.show.place, placement.x
    if placement.where or placement.columns:
        raise Refusal("unknown-field", "a plot takes no 'where' or 'columns'", place, _EXAMPLE)
    if not (written and placement.y):
        raise Refusal("missing-field", "a plot needs 'x' and 'y'", place, _EXAMPLE)
    if len(placement.y) > MOST_CURVES:
        message = f"a plot has at most {MOST_CURVES} curves"
        raise Refusal("bad-value", message, placement.y[-1].place, "Make two plots.")
    found = [_one(Name(name, name.place), evaluated) for name in (written, *placement.y)]
    x, *ys = known = [each for each in found if each] or [Quantity(terms.Term(None))]
    if len(known) < len(found):
        return None
    ys = [_like(y, ys[0], name) for name, y in zip(placement.y, ys, strict=True)]
    ys = _moving_with(x, ys, written, evaluated)
    ends = _range(placement, x, evaluated) if placement.range else None
    if x.value is None and not placement.range:
        raise Refusal("missing-field", f"'{written}' has no value to plot around", place, _EXAMPLE)
    if placement.range and not ends:
        return None
    return Subject(Named(written, x), list(map(Named, placement.y, ys)), ends)


def _one(node: Node, evaluated: EvaluatedCase) -> Quantity | None:
    if evaluated.runner.ready(node) is None:
        return None
    value = Evaluator(evaluated.results).evaluate(node)
    if not isinstance(value, Quantity):
        message = f"'{plain(node, 60)}' is a column, and a plot takes single values"
        raise Refusal("bad-value", message, node.place, "Give its sum or one of its rows a name.")
    return value


def _like(quantity: Quantity, first: Quantity, written: Text) -> Quantity:
    if quantity.unit.dimension != first.unit.dimension:
        message = f"'{written}' is {quantity.unit.kind}, on an axis of {first.unit.kind}"
        raise Refusal("unit-mismatch", message, written.place, "One axis has one dimension.")
    temperatures.refuse_confused([first, quantity], written.place)
    return quantity.to(first.unit)


def _moving_with(
    x: Quantity, ys: list[Quantity], written: Text, evaluated: EvaluatedCase
) -> list[Quantity]:
    try:
        ways = evaluated.margins.as_set([y.term for y in ys], x.term)
    except TooHard:
        ways = []
    except Undefined as problem:
        raise Refusal(problem.code, problem.message, written.place, problem.hint) from None
    if len(ways) != 1:
        message = f"'{written}' moves a branch, and no single other branch makes up for it"
        hint = "Write one branch as 1 minus the others."
        raise Refusal("bad-value", message, written.place, hint)
    order = terms.in_order(ways[0])
    if any(t.value is None and not t.operands and t is not x.term for t in order):
        message = f"a result of this plot rests on an unknown other than '{written}'"
        raise Refusal("unknown-has-no-value", message, written.place, "Plot what solve() gives.")
    if not Sweep(x.term, ways[0]).moves:
        message = f"no result of this plot depends on '{written}'"
        raise Refusal("bad-value", message, written.place, "Name one of their parameters.")
    return [replace(y, term=term) for y, term in zip(ys, ways[0], strict=True)]


def _range(
    placement: Placement, x: Quantity, evaluated: EvaluatedCase
) -> tuple[float, float] | None:
    ends, mark = [], decimal_mark(evaluated.case.header.decimal)
    for written in placement.range:
        node, _ = parse_value(plain_value(written, mark), evaluated.results.program.units)
        if (end := _one(node, evaluated)) is None:
            return None
        ends.append(_like(end, x, written).value)
    if len(ends) == 2 and all(end is not None and abs(end) <= 10**300 for end in ends):
        low, high = map(float, ends)
        if high - low > max(abs(high) * 1e-9, 1e-300):
            return low, high
    message = "a range is two values, the lower one first"
    raise Refusal("bad-value", message, placement.range[0].place, _EXAMPLE)


def of_rule(rule: str, evaluated: EvaluatedCase) -> Iterator[tuple[Subject, Claim]]:
    """Both sides of one check, against each of the first values that the rule limits."""
    for varied in evaluated.proofs[rule].own[:_MOST_PLOTS_OF_A_RULE]:
        if claim := _telling_claim(rule, varied, evaluated):
            relation, row = claim.verdict.check.relation, claim.verdict.rows[claim.row]
            sides = [
                Named(plain(relation.left, 50), replace(row.left, term=claim.condition.left)),
                Named(plain(relation.right, 50), replace(row.right, term=claim.condition.right)),
            ]
            yield Subject(Named(varied.name, varied.quantity), sides, rule=rule), claim


def _telling_claim(rule: str, varied: Varied, evaluated: EvaluatedCase) -> Claim | None:
    """The first to give way where the rule sets a limit; else any; else the rule's own."""
    margin = evaluated.margins.of_quantity(varied.name, varied.quantity)
    if margin and margin.range.ends:
        return max(margin.range.ends, key=lambda end: end.direction in varied.ruled).claim
    own = (c for c in conditions_on(varied.quantity, evaluated) if c.verdict.check.item == rule)
    return evaluated.margins.first_claim_on(varied.quantity.term) or next(own, None)
