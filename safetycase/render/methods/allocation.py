"""The page of an allocation."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.calc.statements import Statement
from safetycase.methods.allocation.parts import Branch
from safetycase.methods.allocation.sheet import AllocationSheet
from safetycase.methods.sil import level_name
from safetycase.render.derivations import badge, block
from safetycase.render.diagrams.nodes import Symbol, TreeNode
from safetycase.render.links import Links, joined
from safetycase.render.methods.parts import heading, plain_table
from safetycase.render.methods.tree_parts import (
    basis,
    drawn_sheets,
    given_value,
    given_values,
    remark,
)

_LIMITS = ("budget-exceeded", "tffr-exceeded")
_GIVEN = ("weight", "share", "factor", "down_time")


def body(sheet: AllocationSheet, links: Links) -> Markup:
    nodes = {_key(branch): _node(branch, links) for branch in sheet.branches}
    head = ("Part", "Allotted by", "Budget", "SIL", "Achieved", "Reason")
    table = plain_table(head, [_row(branch, links) for branch in sheet.branches[1:]])
    key = remark(
        "Budgets are shown rounded down. Rates add at an OR, and an AND gives λA · λB · (TA + TB), "
        "which errs on the safe side. A factor is the fraction of a part's failures that counts. "
        "A function's SIL follows from the failures that count, and its parts keep it."
    )
    drawn = heading("Diagram") + drawn_sheets(nodes, "", sheet, links)
    given = dict.fromkeys(sheet.given)
    derived: list[Statement] = [
        result.definition
        for name, result in links.results.named.items()
        if result.definition.home == sheet.home and name not in given
    ]
    derived += [check for check in links.results.verdicts if check.home == sheet.home]
    steps = heading("Derivation") + given_values(given, links) + block(derived, links)
    return drawn + heading("Budgets") + table + key + steps


def _key(branch: Branch) -> str:
    return str(branch.key) if branch.parent else ""


def _level(branch: Branch, links: Links) -> str:
    level = (
        links.assessment.display.named(branch.names["sil"].name) if "sil" in branch.names else None
    )
    return level_name(int(level.number)) if level else ""


def _node(branch: Branch, links: Links) -> TreeNode:
    values = []
    for label, field in (("≤", "budget"), ("factor", "factor"), ("down", "down_time")):
        if field in branch.names and (
            shown := links.assessment.display.named(branch.names[field].name)
        ):
            values.append(f"{label}\xa0{shown.typed}")
    values += filter(None, [_level(branch, links)])
    symbol: Symbol = "and" if branch.is_and else "or" if branch.children else "undeveloped"
    inputs, href = tuple(map(_key, branch.children)), links.href(branch.names["budget"].name)
    return TreeNode(branch.key, symbol, branch.part.title or "", tuple(values), inputs, href)


def _row(branch: Branch, links: Links) -> tuple[object, ...]:
    part, names, line = branch.part, branch.names, Markup("<br>")
    given: list[str] = (
        ["fixed budget"] if part.budget else ["weight 1"] * (branch.is_free and not part.weight)
    )
    given += [
        Markup("{} {}").format(f.replace("_", " "), given_value(names[f].name, links))
        for f in _GIVEN
        if f in names
    ]
    budget = [links.live(names["budget"].name)]
    if part.factor:
        budget.append(
            Markup("<small>× factor: {}</small>").format(links.live(names["allotted"].name))
        )
    achieved = [given_value(names["achieved"].name, links)] if "achieved" in names else []
    held = [
        verdict.holds
        for check, verdict in (links.results.verdicts.items() if part.achieved else ())
        if check.code in _LIMITS and check.place == names["achieved"].place
    ]
    if held:
        achieved.append(badge(all(held), "within" if all(held) else "above"))
    under = branch.parent.key if branch.parent and branch.parent.parent else ""
    title = [
        Markup("<strong>{}</strong>").format(branch.key),
        part.title,
        under and Markup("<small>in {}</small>").format(under),
    ]
    function = links.item(branch.function) if branch.function else ""
    level = (
        _level(branch, links),
        function
        and Markup('<small class="sc-whole">{} {}</small>').format(
            "for" if part.function else "as", function
        ),
    )
    return (
        joined(filter(None, title), line),
        joined(given, line),
        joined(budget, line),
        joined(filter(None, level), line),
        joined(achieved, line) or "not given",
        basis(part.because, part.assumption, links),
    )
