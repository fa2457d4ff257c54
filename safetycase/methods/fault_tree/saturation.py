"""The range in which a tree's rate says how safe it is.

What has failed cannot fail again, and what has no rate is not counted in it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from safetycase.calc.evaluation.formulas import template
from safetycase.calc.evaluation.results import Result, Results, Verdict
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.evaluation.verdicts import judge
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side, figure
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.numbers.units import PER_HOUR
from safetycase.calc.solving.regions import TooHard
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check
from safetycase.calc.syntax.tree import Node, Number, Relation
from safetycase.findings import Place
from safetycase.methods.base.sources import Source, related_runner
from safetycase.methods.fault_tree.depletion import LASTING, STANDING, UNDEPLETED
from safetycase.methods.fault_tree.study import FaultTreeStudy, tree_with_rate
from safetycase.model.logic import Momentary
from safetycase.words import say

MOST_PROBABLE = 0.1
_HINTS = {
    "rate-saturated": (
        "What has failed cannot fail again, so the rate falls as the system gets worse. "
        "Shorten the mission or down times, or judge the tree by its probability."
    ),
    "rate-leaves-out": (
        "An event with only a probability never initiates. "
        "Give it a rate, or judge the tree by its probability."
    ),
}


class _Condition(NamedTuple):
    relation: Relation
    code: str
    reason: str
    rate_at_worst: Real | None = None  # per hour, with what the condition lets pass


def check_saturation(study: FaultTreeStudy, runner: Runner) -> None:
    """As checks, so that margins and the proofs of rules end where the rate loses its meaning."""
    results, name = runner.results, study.name("rate")
    rate, verdicts = results.get(name), results.verdicts.values()
    if not isinstance(rate, Quantity):
        return
    is_checked = any(v.check.counts_for_margins and rate.term in v.slices for v in verdicts)
    users: Iterable[Result | Verdict] = chain(results.named.values(), verdicts)
    if not (is_checked or any(name in user.uses for user in users)):
        return
    source = Source(name, runner)
    _warn_of_instant(study, source, study.place, runner)
    for condition in _conditions(study, source, study.place):
        check = _as_check(condition, source)
        if not runner.settle(replace(check, home=study.home, counts_for_margins=is_checked)):
            return
        if condition.rate_at_worst is not None:
            moved = {rate.term: condition.rate_at_worst}
            _warn_of_close_checks(condition, source, moved, results)


def warn_of_borrowed(study: FaultTreeStudy, source: Source, place: Place, runner: Runner) -> None:
    """For the rate of a related case's tree, which that case need not use itself."""
    rate = source.value()
    _warn_of_instant(study, source, place, runner)
    for condition in _conditions(study, source, place):
        check = _as_check(condition, source)
        uses = runner.ready(check.relation)
        if uses is None or not judge(check, uses, runner.results).holds:
            return
        if rate and condition.rate_at_worst is not None:
            moved = _taken_over({rate.term: condition.rate_at_worst}, source.via, runner)
            _warn_of_close_checks(condition, source, moved, runner.results)


def warn_of_close_in_runs(
    runs: Iterable[tuple[Source, Callable[[Term], Term]]], place: Place, results: Results
) -> None:
    """For a rate in each run of a related case, with what gives its terms as this case has them."""
    moved: dict[str, dict[Term, Real]] = defaultdict(dict)
    worst: dict[str, tuple[_Condition, Source]] = {}
    for source, carried in runs:
        study, rate = tree_with_rate(source.name, source.runner.program), source.value()
        for condition in _conditions(study, source, place) if study else ():
            if rate and condition.rate_at_worst is not None:
                moved[condition.code][carried(rate.term)] = condition.rate_at_worst
                if condition.rate_at_worst >= max(moved[condition.code].values()):
                    worst[condition.code] = condition, source
    for code, (condition, source) in worst.items():
        _warn_of_close_checks(condition, source, moved[code], results)


def _taken_over(
    moved: Mapping[Term, Real], via: Sequence[str], runner: Runner
) -> Mapping[Term, Real]:
    """What a case would take from its related cases, with terms moved in the last of `via`."""
    other = related_runner(runner, via[0]) if via else None
    if other is None:
        return moved
    results = runner.results
    rerun = {name: each.value for name, each in results.named.items() if ":" in name}
    taken = {
        own.term: theirs.term
        for name, value in (results.imported | rerun).items()
        if name.startswith(f"{via[0]}:") and (origin := other.results.get(name.partition(":")[2]))
        for own, theirs in zip(rows_of(value), rows_of(origin), strict=False)
    }
    there = _rerun(list(taken.values()), _taken_over(moved, via[1:], other)) or {}
    return {own: there[term] for own, term in taken.items() if term in there}


