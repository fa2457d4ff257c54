"""`lowest` and `highest`: the worst that the rules allow, as values of the language."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from safetycase.assurance.proofs.allowed import AllowedSet, Varied
from safetycase.assurance.proofs.bound_terms import bound_term
from safetycase.assurance.proofs.claims import Prover
from safetycase.assurance.proofs.extremes import Extreme, NoBound, extreme
from safetycase.assurance.proofs.subjects import BOUNDS, Subjects, bound_calls
from safetycase.calc.derivation.steps import AtLimits
from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.resolving import Resolver
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, Value, rows_of
from safetycase.calc.numbers.figures import Side, figure
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.rearranging import written_out
from safetycase.calc.solving.solve import formula_for
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check
from safetycase.calc.syntax.tree import Call, Cells, Node, Number, names, walk
from safetycase.findings import Finding, Place, Refusal
from safetycase.words import say


@dataclass
class Bounding:
    """What the calls of one case share."""

    results: Results
    rules_behind: dict[Term, list[str]] = field(default_factory=dict)
    under_way: set[Check] = field(default_factory=set)
    floors: list[tuple[Varied, Place]] = field(default_factory=list)

    @cached_property
    def subjects(self) -> Subjects:
        return Subjects(self.results.program)

    def read_again(self) -> None:
        """After names have been defined that a bound could not know of yet."""
        vars(self).pop("subjects", None)

    def install(self) -> None:
        program = self.results.program
        for name, direction in BOUNDS.items():
            program.functions[name] = Bound(self, name, direction)
            program.implied[name] = self._needed_by

    def _needed_by(self, call: Call) -> Iterator[str]:
        """A condition may hold a bound in its turn."""
        calls = [call]
        for operand in (operand for each in calls for operand in each.operands[:1]):
            conditions, ties = self.subjects.bearing_on(operand)
            yield from (name for tie in ties for name in tie)
            for relation in (check.relation for check in conditions):
                yield from (n.name for n in names(relation) if self.subjects.definition(n.name))
                calls += [inner for inner in bound_calls(relation) if inner not in calls]

    def allowed_for(self, call: Call, observed: list[Term]) -> AllowedSet:
        """Raises `Refusal`."""
        conditions, ties = self.subjects.bearing_on(call.operands[0])
        for check in conditions:
            if check in self.under_way:
                message = f"this bound rests on {check.item}, whose condition rests on this bound"
                raise Refusal("cycle", message, call.place, "Give that condition another limit.")
            if not Resolver(self.results).names_in(check.relation)[1]:
                raise _no_bound(call, f"the condition of {check.item} has no value")
        self.under_way.update(conditions)
        try:
            allowed = AllowedSet(self.results, self.subjects, conditions, ties, observed)
        finally:
            self.under_way.difference_update(conditions)
        self.floors += [(each, call.place) for each in allowed.varied if each.least == 0]
        return allowed

    def check_floors(self, signed: set[Term]) -> None:
        """Which values the checks take as negative is known only once all are evaluated."""
        for varied, place in self.floors:
            if varied.quantity.term in signed:
                message = f"this takes {varied.name} as not negative, but a check does not"
                hint = f"Give {varied.name} a lower limit in a rule."
                self.results.program.findings.error("bound-not-proved", message, place, hint)


class Bound(Function):
    def __init__(self, bounding: Bounding, name: str, direction: int) -> None:
        self._bounding, self._direction = bounding, direction
        self.usage = f"{name}(x)"
        self.meaning = (
            say("The highest that x comes to while all application rules are met")
            if direction > 0
            else say("The lowest that x comes to while all application rules are met")
        )

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        bounding, operand = self._bounding, call.operands[0]
        rows = rows_of(evaluator.evaluate(operand))
        if any(row.value is None for row in rows):
            message = f"{call.function}() of a value that rests on an unknown"
            raise Undefined("unknown-has-no-value", message, "Solve first, then take it.")
        allowed = bounding.allowed_for(call, [row.term for row in rows])
        prover, detail = Prover(allowed), AtLimits()
        evaluator.details[call] = detail

        def bounded(quantity: Quantity) -> Quantity:
            found = extreme(prover, quantity.term, self._direction)
            if isinstance(found, NoBound):
                raise _no_bound(call, found.reason)
            if not found.rules:
                message = say(
                    "no rule limits what this rests on, so {function}() is its value",
                    function=call.function,
                )
                hint = "Give a rule a condition, under 'requires'."
                evaluator.notes.append(
                    Finding("note", "nothing-limited", message, call.place, hint)
                )
            at = {v.name: Quantity(Term(x), v.quantity.unit) for v, x in (found.at or {}).items()}
            if len(rows) == 1:
                detail.values, detail.formula = at, _formula_at(found, quantity, call, evaluator)
            term = bound_term(allowed, quantity.term, found, call)
            bounding.rules_behind[term] = found.rules
            return Quantity(term, quantity.unit, Side(self._direction))

        return evaluator.row_by_row(call, call.operands, bounded)


def _no_bound(call: Call, reason: str) -> Refusal:
    message = f"no bound of {plain(call.operands[0], 60)} is proved: {reason}"
    hint = "Limit each value in it on both sides, or take the bound of a simpler formula."
    return Refusal("bound-not-proved", message, call.place, hint)


def _formula_at(
    found: Extreme, quantity: Quantity, call: Call, evaluator: Evaluator
) -> Node | None:
    """With the limits put in. It is a proposal, and is kept only if it gives the bound."""
    at = found.at or {}
    figures = {v.name: Number(figure(x, v.quantity.unit), call.place) for v, x in at.items()}
    varied = [each.quantity.term for each in at]
    varying = {*varied, *terms.affected(terms.in_order([quantity.term]), varied)}
    formula = written_out(call.operands[0], figures, varying, evaluator) if at else None
    if formula is None or any(isinstance(node, Cells) for node in walk(formula)):
        return None
    return formula if formula_for(formula, [found.value], quantity.unit, evaluator) else None
