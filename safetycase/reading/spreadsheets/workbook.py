"""Tells a file's format by its content, whatever its name, and chooses the sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from safetycase.findings import Findings, Place, Refusal, Source, did_you_mean
from safetycase.model.text import Text
from safetycase.reading.files import decode_source, read_bytes
from safetycase.reading.spreadsheets import ods, xlsx
from safetycase.reading.spreadsheets.archive import Archive
from safetycase.reading.spreadsheets.delimited import read_delimited
from safetycase.reading.spreadsheets.grid import MAX_SHEETS, Budget, Grid, Tab, too_large
from safetycase.reading.spreadsheets.header import HeaderWords
from safetycase.reading.spreadsheets.headings import folded
from safetycase.words import say

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*(?:<(?:\?xml|!doctype|html|table|meta|head|body)|mime-version)", re.I)
_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as XLSX without a password."


def read_grid(
    path: Path, place: Place, findings: Findings, sheet: Text | None, words: HeaderWords
) -> Grid:
    data = read_bytes(path, place)
    budget = Budget(place)
    if not data.startswith((_ZIP, _COMPOUND_FILE)):
        source = replace(decode_source(path, data, findings), is_spreadsheet=True)
        if _MARKUP.match(source.text):
            message = f"'{path.name}' is a web page or an XML file, not a workbook"
            raise Refusal("unreadable-spreadsheet", message, place, _SAVE_AGAIN)
        if sheet is not None:
            unused = say("'{file}' is a text file, which has no sheets", file=path.name)
            findings.note("unused-sheet", unused, sheet.place, "Remove 'sheet'.")
        return read_delimited(source, budget)
    with _refusing_damage(path, place):
        tabs = _tabs(data, Source(path, is_spreadsheet=True), budget)
        if len(tabs) > MAX_SHEETS:
            raise too_large(f"has more than {MAX_SHEETS} sheets", place)
        if sheet is not None:
            return _named_tab(tabs, sheet, path).read()
        grids = [tab.read() for tab in tabs if not tab.hidden]
    return _obvious_grid([grid for grid in grids if grid.rows], words, path, place, findings)


def sheet_names(path: Path, place: Place) -> dict[str, bool]:
    """With whether each is hidden. A text file has none."""
    data = read_bytes(path, place)
    if not data.startswith((_ZIP, _COMPOUND_FILE)):
        return {}
    with _refusing_damage(path, place):
        return {tab.name: tab.hidden for tab in _tabs(data, Source(path), Budget(place))}


@contextmanager
def _refusing_damage(path: Path, place: Place) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # zipfile, zlib, expat and xlrd share no narrower one
        cause = str(error)[:100] or type(error).__name__
        message = f"'{path.name}' is damaged, locked or not an XLSX, XLS or ODS workbook ({cause})"
        raise Refusal("unreadable-spreadsheet", message, place, _SAVE_AGAIN) from error


def _tabs(data: bytes, source: Source, budget: Budget) -> list[Tab]:
    if data.startswith(_COMPOUND_FILE):
        from safetycase.reading.spreadsheets.xls import xls_tabs

        return xls_tabs(data, source, budget)
    archive = Archive(data, budget.place)
    if xlsx.WORKBOOK in archive:
        return xlsx.xlsx_tabs(archive, source, budget)
    if ods.CONTENT in archive:
        return ods.ods_tabs(archive, source, budget)
    raise ValueError("no sheets found")


def _named_tab(tabs: list[Tab], name: Text, path: Path) -> Tab:
    found = [tab for tab in tabs if tab.name == name]
    found = found or [tab for tab in tabs if folded(tab.name) == folded(name)]
    if len(found) == 1:
        return found[0]
    names = [tab.name for tab in tabs]
    hint = did_you_mean(name, names, f"Its sheets are: {', '.join(names)}.")
    raise Refusal("unknown-sheet", f"'{path.name}' has no sheet '{name}'", name.place, hint)


def _obvious_grid(
    grids: list[Grid], words: HeaderWords, path: Path, place: Place, findings: Findings
) -> Grid:
    if not grids:
        hint = "To read a hidden sheet, name it with 'sheet'."
        raise Refusal("empty-sheet", f"'{path.name}' shows no filled cell", place, hint)
    if len(grids) == 1:
        return grids[0]
    hint = f"Name one with 'sheet': {', '.join(grid.name for grid in grids)}."
    fitting = [grid for grid in grids if words.rows_in(grid)]
    fitting = fitting or [grid for grid in grids if _holds_table(grid)]
    if len(fitting) != 1:
        raise Refusal("ambiguous-sheet", f"'{path.name}' has several sheets", place, hint)
    message = say(
        "of the sheets of '{file}', only '{sheet}' is read", file=path.name, sheet=fitting[0].name
    )
    findings.note("sheet-chosen", message, place, hint)
    return fitting[0]


def _holds_table(grid: Grid) -> bool:
    """A cover or a sheet of notes has no figures, and no two rows of several cells."""
    rows = grid.rows.values()
    has_figures = any(cell.kind == "number" for cells in rows for cell in cells.values())
    return has_figures or sum(len(cells) > 1 for cells in rows) > 1
