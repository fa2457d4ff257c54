"""Levels and ratings that are right only at the case's own values."""

from __future__ import annotations

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs.extremes import Extreme, NoBound
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import in_row
from safetycase.calc.numbers.figures import Side, figure
from safetycase.methods.functions.sil import level_name
from safetycase.model.items import Function, Hazard, Item
from safetycase.words import counted, say


def check_levels(evaluated: EvaluatedCase) -> None:
    case, results, worst = evaluated.case, evaluated.results, evaluated.worst
    failing = {rule for rule, proof in evaluated.proofs.items() if proof.protection == "fails"}
    for item in (*case.all(Hazard), *case.all(Function)) if results.is_whole else ():
        if (name := f"{item.id}.sil") not in worst or _only_follows(item, results):
            continue
        found, own = worst[name], int(_level(item.id, results).value)
        if (isinstance(found, Extreme) and found.value <= own) or failing & set(found.rules):
            continue
        has = level_name(own)
        rules, limit = ", ".join(found.rules[:6]), "thr" if isinstance(item, Hazard) else "tffr"
        limit = "pfd" if getattr(item, "pfd", None) else limit
        if isinstance(found, Extreme):
            level = level_name(int(found.value))
            values = counted(
                "values that {rules} allows",
                "values that {rules} allow",
                len(found.rules),
                rules=rules,
            )
            message = (
                say(
                    "{item} has {own} at the case's values, but needs {level} at {values}",
                    item=item.id,
                    own=has,
                    level=level,
                    values=values,
                )
                if found.at
                else say(
                    "{item} has {own} at the case's values, but may need {level} at {values}",
                    item=item.id,
                    own=has,
                    level=level,
                    values=values,
                )
            )
        else:
            message = say(
                "{item} has {own} at the case's values, but is not shown to keep it within "
                "{rules}: {reason}",
                item=item.id,
                own=has,
                rules=rules,
                reason=found.reason,
            )
        hint = f"Write its '{limit}' as lowest(…), or tighten the rules."
        evaluated.gap("sil-changes-within-rules", item.id, message, item.id.place, hint)


def _level(item: str, results: Results) -> Term:
    return terms.unnamed(in_row(results.named[f"{item}.sil"].value, None).term)


def _only_follows(item: Item, results: Results) -> bool:
    """A function whose level is just that of a hazard, which has the gap already."""
    rated = (hazard for hazard in getattr(item, "hazards", ()) if f"{hazard}.sil" in results.named)
    return any(_level(hazard, results) is _level(item.id, results) for hazard in rated)


def check_ratings(evaluated: EvaluatedCase) -> None:
    results = evaluated.results
    studies = evaluated.studies.values() if results.is_whole and evaluated.allowed.varied else ()
    for item, name, below, verdict, place in (each for s in studies for each in s.ceilings):
        rate = in_row(results.named[name].value, None).to(below.unit)
        found = evaluated.worst.highest(rate.term)
        if isinstance(found, NoBound):
            reach = say("no bound is proved for it, since {reason}", reason=found.reason)
        elif found.value >= below.value:
            reach = say(
                "the rules allow {rate}", rate=figure(found.value, below.unit, Side.UP).typed
            )
        else:
            continue
        message = say(
            "{item} keeps {verdict} only while {name} is below {limit}, but {reach}",
            item=item,
            verdict=verdict,
            name=name,
            limit=below.typed,
            reach=reach,
        )
        hint = "Tighten the rules, or rate the hazard for the worst that they allow."
        evaluated.gap("rating-changes-within-rules", item, message, place, hint)
