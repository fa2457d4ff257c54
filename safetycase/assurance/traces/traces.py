"""The trace graph: links that are typed, their other side, and those the calculations give."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from safetycase.assurance.assembly.item_values import FIELDS
from safetycase.assurance.traces.runs import Runs
from safetycase.calc.evaluation.results import Results, Verdict
from safetycase.calc.syntax.statements import Definition
from safetycase.model.case import Case
from safetycase.model.items import Function, Hazard
from safetycase.model.kinds import PARENT
from safetycase.model.requirements import Requirement


class Traces:
    def __init__(
        self, case: Case, results: Results, bases: Mapping[str, list[str]] | None = None
    ) -> None:
        """`bases` gives, by item, the results of the methods that assess it."""
        self._case, self._results, self._bases = case, results, bases or {}
        self._position = {name: index for index, name in enumerate([*case.items, *results.named])}
        self._links: dict[tuple[str, str], set[str]] = defaultdict(set)  # by item and section
        self._cones: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.inputs_of: dict[str, list[str]] = defaultdict(list)  # assumption → names that cite it
        self.rules_on: dict[str, list[str]] = defaultdict(list)  # name → rules that limit it
        self.checks_of: dict[str, list[Verdict]] = defaultdict(list)  # item → its own checks
        self._parents: dict[str, set[str]] = defaultdict(set)
        self._children: dict[str, set[str]] = defaultdict(set)
        for item in case.items.values():
            for field, target in item.links():
                other = case.items.get(target)
                if other is None or other.section not in item.sections_for(field):
                    continue
                if field == PARENT and not case.kinds[item.section].is_own:
                    self._parents[item.id].add(other.id)
                    self._children[other.id].add(item.id)
                else:
                    self._link(item.id, target)
        self._typed = {(item, other) for (item, _), found in self._links.items() for other in found}
        self._read_calculations()
        for function in case.all(Function):
            self._derive(function.id, ())
        for hazard in case.all(Hazard):
            self._derive(hazard.id, self.linked(hazard.id, "functions"))
            self._gather_evidence(hazard.id)
        self.runs = Runs(case)
        if case.all(Requirement):
            self._gather_requirements()

    def _link(self, first: str, second: str) -> None:
        items = self._case.items
        self._links[first, items[second].section].add(second)
        self._links[second, items[first].section].add(first)

    def _read_calculations(self) -> None:
        for name in self._results.named:
            for assumption in self.assumptions_cited_by(name):
                self.inputs_of[assumption].append(name)
        for check, verdict in self._results.verdicts.items():
            if check.item:
                self.checks_of[check.item].append(verdict)
            if check.item in self._case.sections["rules"]:
                for name in verdict.uses:
                    self.rules_on[name].append(check.item)

    def _derive(self, item: str, functions: Iterable[str]) -> None:
        names = [
            *self.rests_on(item),
            *(
                name
                for f in functions
                for name in self.below([f"{f}.tffr", f"{f}.pfd", *self._bases.get(f, ())])
            ),
        ]
        for name in names:
            for target in (*self.assumptions_cited_by(name), *self.rules_on.get(name, ())):
                self._link(item, target)
        for assumption in self.linked(item, "assumptions"):
            for rule in self.linked(assumption, "rules"):
                self._link(item, rule)

    def _gather_evidence(self, hazard: str) -> None:
        for section in ("assumptions", "rules", "measures"):
            for between in self.linked(hazard, section):
                for evidence in self.linked(between, "evidence"):
                    self._link(hazard, evidence)

    def _gather_requirements(self) -> None:
        """Through parents and functions too, so that a failure beneath cannot hide."""
        for key, runs in self.runs.cases.items():
            for run in runs:
                self._link(key, run)
        for requirement in self._case.all(Requirement):
            own = [requirement.id, *self.ancestors(requirement.id)]
            functions = {f for each in own for f in self.linked(each, "functions")}
            hazards = {h for each in (*own, *functions) for h in self.linked(each, "hazards")}
            above = (a for h in hazards if not self._is_cancelled(h) for a in self.ancestors(h))
            for target in {*functions, *hazards, *above}:
                self._link(requirement.id, target)

    def _is_cancelled(self, hazard: str) -> bool:
        return bool(self._case.items[hazard].written("status") == "cancelled")

    def in_order(self, keys: Iterable[str]) -> list[str]:
        """Items as written, names as evaluated."""
        return sorted(keys, key=self._position.__getitem__)

    def linked(self, item: str, section: str) -> list[str]:
        found = self._links.get((item, section))
        if not found:
            return []
        return self.in_order(found) if len(found) > 1 else [*found]

    def parents(self, item: str) -> list[str]:
        return self.in_order(self._parents.get(item, ()))

    def children(self, item: str) -> list[str]:
        return self.in_order(self._children.get(item, ()))

    def ancestors(self, item: str) -> list[str]:
        """In a cycle, which is an error, the item is one of them."""
        return self.in_order(_reach(self.parents(item), self.parents))

    def descendants(self, item: str) -> list[str]:
        if item not in self._children:
            return []
        return self.in_order(_reach(self.children(item), self.children))

    def is_derived(self, first: str, second: str) -> bool:
        """Whether nobody typed this link, on either side."""
        return (first, second) not in self._typed

    def assumptions_cited_by(self, name: str) -> list[str]:
        result, tables = self._results.named.get(name), self._results.program.tables
        cited: tuple[str, ...] = tables[name].assumptions if name in tables else ()
        if result and isinstance(result.definition, Definition):
            cited = result.definition.assumptions
        return [
            assumption for assumption in cited if assumption in self._case.sections["assumptions"]
        ]

    def own_values(self, item: str) -> list[str]:
        return [name for field in FIELDS if (name := f"{item}.{field}") in self._results.named]

    def rests_on(self, item: str) -> tuple[str, ...]:
        """The names beneath an item's figures and checks."""
        own = self.own_values(item)
        used = [
            name for value in own for name in self._results.named[value].uses if name not in own
        ]
        checked = (
            n for verdict in self.checks_of.get(item, ()) for n in verdict.uses if n not in own
        )
        return self.below([*used, *checked, *self._bases.get(item, ())])

    def below(self, names: Iterable[str]) -> tuple[str, ...]:
        """These names and all that they use, inputs first."""
        key, named = tuple(dict.fromkeys(names)), self._results.named
        if key not in self._cones:
            found = _reach(key, lambda name: named[name].uses if name in named else ())
            self._cones[key] = tuple(sorted(found, key=lambda n: (self._position.get(n, -1), n)))
            self._cones[key] = tuple(n for n in self._cones[key] if self._exists(n))
        return self._cones[key]

    def _exists(self, name: str) -> bool:
        program = self._results.program
        return (
            self._results.get(name) is not None
            or name in program.tables
            or name in program.own_functions
        )

    def above(self, names: Iterable[str]) -> list[str]:
        """The results that change with these names."""
        given = set(names)
        return self.in_order(_reach(given, lambda name: self._users.get(name, ())) - given)

    def checks_using(self, names: Iterable[str]) -> list[Verdict]:
        """As written. Those of a rerun share one place, and stand as they were evaluated."""
        using = {verdict for name in names for verdict in self._checks.get(name, ())}
        found = sorted(using, key=self._turns.__getitem__)
        return sorted(found, key=lambda v: (v.check.home, v.check.place.line, v.check.place.column))

    @cached_property
    def _turns(self) -> Mapping[Verdict, int]:
        return {verdict: turn for turn, verdict in enumerate(self._results.verdicts.values())}

    @cached_property
    def _users(self) -> Mapping[str, list[str]]:
        users = defaultdict(list)
        for name, result in self._results.named.items():
            for used in result.uses:
                users[used].append(name)
        return users

    @cached_property
    def _checks(self) -> Mapping[str, list[Verdict]]:
        checks = defaultdict(list)
        for verdict in self._results.verdicts.values():
            if verdict.check.counts_for_margins:
                for used in verdict.uses:
                    checks[used].append(verdict)
        return checks


def _reach(start: Iterable[str], following: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(start)
    waiting = list(found)
    while waiting:
        for name in following(waiting.pop()):
            if name not in found:
                found.add(name)
                waiting.append(name)
    return found
