"""What each column of a register shows of an item or a parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from safetycase.assurance.assembly.levels import level_of
from safetycase.assurance.checks.related import carried_by
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.traces.verification import GOOD
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.evaluation.sides import limit_in
from safetycase.calc.graph.values import Quantity
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Name, Number
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.functions.sil import level_name
from safetycase.model.columns import KEYWORDS
from safetycase.model.comments import Comment
from safetycase.model.formats import came_later
from safetycase.model.kinds import CHILDREN, Item, Role
from safetycase.model.requirements import RESULTS
from safetycase.render.addresses import name_anchor, slug
from safetycase.render.html.context import Context, condition_text
from safetycase.render.html.parts import comments, margins
from safetycase.render.html.parts.elements import badge, day, link, warning
from safetycase.render.html.parts.journal import journal_lines, points
from safetycase.render.html.parts.prose import plain_text, prose
from safetycase.words import counted, say


class Cell(NamedTuple):
    html: str  # escaped when it is written, unless it is `Html`
    values: Sequence[str] = ()  # what a filter compares with
    order: float | None = None  # where the text would sort wrongly


EMPTY = Cell("")
BREAK = tag("br")


def text_cell(text: str | None) -> Cell:
    return Cell(text, [text]) if text else EMPTY


def item_list(ids: Sequence[str], context: Context) -> Cell:
    return Cell(context.items(ids), ids) if ids else EMPTY


def name_list(names: Sequence[str], context: Context, most: int | None = None) -> Cell:
    shown = context.names(names[:most])
    if (more := len(names) - len(names[:most])) > 0:
        text = counted("{names} and {count} more", "{names} and {count} more", more, names=shown)
        shown = fragment(text)
    return Cell(shown, names)


def gap_cell(subjects: Iterable[str], context: Context) -> Cell:
    gaps = [gap for subject in subjects for gap in context.evaluated.gaps_of.get(subject, ())]
    if not gaps:
        return Cell("", ["no"])
    marked = joined((warning(gap.message) for gap in gaps), BREAK)
    return Cell(marked, ["yes", *(gap.code for gap in gaps)])


def value_cell(name: str, context: Context, derived_as: str = "") -> Cell:
    return context.shared(_value_cells)(name, derived_as)


def _value_cells(context: Context) -> Callable[[str, str], Cell]:
    """A figure stands in registers, in downloads and on the page of its item."""
    return cache(partial(_value_cell, context))


def _value_cell(context: Context, name: str, derived_as: str) -> Cell:
    value = context.results.get(name)
    if not isinstance(value, Quantity) or value.value is None:
        return EMPTY if value is None else text_cell(context.value(name))
    shown = context.value(name)
    return Cell(
        context.live(derived_as or name, shown), [shown], float(value.value * value.unit.size)
    )


def is_only_extra(item: Item, column: str) -> bool:
    """A project's own field may bear the name of one that came later."""
    if column == "sha256" and item.roles.get(column) is not Role.OWN:
        return False  # the file's hash is shown, also where none is stated
    return column in item.extra and column in item.roles and not item.written(column)


def blank_columns(section: str, context: Context) -> set[str]:
    """The fields that show only what is written, and that no item of the section fills."""
    case = context.evaluated.case
    items = case.items_in(section)
    extra = {name for item in items for name in item.extra}
    computed = {*case.kinds, *_SPECIAL, *extra}
    return {
        field
        for field, role in case.kinds[section].model.roles.items()
        if field not in computed
        and role is not Role.FORMULA
        and all(item.written(field) in (None, ()) for item in items)
    }


def item_cell(item: Item, column: str, context: Context) -> Cell:
    kind = type(item)  # through the item, pydantic makes each look-up slower
    role = kind.roles.get(column)
    if column not in context.evaluated.case.kinds[kind.section].all_columns:
        return extra_cell(item, column, context)
    if column in item.extra and (role is Role.OWN or came_later(item.section, column)):
        cell = _declared_cell(item, column, role, context)
        return cell if cell.html else extra_cell(item, column, context)
    return _declared_cell(item, column, role, context)


