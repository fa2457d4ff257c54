"""Allowed values at which a check fails, confirmed in exact arithmetic."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context

from safetycase.assurance.proofs.allowed import AllowedSet, Varied
from safetycase.assurance.proofs.claims import Doubt, Question
from safetycase.assurance.proofs.search import Search
from safetycase.assurance.proofs.spans import Point
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.units import PLAIN, Unit

_MOST_PUT_BACK = 12  # each takes an exact evaluation
_MOST_GOALS = 4
_MAY_READ_AS_THOUSANDS = re.compile(r"^-?[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9e])")


@dataclass(frozen=True)
class Witness:
    values: dict[Varied, Real]  # all that must be set
    is_ruled: bool  # false where it fails only by a move that no rule limits

    @property
    def moved(self) -> dict[Varied, Real]:
        return {each: value for each, value in self.values.items() if value != each.quantity.value}

    @property
    def settings(self) -> tuple[tuple[str, str], ...]:
        return tuple((v.name, typed(value, v.quantity.unit)) for v, value in self.values.items())


def typed(value: Real, unit: Unit) -> str:
    """Exactly, and so that it reads the same under either decimal mark."""
    number = reals.decimal(unit.reading(value), Context(prec=70))
    if not value.is_Rational or reals.real(number) == unit.reading(value):
        text = Figure(number.normalize(Context(prec=70)), unit).typed
        return _MAY_READ_AS_THOUSANDS.sub(r"\g<0>e0", text)
    above = typed(reals.real(value.p), unit.without_offset)
    return f"({above}) / {typed(reals.real(value.q), PLAIN)}"


class Hunt:
    def __init__(self, allowed: AllowedSet, question: Question) -> None:
        self._varied, self._question = allowed.by_variable, question
        self._search = Search(allowed, question.subset)
        self._sampled = allowed.sampled  # setting one of these matters even at its own value

    def witnesses(self, doubt: Doubt) -> list[Witness]:
        """One for each variable that breaks it alone, or else one for several together."""
        search, goals = self._search, doubt.goals[:_MOST_GOALS]
        if own := self._first([{variable: variable.value for variable in search.variables}]):
            return [own]
        found = []
        for group in (group for goal in goals for group in search.along_each(goal)):
            found.append(self._first(point for each in group for point in search.rounded(each)))
        for ruled_only in (True, False):
            if not any(each and (each.is_ruled or not ruled_only) for each in found):
                worst = (search.worst(goal, ruled_only) for goal in goals)
                points = (
                    p for numbers, harm in worst if harm >= 0 for p in search.rounded(numbers)
                )
                found.append(self._first(points))
        if not any(each and each.is_ruled for each in found):
            found += self.at(doubt.suspects)
        return [each for each in found if each]

    def at(self, suspects: Iterable[Point]) -> list[Witness]:
        own = {variable: variable.value for variable in self._search.variables}
        points = (point for suspect in suspects for point in self._search.near(own | suspect))
        return [witness] if (witness := self._first(points)) else []

    def _first(self, points: Iterable[Point]) -> Witness | None:
        point = next((each for each in points if self._question.fails_at(each)), None)
        if point is None:
            return None
        point = self._with_fewest_moves(point)
        values = {
            varied: value
            for variable, value in point.items()
            if (varied := self._varied[variable]).name in self._sampled or value != variable.value
        }
        if not all(varied.is_settable for varied in values):
            return None
        within_rules = {v: x if self._is_ruled(v, x) else v.value for v, x in point.items()}
        return Witness(values, within_rules == point or self._question.fails_at(within_rules))

    def _is_ruled(self, variable: Term, value: Real) -> bool:
        direction = reals.compare(value, variable.value)
        return not direction or direction in self._varied[variable].ruled

    def _with_fewest_moves(self, point: Point) -> Point:
        moved = [variable for variable, value in point.items() if value != variable.value]
        moved.sort(key=lambda variable: self._is_ruled(variable, point[variable]))
        for variable in moved if 1 < len(moved) <= _MOST_PUT_BACK else ():
            fewer = self._search.settled({**point, variable: variable.value})
            if fewer and self._question.fails_at(fewer):
                point = fewer
        return point
