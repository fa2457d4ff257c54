"""Statements as HTML: their steps, verdicts and legend."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from safetycase.calc.derivation import statements
from safetycase.calc.derivation.brevity import in_one_line, with_bands_once
from safetycase.calc.derivation.merging import SharedTables
from safetycase.calc.derivation.steps import Derivation, Entry, MarkedBands, Step, Tabulated
from safetycase.calc.evaluation.program import Table
from safetycase.calc.graph.values import rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import (
    Check,
    Definition,
    FunctionDefinition,
    Stated,
    Statement,
)
from safetycase.calc.syntax.tree import Call, Name
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.items import Rule
from safetycase.render.addresses import name_anchor
from safetycase.render.html.context import ROWS_IN_PROSE, Context
from safetycase.render.html.parts import comments, spreads
from safetycase.render.html.parts.elements import (
    badge,
    grid,
    row,
    scrolling,
    small,
    warning,
    without_empty_columns,
)
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.parts.row_tables import pointer, row_table
from safetycase.render.html.parts.shared_rows import shared_rows
from safetycase.words import listed, say

_BREAK = tag("br")
_LEGEND = (say("Symbol"), say("Value"), say("Meaning"), say("Source"))


def block(shown: Sequence[Statement], context: Context, with_legend: bool = True) -> Html:
    if not shown:
        return Html()
    derivations = [_derivation(each, context) for each in shown]
    derivations = list(with_bands_once(derivations))
    sections = [_statement(*pair, context) for pair in zip(shown, derivations, strict=True)]
    explained = _legend_of(derivations, context) if with_legend else ""
    shared = shared_rows(context.evaluated)
    tables = [row_table(t.rows, context, shared.anchor(t)) for t in shared.below(shown[-1])]
    tables += _own_tables(derivations, context)
    are_brief = all(_is_brief(*pair, context) for pair in zip(shown, derivations, strict=True))
    return tag("div", sections, explained, tables, class_=None if are_brief else "sc-calc")


def _own_tables(derivations: Iterable[Derivation], context: Context) -> list[Html]:
    """Those that no page of the author's has."""
    own = SharedTables()
    for table in (table for each in derivations for table in each.tables):
        if not shared_rows(context.evaluated).holding(table):
            own.add(table)
    return [row_table(table.rows, context) for table in own.tables]


def _derivation(statement: Statement, context: Context) -> Derivation:
    known = shared_rows(context.evaluated).derivations.get(statement)
    return known or statements.of_statement(statement, context.results, context.evaluated.display)


def _statement(statement: Statement, derivation: Derivation, context: Context) -> Html:
    anchor, closing, is_brief = "", Html(), _is_brief(statement, derivation, context)
    title: str
    if isinstance(statement, Check):
        anchor, title = context.check_anchor(statement), say("Check")
        closing = spreads.below_check(context.results.verdicts[statement], context)
    elif isinstance(statement, Stated):
        title = say("Printed figure for {name}", name=plain(statement.subject))
        deviation = context.results.deviations[statement]
        if not deviation.agrees:
            closing = tag("p", warning(say("Noted deviation.")), " ", statement.because)
        elif statement.because:
            closing = tag("p", statement.because)
    elif isinstance(statement, FunctionDefinition):
        anchor, title = name_anchor(statement.name), statement.name
        closing = comments.below_derivation(statement.name, context)
    else:
        anchor, title = name_anchor(statement.name), statement.name
        closing = Html() if is_brief else spreads.below_result(statement.name, context)
        closing += comments.below_derivation(statement.name, context)
    remark = context.as_text(statement.remark)
    if is_brief:
        return _brief(
            statement, derivation, context, _title(title, remark, context), anchor, closing
        )
    return _section(derivation, context, title, remark, anchor, closing)


def _is_brief(statement: Statement, derivation: Derivation, context: Context) -> bool:
    item = context.evaluated.case.items.get(getattr(statement, "item", ""))
    return in_one_line(statement, derivation, isinstance(item, Rule))


def _brief(
    statement: Statement,
    derivation: Derivation,
    context: Context,
    title: Html,
    anchor: str,
    closing: Html,
) -> Html:
    """What has nothing to work out takes one line."""
    first, last = (derivation.entries[index] for index in (0, -1))
    assert isinstance(first, Step) and isinstance(last, Step)
    if isinstance(statement, Check):
        assert last.left
        told = say(
            "{condition}, with {values}.",
            condition=context.maths.line(first.left, first.sign, first.right),
            values=context.maths.line(last.left, last.sign, last.right),
        )
        line = fragment(tag("strong", say("Condition")), " ", told, " ", _conclusion(derivation))
    else:
        value = context.maths.line(None if first is last else first.right, last.sign, last.right)
        line = fragment(title, " ", value, " ", last.note and small(last.note))
    return tag(
        "section",
        tag("p", line, class_="sc-title"),
        closing,
        class_="sc-derivation sc-brief",
        id=anchor,
    )


def _title(title: str, remark: str, context: Context) -> Html:
    """A method's name gives way to what it means."""
    named = context.results.named.get(title)
    if remark and named and title.partition(".")[0] in context.evaluated.studies:
        return fragment(tag("strong", remark, data_name=title), " ", small(title))
    return fragment(tag("strong", title), " ", remark)


def _conclusion(derivation: Derivation) -> Html:
    conclusion = fragment(derivation.conclusion)
    if derivation.holds is None:
        return conclusion
    verdict = badge(derivation.holds, say("Holds") if derivation.holds else say("Fails"))
    return verdict + ": " + conclusion


