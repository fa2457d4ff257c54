"""XLSX, read from its XML.

The fast libraries hide what matters here: they give an error value or a formula that was never
calculated as an empty cell, drop number formats, and fill a sparse sheet's whole rectangle.
"""

from __future__ import annotations

import posixpath
import re
from functools import partial
from xml.etree.ElementTree import Element

from safetycase.findings import Source
from safetycase.reading.spreadsheets.archive import Archive, local_name
from safetycase.reading.spreadsheets.formats import builtin_format, number_cell, superscript
from safetycase.reading.spreadsheets.grid import (
    EMPTY,
    Budget,
    Cell,
    Grid,
    Tab,
    column_letters,
    column_number,
    parse_area,
    text_cell,
)

WORKBOOK = "xl/workbook.xml"

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"([A-Za-z]{1,3})[0-9]+")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_COLUMN_SUM = re.compile(r"=?(?:SUM\(|SUBTOTAL\(\d+, ?)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)")


def xlsx_tabs(archive: Archive, source: Source, budget: Budget) -> list[Tab]:
    return _Workbook(archive, source, budget).tabs


class _Workbook:
    def __init__(self, archive: Archive, source: Source, budget: Budget) -> None:
        self._archive, self._source, self._budget = archive, source, budget
        self._from_1904 = self._never_calculated = False
        self._strings: list[Cell] = []
        self._formats: list[str] = []
        self.tabs: list[Tab] = []
        self._read_workbook(self._read_relations())

    def _read_relations(self) -> dict[str, str]:
        """Load strings and styles, and give the worksheets' parts by their relation ID."""
        worksheets = {}
        for _, relation in self._archive.elements("xl/_rels/workbook.xml.rels", ["Relationship"]):
            part = posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"])).lstrip("/")
            kind = relation.attrib["Type"].rpartition("/")[2]
            if kind == "worksheet":
                worksheets[relation.attrib["Id"]] = part
            elif kind == "sharedStrings" and part in self._archive:
                strings = self._archive.elements(part, ["si"])
                self._strings = [text_cell(_rich_text(string)) for _, string in strings]
            elif kind == "styles":
                self._read_styles(part)
        return worksheets

    def _read_styles(self, part: str) -> None:
        codes: dict[str, str] = {}
        for tag, group in self._archive.elements(part, ["numFmts", "cellXfs"]):
            if tag == "numFmts":
                codes = {each.attrib["numFmtId"]: each.attrib["formatCode"] for each in group}
            else:
                numbers = (style.get("numFmtId", "0") for style in group)
                self._formats = [codes.get(each) or builtin_format(int(each)) for each in numbers]

    def _read_workbook(self, worksheets: dict[str, str]) -> None:
        for tag, element in self._archive.elements(WORKBOOK, ["workbookPr", "calcPr", "sheet"]):
            if tag == "workbookPr":
                self._from_1904 |= element.get("date1904") in _TRUE
            elif tag == "calcPr":
                self._never_calculated = element.get("fullCalcOnLoad") in _TRUE
            else:
                relation = next((v for k, v in element.items() if k.endswith("}id")), "")
                if relation in worksheets:
                    name = element.attrib["name"]
                    read = partial(self._read_sheet, name, worksheets[relation])
                    self.tabs.append(Tab(name, element.get("state", "visible") != "visible", read))

    def _read_sheet(self, name: str, part: str) -> Grid:
        grid = Grid(self._source, self._budget, name)
        row = 0
        for tag, element in self._archive.elements(part, ["row", "mergeCell"]):
            if tag == "row":
                row = int(element.get("r", row + 1))
                self._read_row(grid, row, element)
            elif area := parse_area(element.get("ref", "")):
                grid.merge(area)
        return grid

    def _read_row(self, grid: Grid, row: int, element: Element) -> None:
        column = 0
        for cell in element:
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_number(reference[1]) if reference else column + 1
            if len(cell) and local_name(cell) == "c":
                grid.put(row, column, self._cell(cell, column))
        if element.get("hidden") in _TRUE and row in grid.rows:
            grid.hidden_rows.append(range(row, row + 1))

    def _cell(self, element: Element, column: int) -> Cell:
        children = {local_name(child): child for child in element}
        if "is" in children:
            return text_cell(_rich_text(children["is"]))
        stored = (children["v"].text or "") if "v" in children else ""
        if "f" not in children:
            return self._stored_cell(element, stored)
        formula = children["f"].text or ""
        gives_empty_text = element.get("t") == "str" and "v" in children
        # Programs that write formulas without calculating them store nothing, or a zero.
        if (not stored and not gives_empty_text) or (stored == "0" and self._never_calculated):
            cell = Cell(f"={formula}", "uncalculated")
        else:
            cell = self._stored_cell(element, stored)
        summed = _COLUMN_SUM.fullmatch(formula)
        return cell._replace(is_total=bool(summed and summed[1] == column_letters(column)))

    def _stored_cell(self, element: Element, stored: str) -> Cell:
        kind = element.get("t", "n")
        if not stored:
            return EMPTY
        if kind == "n":
            code = self._formats[int(element.get("s", 0))] if self._formats else "General"
            return number_cell(float(stored), code, from_1904=self._from_1904)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return Cell("TRUE" if stored in _TRUE else "FALSE")
        if kind == "e":
            return Cell(stored, "error")
        if kind == "d":
            return Cell(stored.replace("T", " ").removesuffix(" 00:00:00"), "date")
        return text_cell(_unescaped(stored))


def _rich_text(string: Element) -> str:
    pieces = []
    for child in string:
        if local_name(child) == "t":
            pieces.append(child.text or "")
        elif local_name(child) == "r":
            text = child.findtext("{*}t") or ""
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            pieces.append(superscript(text) if raised else text)
    return _unescaped("".join(pieces))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
