"""What an allocation must meet: its hazards' THR, and its budgets with the achieved rates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from safetycase.calc import reals
from safetycase.calc.formulas import template
from safetycase.calc.run import Runner
from safetycase.calc.statements import Check
from safetycase.calc.tree import Name, Node, Relation
from safetycase.findings import Place
from safetycase.methods.allocation.formulas import added, combined, counted
from safetycase.methods.allocation.parts import Branch
from safetycase.methods.item_limits import is_same, number_of
from safetycase.model.text import Text

TOO_MUCH = "The parts are allotted more than their parent has. Lower their shares or budgets."


def shared_out(home: str, relation: Relation) -> Check:
    return Check(
        relation=relation,
        place=relation.place,
        home=home,
        code="allocation-exceeded",
        hint=TOO_MUCH,
    )


class Checker:
    def __init__(self, home: str, runner: Runner, trees: Mapping[str, str]) -> None:
        """`trees` gives the ID of each fault tree by the name of its rate."""
        self._home, self._runner, self._results, self._trees = home, runner, runner.results, trees
        self._least: dict[Branch, Node] = {}  # as far as achieved rates are given

    def check(self, branches: Sequence[Branch], hazards: Sequence[Text]) -> None:
        for hazard in hazards:
            self._hazard(branches[0].names["budget"], hazard)
        for branch in reversed(branches):
            from_parts = self._from_parts(branch)
            if least := branch.names.get("achieved") or from_parts:
                self._least[branch] = least
            if not branch.part.achieved or self._typed(branch, branch.part.achieved, from_parts):
                self._function(branch)
        self._put_back(branches[0])

    def _at_most(self, left: Node, right: Node, place: Place, *, code: str, hint: str) -> bool:
        relation = Relation(left, "<=", right, place)
        check = Check(relation=relation, place=place, home=self._home, code=code, hint=hint)
        return bool(self._runner.settle(check))

    def _hazard(self, thr: Name, hazard: Text) -> None:
        name = Name(f"{hazard}.thr", hazard.place)
        own, limit = (number_of(each.name, self._results) for each in (thr, name))
        if not (own and limit) or is_same(own, limit):
            return
        if own.unit.dimension == limit.unit.dimension:
            hint = f"The allocation shares out more than {hazard} tolerates. Lower its 'thr'."
            self._at_most(thr, name, thr.place, code="allocation-above-thr", hint=hint)
        else:
            message = f"'{thr.name}' is not held against the THR of {hazard}, which is {limit}"
            hint = "Derive the allocation's 'thr' from the hazard's by a formula."
            self._results.program.findings.note("thr-not-compared", message, hazard.place, hint)

    def _from_parts(self, branch: Branch) -> Node | None:
        """Under an OR, a part without an achieved rate can only add to the others."""
        known = [child for child in branch.children if child in self._least]
        if not known or (branch.is_and and known != branch.children):
            return None
        if branch.is_and:
            return combined(branch, [self._least[child] for child in known])
        return added([counted(child, self._least[child]) for child in known])

    def _typed(self, branch: Branch, written: Text, from_parts: Node | None) -> bool:
        """Gives whether the achieved rate is within its budget."""
        achieved, place = branch.names["achieved"], written.place
        if from_parts:
            hint = (
                f"'{branch.key}' cannot do better than its parts. Raise or remove its 'achieved'."
            )
            self._at_most(from_parts, achieved, place, code="achieved-below-parts", hint=hint)
        if down_time := branch.down_time:
            for tree in self._trees_beneath(achieved.name):
                self._down_time(tree, down_time, place)
        hint = "Improve the part, or move budget to it from another."
        return self._at_most(
            achieved, branch.names["budget"], place, code="budget-exceeded", hint=hint
        )

    def _trees_beneath(self, name: str) -> Iterator[str]:
        named, waiting, seen = self._results.named, [name], {name}
        for each in waiting if self._trees else ():
            if each in self._trees:
                yield self._trees[each]
            elif each in named:
                waiting += [used for used in named[each].uses if used not in seen]
                seen.update(named[each].uses)

    def _down_time(self, tree: str, down_time: Name, place: Place) -> None:
        given: dict[str, Node] = {
            "Q": Name(f"{tree}.probability", place),
            "w": Name(f"{tree}.rate", place),
            "T": down_time,
        }
        rate = number_of(f"{tree}.rate", self._results)
        sides = ("Q / w", "T") if rate and reals.sign(rate.value) else ("Q", "w * T")
        left, right = (template(side, place, given) for side in sides)
        hint = (
            f"On average '{tree}' stays failed for longer than the AND counts on. "
            "Raise the part's 'down_time', or shorten those of the tree's events."
        )
        self._at_most(left, right, place, code="down-time-exceeded", hint=hint)

    def _function(self, branch: Branch) -> None:
        """Its TFFR is below this part's budget if it is typed, or comes from another part."""
        function = branch.part.function
        if not (function and branch in self._least):
            return
        place = (branch.part.achieved or function).place
        name = Name(f"{function}.tffr", place)
        tffr, own = (number_of(n.name, self._results) for n in (name, branch.names["allotted"]))
        if tffr and own and tffr.unit.dimension == own.unit.dimension and not is_same(tffr, own):
            hint = f"The part is within its budget only if it also meets the TFFR of {function}."
            achieved = counted(branch, self._least[branch])
            self._at_most(achieved, name, place, code="tffr-exceeded", hint=hint)

    def _put_back(self, top: Branch) -> None:
        """Judged last, since a part that is allotted too much has its own error."""
        results = self._results
        own = (check for check in results.program.checks if check.home == self._home)
        allotted = [results.verdicts.get(c) for c in own if c.code == "allocation-exceeded"]
        if all(verdict and verdict.holds for verdict in allotted):
            relation = Relation(top.names["put_back"], "<=", top.names["budget"], top.key.place)
            # The rounded budgets stay fixed where margins and samples move the THR.
            check = shared_out(self._home, relation)
            self._runner.settle(replace(check, counts_for_margins=False, is_sampled=False))