def section(
    derivation: Derivation,
    context: Context,
    title: str,
    remark: str = "",
    anchor: str = "",
    closing: str = "",
) -> Html:
    """One that no statement has, such as a margin's. It prints no table of its own."""
    shared = shared_rows(context.evaluated)
    entries = (
        entry.inputs if isinstance(entry, Tabulated) and not shared.holding(entry) else entry
        for entry in derivation.entries
    )
    derivation = replace(derivation, entries=tuple(entries))
    return _section(derivation, context, title, remark, anchor, closing)


def _section(
    derivation: Derivation, context: Context, title: str, remark: str, anchor: str, closing: str
) -> Html:
    entries = [_entry(entry, context) for entry in derivation.entries]
    conclusion = _conclusion(derivation)
    return tag(
        "section",
        tag("p", _title(title, remark, context), class_="sc-title"),
        tag("div", entries, class_="sc-steps", tabindex="0") if entries else None,
        tag("p", conclusion) if conclusion else None,
        closing,
        class_="sc-derivation",
        id=anchor or None,
    )


def _entry(entry: Entry, context: Context) -> Html:
    if isinstance(entry, Tabulated):
        return pointer(entry, _address_of(entry, context))
    return _step(entry, context) if isinstance(entry, Step) else _bands(entry)


def _address_of(rows: Tabulated, context: Context) -> str:
    shared = shared_rows(context.evaluated)
    if table := shared.holding(rows):
        return context.addresses.page(table.page, shared.anchor(table))
    names = (name for column in rows.columns for name in tree.names(column.node))
    return "" if rows.has_results else next((context.href(each.name) for each in names), "")


def _step(step: Step, context: Context) -> Html:
    line = context.maths.line(step.left, step.sign, step.right)
    shown = tag("div", line, " ", small(step.note)) if step.note else tag("div", line)
    return tag("div", tag("span", step.label), shown, class_="sc-step")


def _bands(marked: MarkedBands) -> Html:
    table, rows = marked.table, []
    for index, band in enumerate(table.bands):
        here = [listed([at, str(x)], ": ") if at else x for at, x in marked.marks.get(index, ())]
        below = table.bands[index + 1].low if index + 1 < len(table.bands) else None
        ends = [band.low] if table.rungs else [band.low, below]
        if here or (band.listed and not marked.is_repeated):
            mark = "◀ " + joined(here, "; ") if here else None
            rows.append(row(*ends, band.label, mark, marked=bool(here)))
    head = [table.heading] if table.rungs else [say("From"), say("Below")]
    caption = say(
        "{title}. Calibration: {calibration}.", title=table.title, calibration=table.calibration
    )
    return grid(
        [*head, say("Gives"), say("Here")], rows, "sc-bands", "" if marked.is_repeated else caption
    )


def _legend_of(derivations: Iterable[Derivation], context: Context) -> Html:
    steps = (entry for each in derivations for entry in each.entries if isinstance(entry, Step))
    nodes = [
        n for step in steps for side in (step.left, step.right) if side for n in tree.walk(side)
    ]
    called = (context.results.functions[node.function] for node in nodes if isinstance(node, Call))
    functions = {function.usage: function.meaning for function in called if function.meaning}
    return legend(
        dict.fromkeys(node.name for node in nodes if isinstance(node, Name)), context, functions
    )


def legend(names: Iterable[str], context: Context, functions: dict[str, str] | None = None) -> Html:
    head, cells = without_empty_columns(_LEGEND, (_legend_row(name, context) for name in names))
    rows = [row(*each) for each in cells]
    rows += [
        tag("tr", tag("td", tag("code", usage)), tag("td", meaning, colspan=len(head) - 1))
        for usage, meaning in (functions or {}).items()
    ]
    return scrolling(grid(head, rows, "sc-legend")) if rows else Html()


def _legend_row(name: str, context: Context) -> tuple[str, ...]:
    owner, own = context.owner_of(name)
    program = owner.results.program
    given = program.declared(own)
    meaning = given.description if isinstance(given, Table) else given.remark
    is_yaml = isinstance(given, Table) or (isinstance(given, Definition) and given.kind != "result")
    is_short = context.symbols.of(name) != name
    return (
        fragment(context.symbol(name), (_BREAK, small(name)) if is_short else None),
        _value(name, context),
        prose(meaning, owner, inline=True) if is_yaml else meaning,
        source_of(name, context),
    )


def _value(name: str, context: Context) -> str:
    """The first few of many rows would say nothing that their table does not."""
    owner, own = context.owner_of(name)
    rows = len(rows_of(value)) if (value := owner.results.get(own)) else 0
    if rows > ROWS_IN_PROSE and owner.has_figures(own) and own not in owner.drift:
        return say("column of {count} rows", count=rows)
    return context.value(name)


def source_of(name: str, context: Context) -> Html:
    owner, own = context.owner_of(name)
    program = owner.results.program
    given = program.declared(own)
    parts: list[str] = []
    if owner is not context:
        case = owner.evaluated.case
        parts.append(say("Case {case}, version {version}", case=case.id, version=case.version))
    if source := getattr(given, "source", ""):
        parts.append(prose(source, owner, inline=True))
    for assumption in owner.evaluated.traces.assumptions_cited_by(own):
        title = owner.evaluated.case.items[assumption].title
        parts.append(owner.item(assumption) + (fragment(": ", title) if title else ""))
    if not parts and isinstance(given, Definition):
        computed = given.kind == "result" and owner.results.named[own].uses
        parts.append(say("Derived") if computed else say("None given"))
    return Html(joined(parts, "; ").replace(".; ", ". "))
