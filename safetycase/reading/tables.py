"""Tables and items, from inline rows or from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.header import Header
from safetycase.model.inputs import DataTable, ItemSource, SheetSource, TableSource
from safetycase.model.kinds import Kind
from safetycase.model.text import Text
from safetycase.reading.files import read_bytes
from safetycase.reading.numbers import DecimalMark, plain_value
from safetycase.words import say

if TYPE_CHECKING:
    from safetycase.model.risk_matrices import Rating
    from safetycase.reading.spreadsheets import Sheet
    from safetycase.reading.spreadsheets.field_names import FieldNames
    from safetycase.reading.spreadsheets.items import Fields
    from safetycase.reading.spreadsheets.spare_rows import Substance

_MARKS: dict[str | None, DecimalMark] = {"comma": ",", "point": "."}


def decimal_mark(word: str | None) -> DecimalMark | None:
    return _MARKS.get(word)


def inline_table(source: TableSource, decimal: str | None) -> DataTable:
    rows = source.rows or ()
    columns = tuple(dict.fromkeys(str(column) for row in rows for column in row))
    typed = tuple({str(key): cell for key, cell in row.items()} for row in rows)

    def value(index: int, column: str) -> Text:
        row = typed[index]
        if not row.get(column):
            place = next(iter(rows[index]), source.id).place
            message = f"row {index + 1} of '{source.id}' has no value for '{column}'"
            raise Refusal("empty-cell", message, place, "Give one; an empty cell is never zero.")
        return plain_value(row[column], decimal_mark(source.decimal or decimal))

    return DataTable(source, columns, typed, value, {})


def sheet_table(source: TableSource, path: Path, header: Header, findings: Findings) -> DataTable:
    sheet = _sheet(source, path, list(source.columns.values()), header.decimal, findings)
    sheet = _with_header_units(sheet, header, findings)
    columns = {str(name): sheet.column(header) for name, header in source.columns.items()}
    mapped = {column.index for column in columns.values()}
    for column in sheet.columns:
        if column.index not in mapped:
            name = re.sub(r"\W+", "_", column.name).strip("_") or f"column_{column.number}"
            twins = [c for c in sheet.columns if c.name == column.name]
            # Neither of two equal headers may pass for the only one.
            clash = name in columns or len(twins) > 1
            columns[f"{name}_{column.number}" if clash else name] = column
    columns = dict(sorted(columns.items(), key=lambda pair: pair[1].index))
    rows = tuple(
        {name: row[column.index] for name, column in columns.items()} for row in sheet.rows
    )
    units = {name: column.unit for name, column in columns.items() if column.unit}
    table = DataTable(
        source,
        tuple(columns),
        rows,
        lambda i, name: sheet.value(sheet.rows[i], columns[name]),
        units,
    )
    for row in rows if table.label_column else ():  # the other columns count once they are used
        with findings.catching():
            row[table.label_column or ""].usable()
    return table


def _with_header_units(sheet: Sheet, header: Header, findings: Findings) -> Sheet:
    from safetycase.reading.spreadsheets.engineering_units import with_engineering_unit

    columns = tuple(map(with_engineering_unit, sheet.columns))
    if header.expectations.reads_header_units:
        return replace(sheet, columns=columns)
    for plain, meant in zip(sheet.columns, columns, strict=True):
        if plain != meant:
            message = say(
                "the column '{header}' is read as plain numbers, without its unit",
                header=str(plain.name),
            )
            hint = "End the header with the unit in square brackets, as in 'T [°C]'."
            findings.note("unit-not-taken", message, plain.header.place, hint)
    return sheet


def is_reqif(path: Path) -> bool:
    """By its name, since a damaged one must not be read as a text file."""
    if path.suffix.lower() == ".xml" and path.is_file():
        return b"REQ-IF" in read_bytes(path, Place(Source(path)))[:8000].replace(b"\0", b"")
    return path.suffix.lower() in (".reqif", ".reqifz")


def sheet_items(
    section: str,
    kinds: Mapping[str, Kind],
    source: ItemSource,
    path: Path,
    header: Header,
    findings: Findings,
    rated: dict[Text, Rating] | None = None,
) -> list[tuple[Text, Fields]]:
    """The ratings that `source` asks for are added to `rated`."""
    from safetycase.reading.spreadsheets.field_names import FieldNames
    from safetycase.reading.spreadsheets.items import item_records

    for key in ("type", "specification", "relations", "child_of", "headings"):
        if source.file and key in source.model_fields_set:
            hint = "It is for ReqIF: a file that ends in .reqif or .reqifz."
            raise Refusal("unknown-field", f"a spreadsheet has no '{key}'", source.file.place, hint)
    if source.ratings and section != "hazards":
        place, hint = source.ratings.before.frequency.place, "Remove 'ratings'."
        raise Refusal("unknown-field", "only hazards have ratings", place, hint)
    form = header.expectations
    names = FieldNames(section, kinds, form.kept_extra.get(section, ()), form.joins_merged_titles)
    sheet = item_sheet(source, path, names, header.decimal, findings)
    return item_records(
        sheet,
        names,
        source.columns,
        findings,
        id_prefix=source.id_prefix,
        keep=source.keep,
        source=source,
        rated=rated,
    )


def item_sheet(
    source: ItemSource, path: Path, names: FieldNames, decimal: str | None, findings: Findings
) -> Sheet:
    from safetycase.reading.spreadsheets.items import substance_of

    expected = [*source.columns.values(), *names.expected()]
    return _sheet(
        source, path, expected, decimal, findings, lambda head: substance_of(head, names, source)
    )


def _sheet(
    source: SheetSource,
    path: Path,
    expected: Collection[str],
    decimal: str | None,
    findings: Findings,
    substance: Callable[[Sheet], Substance] | None = None,
) -> Sheet:
    from safetycase.reading.spreadsheets import read_sheet
    from safetycase.reading.spreadsheets.choices import RowChoices

    return read_sheet(
        path,
        source.file.place if source.file else Place(Source(path)),
        findings,
        sheet=source.sheet,
        header=source.header,
        expected=expected,
        decimal=decimal_mark(source.decimal or decimal),
        choices=RowChoices(source.read_rows, source.skip_rows, source.struck),
        substance=substance,
    )
