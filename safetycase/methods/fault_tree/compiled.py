"""All that follows from the structure alone, each part built when it is first needed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from safetycase.findings import Refusal
from safetycase.methods.fault_tree.graph import ALWAYS, Graph, build_graph
from safetycase.methods.fault_tree.limits import Budget
from safetycase.methods.fault_tree.modules import split
from safetycase.model.logic import FaultTree

if TYPE_CHECKING:
    from safetycase.methods.fault_tree.diagram import Diagram

_WHOLE = -3  # the number of the top module, which must differ from an event that is the top


class Compiled:
    def __init__(self, tree: FaultTree, top: str) -> None:
        self._tree = tree
        self.top = top
        self._diagrams: dict[int, Diagram] = {}
        self._families: dict[int, Diagram] = {}
        self._refusal: Refusal | None = None

    @cached_property
    def graph(self) -> Graph:
        return build_graph(self._tree, self.top)

    @cached_property
    def order(self) -> int:
        """No minimal cut set has more events."""
        orders = dict.fromkeys(self.graph.events, 1)
        if self.graph.negating_gate:
            return len(orders)
        for number, (kind, inputs, needed) in self.graph.gates.items():
            largest = sorted((orders[each] for each in inputs), reverse=True)
            count = {"and": len(inputs), "or": 1}.get(kind, needed)
            orders[number] = min(sum(largest[:count]), len(self.graph.events))
        return orders.get(self.graph.top, 0)

    def diagrams(self, budget: Budget) -> dict[int, Diagram]:
        """By module, the top one last. A tree past its limits is tried only once."""
        from safetycase.methods.fault_tree.bdd import compile_module, terminal

        if self._refusal:
            raise self._refusal
        if not self.graph.events:
            return {_WHOLE: terminal((), self.graph.top == ALWAYS)}
        if not self._diagrams:
            *inner, whole = split(self.graph)
            try:
                diagrams = {module.top: compile_module(module, budget) for module in inner}
                self._diagrams = diagrams | {_WHOLE: compile_module(whole, budget)}
            except Refusal as refusal:
                self._refusal = refusal
                raise
        return self._diagrams

    def families(self, budget: Budget) -> dict[int, Diagram]:
        """The minimal cut sets of each module of a coherent tree."""
        from safetycase.methods.fault_tree.bdd import minimal_sets

        if not self._families:
            diagrams = self.diagrams(budget)
            self._families = {n: minimal_sets(each, budget) for n, each in diagrams.items()}
        return self._families

    def size(self, budget: Budget) -> int:
        return sum(map(len, self.diagrams(budget).values()))

    def count(self, budget: Budget) -> int:
        from safetycase.methods.fault_tree.cut_sets import count_sets

        return count_sets(self.families(budget))

    def relevant(self, budget: Budget) -> set[int]:
        """The events and modules that the top depends on; not `b` in `a or (a and b)`."""
        found = {_WHOLE}
        for number, diagram in reversed(self.diagrams(budget).items()):
            if number in found:
                found.update(variable for variable, _ in diagram.layers)
        return found
