"""The checks that bear on each item, and the margins and worst cases that its page shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from safetycase.assurance.assembly.item_values import item_page
from safetycase.assurance.proofs.subjects import Subjects, bound_calls
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Name, Node
from safetycase.history.facts.canonical import canonical, mark
from safetycase.history.facts.facts import (
    CHECKS,
    LIMITS,
    MARGINS,
    NAMES,
    PROOFS,
    WORST,
    Amount,
    Fact,
    Said,
)
from safetycase.history.facts.graph import Graph, margin_amount
from safetycase.methods.argument.study import SOLUTION_FAILS
from safetycase.model.items import Function, Hazard, Item
from safetycase.words import say


class Bearings(Graph):
    """The facts of a case, with those of its checks, proofs, margins and worst cases."""

    def checks_on(self, item: Item) -> list[str]:
        """Whatever moves one of these is a change to the item."""
        traces = self.evaluated.traces
        found = [
            *self._shown_on.get(item_page(item.id), ()),
            *self._about_items.get(item.id, ()),
            *traces.checks_using(self._moving_with(traces.inputs_of.get(item.id, ()))),
        ]
        rules = [rule for name in self._worst_of(item) for rule in self.evaluated.worst[name].rules]
        return [
            *(self._keys[verdict.check] for verdict in found),
            *(f"{LIMITS}/{rule}" for rule in rules),
            *([f"{PROOFS}/{item.id}"] if item.id in self.evaluated.proofs else []),
            *self._related_items(item),
        ]

    def figures_of(self, item: Item) -> list[str]:
        """Other items share their inputs, so these count only where the figure itself moves."""
        traces, parameters = self.evaluated.traces, self.case.sections["parameters"]
        varied = traces.rests_on(item.id) if traces.own_values(item.id) else ()
        names = [*(n for n in varied if n in parameters), *traces.inputs_of.get(item.id, ())]
        return [
            *(f"{MARGINS}/{name}" for name in names),
            *(f"{WORST}/{name}" for name in self._worst_of(item)),
        ]

    def _worst_of(self, item: Item) -> list[str]:
        return [n for n in self.evaluated.traces.own_values(item.id) if n in self.evaluated.worst]

    def _fact(self, key: str) -> Fact | None:
        section, _, name = key.partition("/")
        if section == CHECKS:
            return self._check(key)
        if section == LIMITS:
            return self._limits(name)
        if section == PROOFS:
            return self._proof(name)
        if section == MARGINS:
            return self._margin(name)
        if section == WORST:
            return self._worst(name)
        fact = super()._fact(key)
        if fact and section == NAMES and (formula := self._formula(name)):
            bounds = self._bounds_in(formula)
            return fact.model_copy(update={"rests_on": (*fact.rests_on, *bounds)})
        return fact

    def _check(self, key: str) -> Fact | None:
        """A check that the tool adds may take another form later, so only its inputs count."""
        if not (verdict := self._verdicts.get(key)):
            return None
        relation = verdict.check.relation
        below = (*sorted(map(self.key_of, verdict.uses)), *self._bounds_in(relation))
        if verdict.check not in self._on_pages:
            return Fact(rests_on=below)
        said = Said(mark(canonical(relation)), "")
        return Fact(fields={"formula": said}, rests_on=below, label=plain(relation))

    def _limits(self, rule: str) -> Fact:
        verdicts = self.evaluated.traces.checks_of.get(rule, ())
        return Fact(rests_on=(f"rules/{rule}", *self._keys_of(verdicts)))

    def _proof(self, rule: str) -> Fact | None:
        if not (proof := self.evaluated.proofs.get(rule)):
            return None
        rules = sorted({rule, *proof.together_with})
        checks = sorted({self._keys[check] for check in proof.checks})
        return Fact(rests_on=(*checks, *(f"{LIMITS}/{each}" for each in rules)))

    def _margin(self, name: str) -> Fact:
        traces, margin = self.evaluated.traces, self.evaluated.margins.of(name)
        checks = self._keys_of(traces.checks_using(self._moving_with([name])))
        return Fact(rests_on=checks, amount=margin_amount(margin) if margin else None)

    def _worst(self, name: str) -> Fact | None:
        if name not in (worst := self.evaluated.worst):
            return None
        bound = worst.quantity(name)
        amount = self._amount(bound, name.endswith(".sil")) if bound else None
        return Fact(
            rests_on=tuple(f"{PROOFS}/{rule}" for rule in sorted(worst[name].rules)),
            amount=amount or Amount(numbers=(None,), shown=say("No bound")),
        )

    def _bounds_in(self, formula: Node) -> list[str]:
        """What `lowest` and `highest` take from the rules, though the formula names none."""
        found: set[str] = set()
        for operand in (each for call in bound_calls(formula) for each in call.operands[:1]):
            conditions, _ = self._subjects.bearing_on(operand)
            found.update(f"{LIMITS}/{check.item}" for check in conditions)
        return sorted(found)

    def _moving_with(self, names: Iterable[str]) -> list[str]:
        """Where one branch of an event tree moves, the others follow."""
        above = self.evaluated.traces.above
        moving = [*names, *above(names)]
        tied = [each for name in moving for each in self._ties.get(name, ())]
        return [*moving, *tied, *above(tied)]

    def _related_items(self, item: Item) -> Iterator[str]:
        """The hazards and functions of other cases whose limits this item's figures take over."""
        traces = self.evaluated.traces
        for name in traces.rests_on(item.id) if traces.own_values(item.id) else ():
            yield from self._behind(name)

    def _behind(self, name: str) -> Iterator[str]:
        case_id, _, own = name.rpartition(":")
        related = self.evaluated.related.get(case_id)
        if related and isinstance(other := self._other(str(related.case.id)), Bearings):
            for inner in related.traces.below([own]):
                keys = (*other._limited_by.get(inner, ()), *other._behind(inner))
                yield from (f"@{related.case.id}/{key}" for key in keys)

    @cached_property
    def _limited_by(self) -> Mapping[str, list[str]]:
        """By each name for a THR or TFFR: the item that has it, and that item's figures."""
        found: dict[str, list[str]] = defaultdict(list)
        for item in self.case.items.values():
            own = self.evaluated.traces.own_values(item.id)
            for limit in (name for name in own if name.endswith((".thr", ".tffr", ".pfd"))):
                for name in self._aliases(limit):
                    found[name] += [f"{item.section}/{item.id}", *map(self.key_of, own)]
        return found

    def _aliases(self, name: str) -> Iterator[str]:
        """Such as `H-1.thr` and `THR`, for `thr: THR` or `thr: lowest(THR)`."""
        yield name
        formula = self._formula(name)
        if formula and next(bound_calls(formula), None) is formula:
            formula = next(bound_calls(formula)).operands[0]
        if isinstance(formula, Name):
            yield from self._aliases(formula.name)

    def _formula(self, name: str) -> Node | None:
        result = self.results.named.get(name)
        return (
            result.definition.expression
            if result and isinstance(result.definition, Definition)
            else None
        )

    @cached_property
    def _about_items(self) -> Mapping[str, list[Verdict]]:
        """A page's check is about the items that have an input of it to themselves.

        Where none has, it is about all that share one.
        """
        traces, found = self.evaluated.traces, defaultdict(list)
        hazards, functions = (self._resting_on(self.case.all(k)) for k in (Hazard, Function))
        for check, verdict in self.results.verdicts.items():
            names = traces.below(verdict.uses) if check in self._on_pages else ()
            owners = (hazards.get(name) or functions.get(name, []) for name in names)
            sole = {each[0] for each in owners if len(each) == 1}
            sharing = (i for n in names for of in (hazards, functions) for i in of.get(n, ()))
            for item in sole or set(sharing):
                found[item].append(verdict)
        return found

    def _resting_on(self, items: Iterable[Item]) -> dict[str, list[str]]:
        traces, found = self.evaluated.traces, defaultdict(list)
        for item in items:
            for name in {*traces.own_values(item.id), *traces.rests_on(item.id)}:
                found[name].append(str(item.id))
        return found

    def _keys_of(self, verdicts: Iterable[Verdict]) -> tuple[str, ...]:
        return tuple(sorted({self._keys[verdict.check] for verdict in verdicts}))

    @cached_property
    def _keys(self) -> Mapping[Check, str]:
        """The same check may stand on any page, and on several."""
        return {
            check: f"{CHECKS}/{'' if check in self._on_pages else check.home}/"
            + mark(canonical(check.relation))
            for check in self.results.verdicts
        }

    @cached_property
    def _verdicts(self) -> Mapping[str, Verdict]:
        return {key: self.results.verdicts[check] for check, key in self._keys.items()}

    @cached_property
    def _on_pages(self) -> set[Check]:
        written = (each for block in self.evaluated.blocks.values() for each in block)
        argued = {check for check in self.results.verdicts if check.code == SOLUTION_FAILS}
        return argued | {each for each in written if isinstance(each, Check)}

    @cached_property
    def _shown_on(self) -> Mapping[str, list[Verdict]]:
        found = defaultdict(list)
        for check, verdict in self.results.verdicts.items():
            if not is_rule(check):
                found[check.home].append(verdict)
        return found

    @cached_property
    def _ties(self) -> Mapping[str, tuple[str, ...]]:
        return {name: tie for tie in self.results.program.ties for name in tie}

    @cached_property
    def _subjects(self) -> Subjects:
        return Subjects(self.results.program)
