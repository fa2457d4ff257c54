"""Means over time that are multiplied, in a formula or by a gate, give too low a result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.lending import Carried
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Result
from safetycase.calc.graph.swings import MULTIPLIED, Swing, swing_of, together
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Value, rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Call, Name, Node, Relation
from safetycase.findings import Finding, Place
from safetycase.methods.event_tree.study import EventTreeStudy
from safetycase.methods.fault_tree.meetings import Outcome, meeting
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.methods.fault_tree.tree_study import Solved
from safetycase.methods.markov.study import MarkovStudy
from safetycase.model.logic import Constant, Tested
from safetycase.words import say

_HINT = "Put the tested parts in one fault tree, each with 'test_interval', or in one Markov model."


def check_multiplied_means(evaluated: EvaluatedCase) -> None:
    evaluated.findings.add(*_Means(evaluated, {}).warnings)


class _Means:
    """Goes through one case. A product is reported where it is made, not where it is used."""

    def __init__(self, evaluated: EvaluatedCase, others: dict[EvaluatedCase, _Means]) -> None:
        self._evaluated, self._results, self._others = evaluated, evaluated.results, others
        self._known: dict[Term, Swing] = {}
        self.warnings: dict[Finding, None] = {}
        for label, value in self._results.imported.items():
            case, _, name = label.rpartition(":")
            if other := evaluated.related.get(case):
                self._borrow(value, other, name)
        for name, result in self._results.named.items():
            if isinstance(result.definition, Definition):
                self._define(name, result.definition, result)
        for check, verdict in self._results.verdicts.items():
            if self._compares_product(check.relation, verdict.working):
                self._warn_of_formula(plain(check.relation, 80), check.place)

    def _rows(self, value: Value | None) -> list[Swing]:
        return [swing_of(row.term, self._known) for row in rows_of(value)] if value else []

    def _set(self, value: Value, swings: list[Swing]) -> None:
        rows = rows_of(value)
        swings = swings if len(swings) == len(rows) else [together(swings)] * len(rows)
        for row, swing in zip(rows, swings, strict=True):
            self._known[row.term] = swing and swing & ~MULTIPLIED

    def _borrow(self, value: Value, other: EvaluatedCase, name: str) -> None:
        if other not in self._others:
            self._others[other] = _Means(other, self._others)
        self._set(value, self._others[other]._rows(other.results.get(name)))

    def _define(self, name: str, definition: Definition, result: Result) -> None:
        formula, value = definition.expression, result.value
        function = isinstance(formula, Call) and self._results.functions.get(formula.function)
        owner, _, part = name.rpartition(".")
        study = function.study if isinstance(function, Solved) else None
        if isinstance(function, Carried) and function.name and function.runs:
            self._borrow(value, function.runs[0], function.name)
        elif isinstance(study, FaultTreeStudy):
            self._set(value, [Swing.MEAN if self._tree_swings(study, part) else Swing.NONE])
        elif isinstance(study, EventTreeStudy):
            is_tested = any(isinstance(law, Tested) for law in study.numbers.laws.values())
            self._set(value, [Swing.MEAN if is_tested else Swing.NONE])
        elif isinstance(self._evaluated.studies.get(owner), MarkovStudy) and function:
            self._set(value, [Swing.MEAN if part == "pfd" else Swing.NONE])
        else:
            swings = self._rows(value)
            if together(swings) & MULTIPLIED or self._compares_product(formula, result.working):
                self._warn_of_formula(name, definition.place)
            self._set(value, swings)

    def _compares_product(self, formula: Node, working: Evaluator) -> bool:
        """`p <= limit / q` holds the same product as `p * q <= limit`."""
        for relation in (each for each in tree.walk(formula) if isinstance(each, Relation)):
            left, right = (
                together(self._rows(working.values.get(side)))
                for side in (relation.left, relation.right)
            )
            sides = (left, right), (right, left)
            if (left | right) & MULTIPLIED or any(
                Swing.MEAN in one and Swing.INVERSE in other for one, other in sides
            ):
                return True
        return False

    def _tree_swings(self, study: FaultTreeStudy, part: str) -> bool:
        """Whether this result is a mean itself. Warns of means that its gates multiply."""
        if part == "cut_sets":
            return False
        laws = study.data.laws
        means = {
            outcome for event, law in laws.items() for outcome in self._rising(event, vars(law))
        }
        rising = means | {(event, True) for event, law in laws.items() if isinstance(law, Tested)}
        if pair := meeting(study.tree, means, rising):
            message = say(
                "'{study}' joins '{event}', a mean over time, with '{other}', which is tested "
                "too: the product of their means can be too low",
                study=study.id,
                event=pair[0],
                other=pair[1],
            )
            self._warn(message, study.tree.events[pair[0]].place)
        if part != "rate":
            return not {event for event, _ in rising}.isdisjoint(study.analysis.events)
        # A tested event fails at a steady rate. The tree's rate swings where it waits for another.
        initiating = {(event, True) for event, law in laws.items() if not isinstance(law, Constant)}
        return bool(means & initiating or meeting(study.tree, rising, initiating))

    def _rising(self, event: str, fields: dict[str, object]) -> Iterator[Outcome]:
        given: Iterable[object] = (fields.get(f) for f in ("probability", "rate", "frequency"))
        values = (self._results.get(each.name) for each in given if isinstance(each, Name))
        swing = together(row for value in values for row in self._rows(value))
        if swing & (Swing.MEAN | Swing.REST):
            yield event, Swing.MEAN in swing

    def _warn_of_formula(self, formula: str, place: Place) -> None:
        message = say(
            "'{formula}' multiplies means over time: where the parts are tested together, the "
            "product of their means is too low",
            formula=formula,
        )
        self._warn(message, place)

    def _warn(self, message: str, place: Place) -> None:
        self.warnings[Finding("warning", "means-multiplied", message, place, _HINT)] = None
