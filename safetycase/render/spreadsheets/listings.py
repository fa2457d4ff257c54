"""Lists of items and the trace matrix as rows of text, which is translated when written."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from safetycase.assurance.checks.related import carried_by
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.model.case import Case
from safetycase.model.formats import FIELDS_OF_THE_RECORD
from safetycase.model.kinds import CHILDREN, WORDED, Item, Role
from safetycase.model.registers import REGISTERS
from safetycase.model.requirements import RESULTS, Requirement
from safetycase.model.text import one_line
from safetycase.reading.journal import as_lines
from safetycase.reading.numbers import typed_number
from safetycase.reading.spreadsheets.exported import (
    computed_extra,
    computed_headers,
    extra_header,
    field_header,
)
from safetycase.reading.spreadsheets.field_names import FieldNames
from safetycase.reading.spreadsheets.points import as_points
from safetycase.render.html.context import Context, condition_text
from safetycase.render.html.pages import verification
from safetycase.render.html.pages.matrix import chains
from safetycase.render.html.parts.cells import item_cell
from safetycase.render.html.parts.tables import heading
from safetycase.render.spreadsheets import reruns
from safetycase.words import listed, say
from safetycase.words.notation import reworded

_VERIFICATION = (
    verification.TITLES["hazard"],
    say("Hazard title"),
    verification.TITLES["requirement"],
    say("Requirement title"),
    verification.TITLES["state"],
    verification.TITLES["test"],
    say("Test title"),
    verification.TITLES["result"],
)


@dataclass(frozen=True)
class Listing:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]


def item_listing(section: str, context: Context) -> Listing:
    """Each field as it was written, so that the list reads back, and what is computed from it."""
    case = context.evaluated.case
    kind, held, derived = case.kinds[section], case.items_in(section), computed_headers(case.kinds)
    kept = case.header.expectations.kept_extra.get(section, ())
    # Where a bare header would not fill a field, its column is marked, and there only if in use.
    optional = {*kept, *FIELDS_OF_THE_RECORD.get(section, ())} & kind.model.roles.keys()
    unused = {field for field in optional if not any(item.written(field) for item in held)}
    fields = [field for field in kind.model.roles if field not in unused]
    figures = [name for name in kind.exported if name not in (*case.kinds, CHILDREN, "gaps")]
    prose = [field for field in kind.having(*WORDED) if field in fields]

    def written(names: Iterable[str]) -> dict[str, list[str]]:
        headers = {n: field_header(n) if n in kept else kind.heading(n, case.kinds) for n in names}
        return {headers[name]: [_written(item, name, context) for item in held] for name in headers}

    def computed(names: Iterable[str]) -> dict[str, list[str]]:
        found = {derived[name]: [_computed(item, name, context) for item in held] for name in names}
        return {header: cells for header, cells in found.items() if any(cells)}

    names = FieldNames(section, case.kinds, kept)
    # With no column of its own, a field would be filled by any header that may name it.
    vacant = [header for field in unused for group in names.headers_for(field) for header in group]
    taken = [*fields, *vacant, *derived.values()]
    extras, with_values = _extras(held, taken, str), _extras(held, taken, context.as_text)
    columns = {
        **written(fields[:2]),
        **computed(figures),
        **written(fields[2:]),
        **extras,
        **computed([*prose, *(name for name in kind.exported if name not in figures)]),
        **{computed_extra(h): cells for h, cells in with_values.items() if cells != extras[h]},
    }
    return Listing(kind.title, list(columns), list(zip(*columns.values(), strict=True)))


def matrix_listing(context: Context) -> Listing:
    register = REGISTERS["matrix"]
    columns = (*register.further, "gaps")
    rows = [
        [
            _gaps(chain.subjects, context)
            if column == "gaps"
            else ", ".join(getattr(chain, column))
            for column in columns
        ]
        for chain in chains(context)
    ]
    return Listing(register.title, [heading(column) for column in columns], rows)


def verification_listing(context: Context) -> Listing:
    """It names each test case, however many there are."""
    items, state = context.evaluated.case.items, context.evaluated.verification.state

    def titled(key: str) -> tuple[str, str]:
        return key, one_line(items[key].title or "") if key in items else ""

    def cells(row: verification.Row) -> list[str]:
        if row.beneath:
            beneath = say("Those of {hazards}", hazards=", ".join(row.beneath))
            return [*titled(row.hazard), "", beneath, RESULTS[row.state], "", "", ""]
        found = [*titled(row.hazard), *titled(row.requirement)]
        found.append(RESULTS[state(row.requirement)] if row.requirement else "")
        if row.grounds:
            key, title = titled(row.grounds[0].item)
            names = "\n".join(each.test_case for each in row.grounds)
            found += [key, names or title, RESULTS[row.grounds[0].result]]
        return found + [""] * (len(_VERIFICATION) - len(found))

    rows = list(map(cells, verification.rows_to_download(context)))
    return Listing(REGISTERS["verification"].title, _VERIFICATION, rows)


def rerun_listing(case: str, context: Context) -> Listing:
    title = say("{case} on this case's values", case=case)
    return Listing(title, reruns.HEADERS, list(reruns.rerun_rows(case, context)))


def listings(case: Case) -> dict[str, Callable[[Context], Listing]]:
    """By register."""
    sections = (section for section, kind in case.kinds.items() if kind.exported)
    found: dict[str, Callable[[Context], Listing]] = {n: partial(item_listing, n) for n in sections}
    found["matrix"] = matrix_listing
    found |= {f"rerun-{r.id}": partial(rerun_listing, str(r.id)) for r in case.built_on if r.set}
    return found | ({"verification": verification_listing} if case.all(Requirement) else {})


def _written(item: Item, field: str, context: Context) -> str:
    value, role = item.written(field), item.roles[field]
    if role is Role.FORMULA and value:
        return _unambiguous(f"{item.id}.{field}", context) or one_line(value)
    if role is Role.POINTS:
        return as_points(as_lines(item, field))
    if role is Role.JOURNAL:
        return as_lines(item, field)
    if isinstance(value, tuple):
        return ("\n" if role is Role.CONDITIONS else ", ").join(map(one_line, value))
    return str(value or "").strip()


def _unambiguous(name: str, context: Context) -> str:
    """A plain number in a spelling that means the same under either decimal mark."""
    definition = context.results.named[name].definition
    if not isinstance(definition, Definition) or definition.unit is not None:
        return ""
    if not isinstance(definition.expression, tree.Number):
        return ""
    typed = definition.expression.figure.typed
    number = typed_number(typed)
    if number and number.may_be_grouped and not number.power:
        return typed.replace(number.digits, f"{number.digits}e0", 1)
    return typed


def _extras(
    held: Sequence[Item], taken: Sequence[str], shown: Callable[[str], str]
) -> dict[str, list[str]]:
    own = [
        {
            (str(name), isinstance(value, tuple)): (
                "\n".join(one_line(shown(each)) for each in value)
                if isinstance(value, tuple)
                else shown(value).strip()
            )
            for name, value in item.extra.items()
        }
        for item in held
    ]
    return {
        extra_header(*key, taken): [cells.get(key, "") for cells in own]
        for key in dict.fromkeys(key for cells in own for key in cells)
    }


def _computed(item: Item, column: str, context: Context) -> str:
    if column in context.evaluated.case.kinds:
        return ", ".join(context.evaluated.traces.linked(item.id, column))
    if item.roles.get(column) is Role.PROSE:
        text = item.written(column) or ""
        shown = context.as_text(text) if "[[" in text else text
        return shown.strip() if shown != text else ""
    if item.roles.get(column) in WORDED:
        shown = as_lines(item, column, context.as_text)
        return shown if shown != as_lines(item, column) else ""
    if column == "gaps":
        return _gaps([item.id], context)
    if column == "requires":
        return listed(_conditions(item.id, context), "\n")
    if column == CHILDREN:
        return ", ".join(context.evaluated.traces.children(item.id))
    # The site's own figure, with its digits and its side of rounding.
    values = item_cell(item, column, context).values
    return values[-1] if values else ""


def _conditions(rule: str, context: Context) -> list[str]:
    """With the figure of each limit that is named, and with what the rule carries forward."""
    lines: list[str] = []
    for verdict in context.evaluated.traces.checks_of.get(rule, ()):
        relation = verdict.check.relation
        sides = [relation.right]
        if not isinstance(relation.right, tree.Number):
            sides.insert(0, relation.left)  # either may be the limit
        names = dict.fromkeys(
            node.name for side in sides for node in tree.walk(side) if isinstance(node, tree.Name)
        )
        given = [listed((name, _in_rule(name, verdict, context)), " = ") for name in names]
        shown = context.evaluated.display.compared(verdict.rows[0]) if verdict.rows else ()
        for side, figure in zip((relation.left, relation.right), shown, strict=False):
            if not (isinstance(side, tree.Name | tree.Number) or verdict.rows[0].row):
                given.append(
                    listed(
                        (
                            reworded(plain(side), lambda text: text.replace(" * ", " × ")),
                            str(figure),
                        ),
                        " = ",
                    )
                )
        line = condition_text(verdict.check)
        if given:
            line = say("{rule} (in the case: {figures})", rule=line, figures=listed(given))
        lines.append(line)
    for case, carried in carried_by(context.evaluated.case, rule):
        carries = say("Carries {rule} of {case}", rule=carried, case=case)
        is_read = case in context.evaluated.related  # unlike a document
        theirs = listed(_conditions(carried, context.reach(case)) if is_read else (), "; ")
        lines.append(listed((carries, theirs), ": ") if theirs else carries)
    return lines


def _in_rule(name: str, verdict: Verdict, context: Context) -> str:
    figure = context.evaluated.display.in_rule(verdict, name)
    return str(figure) if figure else context.value(name)


def _gaps(subjects: Iterable[str], context: Context) -> str:
    gaps_of = context.evaluated.gaps_of
    return listed((gap.message for each in subjects for gap in gaps_of.get(each, ())), "\n")
