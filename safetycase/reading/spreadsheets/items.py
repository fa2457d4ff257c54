"""The rows of a sheet as items, such as the hazards of a hazard log."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from safetycase.findings import Findings, Refusal, did_you_mean
from safetycase.model.kinds import Role
from safetycase.model.text import Text, one_line
from safetycase.reading.journal import read_journal
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.exported import (
    computed_headers,
    field_header,
    is_computed_extra,
    marked_extra,
)
from safetycase.reading.spreadsheets.field_names import SERIAL_NUMBER, FieldNames
from safetycase.reading.spreadsheets.grid import column_letters
from safetycase.reading.spreadsheets.headings import folded, is_unit, without_remarks
from safetycase.reading.spreadsheets.lookalikes import warn_of_lookalikes
from safetycase.reading.spreadsheets.points import DASHES, read_points
from safetycase.reading.spreadsheets.sheet import Row, Sheet, ambiguous_column
from safetycase.words import say, spellings

Fields = dict[Text, Text | list[Text] | list[dict[Text, Text]] | dict[Text, Text | list[Text]]]
_Extra = tuple[Text, bool, Column]  # the field's name, and whether it is a list
_PER_TIME = re.compile(r"(.{1,100}?) ?((?:(?<= )1)?/[^\W\d]+)")
_REMARKED = re.compile(r"([^()]+)\(([^()]+)\)")


def item_records(
    sheet: Sheet,
    names: FieldNames,
    columns: Mapping[Text, Text],
    findings: Findings,
    *,
    id_prefix: str | None = None,
    keep: Sequence[Text] = (),
) -> list[tuple[Text, Fields]]:
    """The ID and the raw fields of each row. A row without an ID of its own is only reported.

    `columns` maps fields to headers, and those in `keep` fill no field by their name.
    """
    kept = [sheet.column(header) for header in keep]
    mapped = field_columns(sheet, names, columns, kept)
    computed = _computed(_unmapped(sheet.columns, mapped), names)
    extra = _extra_names([c for c in _unmapped(sheet.columns, mapped) if c not in computed])
    if computed:
        headers = ", ".join(column.header for column in computed)
        message = say("these columns are computed afresh, and not read: {headers}", headers=headers)
        hint = "Make changes in the other columns. Delete these to settle it."
        findings.note("computed-columns", message, computed[0].header.place, hint)
    undecided = [each for each in extra if each[2] not in kept]
    _note_inert_links(undecided, names, findings)
    chosen = {field.lower() for field in columns}
    free = [column for _, _, column in undecided]
    warn_of_lookalikes(sheet, names, mapped, chosen, free, findings)
    id_column = mapped.pop("id", None)
    if id_column is None and id_prefix is None:
        hint = "Name it with 'columns: {id: Header text}', or number the rows with 'id_prefix: H-'."
        raise Refusal("missing-id", "the table has no ID column", sheet.columns[0].name.place, hint)
    if not sheet.rows:
        hint = "Check that this is the right sheet, and the right header."
        place = sheet.columns[0].name.place
        findings.warning("no-rows", say("there are no items below this header"), place, hint)
    records: dict[Text, tuple[Text, Fields]] = {}
    for position, row in zip(sheet.positions or count(1), sheet.rows, strict=False):
        with findings.catching():
            item_id = _item_id(row, position, id_column, id_prefix or "")
            if item_id in records:
                raise _duplicate(item_id, records[item_id][0])
            fields = _row_fields(sheet, row, mapped, names.roles, extra, findings)
            records[item_id] = item_id, fields
    return list(records.values())


def field_columns(
    sheet: Sheet, names: FieldNames, columns: Mapping[Text, Text], kept: Sequence[Column] = ()
) -> dict[str, Column]:
    """By field: those that `columns` gives, and the obvious ones."""
    mapped = _given_columns(sheet, list(names.roles), columns)
    free = _unmapped(sheet.columns, mapped)
    passed_over = [*_computed(free, names), *kept]
    mapped |= _obvious_columns(names, [c for c in free if c not in passed_over], mapped)
    return {
        field: _with_rate_unit(column) if names.roles[field] is Role.FORMULA else column
        for field, column in mapped.items()
    }


def _with_rate_unit(column: Column) -> Column:
    """Of a rate, `THR /h` is per hour. Elsewhere `Time /h` may mean hours."""
    match = None if column.unit else _PER_TIME.fullmatch(column.name)
    if match is None or not is_unit(match[2]):
        return column
    return replace(column, name=Text(match[1], column.name.place), unit=match[2])


def _computed(columns: Sequence[Column], names: FieldNames) -> list[Column]:
    derived = set(map(folded, spellings(*computed_headers(names.kinds).values())))
    return [
        column
        for column in columns
        if folded(column.header) in derived or is_computed_extra(column.header)
    ]


def _given_columns(
    sheet: Sheet, fields: Sequence[str], columns: Mapping[Text, Text]
) -> dict[str, Column]:
    known, mapped = {field.lower(): field for field in fields}, {}
    for written, header in columns.items():
        if written.lower() not in known:
            hint = did_you_mean(written, fields, f"The fields are: {', '.join(fields)}.")
            raise Refusal("unknown-field", f"there is no field '{written}'", written.place, hint)
        mapped[known[written.lower()]] = sheet.column(header)
    return mapped


def _unmapped(columns: Sequence[Column], mapped: Mapping[str, Column]) -> list[Column]:
    taken = {column.index for column in mapped.values()}
    return [column for column in columns if column.index not in taken]


class _Spelt(NamedTuple):
    """A column with its header folded in each way in which it may name a field."""

    column: Column
    whole: str  # with its unit
    name: str
    loose: set[str]
    without_remarks: str

    @staticmethod
    def of(column: Column) -> _Spelt:
        whole, own = folded(column.header), column.name.removeprefix(f"{column.group} ")
        loose = {whole, folded(own), folded(own.replace("(s)", "s"))}
        return _Spelt(column, whole, folded(column.name), loose, folded(without_remarks(own)))

    def names(self, field: str, role: Role, wanted: set[str]) -> bool:
        if role is Role.OWN:  # its cells stay text, and would lose the header's unit
            return self.whole in wanted
        # A remark may change what a figure means, as in "THR (old)", but hardly a title.
        is_prose = field in ("title", "description")
        return bool(self.loose & wanted) or (is_prose and self.without_remarks in wanted)


def _obvious_columns(
    names: FieldNames, columns: list[Column], given: Mapping[str, Column]
) -> dict[str, Column]:
    free = [_Spelt.of(column) for column in columns if not marked_extra(column.header)]
    sought = [field for field in names.roles if field not in given]
    mapped = {}
    # An own field such as `name` wins over what else that header could mean.
    for field in sorted(sought, key=lambda field: names.roles[field] is not Role.OWN):
        if found := _obvious_column(field, names, free):
            mapped[field] = found.column
            free.remove(found)
    return mapped


def _names_rate(column: Column, wanted: set[str]) -> bool:
    """As `THR /h` does, and `Tolerable hazard rate (THR)`, whose remark only says it again."""
    name = _with_rate_unit(column).name
    twice = _REMARKED.fullmatch(name)
    return {folded(each) for each in (twice.groups() if twice else [name])} <= wanted


def _obvious_column(field: str, names: FieldNames, free: list[_Spelt]) -> _Spelt | None:
    marked = spellings(field_header(field))
    if found := [each for each in free if one_line(each.column.header) in marked]:
        return found[0]
    for headers in names.headers_for(field):
        wanted = set(map(folded, headers))
        found = [each for each in free if each.names(field, names.roles[field], wanted)]
        found = [each for each in found if each.name in wanted] or found
        if len(found) > 1:
            columns = [each.column for each in found]
            raise ambiguous_column(Text(field, columns[1].name.place), columns)
        if found:
            return found[0]
    if names.roles[field] is Role.FORMULA:
        wanted = {folded(header) for headers in names.headers_for(field) for header in headers}
        if len(found := [each for each in free if _names_rate(each.column, wanted)]) == 1:
            return found[0]
    return None


def _extra_names(columns: list[Column]) -> list[_Extra]:
    extra: list[_Extra] = []
    unmarked: set[str] = set()
    for column in columns:
        if marked := marked_extra(column.header):
            extra.append((Text(marked[0], column.name.place), marked[1], column))
            continue
        name, header = str(column.name), one_line(column.header)
        if column.unit:
            is_whole = header.startswith(name) and header != name
            name = header if is_whole else f"{name} [{column.unit}]"
        if name in unmarked:
            name += f" ({column_letters(column.number)})"
        unmarked.add(name)
        extra.append((Text(name, column.name.place), False, column))
    return extra


def _note_inert_links(extra: list[_Extra], names: FieldNames, findings: Findings) -> None:
    """Such as `Measures` in a hazard log: it looks like links, but those are written elsewhere."""
    kinds = {
        folded(word): section
        for section, kind in names.kinds.items()
        for word in (section, kind.plural)
        if section not in names.roles
    }
    for name, _, column in extra:
        if (section := kinds.get(folded(name))) and not marked_extra(column.header):
            message = say("the column '{header}' is kept as text, and links nothing", header=name)
            hint = f"Write such links under '{section}', or rename the column."
            findings.note("column-not-a-link", message, column.header.place, hint)


def _item_id(row: Row, position: int, column: Column | None, prefix: str) -> Text:
    if column is None:
        return Text(f"{prefix}{position}", row[0].place)
    cell = row[column.index]
    if not cell:
        hint = f"Fill in '{column.name}', or join the row with the one it continues."
        raise Refusal("missing-id", "this row has no ID", cell.place, hint)
    is_serial = folded(column.name) in map(folded, SERIAL_NUMBER) and cell.isdigit()
    return Text(prefix + cell if is_serial else str(cell), cell.place)


def _duplicate(item_id: Text, first: Text) -> Refusal:
    if item_id.place == first.place:
        message = f"the ID '{item_id}' is merged over several rows"
        hint = "Give each item one row."
    else:
        message = f"the ID '{item_id}' in {item_id.place.brief} is already in {first.place.brief}"
        hint = "Give each row an ID of its own."
    return Refusal("duplicate-id", message, item_id.place, hint)


def _row_fields(
    sheet: Sheet,
    row: Row,
    mapped: Mapping[str, Column],
    roles: Mapping[str, Role],
    extra: list[_Extra],
    findings: Findings,
) -> Fields:
    raw: Fields = {}
    for field, column in mapped.items():
        cell = row[column.index]
        if not cell:
            continue
        key = Text(field, cell.place)
        if roles[field] is Role.FORMULA:
            with findings.catching():
                raw[key] = sheet.value(row, column, expression=True)
        elif roles[field] is Role.CONDITIONS:
            with findings.catching():
                conditions = [sheet.condition(line, column) for line in _split(cell, "\n")]
                raw[key] = conditions[0] if len(conditions) == 1 else conditions
        elif roles[field] is Role.POINTS:
            if cell not in DASHES:
                raw[key] = [Text(each, cell.place) for each in read_points(cell)]
        elif roles[field] is Role.JOURNAL:
            with findings.catching():
                raw[key] = [] if cell in DASHES else read_journal(Text(cell, cell.place))
        elif roles[field] is Role.OWN and column.unit:
            raw[key] = Text(f"{cell} [{column.unit}]", cell.place)
        elif roles[field] not in (Role.LINKS, Role.SUBJECTS):
            raw[key] = Text(cell, cell.place)
        elif cell not in DASHES:
            raw[key] = _split(cell, ",;\n")
    own: dict[Text, Text | list[Text]] = {}
    for name, is_list, column in extra:
        if cell := row[column.index]:
            if name in own:
                message, hint = f"this row gives '{name}' twice", "Empty one of its two cells."
                findings.error("ambiguous-column", message, cell.place, hint)
            own[name] = _split(cell, "\n") if is_list else Text(cell, cell.place)
    if own:
        raw[Text("extra", row[0].place)] = own
    return raw


def _split(cell: Text, separators: str) -> list[Text]:
    parts = (part.strip() for part in re.split(f"[{separators}]", cell))
    return [Text(part, cell.place) for part in parts if part]
