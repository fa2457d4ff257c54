"""Which names a rule's condition sets free, and which only stand for its limit.

This reads the statements alone, so that `lowest` can ask before the checks are evaluated.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property

from safetycase.calc.evaluation.program import Program
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Call, Name, Node

BOUNDS = {"lowest": -1, "highest": 1}
_TOLERABLE = (".thr", ".tffr")


def moving_names(node: Node) -> list[str]:
    """Without those inside `lowest` and `highest`, which stay as they are whatever moves."""
    if isinstance(node, Call) and node.function in BOUNDS:
        return []
    if isinstance(node, Name):
        return [node.name]
    if isinstance(node, Call) and node.body and node.body.formula:
        own = (name.name for name in tree.names(node.body.formula))
        return [*(name for child in node.operands for name in moving_names(child)), *own]
    return [name for child in tree.children(node) for name in moving_names(child)]


def bound_calls(node: Node) -> Iterator[Call]:
    return (each for each in tree.walk(node) if isinstance(each, Call) and each.function in BOUNDS)


class Subjects:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.conditions = [check for check in program.checks if is_rule(check)]
        self._checks = [check for check in program.checks if not is_rule(check)]
        self._written = [d for d in program.definitions.values() if isinstance(d, Definition)]
        self.uses, self.of = cache(self._uses), cache(self._of)

    def definition(self, name: str) -> Definition | None:
        found = self.program.find(name)
        return found if isinstance(found, Definition) else None

    def _uses(self, name: str) -> list[str]:
        definition = self.definition(name)
        return self.own_names(definition.expression) if definition else []

    def own_names(self, node: Node) -> list[str]:
        """Those that this case defines."""
        return [name for name in dict.fromkeys(moving_names(node)) if self.definition(name)]

    def is_input(self, formula: Node) -> bool:
        return not self.own_names(formula) and not any(bound_calls(formula))

    def below(self, names: Iterable[str]) -> set[str]:
        waiting = list(found := set(names))
        for name in waiting:
            waiting += (more := set(self.uses(name)) - found)
            found |= more
        return found

    @cached_property
    def _judged(self) -> list[str]:
        """What methods and items define may be checked later, as may what a bound is taken of."""
        formulas = [*(d.expression for d in self._written), *(c.relation for c in self._checks)]
        bounded = (each for f in formulas for call in bound_calls(f) for each in call.operands)
        return [
            *(d.name for d in self._written if "." in d.name and d.kind != "column"),
            *(d.name for d in self._written if ":" in d.name),  # set in a related case
            *(name for formula in bounded for name in self.own_names(formula)),
        ]

    @cached_property
    def _checked(self) -> set[str]:
        in_checks = (name for check in self._checks for name in self.own_names(check.relation))
        return self.below([*self._judged, *in_checks])

    @cached_property
    def _users(self) -> Mapping[str, list[str | Check]]:
        """The checks and conditions that use a name, and the names that any of them rest on."""
        users: dict[str, list[str | Check]] = defaultdict(list)
        for check in (*self._checks, *self.conditions):
            for name in self.own_names(check.relation):
                users[name].append(check)
        for name in self._judged:
            users[name].append(name)
        for user in self.below(list(users)):
            for name in self.uses(user):
                users[name].append(user)
        return users

    def _of(self, condition: Check) -> list[Node]:
        """The sides whose names may take any value that meets the condition."""
        left, right = condition.relation.left, condition.relation.right
        if not (self.own_names(left) and self.own_names(right)):
            return [left if self.own_names(left) or not self.own_names(right) else right]
        is_right_checked = not self._checked.isdisjoint(self.own_names(right))
        if is_right_checked and self._is_unchecked(left):
            return [right]
        if self._is_unchecked(right) or self._is_bound(right):
            return [left]
        if self._is_bound(left):
            return [right]
        if self._only_limits(right, left, mirrored_only=False):
            return [left]
        return [right] if self._only_limits(left, right, mirrored_only=True) else [left, right]

    def _is_bound(self, side: Node) -> bool:
        """A limit by its nature: what `solve` gives, or a tolerable rate."""
        seen = set()
        while isinstance(side, Name) and side.name not in seen:
            seen.add(side.name)
            if side.name.endswith(_TOLERABLE) or side.name in self._tolerable:
                return True
            side = found.expression if (found := self.definition(side.name)) else side
        return isinstance(side, Call) and side.function == "solve"

    @cached_property
    def _tolerable(self) -> set[str]:
        own = (each.expression for each in self._written if each.name.endswith(_TOLERABLE))
        return {formula.name for formula in own if isinstance(formula, Name)}

    def _is_unchecked(self, side: Node) -> bool:
        return self._checked.isdisjoint(self.below(self.own_names(side)))

    def _only_limits(self, side: Node, subject: Node, mirrored_only: bool) -> bool:
        """Whether the checks, too, use this name only as the limit of that subject."""
        if not (isinstance(side, Name) and self.stands_for_its_inputs(side.name)):
            return False
        beneath = self.below(self.own_names(subject))

        def is_limit_in(user: str | Check) -> bool:
            if isinstance(user, str):
                return user not in self._checked
            left, right = user.relation.left, user.relation.right
            pair = {each.name for each in (left, right) if isinstance(each, Name)}
            if is_rule(user) or (isinstance(subject, Name) and pair == {side.name, subject.name}):
                return True
            held = self.below(self.own_names(left))
            is_right = isinstance(right, Name) and side.name not in held
            return is_right and not mirrored_only and not beneath.isdisjoint(held)

        return all(map(is_limit_in, self._users[side.name]))

    def stands_for_its_inputs(self, name: str) -> bool:
        """Whether all else reaches what lies beneath this name only through it."""
        within = self.below([name])
        if not self.program.sampled.isdisjoint(within - {name}):
            return False
        branches = {branch for tie in self.program.ties for branch in tie}
        return all(
            user in within and (user != inner or inner in branches or self._is_outcome(inner))
            for inner in within - {name}
            for user in self._users[inner]
        )

    def _is_outcome(self, name: str) -> bool:
        return name.partition(".")[0] in self.program.tables

    @cached_property
    def _freed(self) -> set[str]:
        sides = (side for condition in self.conditions for side in self.of(condition))
        freed = self.below(name for side in sides for name in self.own_names(side))
        tied = [self.below(tie) for tie in self.program.ties]
        while more := [names for names in tied if names & freed and not names <= freed]:
            freed = freed.union(*more)
        return freed

    def bearing_on(self, node: Node) -> tuple[list[Check], list[tuple[str, ...]]]:
        """The conditions and ties that may limit what a formula rests on."""
        reached = self.below(self.own_names(node)) & self._freed
        conditions: list[Check] = []
        ties: list[tuple[str, ...]] = []
        while True:
            before = len(reached)
            for check in self.conditions:
                names = self.below(self.own_names(check.relation)) & self._freed
                if names & reached and check not in conditions:
                    conditions.append(check)
                    reached |= names
            for tie in self.program.ties:
                if (names := self.below(tie)) & reached and tie not in ties:
                    ties.append(tie)
                    reached |= names
            if len(reached) == before:
                return conditions, ties
