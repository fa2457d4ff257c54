"""A listing as CSV or XLSX. Every cell is text, and none can act as a formula."""

from __future__ import annotations

import csv
import io
import re

from safetycase.findings import Refusal
from safetycase.history.releases.control import Control
from safetycase.history.storage.stamps import creation_time
from safetycase.model.case import Case
from safetycase.render.spreadsheets.listings import Listing
from safetycase.words import say, translated

_FORMULA = re.compile(r"'*[=+\-@]")
# Excel in German or Italian splits a CSV file at semicolons and line ends, whatever is quoted.
_FORMULA_IF_SPLIT = re.compile(r'[;\t\n\r](?=[ "]*[=+\-@])')
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]")
_LONGEST_SHEET_NAME = 31
_ZERO_WIDTH_SPACE = "\u200b"
_LONGEST_CELL = 32_767
_LONGEST_FOOTER = 255
_MOST_COLUMNS = 16_384
_NARROWEST, _WIDEST = 10, 50  # in characters


def as_csv(listing: Listing) -> bytes:
    """With a byte-order mark, without which Excel does not take it for UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in _rows(listing))
    return text.getvalue().encode("utf-8-sig", "replace")


def _rows(listing: Listing) -> list[list[str]]:
    return [list(map(translated, row)) for row in (listing.headers, *listing.rows)]


def _inert(cell: str) -> str:
    cell = _FORMULA_IF_SPLIT.sub(lambda end: end[0] + _ZERO_WIDTH_SPACE, cell) if cell else cell
    return f"'{cell}" if _FORMULA.match(cell) else cell


def as_xlsx(listing: Listing, case: Case, control: Control) -> bytes:
    """The version stands in the properties and the footer, so that the sheet is only a table."""
    from xlsxwriter import Workbook

    title, rows = translated(listing.title), _rows(listing)
    _refuse_what_does_not_fit(title, rows, case)
    edition = say(
        "{case}, version {version} ({status}), digest {digest}",
        case=case.id,
        version=case.version,
        status=control.status,
        digest=control.digest,
    )
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        subject = translated(edition)
        created = creation_time().replace(tzinfo=None)
        book.set_properties({"title": title, "subject": subject, "created": created})
        look = {"text_wrap": True, "valign": "top"}
        # The prefix keeps a cell text when someone edits it.
        look |= {"quote_prefix": True}
        plain = book.add_format(look)
        bold = book.add_format(look | {"bold": True, "bg_color": "#E8EAED", "bottom": 1})
        sheet = book.add_worksheet(_sheet_name(title))
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell:
                    # XlsxWriter passes text between <r> and </r> on as XML.
                    text = cell + _ZERO_WIDTH_SPACE * cell.endswith("</r>")
                    sheet.write_string(row, column, text, plain if row else bold)
        for column, texts in enumerate(zip(*rows, strict=True)):
            sheet.set_column(column, column, min(max(_NARROWEST, *map(len, texts)) + 3, _WIDEST))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(listing.rows), len(listing.headers) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        if len(footer := "&L" + subject.replace("&", "&&")) <= _LONGEST_FOOTER:
            sheet.set_footer(footer)
    return content.getvalue()


def _sheet_name(title: str) -> str | None:
    """Within what Excel allows, which keeps "History" for itself."""
    name = _NOT_IN_SHEET_NAME.sub(" ", title)[:_LONGEST_SHEET_NAME].strip("' ")
    return None if name.lower() in ("", "history") else name


def _refuse_what_does_not_fit(title: str, rows: list[list[str]], case: Case) -> None:
    """XlsxWriter would cut it off without a word. The site says why in place of the download."""
    place, hint = case.header.id.place, "Export CSV, which has no such limit."
    if len(rows[0]) > _MOST_COLUMNS:
        message = say(
            "'{title}' has more than the {most:,} columns of a workbook",
            title=title,
            most=_MOST_COLUMNS,
        )
        raise Refusal("too-large-for-xlsx", message, place, hint)
    for row in rows:
        for header, cell in zip(rows[0], row, strict=True):
            if len(cell) >= _LONGEST_CELL:
                message = say(
                    "'{column}' of '{row}' is too long for a cell, "
                    "which holds under {most:,} characters",
                    column=header[:80],
                    row=row[0][:80],
                    most=_LONGEST_CELL,
                )
                item = case.items.get(row[0])
                raise Refusal("too-large-for-xlsx", message, item.id.place if item else place, hint)
