"""ODS, read from its XML."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from safetycase.findings import Source
from safetycase.reading.spreadsheets.archive import Archive, local_name
from safetycase.reading.spreadsheets.formats import number_cell, superscript
from safetycase.reading.spreadsheets.grid import (
    EMPTY,
    Area,
    Budget,
    Cell,
    Grid,
    Tab,
    column_letters,
    text_cell,
)
from safetycase.reading.spreadsheets.headings import is_unit

CONTENT = "content.xml"

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_COLUMN_SUM = re.compile(r"of:=SUM\(\[\.\$?([A-Z]+)\$?\d+:\.\$?\1\$?\d+\]\)")
_SHOWN_SUFFIX = re.compile(r"[-−]?[0-9.,' ]+(?:[eE][+-]?[0-9]+)? ?(.*)")
_MOST_SPACES = 100


def ods_tabs(archive: Archive, source: Source, budget: Budget) -> list[Tab]:
    """All sheets stand in one part, so all are read at once."""
    reader = _Reader()
    tabs = []
    grid, row = Grid(source, budget), 1
    for tag, element in archive.elements(CONTENT, ["style", "table-row"], openings=["table"]):
        if tag == "style":
            reader.note_style(element)
        elif tag == "table":
            grid, row = Grid(source, budget, element.get(f"{_TABLE}name", "")), 1
            tabs.append(_tab(grid, element.get(f"{_TABLE}style-name") in reader.hidden_styles))
        else:
            rows = range(row, row + _count(element, "number-rows-repeated"))
            reader.read_rows(grid, rows, element)
            row = rows.stop
    return tabs


def _tab(grid: Grid, hidden: bool) -> Tab:
    return Tab(grid.name, hidden, lambda: grid)


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, 1))
    if not 0 < count < 2**31:
        raise ValueError(f"{attribute} is out of range")
    return count


class _Reader:
    def __init__(self) -> None:
        self.hidden_styles: set[str] = set()
        self._raised_styles: set[str] = set()

    def note_style(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name", "")
        for properties in style:
            if properties.get(f"{_TABLE}display") == "false":
                self.hidden_styles.add(name)
            if re.match("super|[1-9]", properties.get(f"{_STYLE}text-position", "")):
                self._raised_styles.add(name)

    def read_rows(self, grid: Grid, rows: range, element: Element) -> None:
        column = 1
        for child in element:
            columns = range(column, column + _count(child, "number-columns-repeated"))
            cell = self._cell(child, column) if local_name(child) == "table-cell" else EMPTY
            height = _count(child, "number-rows-spanned")
            width = _count(child, "number-columns-spanned")
            for row in rows if cell.text else ():
                for each in columns:
                    grid.put(row, each, cell)
                    if height * width > 1:
                        grid.merge(Area(row, each, row + height - 1, each + width - 1))
            column = columns.stop
        if element.get(f"{_TABLE}visibility", "visible") != "visible" and rows.start in grid.rows:
            grid.hidden_rows.append(rows)

    def _cell(self, element: Element, column: int) -> Cell:
        paragraphs = element.findall(f"{_TEXT}p")
        shown = "\n".join("".join(self._pieces(paragraph)) for paragraph in paragraphs)
        kind = element.get(f"{_OFFICE}value-type")
        formula = element.get(f"{_TABLE}formula", "")
        if element.get(f"{_CALC}value-type") == "error" or text_cell(shown).kind == "error":
            return Cell(shown or "#N/A", "error")
        if kind in ("float", "percentage", "currency") and element.get(f"{_OFFICE}value"):
            cell = _number(float(element.attrib[f"{_OFFICE}value"]), kind, shown.strip())
            summed = _COLUMN_SUM.fullmatch(formula)
            return cell._replace(is_total=bool(summed and summed[1] == column_letters(column)))
        if kind == "date":
            moment = element.attrib[f"{_OFFICE}date-value"].replace("T", " ")
            return Cell(moment.removesuffix(" 00:00:00"), "date")
        if kind == "time":
            return Cell(shown or element.attrib[f"{_OFFICE}time-value"], "date")
        if kind == "boolean":
            return Cell(element.attrib[f"{_OFFICE}boolean-value"].upper())
        if formula and kind != "string" and (kind or not paragraphs):
            return Cell(formula.removeprefix("of:"), "uncalculated")
        return text_cell(shown or element.get(f"{_OFFICE}string-value", ""))

    def _pieces(self, element: Element) -> Iterator[str]:
        yield element.text or ""
        for child in element:
            tag = local_name(child)
            if tag == "s":
                yield " " * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES)
            elif tag in ("tab", "line-break"):
                yield "\t" if tag == "tab" else "\n"
            elif tag != "annotation":
                text = "".join(self._pieces(child))
                raised = child.get(f"{_TEXT}style-name") in self._raised_styles
                yield superscript(text) if raised else text
            yield child.tail or ""


def _number(value: float, kind: str, shown: str) -> Cell:
    """The file holds the shown text, which stands in for the number format."""
    if kind == "percentage":
        behind = shown.partition("%")[2].strip()
        return number_cell(value, f'0%"{behind}"')
    suffix = _SHOWN_SUFFIX.fullmatch(shown)
    if suffix and is_unit(suffix[1]):
        return number_cell(value, f'General"{suffix[1]}"')
    cell = number_cell(value)
    whole, _, fraction = cell.number.partition(".")
    if not fraction and re.fullmatch(rf"(?:[^\W\d]+[-_ ]?)?0*{re.escape(whole)}", shown):
        return cell._replace(text=shown)
    if fraction and re.fullmatch(rf"{re.escape(cell.number)}0*", shown.replace(",", ".")):
        return cell._replace(text=shown.replace(",", "."))
    return cell
