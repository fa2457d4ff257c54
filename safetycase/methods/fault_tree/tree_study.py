"""What the studies of fault trees and event trees share: files, limits and given values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.graph.sampling import Sampled
from safetycase.calc.graph.terms import Bounds, Term
from safetycase.calc.graph.values import Quantity, Value
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax.tree import Call, Name, Number
from safetycase.findings import Place, Refusal
from safetycase.methods.base.builder import plain_ids
from safetycase.methods.base.calibration import AlreadyReported
from safetycase.methods.base.given import TIME, Wanted, in_a_sentence
from safetycase.methods.base.study import Study
from safetycase.methods.fault_tree.limits import Limits
from safetycase.model.text import Text
from safetycase.model.trees import Sourced, Tree

if TYPE_CHECKING:
    from safetycase.reading.open_psa import OpenPsaModel

T = TypeVar("T", bound=Tree)

_DEFAULT_MISSION_HOURS = 8760.0
_NODES = Wanted("a number above 0", PLAIN, "50e6", above_zero=True)
_MOST_NODES = 2_000_000_000  # diagrams number their nodes in 32 bits


class Solved(Function):
    """A result of one tree. Its name holds spaces, so no formula can call it."""

    def __init__(
        self, study: TreeStudy[Any], usage: str, count: int, solve: Callable[[Evaluator], Value]
    ) -> None:
        self.study = study
        self.usage, self.arguments, self._solve = usage, (count, count), solve

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        evaluator.details[call] = Sampled()
        return self._solve(evaluator)


class TreeStudy(Study[T]):
    mission_hours = _DEFAULT_MISSION_HOURS

    @cached_property
    def limits(self) -> Limits:
        written, limits = self.entry.limits, Limits()
        if written.nodes:
            nodes = min(self._figure("the node limit", written.nodes, _NODES), _MOST_NODES)
            limits = replace(limits, nodes=max(int(nodes), 1))
        if written.time:
            hours = self._figure("the time limit", written.time, replace(TIME, above_zero=True))
            limits = replace(limits, seconds=3600 * hours)
        return limits

    def _figure(self, what: str, written: Text, wanted: Wanted) -> float:
        """For what must be known before the case is evaluated."""
        node, _ = self.builder.parse(written)
        if not isinstance(node, Number):
            hint = f"Write it as a figure, such as '{wanted.example}'."
            raise Refusal("bad-value", f"{what} cannot be a formula", written.place, hint)
        quantity = Quantity(Term(node.figure.value), node.figure.unit)
        wanted.require(what, written.place, quantity)
        return min(float(quantity.to(wanted.unit).value), 1e300)

    def read_model(self, means: bool | None = False) -> OpenPsaModel:
        from safetycase.reading.open_psa import read_open_psa

        located, files = self.builder.case.named_files, [each.file for each in self.entry.file]
        if not all(written in located for written in files):
            raise AlreadyReported
        if self.entry.mission_time:
            self.mission_hours = self._figure("the mission time", self.entry.mission_time, TIME)
        paths = [located[written] for written in files]
        model = read_open_psa(paths, self.mission_hours, files[0].place, means)
        self.findings.add(*model.findings)
        return model

    def require_one_form(self, written_out: bool, fields: str) -> None:
        if written_out == bool(self.entry.file):
            message = f"'{self.id}' needs either {fields}, or a 'file'"
            raise Refusal("missing-field", message, self.place, "Give one of the two.")

    def given(
        self,
        part: str,
        written: Text,
        remark: str,
        require: Callable[[str, Place, Value], None],
        owner: Sourced,
        bounds: Bounds,
    ) -> Name:
        return self.builder.define(
            self.name(part),
            written,
            home=self.home,
            remark=remark,
            source=owner.source or self.entry.source or "",
            assumptions=plain_ids(owner.assumption),
            accept=partial(require, in_a_sentence(remark), written.place),
            bounds=bounds,
        )

    def solved(
        self, function: str, inputs: tuple[Name, ...], solve: Callable[[Evaluator], Value]
    ) -> Call:
        self.builder.program.functions[function] = Solved(self, function, len(inputs), solve)
        return Call(function, inputs, self.place)
