"""The rows of a sheet as items, such as the hazards of a hazard log."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from safetycase.findings import Finding, Findings, Refusal, did_you_mean
from safetycase.model.inputs import ItemSource
from safetycase.model.kinds import Role
from safetycase.model.risk_matrices import Rating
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
from safetycase.reading.spreadsheets.joined_rows import joined_fields
from safetycase.reading.spreadsheets.lookalikes import warn_of_lookalikes
from safetycase.reading.spreadsheets.own_words import (
    OwnWords,
    is_undecided,
    known_field,
    with_given_unit,
)
from safetycase.reading.spreadsheets.points import DASHES, read_points
from safetycase.reading.spreadsheets.ratings import SheetRatings
from safetycase.reading.spreadsheets.sheet import Row, Sheet, ambiguous_column
from safetycase.reading.spreadsheets.spare_rows import Substance
from safetycase.reading.spreadsheets.totals import figure
from safetycase.reading.spreadsheets.values import fault
from safetycase.words import say, spellings

Fields = dict[Text, Text | list[Text] | list[dict[Text, Text]] | dict[Text, Text | list[Text]]]
_Extra = tuple[Text, bool, Column]  # the field's name, and whether it is a list
_SERIAL_NUMBER = set(map(folded, SERIAL_NUMBER))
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
    source: ItemSource | None = None,
    rated: dict[Text, Rating] | None = None,
) -> list[tuple[Text, Fields]]:
    """The ID and the raw fields of each item. A row without an ID of its own is only reported.

    `columns` maps fields to headers, and those in `keep` fill no field by their name. `source`
    explains the log's own words, and the ratings that it asks for are added to `rated`.
    """
    source = source or ItemSource()
    kept = [sheet.column(header) for header in keep]
    ratings = SheetRatings(sheet, source.ratings) if source.ratings else None
    kept += ratings.columns if ratings else []
    mapped = field_columns(sheet, names, columns, kept)
    extra = _extra_columns(sheet, names, mapped, columns, kept, findings)
    scales = ratings.scales if ratings else {}
    if places := sheet.places:
        places.fields = {column.number: field for field, column in mapped.items()} | scales
        places.named = {*scales, *(sheet.column(header).number for header in columns.values())}
        places.formulas = {c.number for f, c in mapped.items() if names.roles[f] is Role.FORMULA}
    id_column = mapped.pop("id", None)
    if id_column and id_prefix is not None and not any(row[id_column.index] for row in sheet.rows):
        id_column = None
    if id_column is None and id_prefix is None:
        hint = "Name it with 'columns: {id: Header text}', or number the rows with 'id_prefix: H-'."
        raise Refusal("missing-id", "the table has no ID column", sheet.columns[0].name.place, hint)
    if not sheet.rows:
        hint = "Check that this is the right sheet, and the right header."
        place = sheet.columns[0].name.place
        findings.warning("no-rows", say("there are no items below this header"), place, hint)
    words = OwnWords(source.values, [*mapped, *scales.values()], findings)
    reader = _RowReader(sheet, mapped, names.roles, extra, words, source.units, findings)
    has_open = names.kinds[names.section].statuses[:1] == ("open",)
    records: dict[Text, tuple[Text, Fields]] = {}
    title = mapped.get("title") or mapped.get("description")
    for position, rows in _rows_of_items(sheet, id_column, title, names, bool(source.continued)):
        with findings.catching():
            item_id = _item_id(rows[0], position, id_column, id_prefix or "")
            if item_id in records:
                raise _duplicate(item_id, records[item_id][0])
            fields, *more = map(reader.fields, rows)
            if more:
                fields = joined_fields(item_id, [fields, *more], names.roles, has_open, findings)
            records[item_id] = item_id, fields
            rating = ratings.of(item_id, rows, words, findings) if ratings else None
            if rating and rated is not None:
                rated[item_id] = rating
    return list(records.values())


def substance_of(header: Sheet, names: FieldNames, source: ItemSource) -> Substance:
    """An ID and a status are what a template fills in by itself."""
    kept = [column for name in source.keep for column in header.matching(name)]
    # A column without a header is not known yet.
    given = {field: name for field, name in source.columns.items() if header.matching(name)}
    mapped = field_columns(header, names, given, kept)
    numbers = {column.number for field, column in mapped.items() if field not in ("id", "status")}
    return Substance(numbers, "title" in mapped or "description" in mapped)


def _extra_columns(
    sheet: Sheet,
    names: FieldNames,
    mapped: Mapping[str, Column],
    columns: Mapping[Text, Text],
    kept: Sequence[Column],
    findings: Findings,
) -> list[_Extra]:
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
    return extra


def _rows_of_items(
    sheet: Sheet, ids: Column | None, titles: Column | None, names: FieldNames, joins: bool
) -> list[tuple[int, list[Row]]]:
    """The number of each item where items are counted, and its rows."""
    naming = [column.index for column in (ids, titles) if column]
    merged = naming[:1] if ids or names.joins_merged_titles else []

    def continues(row: Row, first: Row) -> bool:
        if any(row[at] and row[at].place == first[at].place for at in merged):
            return True
        # Without IDs, the same title again may well be another component's failure mode.
        return (
            joins
            and bool(naming)
            and all(not row[at] or (ids and row[at] == first[at]) for at in naming)
        )

    items: list[tuple[int, list[Row]]] = []
    joined = 0
    for position, row in zip(sheet.positions or count(1), sheet.rows, strict=False):
        if items and sheet.places and continues(row, items[-1][1][0]):
            items[-1][1].append(row)
            joined += 1
        else:
            items.append((position - joined, [row]))
    return items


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
    cell = row[column.index].usable()
    if not cell:
        hint = (
            f"Fill in '{column.name}', or add 'continued: join' if it goes on from the row above."
        )
        raise Refusal("missing-id", "this row has no ID", cell.place, hint)
    is_serial = cell.isdigit() and folded(column.name) in _SERIAL_NUMBER
    return Text(prefix + cell if is_serial else str(cell), cell.place)


def _duplicate(item_id: Text, first: Text) -> Refusal:
    message = f"the ID '{item_id}' in {item_id.place.brief} is already in {first.place.brief}"
    hint = "Give each row an ID of its own. If it continues the row above, add 'continued: join'."
    return Refusal("duplicate-id", message, item_id.place, hint)


class _RowReader:
    def __init__(
        self,
        sheet: Sheet,
        mapped: Mapping[str, Column],
        roles: Mapping[str, Role],
        extra: list[_Extra],
        words: OwnWords,
        units: Mapping[Text, Text],
        findings: Findings,
    ) -> None:
        self._sheet, self._mapped, self._roles, self._extra = sheet, dict(mapped), roles, extra
        self._words, self._findings = words, findings
        self._without_unit: set[str] = set()
        formulas = [field for field in mapped if roles[field] is Role.FORMULA]
        for written, unit in units.items():
            field = known_field(written, formulas, "units")
            self._mapped[field] = with_given_unit(mapped[field], unit)
            if is_undecided(unit):
                self._without_unit.add(field)

    def fields(self, row: Row) -> Fields:
        raw: Fields = {}
        own: dict[Text, Text | list[Text]] = {}
        for field, column in self._mapped.items():
            cell = row[column.index]
            if not cell:
                continue
            try:
                value = self._value(field, row, column)
            except Refusal as refusal:
                self._findings.add(refusal.finding)
                continue
            if value is None:  # undecided, so that readers see at least what the log says
                own[self._name_in_extra(column)] = Text(cell, cell.place)
            elif value != "":
                raw[Text(field, cell.place)] = value
        for name, is_list, column in self._extra:
            if cell := row[column.index]:
                if name in own:
                    message, hint = f"this row gives '{name}' twice", "Empty one of its two cells."
                    self._findings.error("ambiguous-column", message, cell.place, hint)
                own[name] = _split(cell, "\n") if is_list else Text(cell, cell.place)
                if lack := fault(cell):
                    own[name] = cell  # so that it refuses to be calculated with
                    self._note_fault(lack.finding)
        if own:
            raw[Text("extra", row[0].place)] = own
        return raw

    def _name_in_extra(self, column: Column) -> Text:
        name = one_line(column.header)
        if any(name == taken for taken, _, _ in self._extra):
            name += f" ({column_letters(column.number)})"
        return Text(name, column.name.place)

    def _note_fault(self, found: Finding) -> None:
        message = say("this cell has no value, but its column is only shown")
        self._findings.note(found.code, message, found.place, found.hint)

    def _value(self, field: str, row: Row, column: Column) -> Any:
        """None while it is undecided."""
        role, written = self._roles[field], row[column.index]
        cell = self._words.read(field, written)
        if not cell:
            return cell
        if role is Role.FORMULA:
            is_explained = self._words.meaning(field, written) is not None
            return cell if is_explained else self._formula(field, row, column)
        if role is Role.CONDITIONS:
            conditions = [self._sheet.condition(line, column) for line in _split(cell, "\n")]
            return conditions[0] if len(conditions) == 1 else conditions
        if role is Role.POINTS:
            return "" if cell in DASHES else [Text(each, cell.place) for each in read_points(cell)]
        if role is Role.JOURNAL:
            return [] if cell in DASHES else read_journal(cell)
        if role is Role.OWN and column.unit:
            return Text(f"{cell} [{column.unit}]", cell.place)
        if role in (Role.LINKS, Role.SUBJECTS):
            return "" if cell in DASHES else _split(cell, ",;\n")
        return cell

    def _formula(self, field: str, row: Row, column: Column) -> Text | None:
        cell = row[column.index]
        number = figure(cell.cell) if field in self._without_unit else None
        if number is None or (number.unit and not column.hides_factor):
            return self._sheet.value(row, column, expression=True)
        message = say("the unit of '{field}' is undecided, so this number is not read", field=field)
        hint = "Under 'units', put the unit in place of 'undecided'."
        self._findings.warning("undecided", message, cell.place, hint)
        return None


def _split(cell: Text, separators: str) -> list[Text]:
    parts = (part.strip() for part in re.split(f"[{separators}]", cell))
    return [Text(part, cell.place) for part in parts if part]
