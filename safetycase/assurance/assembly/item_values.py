"""The figures of items: THR, rate, TFFR, SIL, and the conditions of rules."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from safetycase.assurance.assembly.demands import define_pfd, tie_to_hazards
from safetycase.assurance.assembly.function_limits import (
    bind_to_hazards,
    hold_against_hazards,
    unargued_hazards,
)
from safetycase.assurance.assembly.levels import (
    is_per_time,
    lacks_level,
    require_thrs,
    require_whole_subsystems,
)
from safetycase.calc.evaluation.evaluator import describe
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph.terms import Bounds
from safetycase.calc.graph.values import Column
from safetycase.calc.numbers.figures import Side
from safetycase.calc.syntax.parser import parse_condition
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Call, Name, Node, Relation
from safetycase.methods.allocation.study import Budget
from safetycase.methods.base.builder import Builder
from safetycase.methods.base.revisions import conclude_revisions
from safetycase.model.items import Function, Hazard, Item, Rule
from safetycase.model.text import Text
from safetycase.words import say

FIELDS = ("thr", "rate", "tffr", "pfd", "sil")


def item_page(item_id: str) -> str:
    return f"items/{item_id}"


def define_item_values(builder: Builder, budgets: Mapping[str, list[Budget]]) -> None:
    """`budgets` has, by function, the rates that allocations allot it."""
    for hazard in builder.case.all(Hazard):
        remark = say("Tolerable hazard rate of {hazard}", hazard=hazard.id)
        thr = hazard.thr and _define(builder, hazard, "thr", hazard.thr, remark)
        remark = say("Hazard rate of {hazard}", hazard=hazard.id)
        rate = hazard.rate and _define(builder, hazard, "rate", hazard.rate, remark)
        if thr and rate and hazard.rate:
            builder.program.add(
                Check(
                    relation=Relation(rate, "<=", thr, hazard.rate.place),
                    place=hazard.rate.place,
                    home=item_page(hazard.id),
                    item=str(hazard.id),
                    code="rate-exceeds-thr",
                    hint="The hazard occurs more often than is tolerable. Lower its rate.",
                )
            )
    for function in builder.case.all(Function):
        own = budgets.get(function.id, [])
        _define_tffr(builder, function, [budget.rate for budget in own])
        if function.pfd:
            define_pfd(builder, function, function.pfd, item_page(function.id), bool(own))
            continue
        if function.tffr or own:
            remark = say(
                "Safety integrity level of {function}, from its TFFR", function=function.id
            )
            _define_level(builder, function, _level_from(function, "tffr"), remark, waits=True)
            bind_to_hazards(builder, function, own)
        if not function.tffr:
            require_thrs(builder, function, unargued_hazards(function, own), bool(own))
    for rule in builder.case.all(Rule):
        for condition in rule.requires:
            with builder.findings.catching():
                builder.program.add(
                    _requirement(rule, parse_condition(condition, builder.program.units))
                )


def _define_tffr(builder: Builder, function: Function, budgets: list[Name]) -> None:
    remark = say("Tolerable functional failure rate of {function}", function=function.id)
    home = item_page(function.id)
    if function.tffr:
        tffr, place = (
            _define(builder, function, "tffr", function.tffr, remark),
            function.tffr.place,
        )
        hint = "Remove 'tffr', so that the function takes its budget, or write a stricter one."
        for budget in budgets:
            relation = Relation(tffr, "<=", budget, place)
            builder.program.add(
                Check(
                    relation=relation,
                    place=place,
                    home=home,
                    item=str(function.id),
                    code="budget-exceeded",
                    hint=hint,
                )
            )
    elif budgets:
        place = function.id.place
        least: Node = Call("min", tuple(budgets), place) if budgets[1:] else budgets[0]
        about = {"home": home, "side": Side.DOWN, "remark": remark}
        builder.derive(f"{function.id}.tffr", "x", place, {"x": least}, **about)


def _requirement(rule: Rule, relation: Relation) -> Check:
    return Check(
        relation=relation,
        place=relation.place,
        home=item_page(rule.id),
        item=str(rule.id),
        code="rule-not-met",
        hint="The case calculates with a value that its own rule forbids. Change one of them.",
        counts_for_margins=False,
    )


def _define(builder: Builder, item: Item, field: str, written: Text, remark: str) -> Node:
    """Gives what stands for the value in a check: the author's own name, if it is one."""
    side, definitions = Side.UP if field == "rate" else Side.DOWN, builder.program.definitions
    name = builder.define(
        f"{item.id}.{field}",
        written,
        home=item_page(item.id),
        side=side,
        bounds=Bounds(),
        remark=remark,
    )
    own = definitions.get(name.name)
    if not (isinstance(own, Definition) and isinstance(own.expression, Name) and own.unit is None):
        return name
    return own.expression


