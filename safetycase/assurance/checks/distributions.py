"""A distribution beneath a borrowed value is sampled here, or a finding says why it is not.

What this case itself takes as fixed is noted where the value is borrowed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from safetycase.assurance.checks.counterparts import borrowed_from, names_under, wholly_set
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.offering import formulas_of
from safetycase.calc.graph.values import Value, rows_of
from safetycase.calc.syntax import tree
from safetycase.methods.uncertainty.statistics import Statistic
from safetycase.model.header import RelatedCase
from safetycase.words import say


class _Loss(NamedTuple):
    name: str  # with the ID of its case
    case: str  # the one that leaves its distribution out
    is_set: bool


def check_distributions(evaluated: EvaluatedCase) -> None:
    for relation, other in evaluated.relations():
        _note_replaced(relation, other, evaluated)
        stop, losses = wholly_set(relation.set, other), dict[_Loss, list[str]]()
        for borrowed, own in borrowed_from(other, evaluated).items() if other.related else ():
            for loss in _losses(other, names_under([own], other, stop)):
                losses.setdefault(loss, []).append(borrowed)
        for loss, names in losses.items():
            _report(loss, names, relation, evaluated)


def _note_replaced(relation: RelatedCase, other: EvaluatedCase, evaluated: EvaluatedCase) -> None:
    rerun = evaluated.reruns.get(relation.id)
    for name in relation.set:
        given = rerun.given.get(name) if rerun else None
        if name in other.results.program.sampled and _is_uncertain(given, evaluated):
            message = say(
                "'{name}' of '{case}' is set to an uncertain value, so its own distribution is "
                "not used",
                name=name,
                case=relation.id,
            )
            evaluated.findings.note("distribution-set-aside", message, name.place)


def _is_uncertain(value: Value | None, evaluated: EvaluatedCase) -> bool:
    if not (value and evaluated.sampler.laws):
        return False
    return bool(evaluated.sampler.beneath(row.term for row in rows_of(value))[0])


def _losses(start: EvaluatedCase, beneath: list[str]) -> Iterator[_Loss]:
    waiting = [(start, name) for name in beneath if ":" in name]
    for near, name in waiting:
        prefix, _, own = name.partition(":")
        if not (far := near.related.get(prefix)):
            continue
        given = next(relation.set for relation, each in near.relations() if each is far)
        names = names_under([own], far, wholly_set(given, far))
        results = filter(None, map(far.results.named.get, names))
        for used in (own, *(used for result in results for used in result.uses)):
            if used in given and used in far.results.program.sampled:
                yield _Loss(f"{far.case.id}:{used}", near.case.id, True)
        taken = near.results.imported.get(name)
        if taken and _is_uncertain(far.results.get(own), far) and not _is_uncertain(taken, near):
            yield _Loss(f"{far.case.id}:{own}", near.case.id, False)
        waiting += [(far, each) for each in names if ":" in each and (far, each) not in waiting]


def _report(loss: _Loss, names: list[str], relation: RelatedCase, evaluated: EvaluatedCase) -> None:
    measured = [name for name in names if name in _under_statistics(evaluated)]
    about = {"name": (measured or names)[0], "lost": loss.name, "case": loss.case}
    if measured and not loss.is_set:
        message = say(
            "a percentile or mean of '{name}' misses the distribution of '{lost}', which "
            "'{case}' takes as fixed",
            **about,
        )
        hint = f"Take the percentile in '{loss.case}', or borrow '{loss.name}' here."
        evaluated.findings.warning("distribution-dropped", message, relation.id.place, hint)
    else:
        message = say(
            "'{name}' rests on '{lost}', whose distribution '{case}' does not use", **about
        )
        evaluated.findings.note("distribution-set-aside", message, relation.id.place)


def _under_statistics(evaluated: EvaluatedCase) -> tuple[str, ...]:
    program = evaluated.results.program
    calls = (
        node
        for formula in formulas_of(program)
        for node in tree.walk(formula)
        if isinstance(node, tree.Call)
        and isinstance(program.functions.get(node.function), Statistic)
    )
    return evaluated.traces.below(name.name for call in calls for name in tree.names(call))
