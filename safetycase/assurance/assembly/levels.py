"""The levels that items and subsystems have, and what those leave out."""

from __future__ import annotations

from collections import defaultdict

from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.values import Column
from safetycase.calc.numbers.units import TIME, Unit, is_counted
from safetycase.methods.base.builder import Builder
from safetycase.methods.functions.sil import HIGHEST_LEVEL
from safetycase.model.case import Case
from safetycase.model.items import Function, Hazard
from safetycase.model.text import Text
from safetycase.words import say


def level_of(item_id: str, results: Results) -> int | None:
    level = results.get(f"{item_id}.sil")
    return None if isinstance(level, Column | None) else int(level.value)


def subsystems(case: Case, results: Results) -> dict[str, tuple[list[Function], int | None]]:
    """The functions of each subsystem, and the strictest of their levels."""
    members: dict[str, list[Function]] = defaultdict(list)
    for function in case.all(Function):
        if function.subsystem:
            members[function.subsystem].append(function)
    return {
        name: (functions, _strictest(functions, results)) for name, functions in members.items()
    }


def _strictest(functions: list[Function], results: Results) -> int | None:
    """None where a limit that gives no level may call for a higher one than the others."""
    levels = {function.id: level_of(function.id, results) for function in functions}
    level = max((each for each in levels.values() if each is not None), default=None)
    limits = (
        name
        for function in functions
        if levels[function.id] is None
        for name in (f"{function.id}.tffr", *(f"{hazard}.thr" for hazard in function.hazards))
    )
    is_open = level != HIGHEST_LEVEL and any(lacks_level(name, results) for name in limits)
    return None if is_open else level


def without_level(functions: list[Function], case: Case, results: Results) -> list[Function]:
    """Those that have none, where nothing says that they need none."""
    return [
        function
        for function in functions
        if level_of(function.id, results) is None
        and not function.justification
        and (
            function.tffr
            or not function.hazards
            or any(_awaits_thr(h, case) or results.get(f"{h}.thr") for h in function.hazards)
        )
    ]


def _awaits_thr(hazard: str, case: Case) -> bool:
    """A code of practice and a reference system need no number."""
    item = case.items.get(hazard)
    return isinstance(item, Hazard) and not item.thr and item.principle in (None, "explicit-risk")


def lacks_level(limit: str, results: Results) -> bool:
    """Such as a THR per kilometre."""
    thr = results.get(limit)
    return not isinstance(thr, Column | None) and is_per_time(thr.unit) and not thr.unit.is_rate


def is_per_time(unit: Unit) -> bool:
    above = {base for base, exponent in unit.dimension if exponent > 0}
    return (TIME, -1) in unit.dimension and all(map(is_counted, above))


def require_thrs(
    builder: Builder, function: Function, hazards: list[Text], has_budget: bool
) -> None:
    """A level from only some of its hazards may be too low."""
    case = builder.case
    has_level = has_budget or any(getattr(case.items.get(h), "thr", None) for h in function.hazards)
    for hazard in hazards if has_level and not function.justification else ():
        if _awaits_thr(hazard, case):
            message = say(
                "the SIL of {function} leaves out {hazard}, which has no THR",
                function=function.id,
                hazard=hazard,
            )
            hint = f"Give {hazard} a 'thr', another 'principle', or the function a 'justification'."
            builder.gap("sil-incomplete", function.id, message, hazard.place, hint)


def require_whole_subsystems(builder: Builder, results: Results) -> None:
    if results.program.broken or results.program.incomplete:
        return
    for name, (functions, level) in subsystems(builder.case, results).items():
        for function in (
            without_level(functions, builder.case, results) if level is not None else ()
        ):
            message = say(
                "the SIL of the subsystem '{name}' leaves out {function}, which has none",
                name=name,
                function=function.id,
            )
            hint = (
                "Give it a 'tffr' or a hazard with a THR, or a 'justification' why it needs none."
            )
            builder.gap("sil-incomplete", function.id, message, function.id.place, hint)
