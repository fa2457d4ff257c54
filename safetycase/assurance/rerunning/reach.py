"""How far each set name reaches in the related case, and where the graph alone cannot follow.

A method may choose its formulas and checks by the values, and a proof holds only for the values
that the rules do not vary. A name that reaches such a place is decisive: the case is evaluated
anew for each value of it. Whatever is not known to be plain counts as such a place.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs.subjects import bound_calls, moving_names
from safetycase.assurance.rerunning.settings import Setting
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.formulas import Formula
from safetycase.calc.evaluation.functions import Aggregate, RowWise
from safetycase.calc.evaluation.lookups import Lookup
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import rows_of
from safetycase.calc.solving.solve import Rearranged
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Call, Cells, Name, Node, Number, Power, Relation
from safetycase.methods.allocation.study import AllocationStudy
from safetycase.methods.fault_tree.depletion import STANDING, UNDEPLETED
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.methods.fault_tree.tree_study import Solved
from safetycase.methods.uncertainty.statistics import Statistic
from safetycase.model.items import Function, Hazard

_PLAIN_NODES = Number | Name | Cells | Relation | tree.Arithmetic
_PLAIN_FUNCTIONS = Formula | RowWise | Aggregate | Lookup | Solved
_PLAIN_EVENT_FIELDS = frozenset(("rate", "probability", "down_time", "beta"))
_LINEAR = (terms.ADD, terms.MULTIPLY, terms.NAMED)


class Reach:
    def __init__(self, other: EvaluatedCase, settings: Sequence[Setting]) -> None:
        self._other, self._results = other, other.results
        names, varied = {str(s.name) for s in settings}, {v.name for v in other.allowed.varied}
        self._varied = frozenset(varied)
        self._beneath: dict[str, frozenset[str]] = {}
        for each in settings:
            self._beneath[each.holder] = self.of([each.holder]) | {str(each.name)}
        self.leaves_limited = not varied <= names  # some input may still move within a rule
        self.decisive = names - varied if self.leaves_limited else set()
        self.under_statistics: set[str] = set()
        for name, result in list(self._results.named.items()):
            if isinstance(definition := result.definition, Definition):
                own = self._read(definition.expression, result.uses, result.working)
                self._beneath[name] = own | self.of([name])
                if self._beneath[name] and not self._is_plain_name(name, definition):
                    self.decisive |= self._beneath[name]
        for check, verdict in self._results.verdicts.items():
            self._read(check.relation, verdict.uses, verdict.working)

    def knows(self, names: Iterable[str]) -> bool:
        """What is computed on demand may not have been there yet."""
        return all(name in self._beneath or name in self._results.program.tables for name in names)

    def of_check(self, verdict: Verdict) -> frozenset[str]:
        return self._through(verdict.check.relation, verdict.uses)

    def _through(self, formula: Node, uses: Sequence[str]) -> frozenset[str]:
        """A bound does not follow a value that the rules vary, but may follow any other."""
        found = self.of(uses)
        if found and any(bound_calls(formula)):
            return found - self._varied | self.of(moving_names(formula))
        return found

    def of(self, names: Iterable[str]) -> frozenset[str]:
        """The set names that these rest on."""
        return frozenset().union(*(self._beneath.get(name, ()) for name in names))

    def _read(self, formula: Node, uses: Sequence[str], working: Evaluator) -> frozenset[str]:
        if not (found := self._through(formula, uses)):
            return found
        if any(bound_calls(formula)):
            self.decisive |= found - self._varied
        for node in tree.walk(formula):
            if not self._is_plain(node, working):
                reaching = self.of(moving_names(node))
                self.decisive |= reaching
                if isinstance(node, Call) and isinstance(self._function(node), Statistic):
                    self.under_statistics |= reaching
        return found

    def _function(self, call: Call) -> object:
        return self._results.functions.get(call.function)

    def _is_plain(self, node: Node, working: Evaluator) -> bool:
        if isinstance(node, Power):  # the exponent of a dimension decides the unit
            base = working.values.get(node.base)
            has_unit = base is None or any(row.unit for row in rows_of(base))
            return not (has_unit and self.of(moving_names(node.exponent)))
        if not isinstance(node, Call):
            return isinstance(node, _PLAIN_NODES)
        if isinstance(solution := working.details.get(node), Rearranged):
            # Its formula then holds wherever no value changes its sign.
            sides = (working.values[side] for side in tree.children(node.operands[0]))
            order = terms.in_order(row.term for side in sides for row in rows_of(side))
            return all(t.operation in _LINEAR for t in terms.affected(order, [solution.variable]))
        return isinstance(self._function(node), _PLAIN_FUNCTIONS)

    def _is_plain_name(self, name: str, definition: Definition) -> bool:
        """Whether no method or item looks at its value, other than by a check."""
        other, field = self._other, name.rpartition(".")[2]
        if ":" in name:
            return False
        if "." not in name or definition.kind == "column":
            return definition.accept is None or name in other.results.program.sampled
        if isinstance(other.case.items.get(name.rpartition(".")[0]), Hazard):
            is_shared_out = any(isinstance(s, AllocationStudy) for s in other.studies.values())
            return field == "rate" or not (is_shared_out or other.case.all(Function))
        study = other.studies.get(name.partition(".")[0])
        if isinstance(study, FaultTreeStudy):
            limits = (study.name(part) for part in (UNDEPLETED, STANDING))
            fields = {given.name.rpartition(".")[2] for given in study.inputs}
            is_limited = any(each in self._results.program.definitions for each in limits)
            return fields <= _PLAIN_EVENT_FIELDS and not is_limited
        return isinstance(study, AllocationStudy) and field == "achieved"
