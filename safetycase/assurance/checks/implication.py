"""Whether whoever keeps the carrying rules also keeps a rule of a related case."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from safetycase.assurance.answered import Implied
from safetycase.assurance.checks.counterparts import (
    alias_of,
    can_stand_for,
    cells_of,
    namesake,
    runs,
    value_in,
)
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs import signs
from safetycase.assurance.proofs.allowed import AllowedSet, Varied
from safetycase.assurance.proofs.claims import Prover
from safetycase.assurance.proofs.holding import Holding, holding
from safetycase.assurance.proofs.subjects import Subjects, moving_names
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.carrying import needs_of
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Value, rows_of
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.regions import TooHard
from safetycase.calc.syntax.statements import Check
from safetycase.words import say


class Shortfall(NamedTuple):
    check: Check  # the original's condition
    holding: Holding
    row: str = ""


class _Row(NamedTuple):
    check: Check
    label: str
    left: Term
    right: Term


class Implication:
    """What the original limits is free, as far as the carrying conditions let it be."""

    def __init__(
        self,
        evaluated: EvaluatedCase,
        other: EvaluatedCase,
        originals: Sequence[Check],
        carrying: Sequence[Check],
        values_set: Mapping[str, Value],
    ) -> None:
        self._evaluated, self._other, self._originals = evaluated, other, originals
        self._carrying, self._subjects = carrying, Subjects(evaluated.results.program)
        names = limited_by(carrying, self._subjects)
        self._limited = self._subjects.below(names)
        self._borrowed = {_identity(name, evaluated): name for name in names if ":" in name}
        for name in sorted(self._limited):
            if borrowed := alias_of(name, evaluated):
                self._borrowed.setdefault(_identity(borrowed, evaluated), name)
        self._given = dict(values_set)
        self._matched: dict[str, str] = {}  # their names, and what each is called here
        self.unmatched: list[str] = []
        self._set = set(values_set)
        self.attempted: Implied | None = None  # what `shortfall` last set out to prove
        self._match(limited_by(originals, Subjects(other.results.program)))

    def _match(self, names: Iterable[str]) -> None:
        waiting = list(dict.fromkeys(names))
        for name in waiting:
            result = self._other.results.named.get(name)
            uses = result.uses if result else ()
            cells = cells_of(name, self._other)
            if name in self._given:
                self._matched[name] = self._label(name)
            elif any(cell in self._given for cell in cells):
                self._matched |= {c: self._label(c) for c in cells if c in self._given}
                self.unmatched += [cell for cell in cells if cell not in self._given]
            elif not self._find(name, is_input=not uses):
                waiting += [used for used in uses if used not in waiting]
                self.unmatched += [name] if not uses and self._other.results.get(name) else []

    def _find(self, name: str, is_input: bool) -> bool:
        own, borrowed = name.rpartition(":")[2], self._borrowed.get(_identity(name, self._other))
        mine = namesake(own, self._evaluated)
        if mine and own in self._limited and self._pair(name, own, mine):
            return True
        if borrowed and self._pair(name, borrowed, self._evaluated.results.get(borrowed)):
            return True
        return is_input and self._pair(name, own, mine)

    def _pair(self, theirs: str, ours: str, value: Value | None) -> bool:
        original = self._other.results.get(theirs)
        if not (value and original and can_stand_for(value, original, self._given.values())):
            return False
        self._given[theirs], self._matched[theirs] = value, ours
        return True

    def is_unmatched(self, varied: Varied) -> bool:
        labels = set(map(self._label, self.unmatched))
        return not labels.isdisjoint((varied.name, varied.name.partition("[")[0]))

    def _label(self, theirs: str) -> str:
        return f"{self._other.case.id}:{theirs}"

    def guess(self) -> list[tuple[str, str]]:
        """Pairs each name that is left with the only spare one of its dimension, if all can be."""
        used = _reached(row.term for name in self._matched for row in rows_of(self._given[name]))
        spare = {
            name: value
            for name in limited_by(self._carrying, self._subjects)
            if (value := self._evaluated.results.get(name))
            and used.isdisjoint(row.term for row in rows_of(value))
        }
        pairs = [
            (theirs, ours)
            for theirs in self.unmatched
            for ours, value in spare.items()
            if (original := self._other.results.get(theirs))
            and can_stand_for(value, original, self._given.values())
        ]
        is_plain = [theirs for theirs, _ in pairs] == self.unmatched
        if not (is_plain and len({ours for _, ours in pairs}) == len(pairs)):
            return []
        return [pair for pair in pairs if self._pair(*pair, spare[pair[1]])]

    def shortfall(self, beside: Sequence[Check] = (), in_part: bool = False) -> Shortfall | None:
        """None is a proof. With `in_part`, what the carrying rules leave alone stays as it is.

        The conditions `beside` are taken as kept too.
        """
        try:
            rows = list(self._rows())
        except (Undefined, TooHard):
            reason = say("it cannot be calculated with this case's values")
            return Shortfall(self._originals[0], Holding(reason))
        allowed, moving = self._allowed(rows, [*self._carrying, *beside], in_part)
        if in_part:
            rows = [row for row in rows if not moving.isdisjoint(_reached([row.left, row.right]))]
            if not rows:
                return self.shortfall(beside)
        self.attempted = Implied(
            self._originals,
            [*self._carrying, *beside],
            {theirs: ours for theirs, ours in self._matched.items() if theirs not in self._set},
            allowed.varied,
            [v.name for v in allowed.varied if v.quantity.term in moving] if in_part else None,
        )
        prover, doubted = Prover(allowed), None
        for row in rows:
            found = holding(prover, row.left, row.check.relation.sign, row.right)
            if found.witness:
                return Shortfall(row.check, found, row.label)
            if found.doubt:
                if doubted and doubted.check is row.check:
                    break  # a search in each of hundreds of rows would take minutes
                doubted = Shortfall(row.check, found, row.label)
        return doubted

    def _rows(self) -> Iterator[_Row]:
        seen = set()
        for label, carrier in runs(self._given, self._other):
            for check in self._originals:
                for row in self._other.results.verdicts[check].rows:
                    sides = carrier.of(row.left.term), carrier.of(row.right.term)
                    if (check, sides) not in seen:
                        seen.add((check, sides))
                        yield _Row(check, label or row.row, *sides)

    def _allowed(
        self, rows: Sequence[_Row], conditions: Sequence[Check], in_part: bool
    ) -> tuple[AllowedSet, set[Term]]:
        """Also the terms that the conditions themselves set free."""
        evaluated, results = self._evaluated, self._evaluated.results
        sides = [side for row in rows for side in (row.left, row.right)]
        subjects = _Opened(results, self._subjects, sides)
        signed = {
            *evaluated.margins.signed,
            *signs.compared_with_negative((row.left, row.right) for row in rows),
            *signs.under_even_power(sides),
            *terms.in_order(self._signed()),
        }

        def with_free(loose: Sequence[Varied]) -> AllowedSet:
            ties = results.program.ties
            return AllowedSet(results, subjects, conditions, ties, sides, signed, loose=loose)

        direct = limited_by(conditions, self._subjects)
        loose = [v for name in direct for v in _varied(name, results.imported.get(name))]
        own = with_free(loose)
        moving = {each.quantity.term for each in own.varied}
        # Another rule may have another receiver, so what it sets free has no limit here.
        reached = _reached(sides, moving)
        more = [
            Varied(each.name, each.quantity, each.is_settable)
            for each in evaluated.allowed.varied
            if each.quantity.term in reached and moving.isdisjoint(_reached([each.quantity.term]))
        ]
        if not in_part:
            free = moving | {each.quantity.term for each in more}
            limited = [
                v for t, ours in self._matched.items() for v in _varied(ours, self._given[t])
            ]
            more += [v for v in limited if free.isdisjoint(_reached([v.quantity.term]))]
            for name in (name for name in self.unmatched if name not in self._matched):
                more += _varied(self._label(name), value_in(name, self._other))
        return with_free([*loose, *more]) if more else own, moving

    def _signed(self) -> Iterator[Term]:
        """Ours for those of their names that may be negative."""
        for name in self._matched:
            value = value_in(name, self._other)
            if value and any(row.term in self._other.margins.signed for row in rows_of(value)):
                yield from (row.term for row in rows_of(self._given[name]))


def limited_by(conditions: Iterable[Check], subjects: Subjects) -> list[str]:
    """The names that they limit, without those that only stand for a limit."""
    found = []
    for check in conditions:
        sides = subjects.of(check)
        # Without a name of the case's own, `Subjects` cannot tell the side.
        if not any(map(moving_names, sides)):
            sides = [check.relation.left, check.relation.right]
        found += [name for side in sides for name in moving_names(side)]
    return list(dict.fromkeys(found))


def _identity(name: str, evaluated: EvaluatedCase) -> tuple[str, str]:
    """The same from whichever case it is named."""
    prefix, _, own = name.rpartition(":")
    return evaluated.related.get(prefix, evaluated).case.id, own


def _varied(name: str, value: Value | None) -> list[Varied]:
    if isinstance(value, Column):
        return [Varied(f"{name}[{index}]", row) for index, row in enumerate(value.rows, 1)]
    return [Varied(name, value)] if value else []


def _reached(roots: Iterable[Term], stop: Collection[Term] = ()) -> set[Term]:
    found = set(roots)
    waiting = list(found)
    for term in waiting:
        more = [] if term in stop else [each for each in needs_of(term) if each not in found]
        found.update(more)
        waiting += more
    return found


class _Opened(Subjects):
    """A computed name does not stand for its inputs where the original reaches them past it."""

    def __init__(self, results: Results, plain: Subjects, sides: Sequence[Term]) -> None:
        super().__init__(results.program)
        self.of, self._results, self._sides = plain.of, results, sides

    def stands_for_its_inputs(self, name: str) -> bool:
        own = set(self._terms([name]))
        inner = self._terms(self.below([name]) - {name})
        return _reached(self._sides, own).isdisjoint(inner) and super().stands_for_its_inputs(name)

    def _terms(self, names: Iterable[str]) -> list[Term]:
        values = filter(None, map(self._results.get, names))
        return [row.term for value in values for row in rows_of(value)]
