"""Holds the THR of a method against the limits that its items were given."""

from __future__ import annotations

from typing import Any

from safetycase.calc.evaluation.display import side_by_side
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers import reals
from safetycase.findings import Place
from safetycase.methods.base.builder import Builder
from safetycase.methods.base.study import Study
from safetycase.model.items import Function
from safetycase.model.text import Text
from safetycase.words import say

_LIMITS = {"hazards": "thr", "functions": "tffr"}


def number_of(name: str, results: Results) -> Quantity | None:
    value = results.get(name)
    return value if isinstance(value, Quantity) and value.value is not None else None


def is_same(first: Quantity, second: Quantity) -> bool:
    """Two names for one value, which no input can part."""
    return terms.unnamed(first.term) is terms.unnamed(second.term)


def are_alike(first: Quantity, second: Quantity) -> bool:
    return first.unit.dimension == second.unit.dimension


def is_above(first: Quantity, second: Quantity) -> bool:
    """False for two that cannot be compared."""
    return are_alike(first, second) and reals.compare(first.to(second.unit).value, second.value) > 0


def is_converted(first: Quantity, second: Quantity) -> bool:
    """Whether one follows from the other by a formula, and has another dimension."""
    return not are_alike(first, second) and any(
        terms.unnamed(origin.term) in terms.in_order([result.term])
        for origin, result in ((first, second), (second, first))
    )


def can_compare(
    builder: Builder, results: Results, subject: str, names: tuple[str, str], place: Place
) -> bool:
    """Where two values cannot be compared, that is a gap, unless one is made from the other."""
    first, second = (results.get(name) for name in names)
    if not (isinstance(first, Quantity) and isinstance(second, Quantity)):
        return False
    if first.value is None or second.value is None:
        reason, hint = say("one rests on an unknown"), "Use the result of solve()."
    elif are_alike(first, second) or is_converted(first, second):
        return are_alike(first, second)
    else:
        reason, hint = (
            say("they are {first} and {second}", first=first, second=second),
            "Derive one from the other by a formula.",
        )
    message = say(
        "'{first}' is not held against '{second}', since {reason}",
        first=names[0],
        second=names[1],
        reason=reason,
    )
    builder.gap("thr-not-compared", subject, message, place, hint)
    return False


def warn_of_laxer_limits(study: Study[Any], results: Results) -> None:
    """No error, since a case may weigh several methods and follow another."""
    thr = study.name("thr")
    own = number_of(thr, results)
    for section, target in study.links:
        field, item = _LIMITS.get(section), study.builder.case.sections[section].get(target)
        if not (own and field and item):
            continue
        place, laxer = (getattr(item, field) or target).place, []
        names = _limits_of(target, field, study, results)
        for name in names:
            limit = number_of(name, results)
            compared = can_compare(study.builder, results, target, (name, thr), place)
            if compared and limit and is_above(limit, own):
                laxer.append(limit.to(own.unit))
        if laxer and len(laxer) == len(names):
            given, found = side_by_side(min(laxer, key=lambda each: each.value), own)
            message = (
                say(
                    "{target} has a rate of {given}, but '{study}' allows only {found}",
                    target=target,
                    given=given.typed,
                    study=study.id,
                    found=found.typed,
                )
                if names[0].endswith(".rate")
                else say(
                    "{target} allows {given}, but '{study}' allows only {found}",
                    target=target,
                    given=given.typed,
                    study=study.id,
                    found=found.typed,
                )
            )
            hint = f"Write '{field}: {thr}', or the stricter of the two with min()."
            study.findings.warning("assessment-stricter", message, place, hint)


def _limits_of(target: Text, field: str, study: Study[Any], results: Results) -> list[str]:
    """The item's own limit or, without one, what stands in for it. The strictest counts."""
    item = study.builder.case.items.get(target)
    if (own := f"{target}.{field}") in results.program.definitions:
        names = [own]
    elif not isinstance(item, Function):
        names = [f"{target}.rate"]
    elif item.pfd:
        names = [f"{target}.pfd"]  # which cannot be compared with a rate, and says so
    elif any(("hazards", hazard) in study.links for hazard in item.hazards):
        names = []  # that hazard is compared, and gives the function its level
    else:
        names = [f"{hazard}.thr" for hazard in item.hazards]
    return [name for name in names if name in results.named]
