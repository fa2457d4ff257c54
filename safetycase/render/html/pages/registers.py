"""The generated listings, as pages of their own or placed in one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import partial

from safetycase.assurance.assembly.levels import subsystems, without_level
from safetycase.assurance.assembly.program import PARAMETERS_PAGE
from safetycase.assurance.checks.placements import extra_fields, rerun_listings
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Number
from safetycase.markup import Html, fragment, tag
from safetycase.methods.functions.sil import level_name
from safetycase.model import items
from safetycase.model.kinds import Item
from safetycase.model.registers import REGISTERS
from safetycase.model.requirements import Requirement
from safetycase.render.addresses import slug
from safetycase.render.html.context import Context
from safetycase.render.html.methods.calibrations import own_calibrations
from safetycase.render.html.methods.pages import placed
from safetycase.render.html.methods.parts import without_anchors
from safetycase.render.html.methods.uncertainty import uncertainty
from safetycase.render.html.pages.document_lists import document_list
from safetycase.render.html.pages.hazard_log import HazardLog
from safetycase.render.html.pages.matrix import matrix
from safetycase.render.html.pages.overview import overview
from safetycase.render.html.pages.related import related_cases
from safetycase.render.html.pages.reruns import placed_rerun
from safetycase.render.html.pages.verification import verification_matrix
from safetycase.render.html.parts import derivations, margins
from safetycase.render.html.parts.cells import Cell, item_cell, parameter_cell
from safetycase.render.html.parts.computed_columns import with_computed
from safetycase.render.html.parts.data_tables import data_table
from safetycase.render.html.parts.elements import anchors, grid, heading, row, warning
from safetycase.render.html.parts.tables import Selection, selected, table
from safetycase.words import say


def listing(name: str, context: Context, selection: Selection) -> Html:
    shown, table = _listing(name, context, selection), context.results.program.tables.get(name)
    if selection.placed or not (table and table.holds_items):
        return shown
    used = [each for c in table.columns if (each := f"{name}.{c}") in context.results.named]
    is_used = used or any(name in uses for uses in _all_uses(context))
    return fragment(anchors([name, *used]), shown) if is_used else shown


def _all_uses(context: Context) -> Iterator[Collection[str]]:
    results = context.results
    yield from (result.uses for result in results.named.values())
    yield from (verdict.uses for verdict in results.verdicts.values())
    yield {reference.target for reference, _ in context.evaluated.mentions.references}


def _listing(name: str, context: Context, selection: Selection) -> Html:
    if selection.placed and name in context.evaluated.case.tables:
        return data_table(name, context, selection)
    if selection.placed and name in context.evaluated.studies:
        return placed(context.evaluated.studies[name], context)
    if name in context.evaluated.case.document_lists:
        return document_list(name, context)
    kind = context.evaluated.case.kinds.get(name)
    if kind and kind.is_own:
        return _items(name, context, selection)
    if related := rerun_listings(context.evaluated).get(name):
        return placed_rerun(related, context)
    if name not in context.evaluated.case.registers:  # of a kind that the case does not use
        return tag("p", say("None."))
    return _SPECIAL.get(name, partial(_items, name))(context, selection)


def has_content(name: str, context: Context) -> bool:
    case = context.evaluated.case
    if name in case.kinds:
        return bool(case.sections[name])
    match name:
        case "overview":
            return True
        case "matrix":
            return bool(case.sections["assumptions"] or case.sections["rules"])
        case "verification":
            return bool(case.all(Requirement))
        case "parameters":
            return bool(case.sections["parameters"] or case.tables)
        case "uncertainty":
            return bool(context.evaluated.uncertainty.laws)
        case "margins":
            return any(context.evaluated.margins.of_parameters())
    return bool(case.sections[name])


def _items(section: str, context: Context, selection: Selection) -> Html:
    case = context.evaluated.case
    cell: Callable[[Item, str], Cell] = partial(item_cell, context=context)
    kind = case.kinds[section]
    title = partial(kind.heading, kinds=case.kinds)
    items = case.items_in(section)
    if section == "hazards" and not selection.columns:
        cell = HazardLog(context).cell
    own = {*kind.all_columns, *(extra_fields(case, section) if selection.placed else ())}
    return with_computed(section, context, own, items, kind.columns, cell, selection, title)


def _functions(context: Context, selection: Selection) -> Html:
    levels = {} if selection.placed else subsystems(context.evaluated.case, context.results)
    rows = [
        row(name, context.items(f.id for f in functions), _level(level, functions, context))
        for name, (functions, level) in levels.items()
    ]
    listed = _items("functions", context, selection)
    if not rows:
        return listed
    rule = say(
        "A subsystem takes the strictest level of its functions, and its parts keep that level."
    )
    head = say("Subsystem"), say("Functions"), say("Level")
    return fragment(listed, heading(say("Subsystems")), tag("p", rule), grid(head, rows))


def _level(level: int | None, functions: list[items.Function], context: Context) -> Html:
    lacking = without_level(functions, context.evaluated.case, context.results)
    shown = "" if level is None else level_name(level)
    if not lacking:
        return fragment(shown)
    missing = say("No level for {functions}", functions=context.items(f.id for f in lacking))
    return fragment(shown and say("{level} at least.", level=shown), " ", warning(missing))


def _rules(context: Context, selection: Selection) -> Html:
    """One list for each receiver: this is what is handed over."""
    cell, rules = partial(item_cell, context=context), context.evaluated.case.all(items.Rule)
    kept = [rule for rule in rules if selection.keeps(rule, cell)]
    by_receiver: dict[str, list[items.Rule]] = defaultdict(list)
    for rule in kept:
        by_receiver[rule.receiver or ""].append(rule)
    kinds = context.evaluated.case.kinds
    columns = selection.columns or kinds["rules"].columns
    column_title = partial(kinds["rules"].heading, kinds=kinds)
    lists = []
    for name, own in by_receiver.items():
        title = say("For: {receiver}", receiver=name) if name else say("Without a receiver")
        anchor = f"for-{slug(name)}"
        lists += [
            tag("p", tag("strong", title)) if selection.placed else heading(title, anchor),
            table(own, columns, cell, column_title, keep_empty=bool(selection.columns)),
        ]
    return fragment(selection.caption(len(kept), len(rules)), lists or tag("p", say("None.")))


def _parameters(context: Context, selection: Selection) -> Html:
    case, named = context.evaluated.case, context.results.named
    names = [str(name) for name in case.sections["parameters"]]
    computed = {
        name: definition
        for name in names
        if isinstance(definition := named[name].definition, Definition)
        and (named[name].conversions or not isinstance(definition.expression, Number))
    }

    def cell(name: str, column: str) -> Cell:
        return parameter_cell(
            name, column, context, anchored=not selection.placed and name not in computed
        )

    listed = selected(names, REGISTERS["parameters"].columns, cell, selection)
    if selection.placed:
        return listed
    parts = [listed] if names else []
    ranges = [check for check in context.results.verdicts if check.home == PARAMETERS_PAGE]
    if steps := derivations.block([*computed.values(), *ranges], context):
        parts += [heading(say("Computed parameters"), "computed"), steps]
    for name in case.tables:
        title = heading(say("Table {name}", name=name), f"table-{slug(name)}")
        parts += [title, data_table(name, context, selection)]
    return fragment(parts)


def _margins(context: Context, selection: Selection) -> Html:
    found = list(context.evaluated.margins.of_parameters())
    names = [margin.name for margin in found]
    listed = selected(
        names, REGISTERS["margins"].columns, partial(parameter_cell, context=context), selection
    )
    if selection.placed:
        return listed
    homeless = [
        margins.explained(m, context)
        for m in found
        if margins.home_of(m, context) == margins.MARGINS_PAGE
    ]
    meaning = say(
        "The range within which every check, and every hazard rate against its THR, still holds "
        "when one parameter moves and the others stay. Negative values count only for a parameter "
        "that is compared with one. Limits are rounded into the range. Room is the factor by "
        "which the value may grow or shrink."
    )
    elsewhere = say("Those of parameters with an assumption stand on the assumption's page.")
    derived = [heading(say("Derivations")), tag("p", elsewhere), homeless] if homeless else None
    return fragment(tag("p", meaning), listed, derived)


def _whole(page: Callable[[Context], Html], context: Context, selection: Selection) -> Html:
    return without_anchors(page(context)) if selection.placed else page(context)


_SPECIAL: dict[str, Callable[[Context, Selection], Html]] = {
    "overview": lambda context, _: overview(context),
    "functions": _functions,
    "rules": _rules,
    "matrix": matrix,
    "verification": verification_matrix,
    "parameters": _parameters,
    "margins": _margins,
    "uncertainty": partial(_whole, uncertainty),
    "calibrations": partial(_whole, own_calibrations),
    "related": lambda context, _: related_cases(context),
}