def derive_levels(builder: Builder, runner: Runner) -> None:
    """The SIL of each hazard and function, once it is known which limits are rates."""
    results, functions = runner.results, builder.case.all(Function)
    definitions = builder.program.definitions
    for hazard in builder.case.all(Hazard):
        _is_frequency(results, f"{hazard.id}.rate")
        if _gives_level(results, f"{hazard.id}.thr"):
            remark = say("Safety integrity level of {hazard}, from its THR", hazard=hazard.id)
            _define_level(builder, hazard, _level_from(hazard, "thr"), remark)
            runner.require(f"{hazard.id}.sil")
    for function in functions:
        name = f"{function.id}.sil"
        waiting = definitions.get(name)
        if function.pfd:
            tie_to_hazards(builder, function, results)
        elif not isinstance(waiting, Definition):
            _inherit_level(builder, function, results)
        elif _gives_level(results, f"{function.id}.tffr"):
            definitions[name] = replace(waiting, on_demand=False)
        else:
            continue
        runner.require(name)
    limits = conclude_revisions(results)
    for function in functions:
        name = f"{function.id}.sil"
        if name not in runner.finished:
            definitions.pop(name, None)
        hold_against_hazards(
            builder, runner, function, limits.get(name, ()), item_page(function.id)
        )
    require_whole_subsystems(builder, results)


def _inherit_level(builder: Builder, function: Function, results: Results) -> None:
    if unrated := [h for h in function.hazards if lacks_level(f"{h}.thr", results)]:
        message = say(
            "{function} gets no SIL, since the THR of {hazard} gives none",
            function=function.id,
            hazard=unrated[0],
        )
        hint = "Give the function a 'tffr', or convert that THR to a rate per device."
        builder.findings.warning("sil-not-derived", message, unrated[0].place, hint)
    elif levels := [n for h in function.hazards if (n := f"{h}.sil") in results.named]:
        names = tuple(Name(name, function.id.place) for name in levels)
        strictest = Call("max", names, function.id.place) if names[1:] else names[0]
        remark = say(
            "Safety integrity level of {function}, from its strictest hazard", function=function.id
        )
        _define_level(builder, function, strictest, remark)


def _gives_level(results: Results, name: str) -> bool:
    limit = results.get(name)
    return (
        _is_frequency(results, name) and not isinstance(limit, Column | None) and limit.unit.is_rate
    )


def _level_from(item: Item, field: str) -> Node:
    return Call("sil", (Name(f"{item.id}.{field}", item.id.place),), item.id.place)


def _define_level(
    builder: Builder, item: Item, formula: Node, remark: str, waits: bool = False
) -> None:
    """One that `waits` is evaluated only once its limit has turned out to be a rate."""
    about = {"home": item_page(item.id), "remark": remark, "on_demand": waits}
    builder.derive(f"{item.id}.sil", "x", item.id.place, {"x": formula}, **about)


def _is_frequency(results: Results, name: str) -> bool:
    result = results.named.get(name)
    if result is None or not isinstance(result.definition, Definition):
        return False
    value, written, findings = result.value, result.definition.expression, results.program.findings
    field = name.rpartition(".")[2]
    if isinstance(value, Column):
        hint = "Reduce it with sum(), min() or max()."
        findings.error("bad-argument", f"'{field}' is one value, not a column", written.place, hint)
    elif value.value is None:
        message, hint = f"'{field}' rests on an unknown", "Use the result of solve()."
        findings.error("unknown-has-no-value", message, written.place, hint)
    elif not is_per_time(value.unit):
        message = f"'{field}' must be a rate, not {describe(written, value)}"
        hint = "Give it a unit, as in '1e-8/h'."
        hint += " A probability of failure on demand belongs under 'pfd'." * (field == "tffr")
        findings.error("unit-mismatch", message, written.place, hint)
    elif value.value < 0:
        message = f"'{field}' is negative: {value}"
        findings.error("out-of-domain", message, written.place, "Check the signs in its formula.")
    else:
        return True
    return False