def _declared_cell(item: Item, column: str, role: Role | None, context: Context) -> Cell:
    if role is not Role.OWN:
        if column in context.evaluated.case.kinds:
            return item_list(context.evaluated.traces.linked(item.id, column), context)
        if column in _SPECIAL:
            return _SPECIAL[column](item, context)
    if role is Role.LINKS:
        known = context.evaluated.case.items
        return item_list([to for to in dict.fromkeys(item.written(column)) if to in known], context)
    if isinstance(item, Comment) and column == "about":
        return Cell(comments.subject_links(item, context), item.about)
    if isinstance(item, Comment) and column == "text" and item.text:
        return Cell(comments.as_typed(item.text), [item.text])
    if role is Role.FORMULA:
        return value_cell(name := f"{item.id}.{column}", context, _derived_as(name, context))
    text = item.written(column)
    if role is Role.PROSE and text:
        return Cell(prose(text, context, inline=True), [text])
    if role is Role.POINTS:
        return Cell(points(text, context), text) if text else EMPTY
    if role is Role.JOURNAL:
        return Cell(journal_lines(text, context), item.prose_in(column))
    if column == "due" and role is not Role.OWN and text:
        return Cell(day(text), [text])
    # What an author typed is `Text`; a plain string is one of the keywords that a field allows.
    if type(text) is str:
        return Cell(warning(KEYWORDS[text]) if text == "open" else KEYWORDS[text], [text])
    return text_cell(text)


def _derived_as(name: str, context: Context) -> str:
    """`thr: THR` leads straight to the derivation of THR."""
    result = context.results.named.get(name)
    definition = result.definition if result else None
    if isinstance(definition, Definition) and definition.unit is None:
        return definition.expression.name if isinstance(definition.expression, Name) else name
    return name


def extra_cell(item: Item, field: str, context: Context) -> Cell:
    own = next((value for key, value in item.extra.items() if key == field), ())
    values = [own] if isinstance(own, str) else own
    return Cell(joined(_in_lines(each, context) for each in values), values)


def _in_lines(text: str, context: Context) -> str:
    shown = plain_text(text, context)
    if "\n" not in shown:
        return shown
    # No tag holds a line break, since attributes are written without them.
    return joined(map(Html, fragment(shown).strip().split("\n")), BREAK)


def _level(item: Item, context: Context) -> Cell:
    level = level_of(item.id, context.results)
    if level is None:
        return EMPTY
    return Cell(
        context.live(f"{item.id}.sil", level_name(level)), [str(level), level_name(level)], level
    )


def _requires(item: Item, context: Context) -> Cell:
    """With the conditions of the rules that it carries forward, so that none is lost on the way."""
    own = context.evaluated.traces.checks_of.get(item.id, ())
    lines: list[object] = [condition_shown(verdict, context) for verdict in own]
    for case, rule in carried_by(context.evaluated.case, item.id):
        if case not in context.evaluated.related:
            lines.append(say("Carries {rule} of {case}", rule=rule, case=case))
            continue
        other = context.reach(case)
        theirs = (condition_shown(v, other) for v in other.evaluated.traces.checks_of.get(rule, ()))
        carries = say("Carries {rule} of {case}", rule=other.item(rule), case=case)
        lines.append(joined([carries, *theirs], ": "))
    return Cell(joined(lines, BREAK), [condition_text(verdict.check) for verdict in own])


def condition_shown(verdict: Verdict, context: Context) -> Html:
    """The receiver gets the figure, also where the rule names or computes it."""
    relation, display = verdict.check.relation, context.evaluated.display
    index = limit_in(relation, context.results.program)
    limit, shown = (relation.left, relation.right)[index], context.maths.inline(relation)
    if isinstance(limit, Name):
        figure = display.in_rule(verdict, limit.name)
        return fragment(shown, " (", context.live(limit.name, str(figure or "")), ")")
    if isinstance(limit, Number) or len(verdict.rows) != 1 or tree.names(limit):
        return shown
    return fragment(shown, " (", display.compared(verdict.rows[0])[index], ")")


