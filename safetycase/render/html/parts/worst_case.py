"""An item's figures at the case's values, beside the worst that the rules allow."""

from __future__ import annotations

from safetycase.assurance.proofs.extremes import Extreme, NoBound
from safetycase.assurance.rules.judging import taken_for_granted
from safetycase.calc.numbers.figures import figure
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.functions.sil import level_name
from safetycase.model.items import Item
from safetycase.render.html.context import Context
from safetycase.render.html.parts import tables
from safetycase.render.html.parts.elements import grid, heading, scrolling, small, warning
from safetycase.words import first_few, numeral, say

_MOST_VALUES = 8


def worst_case(item: Item, context: Context) -> Html:
    evaluated = context.evaluated
    names = evaluated.traces.own_values(item.id)
    found = {name: evaluated.worst[name] for name in names if name in evaluated.worst}
    if not found:
        return Html()
    rows = [
        tag(
            "tr",
            tag("th", tables.heading(name.rpartition(".")[2]), scope="row"),
            tag("td", _shown(name, context, at_worst=False)),
            tag("td", _shown(name, context, at_worst=name in found)),
            tag("td", _where(found.get(name))),
        )
        for name in names
    ]
    rules = evaluated.traces.in_order({rule for each in found.values() for rule in each.rules})
    varied = dict.fromkeys(v for rule in rules for v in evaluated.proofs[rule].own)
    within = say(
        "Within {rules}. Each figure has its own worst values.", rules=context.items(rules)
    )
    head = say("Figure"), say("In the case"), say("At the worst"), say("Where")
    return fragment(
        heading(say("At the worst that the rules allow"), "worst"),
        scrolling(grid(head, rows)),
        tag("p", small(joined([within, *taken_for_granted(varied)], " "))),
    )


def _shown(name: str, context: Context, at_worst: bool) -> str:
    evaluated = context.evaluated
    bound = evaluated.worst.quantity(name) if at_worst else None
    shown = evaluated.display.figure(bound) if bound else evaluated.display.named(name)
    if shown is None or (at_worst and not bound):
        return warning(say("No bound"))
    return level_name(int(shown.number)) if name.endswith(".sil") else str(shown)


def _where(found: Extreme | NoBound | None) -> str:
    if isinstance(found, NoBound):
        return say("None is proved: {reason}.", reason=found.reason)
    if found is None:
        return say("No rule moves it.")
    if found.at == {}:
        return say("Its formula takes the limits of the rules already.")
    if found.at is None:
        return say("A bound over all that they allow.")
    values = [numeral(f"{v.name} = {figure(x, v.quantity.unit)}") for v, x in found.at.items()]
    return first_few(values, _MOST_VALUES)
