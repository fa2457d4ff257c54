"""The page of an allocation."""

from __future__ import annotations

from safetycase.calc.syntax.statements import Statement
from safetycase.markup import Html, fragment, tag
from safetycase.methods.allocation.parts import Branch
from safetycase.methods.allocation.study import AllocationStudy
from safetycase.methods.functions.sil import level_name
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.nodes import Symbol, TreeNode
from safetycase.render.html.methods.parts import lines
from safetycase.render.html.methods.tree_parts import basis, drawn_plates, given_value, given_values
from safetycase.render.html.parts.derivations import block
from safetycase.render.html.parts.elements import badge, heading, plain_table, remark, small
from safetycase.words import listed, meant, say

_LIMITS = ("budget-exceeded", "tffr-exceeded")
_GIVEN = {
    "weight": say("weight"),
    "share": say("share"),
    "factor": say("factor"),
    "down_time": say("down time"),
}
_DRAWN = {"budget": "≤", "factor": say("factor"), "down_time": meant("short for down time", "down")}


def body(study: AllocationStudy, context: Context) -> Html:
    nodes = {_key(branch): _node(branch, context) for branch in study.branches}
    head = (
        say("Part"),
        say("Allotted by"),
        say("Budget"),
        say("SIL"),
        say("Achieved"),
        say("Reason"),
    )
    table = plain_table(head, [_row(branch, context) for branch in study.branches[1:]])
    key = remark(
        say(
            "Budgets are shown rounded down. Rates add at an OR, and an AND gives λA · λB · "
            "(TA + TB), which errs on the safe side. A factor is the fraction of a part's failures "
            "that counts. A function's SIL follows from the failures that count, and its parts "
            "keep it."
        )
    )
    drawn = heading(say("Diagram")) + drawn_plates(nodes, "", study, context)
    given = dict.fromkeys(study.given)
    derived: list[Statement] = [
        result.definition
        for name, result in context.results.named.items()
        if result.definition.home == study.home and name not in given
    ]
    derived += [check for check in context.results.verdicts if check.home == study.home]
    steps = heading(say("Derivation")) + given_values(given, context) + block(derived, context)
    return drawn + heading(say("Budgets")) + table + key + steps


def _key(branch: Branch) -> str:
    return str(branch.key) if branch.parent else ""


def _level(branch: Branch, context: Context) -> str:
    level = (
        context.evaluated.display.named(branch.names["sil"].name) if "sil" in branch.names else None
    )
    return level_name(int(level.number)) if level else ""


def _node(branch: Branch, context: Context) -> TreeNode:
    values: list[str] = []
    for field, label in _DRAWN.items():
        if field in branch.names and (
            shown := context.evaluated.display.named(branch.names[field].name)
        ):
            values.append(listed((label, str(shown)), "\xa0"))
    values += filter(None, [_level(branch, context)])
    symbol: Symbol = "and" if branch.is_and else "or" if branch.children else "undeveloped"
    inputs, href = tuple(map(_key, branch.children)), context.href(branch.names["budget"].name)
    return TreeNode(branch.key, symbol, branch.part.title or "", tuple(values), inputs, href)


def _row(branch: Branch, context: Context) -> tuple[object, ...]:
    part, names = branch.part, branch.names
    given: list[str] = []
    if part.budget:
        given.append(say("fixed budget"))
    elif branch.is_free and not part.weight:
        given.append(fragment(_GIVEN["weight"], " 1"))
    given += [
        fragment(label, " ", given_value(names[field].name, context))
        for field, label in _GIVEN.items()
        if field in names
    ]
    budget = [context.live(names["budget"].name)]
    if part.factor:
        budget.append(small(say("× factor: {rate}", rate=context.live(names["allotted"].name))))
    achieved = [given_value(names["achieved"].name, context)] if "achieved" in names else []
    held = [
        verdict.holds
        for check, verdict in (context.results.verdicts.items() if part.achieved else ())
        if check.code in _LIMITS and check.place == names["achieved"].place
    ]
    if held:
        achieved.append(badge(all(held), say("within") if all(held) else say("above")))
    under = branch.parent.key if branch.parent and branch.parent.parent else ""
    title = (tag("strong", branch.key), part.title, under and small(say("in {part}", part=under)))
    level = [_level(branch, context)]
    if branch.function:
        item = context.item(branch.function)
        whose = (
            say("for {function}", function=item)
            if part.function
            else say("as {function}", function=item)
        )
        level.append(tag("small", whose, class_="sc-whole"))
    return (
        *map(lines, (title, given, budget, level)),
        lines(achieved) or say("not given"),
        basis(part.because, part.assumption, context),
    )