def _protects(item: Item, context: Context) -> Cell:
    match context.evaluated.proofs[item.id].protection:
        case "proved":
            text = say("Proved for the whole range")
            return Cell(badge(True, text), [text, say("proved")])
        case "fails":
            return Cell(badge(False, say("Fails")), [say("fails")])
        case "unproved":
            is_accepted = item.written("justification")
            text = say("Unproved, and accepted") if is_accepted else say("Unproved")
            return Cell(warning(text), [text, say("unproved")])
    return EMPTY


def evidence_path(item_id: str, name: str) -> str:
    return f"files/{slug(item_id)}/{name}"


def _file(item: Item, context: Context) -> Cell:
    file, url = context.evaluated.case.evidence_files.get(item.id), getattr(item, "url", None)
    targets = (
        [(context.addresses.file(evidence_path(item.id, file.path.name)), file.path.name)]
        if file
        else []
    )
    targets += [(url, url)] if url else []
    anchors = (link(href, text) for href, text in targets)
    return Cell(joined(anchors), [text for _, text in targets])


def _digest(item: Item, context: Context) -> Cell:
    file = context.evaluated.case.evidence_files.get(item.id)
    return Cell(tag("code", file.sha256, class_="sc-digest"), [file.sha256]) if file else EMPTY


def _margins(item: Item, context: Context) -> Cell:
    found = map(context.evaluated.margins.of, context.evaluated.traces.inputs_of.get(item.id, ()))
    statements = [margin.statement for margin in found if margin and margin.range.ends]
    return Cell(joined(statements, BREAK), statements)


def result_cell(result: str) -> Cell:
    """Of a test or the like, or the state of a requirement."""
    word, is_good = RESULTS[result], result in GOOD
    shown = badge(is_good, word) if is_good or result == "failed" else warning(word)
    return Cell(shown, [result, word])


def _test_cases(item: Item, context: Context) -> Cell:
    counts = context.evaluated.traces.runs.counts(item.id).items()
    lines = (fragment(result_cell(result).html, f" {count}") for result, count in counts if count)
    return Cell(joined(lines, BREAK), [result for result, count in counts if count])


_SPECIAL: dict[str, Callable[[Item, Context], Cell]] = {
    "id": lambda item, context: Cell(context.item(item.id), [item.id]),
    "sil": _level,
    "requires": _requires,
    "protects": _protects,
    "file": _file,
    "sha256": _digest,
    "margins": _margins,
    "parameters": lambda item, context: name_list(
        context.evaluated.traces.inputs_of.get(item.id, []), context
    ),
    CHILDREN: lambda item, context: item_list(context.evaluated.traces.children(item.id), context),
    "state": lambda item, context: result_cell(context.evaluated.verification.state(item.id)),
    "result": lambda item, _: result_cell(item.written("result")),
    "test_cases": _test_cases,
    "match": lambda item, _: text_cell(", ".join(item.written("match"))),
    "gaps": lambda item, context: gap_cell([item.id], context),
}


def parameter_cell(name: str, column: str, context: Context, anchored: bool = False) -> Cell:
    match column:
        case "name":
            anchor = tag("span", id=name_anchor(name)) if anchored else None
            return Cell(fragment(anchor, context.name(name)), [name])
        case "value":
            return value_cell(name, context)._replace(
                html=fragment(context.value(name)), order=None
            )
        case "description" | "source":
            text = getattr(
                context.results.named[name].definition, column.replace("description", "remark")
            )
            return Cell(prose(text, context, inline=True), [text])
        case "assumptions":
            return item_list(context.evaluated.traces.assumptions_cited_by(name), context)
        case "gaps":
            return gap_cell([name], context)
    margin = context.evaluated.margins.of(name)
    return _margin_cell(margin, column, context) if margin else EMPTY


def _margin_cell(margin: Margin, column: str, context: Context) -> Cell:
    match column:
        case "room":
            return Cell(margins.room_text(margin), order=float(min(margin.room or 1e300, 1e300)))
        case "check":
            return Cell(margins.first_to_give_way(margin, context))
        case "method":
            return text_cell(margins.method_text(margin))
    return Cell(link(margins.href(margin, context), margin.statement), [margin.statement])
