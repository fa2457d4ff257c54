"""Attacks each proved rule and each worst case, by searching for values that refute it.

A search cannot prove. It can only find a proof to be false, and what it finds in floats counts
once precise arithmetic confirms it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Rational, S

from safetycase.audit.claims import Claims, Exact, Judged, UnitWords, Worst
from safetycase.audit.confirming.allowed import Allowed, Condition, Region, Rerun
from safetycase.audit.confirming.search import climb, survey
from safetycase.audit.expressions.evaluation import Floats, Precise
from safetycase.audit.expressions.network import STEPS_FOR_ONE, Network
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import Expression, common_dimension
from safetycase.audit.numbers.specials import numpy
from safetycase.audit.report import Audit, Disagreement, NotCovered, NoValue, Work

STEPS_FOR_ALL = 30_000_000
_MOST_INPUTS = 200
_MOST_CANDIDATES = 12  # of each kind, for one claim
_NEARLY = 1e-9
_CODE = "audit-proof"


@dataclass(eq=False)
class Target:
    """What must hold, and have a value, for all allowed inputs."""

    label: str
    inputs: Sequence[Expression]
    claim: Condition | NotCovered
    guards: Sequence[Expression] = ()
    may_lack_value: bool = False


def attack_proofs(claims: Claims, network: Network, audit: Audit) -> None:
    if not (claims.proved or claims.worst):
        return
    try:
        attack = Attack(Allowed(claims, network, Work(STEPS_FOR_ALL)))
    except NotCovered as reason:
        for subject, place in [*claims.proved.items(), *((w.label, w.place) for w in claims.worst)]:
            audit.leave_out(subject, place, str(reason))
        return
    reached: dict[Expression, list[Target]] = defaultdict(list)
    for check in claims.checks if claims.proved else ():
        for target in attack.of_check(check) if check.is_protected and not check.rule else ():
            for symbol in target.inputs:
                reached[symbol].append(target)
    bounded = {call.operands[0] for call in claims.calculation.bounds}
    for worst in claims.worst:
        with audit.examining(_CODE, worst.label, worst.place):
            targets = list(attack.of_worst(worst))
            # A check that uses a bound is protected by the rules that the bound rests on.
            for target in targets if worst.formula in bounded else ():
                for symbol in target.inputs:
                    reached[symbol].append(target)
            attack.run(targets)
            audit.proofs += 1
    for rule, place in claims.proved.items():
        with audit.examining(_CODE, f"the proof of {rule}", place):
            limited = attack.allowed.tied_to(attack.allowed.limited_by.get(rule, ()))
            targets = [t for symbol in sorted(limited, key=str) for t in reached.get(symbol, ())]
            if not targets:
                raise NotCovered("it finds no check that the rule's inputs reach")
            attack.run(list(dict.fromkeys(targets)))
            audit.proofs += 1


class Attack:
    def __init__(self, allowed: Allowed) -> None:
        self.allowed, self.network = allowed, allowed.network
        self._outcomes: dict[Target, Exception | None] = {}
        self._surveys: dict[Region, Any] = {}
        self._hints: dict[Region, list[Any]] = defaultdict(list)

    def of_check(self, check: Judged) -> Iterator[Target]:
        network, label = self.network, f"{check.label} ({check.place.brief})"
        try:
            sides, (_, guards) = network.sides(check.relation), network.with_guards(check.relation)
        except (NotCovered, Disagreement) as reason:
            inputs = self.allowed.inputs_beneath(network.symbols_named_in(check.relation))
            yield Target(label, inputs, NotCovered(str(reason)))
            return
        for left, right in sides:
            inputs = self.allowed.inputs_beneath([left, right, *guards])
            yield Target(label, inputs, Condition(left, check.relation.sign, right), guards)
            guards = ()  # once is enough

    def of_worst(self, worst: Worst) -> Iterator[Target]:
        rows, guards = self.network.with_guards(worst.formula)
        sign = "<=" if worst.direction > 0 else ">="
        for amount, reading in zip(rows.amounts, worst.claimed.rows, strict=True):
            bound = self.network.read(reading._replace(number=Rational(reading.number)))
            common_dimension([amount, bound])
            claim = Condition(amount.expression, sign, bound.expression)
            inputs = self.allowed.inputs_beneath([amount.expression, *guards])
            yield Target(worst.label, inputs, claim, guards, may_lack_value=True)

    def run(self, targets: Sequence[Target]) -> None:
        """A refutation outweighs what is not covered."""
        for target in targets:
            if target not in self._outcomes:
                self._outcomes[target] = None
                try:
                    with numpy().errstate(all="ignore"):
                        self._search(target)
                except Disagreement as refutation:
                    self._outcomes[target] = refutation
                except (NotCovered, RecursionError) as reason:
                    self._outcomes[target] = NotCovered(f"for {target.label}, {reason}")
        outcomes = [outcome for each in targets if (outcome := self._outcomes[each])]
        if outcomes:
            raise min(outcomes, key=lambda outcome: isinstance(outcome, NotCovered))

    def _search(self, target: Target) -> None:
        np, claim = numpy(), target.claim
        if isinstance(claim, NotCovered):
            raise claim
        if len(self.allowed.tied_to(target.inputs)) > _MOST_INPUTS:
            raise NotCovered(f"more than {_MOST_INPUTS} inputs vary")
        trial = _Trial(target, claim, self.allowed)
        regions = trial.regions
        if not any(region.free for region in regions):
            trial.confirm(np.zeros(0), np.zeros(0))
            return
        for region in regions:
            if region not in self._surveys:
                self._surveys[region] = survey(region)
        surveys = [self._surveys[region] for region in regions]
        centre = np.concatenate([np.median(pool, axis=1) for pool in surveys])
        worst, most, tries, undefined = centre, -np.inf, 0, 0
        for points, harms in climb(regions, surveys, [self._hints[r] for r in regions], trial.harm):
            index = np.argmax(known := np.nan_to_num(harms, nan=-np.inf))
            if known[index] > most:
                worst, most = points[:, index], known[index]
                if most > _NEARLY and tries < _MOST_CANDIDATES:
                    tries += 1
                    # The mildest failure too: far out, floats may fail where the formula does not.
                    mildest = np.argmin(np.where(known > _NEARLY, known, np.inf))
                    for each in (index, mildest):
                        trial.confirm(points[:, each], centre)
            lacking = np.flatnonzero(np.isnan(harms) & points.all(axis=0))
            for each in lacking[:3] if not target.may_lack_value else ():
                if (undefined := undefined + 1) <= _MOST_CANDIDATES:
                    trial.confirm(points[:, each], centre)
        if most == -np.inf:
            raise NotCovered("floating point gives it no value")
        if most > -_NEARLY:
            trial.confirm(worst, centre)
        for region, own in zip(regions, trial.split(worst), strict=True):
            self._hints[region].append(own[:, None])


class _Trial:
    def __init__(self, target: Target, claim: Condition, allowed: Allowed) -> None:
        self.target, self.claim, self.allowed = target, claim, allowed
        self.regions = allowed.regions_of(target.inputs)
        roots = [claim.left, claim.right, *target.guards]
        self.rerun = Rerun(allowed.network, roots, allowed.inputs)
        self.work = Work(2 * STEPS_FOR_ONE, allowed.work)
        sides = self.rerun.precisely({}, Precise(self.work))[:2]
        self.scale = max(abs(float(side)) for side in sides) or 1.0

    def split(self, points: Any) -> list[Any]:
        np = numpy()
        return list(np.split(points, np.cumsum([len(each.free) for each in self.regions])[:-1]))

    def harm(self, points: Any) -> Any:
        """Above 0 where the claim fails."""
        np, arithmetic = numpy(), Floats(self.work)
        given: dict[Expression, Any] = {}
        arithmetic.points = points.shape[1]
        for region, own in zip(self.regions, self.split(points), strict=True):
            given |= region.completed(own)
        left, right, *guards = self.rerun.in_floats(given, arithmetic)
        excess = (left - right) / self.scale
        found = {"<": excess, ">": -excess, "=": abs(excess)}[self.claim.sign[0]]
        for guard in guards:
            found = np.where(guard < 0, np.nan, found)
        return found

    def confirm(self, point: Any, centre: Any) -> None:
        """Raises `Disagreement` if the claim fails at an allowed point that these floats mean."""
        tried = []
        for inward, digits in ((0, 6), (0, 13), (0, 17), (1e-12, 17), (1e-8, 12)):
            exact = self._exact(point + (centre - point) * inward, digits)
            if exact is not None and exact not in tried:
                tried.append(exact)
                if failure := self._failure(exact):
                    witness = self._witness(exact)
                    at = ", ".join(f"{name} = {value}" for name, value in witness)
                    where = f"the rules allow {at}, where" if at else "at the case's values"
                    raise Disagreement(f"{where} {self.target.label} {failure}", witness)

    def _exact(self, point: Any, digits: int) -> dict[Expression, Exact] | None:
        found: dict[Expression, Exact] = {}
        for region, own in zip(self.regions, self.split(point), strict=False):
            sizes = (self.allowed.inputs[symbol].size for symbol in region.free)
            free = (
                precise.rounded(Rational(float(x)) / size, digits) * size
                for x, size in zip(own, sizes, strict=True)
            )
            if (allowed := region.exact_point(free)) is None:
                return None
            found |= allowed
        return found

    def _failure(self, point: Mapping[Expression, Exact]) -> str:
        arithmetic = Precise(self.work)
        try:
            left, right, *guards = self.rerun.precisely(point, arithmetic)
            if any(precise.sign(guard) < 0 for guard in guards):
                raise NoValue("an argument leaves its range")
        except NoValue as reason:
            is_left_out = self.target.may_lack_value or S.Zero in point.values()
            return "" if is_left_out else f"has no value: {reason}"
        except NotCovered:  # a step is out of range so far away
            self.work.spend(1)
            return ""
        if precise.holds(left, self.claim.sign, right):
            return ""
        is_noise = arithmetic.is_approximate and precise.is_close(left, right, 10)
        return "" if is_noise else "fails"

    def _witness(self, point: Mapping[Expression, Exact]) -> tuple[tuple[str, str], ...]:
        inputs = [(self.allowed.inputs[symbol], value) for symbol, value in point.items()]
        return tuple(
            (each.varied.name, precise.shown(value / each.size, 17) + _typed(each.varied.unit))
            for each, value in inputs
        )


def _typed(unit: UnitWords) -> str:
    def factor(symbol: str, power: int) -> str:
        return symbol if power == 1 else f"{symbol}^{power}"

    above = "*".join(factor(symbol, power) for symbol, power in unit if power > 0)
    below = "".join("/" + factor(symbol, -power) for symbol, power in unit if power < 0)
    return " " * bool(above) + above + below