def _as_check(condition: _Condition, rate: Source) -> Check:
    return Check(
        relation=condition.relation,
        place=condition.relation.place,
        remark=say("The rate is a measure of safety only while this holds"),
        code=condition.code,
        hint=_HINTS[condition.code],
        caution=say(
            "the rate of '{tree}' understates the danger, since {reason}",
            tree=_tree(rate),
            reason=condition.reason,
        ),
    )


def _tree(rate: Source) -> str:
    return rate.label.rpartition(".")[0]


def _conditions(study: FaultTreeStudy, rate: Source, place: Place) -> Iterator[_Condition]:
    def at_most(result: Source, limit: Node) -> Relation:
        return Relation(result.node(place, Side.UP), "<=", limit, place)

    is_momentary = study.analysis.having(study.data, Momentary)
    probability = rate.beside(study.name(LASTING if is_momentary else "probability"))
    if probability.name in rate.runner.program.definitions:
        reason = say("its top event is too likely to be there already")
        relation = at_most(probability, template(str(MOST_PROBABLE), place))
        yield _Condition(relation, "rate-saturated", reason)
    if study.hides_depletion(rate.runner.results):
        full = rate.beside(study.name(UNDEPLETED))
        limit, value = template("2 * w", place, {"w": rate.node(place, Side.DOWN)}), full.value()
        reason = say("failed events take over half of it away")
        yield _Condition(at_most(full, limit), "rate-saturated", reason, value and value.value)
    if study.name(STANDING) in rate.runner.program.definitions:
        standing = rate.beside(study.name(STANDING))
        whole, part, own = probability.value(), standing.value(), rate.value()
        if whole and part and own:
            # A figure, or a shorter repair elsewhere in the tree would break the condition.
            rest = max(reals.add(whole.value, -part.value), reals.ZERO)
            limit = Number(figure(rest, side=Side.DOWN, thresholds=[part.value]), place)
            scaled = own.value * whole.value / rest if reals.sign(rest) else None
            reason = say("cut sets without a rate are likelier than all the others")
            yield _Condition(at_most(standing, limit), "rate-leaves-out", reason, scaled)


def _warn_of_instant(study: FaultTreeStudy, rate: Source, place: Place, runner: Runner) -> None:
    if study.is_at_one_instant:
        message = say(
            "the rate of '{tree}' may understate the danger, since it takes periodically "
            "tested events at one instant",
            tree=_tree(rate),
        )
        hint = "Just after a test it is near 0. Give the tree 'periodic_tests: mean'."
        runner.program.findings.warning("rate-at-one-instant", message, place, hint)


def _rerun(roots: list[Term], moved: Mapping[Term, Real]) -> dict[Term, Real] | None:
    try:
        return terms.rerun(terms.affected(terms.in_order(roots), moved), moved)
    except (Undefined, TooHard):
        return None


def _warn_of_close_checks(
    condition: _Condition, rate: Source, moved: Mapping[Term, Real], results: Results
) -> None:
    """A condition lets a factor of 2 pass, and no check may hold only by that."""
    for check, verdict in results.verdicts.items():
        sign = check.relation.sign
        if check.caution or sign == "==" or not (verdict.holds and check.counts_for_margins):
            continue
        if not any(term in verdict.slices for term in moved):
            continue
        sides = verdict.slices.along(moved, verdict.sides)
        values = _rerun(sides, moved)
        if values is None or not all(
            terms.holds(reals.compare(*(values.get(term, term.value) for term in pair)), sign)
            for pair in zip(sides[::2], sides[1::2], strict=True)
        ):
            worst = figure(condition.rate_at_worst, PER_HOUR, Side.UP).typed
            message = say(
                "the rate of '{tree}' may understate the danger: it stands for up to {worst}, at "
                "which {check} does not hold",
                tree=_tree(rate),
                worst=worst,
                check=plain(check.relation, 80),
            )
            place, hint = condition.relation.place, _HINTS[condition.code]
            results.program.findings.warning(condition.code, message, place, hint)
            return
