"""The derivation of one end of a margin."""

from __future__ import annotations

from dataclasses import replace

from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.margins.ranges import End
from safetycase.assurance.proofs.spans import UPPER
from safetycase.calc.derivation.calls import both_sides_at, calls_within, of_bound, of_moves
from safetycase.calc.derivation.chains import Chains
from safetycase.calc.derivation.steps import Derivation, Entry, Step
from safetycase.calc.evaluation.display import Display
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.graph import terms
from safetycase.calc.graph.ratios import jumping
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import Figure, Side, round_to
from safetycase.calc.solving.rearranging import rearrange
from safetycase.calc.solving.solve import formula_for
from safetycase.calc.syntax.tree import Name, Number
from safetycase.words import listed, say


def derivation_of(margin: Margin, end: End, display: Display) -> Derivation:
    verdict = end.claim.verdict
    relation, variable = verdict.check.relation, margin.quantity.term
    chains, subject = (
        Chains(Evaluator(verdict.working.scope), display),
        Name(margin.name, relation.place),
    )
    limit = margin.limit(end)
    bound = Step(say("Limit"), subject, end.sign, Number(limit, relation.place), limit.rounding)
    entries: list[Entry] = [
        Step(
            say("Check"),
            relation.left,
            relation.sign,
            relation.right,
            verdict.rows[end.claim.row].row,
        )
    ]
    varying = {variable, *terms.affected(end.claim.condition.order, [variable])}
    is_as_written = end.claim.condition.left is verdict.rows[0].left.term
    single = is_as_written and not verdict.rows[0].row and relation.sign != "=="
    moves = rearrange(relation, margin.name, varying, verdict.working) if single else None
    if moves and formula_for(moves[-1].right, [end.value], margin.quantity.unit, chains.working):
        quantity = Quantity(Term(end.value), margin.quantity.unit, Side(-end.direction))
        entries += of_moves(chains, relation, moves, variable, end.sign, end.value)
        entries += calls_within(chains, moves[-1].right)
        entries += [
            *of_bound(chains, subject, end.sign, moves[-1].right, quantity, None)[:-1],
            bound,
        ]
    else:
        entries += [*_either_side(margin, end, chains), bound]
    how = (
        say("Solved symbolically.")
        if margin.range.symbolic
        else say("Found numerically, by a scan and bisection.")
    )
    if jumping(end.claim.condition.order, variable):
        cautious = say("The limit is cautious: it allows for tests that fall in step.")
        how = listed([how, cautious], " ")
    if end.breaks_down:
        how = listed([how, say("Beyond it the check has no value.")], " ")
    return Derivation(tuple(entries), conclusion=how)


def _either_side(margin: Margin, end: End, chains: Chains) -> list[Step]:
    """The check one last digit inside the limit, and one outside."""
    row, relation = end.claim.verdict.rows[end.claim.row], end.claim.verdict.check.relation
    digits, hair = max(margin.limit(end).digits, 5), (abs(end.value) or 1) / 10**40
    inward = Side.DOWN if end.direction == UPPER else Side.UP
    inside = end.value if end.included else end.value + int(inward) * hair
    condition, steps = end.claim.condition, []
    left, right = replace(row.left, term=condition.left), replace(row.right, term=condition.right)
    for holds, value, side in (
        (True, inside, inward),
        (False, end.value - int(inward) * hair, Side(-inward)),
    ):
        unit = margin.quantity.unit
        tried = Figure(round_to(unit.reading(value), digits, side).normalize(), unit)
        inputs = {margin.quantity.term: tried.value}
        step = both_sides_at(chains, left, right, inputs, relation)
        if step and end.claim.condition.holds_at(inputs) == holds:
            verdict = say("holds") if holds else say("fails")
            steps.append(replace(step, label=say("At {value}", value=tried), note=verdict))
    return steps
