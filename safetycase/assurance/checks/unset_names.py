"""A name that both cases define, and that the related case is not run on, is never passed over."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from safetycase.assurance.checks.counterparts import (
    alias_of,
    borrowed_from,
    can_stand_for,
    cells_of,
    is_defined,
    names_under,
    namesake,
    own_verdicts,
    runs,
    values_set,
    wholly_set,
)
from safetycase.assurance.checks.implication import limited_by
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs.claims import Prover
from safetycase.assurance.proofs.holding import holding, values_of
from safetycase.assurance.proofs.subjects import Subjects
from safetycase.assurance.proofs.witnesses import Witness
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph import terms
from safetycase.calc.graph.carrying import Carrier
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import Condition, TooHard
from safetycase.calc.syntax.plain import plain
from safetycase.findings import Finding, Place
from safetycase.model.header import RelatedCase
from safetycase.words import listed, say

_MOST_DOUBTS = 8  # each has taken a search, and without a witness the name is a gap anyway


def check_unset_names(evaluated: EvaluatedCase) -> None:
    for relation, other in evaluated.relations():
        if (given := values_set(relation, evaluated)) is not None:
            _Unset(evaluated, relation, other, given).report()


class _Trial(NamedTuple):
    """A check of either case, as it would be with the names set."""

    verdict: Verdict
    is_theirs: bool
    names: list[str]  # those beneath it
    runs: list[tuple[str, Carrier]]


class _Failure(NamedTuple):
    row: str
    witness: Witness | None = None  # None with this case's own values


class _Unset:
    def __init__(
        self,
        evaluated: EvaluatedCase,
        relation: RelatedCase,
        other: EvaluatedCase,
        given: Mapping[str, Value],
    ) -> None:
        self._evaluated, self._relation, self._other = evaluated, relation, other
        self._given, self._prover, self._doubts = given, Prover(evaluated.allowed), 0
        self._borrowed, self._set = borrowed_from(other, evaluated), wholly_set(given, other)
        self._warned: set[str] = set()

    def report(self) -> None:
        reasons = {n: why for n, why in self._reasons().items() if is_defined(n, self._evaluated)}
        ours = {name: value for name in reasons if (value := namesake(name, self._evaluated))}
        fitting: dict[str, Value] = {}
        for name, value in ours.items():
            theirs, beside = (
                self._other.results.get(name),
                [*self._given.values(), *fitting.values()],
            )
            if theirs and can_stand_for(value, theirs, beside):
                fitting[name] = value
        # A result that both define would hide the inputs beneath it.
        lowest = {
            n: v for n, v in fitting.items() if fitting.keys().isdisjoint(self._under([n])[1:])
        }
        for tried in [lowest, fitting][: 1 + (len(lowest) < len(fitting))] if fitting else ():
            for trial in self._trials(tried):
                if self._warned.isdisjoint(trial.names) and (failure := self._failure(trial)):
                    self._warn(trial, failure, tried)
        for name in reasons:
            if name not in self._warned and not self._only_stands_for_theirs(name):
                self._gap(name, reasons[name], name in fitting)
        for name, case in self._further().items():
            if name not in reasons and is_defined(name, self._evaluated):
                self._far_gap(name, case)

    def _under(self, names: Iterable[str]) -> list[str]:
        return names_under(names, self._other, self._set)

    def _reasons(self) -> dict[str, str]:
        """Their names that count, each with why."""
        found: dict[str, str] = {}
        subjects, named = Subjects(self._other.results.program), self._other.results.named
        for check in subjects.conditions:
            limited = limited_by([check], subjects)
            for name in self._under(limited):
                if name in limited or self._is_comparable(name):
                    found.setdefault(name, say("its rule {rule} limits it", rule=check.item))
        for borrowed, own in self._borrowed.items():
            for name in self._under([own])[1:]:
                # What is computed here from the borrowed value cannot be an input of it.
                is_derived = borrowed in self._evaluated.traces.below([name])
                if name not in found and not is_derived and self._is_comparable(name):
                    found[name] = say("{name} rests on it", name=borrowed)
        return {
            name: reason
            for name, reason in found.items()
            if name in named and is_known(named[name].value)
        }

    def _is_computed(self, name: str) -> bool:
        result = self._other.results.named.get(name)
        return bool(result and result.uses)

    def _is_comparable(self, name: str) -> bool:
        """Where each case has its own formula for a name, their inputs are what is compared."""
        ours = self._evaluated.results.named.get(name)
        return not (self._is_computed(name) and ours and ours.uses)

    def _further(self) -> dict[str, str]:
        """The names beneath what is borrowed that lie in a case further on, and that case."""
        found: dict[str, str] = {}
        waiting = [(self._other, name) for name in self._under(self._borrowed.values())]
        for near, name in waiting:
            prefix, _, own = name.rpartition(":")
            if far := near.related.get(prefix):
                is_set = next(r.set for r, each in near.relations() if each is far)
                names = names_under([own], far, wholly_set(is_set, far))
                waiting += [(far, n) for n in names if ":" in n and (far, n) not in waiting]
                found |= {each: far.case.id for each in names[1:] if each not in found}
        traces, borrowed = self._evaluated.traces, self._borrowed.keys()
        return {n: case for n, case in found.items() if borrowed.isdisjoint(traces.below([n]))}

    def _only_stands_for_theirs(self, name: str) -> bool:
        """It is that value, or equals one that cannot be set, and no rule here moves it."""
        evaluated = self._evaluated
        ours, theirs = namesake(name, evaluated), self._other.results.named[name].value
        order = terms.in_order(row.term for row in rows_of(ours)) if ours else []
        if not ours or not evaluated.allowed.expressions.variables.keys().isdisjoint(order):
            return False
        if self._borrowed.get(alias_of(name, evaluated)) == name:
            return True
        return self._is_computed(name) and _sizes(ours) == _sizes(theirs)

    def _trials(self, tried: Mapping[str, Value]) -> Iterator[_Trial]:
        """Their rules first, since those say best what is wrong."""
        evaluated, other = self._evaluated, self._other
        carriers = runs({**self._given, **tried}, other)
        rerun = evaluated.reruns.get(self._relation.id)
        reported = {
            each.check.place for each in (rerun.outcomes if rerun else ()) if not each.holds
        }

        def beneath(names: Iterable[str]) -> list[str]:
            return [name for name in self._under(names) if name in tried]

        for verdict in sorted(other.results.verdicts.values(), key=lambda v: not is_rule(v.check)):
            is_sound = verdict.holds and verdict.check.place not in reported
            if is_sound and (names := beneath(verdict.uses)):
                yield _Trial(verdict, True, names, carriers)
        moved = {name: names for name, own in self._borrowed.items() if (names := beneath([own]))}
        ours = self._following(moved, carriers, tried) if moved else []
        for verdict in own_verdicts(evaluated) if ours else ():
            below = evaluated.traces.below(verdict.uses)
            names = list(dict.fromkeys(name for used in below for name in moved.get(used, ())))
            if verdict.holds and names:
                yield _Trial(verdict, False, names, ours)

    def _following(
        self, moved: Iterable[str], carriers: list[tuple[str, Carrier]], tried: Mapping[str, Value]
    ) -> list[tuple[str, Carrier]]:
        """For this case's checks: each borrowed value as it would be."""
        found: list[tuple[str, dict[Term, Term]]] = []
        for index, (label, carrier) in enumerate(carriers):
            replacements: dict[Term, Term] = {}
            for name in moved:
                if (ours := self._evaluated.results.get(name)) is None:
                    continue  # it is only mentioned
                theirs = self._other.results.named[self._borrowed[name]].value
                is_by_run = isinstance(ours, Column) and not isinstance(theirs, Column)
                rows = rows_of(ours)[index : index + 1] if is_by_run else rows_of(ours)
                with suppress(Undefined, TooHard):
                    for mine, original in zip(rows, rows_of(theirs), strict=False):
                        replacements[mine.term] = carrier.of(original.term)
            found.append((label, replacements))
        if not any(isinstance(value, Column) for value in tried.values()):
            # The rows of what is borrowed are the runs, so one copy holds them all.
            found = [("", {old: new for _, each in found for old, new in each.items()})]
        return [(label, Carrier(replacements)) for label, replacements in found]

    def _failure(self, trial: _Trial) -> _Failure | None:
        sign, rows = trial.verdict.check.relation.sign, []
        for label, carrier in trial.runs:
            for row in trial.verdict.rows:
                try:
                    left, right = carrier.of(row.left.term), carrier.of(row.right.term)
                except TooHard:
                    continue
                except Undefined:
                    return _Failure(label or row.row)
                if not terms.holds(reals.compare(left.value, right.value), sign):
                    return _Failure(label or row.row)
                rows.append((label or row.row, Condition(left, sign, right)))
        free = self._evaluated.allowed.expressions.variables.keys()
        for label, condition in rows if self._is_within_rules_untold(trial) else ():
            if self._doubts < _MOST_DOUBTS and not free.isdisjoint(condition.order):
                found = holding(self._prover, condition.left, sign, condition.right)
                self._doubts += bool(found.doubt)
                if found.witness:
                    return _Failure(label, found.witness)
        return None

    def _is_within_rules_untold(self, trial: _Trial) -> bool:
        """False where a finding already says that a rule here allows too much."""
        evaluated, named = self._evaluated, self._other.results.verdicts
        too_lax = (named[check].uses for check in evaluated.answered.too_lax if check in named)
        failing = (proof for proof in evaluated.proofs.values() if proof.failure)
        told = {*self._under(name for uses in too_lax for name in uses)}
        told |= {name for proof in failing for name, _ in proof.witness}
        return told.isdisjoint(trial.names)

    def _warn(self, trial: _Trial, failure: _Failure, tried: Mapping[str, Value]) -> None:
        evaluated, check, witness = self._evaluated, trial.verdict.check, failure.witness
        moved = {each.quantity.term for each in witness.moved} if witness else set()

        def matters(name: str) -> bool:
            ours, theirs = tried[name], self._other.results.named[name].value
            if witness:
                return not moved.isdisjoint(terms.in_order(row.term for row in rows_of(ours)))
            return _sizes(ours) != _sizes(theirs)

        names = list(filter(matters, trial.names)) or trial.names
        self._warned.update(names)
        owner = self._relation.id if trial.is_theirs else evaluated.case.id
        row = failure.row and say("row '{row}'", row=failure.row)
        where = listed(filter(None, [check.item, f"{owner}/{check.place.brief}", row]))
        about = {
            "names": listed(names),
            "case": self._relation.id,
            "check": plain(check.relation, 80),
            "where": where,
        }
        if witness:
            message = say(
                "'{case}' is not run on this case's {names}, and {check} ({where}) would fail at "
                "{values}, which this case's rules allow",
                values=values_of(witness),
                **about,
            )
        else:
            values = (f"{n} = {v}" if isinstance(v := tried[n], Quantity) else n for n in names)
            message = say(
                "'{case}' is not run on this case's {names}, and {check} ({where}) would fail "
                "with {values}",
                values=listed(values),
                **about,
            )
        if trial.is_theirs:
            evaluated.answered.failing_unset[check] = tuple(names)
        place, settings = self._place(names[0]), witness.settings if witness else ()
        hint = self._hint(names)
        evaluated.findings.add(
            Finding(
                "warning", "unset-name-fails", message, place, hint, self._relation.id, settings
            )
        )

    def _place(self, name: str) -> Place:
        program = self._evaluated.results.program
        return (program.definitions.get(name) or program.tables[name.partition(".")[0]]).place

    def _hint(self, names: Sequence[str]) -> str:
        first, case = names[0], self._relation.id
        pairs = ", ".join(f"{name}: {name}" for name in names if not self._is_computed(name))
        if cells := cells_of(first, self._other):
            pairs = f"{cells[0]}: …"
        advice = f"Under '{case}', write 'set: {{{pairs}}}'."
        if self._is_computed(first):
            advice = f"It is computed there: set its inputs, and use '{case}:{first}'."
        return f"{advice} If it is not the same quantity, rename it."

    def _gap(self, name: str, reason: str, fits: bool) -> None:
        message = say(
            "'{case}' keeps its own {name}, though this case defines one too, and {reason}",
            case=self._relation.id,
            name=name,
            reason=reason,
        )
        hint = self._hint([name])
        if not (fits or cells_of(name, self._other)):
            hint = "It cannot be set as it is. Rename it, or set that name to a formula."
        self._evaluated.gap("name-not-set", self._relation.id, message, self._place(name), hint)

    def _far_gap(self, name: str, case: str) -> None:
        message = say(
            "what is borrowed from '{related}' rests on the {name} of '{case}', though this case "
            "defines one too",
            related=self._relation.id,
            case=case,
            name=name,
        )
        hint = "Have the case between set it from an input, and set that here. Or rename it."
        self._evaluated.gap("name-not-set", self._relation.id, message, self._place(name), hint)


def _sizes(value: Value) -> list[tuple[reals.Real, object]]:
    return [(row.value * row.unit.size, row.unit.dimension) for row in rows_of(value)]
