"""XLSX, read from its XML.

The fast libraries hide what matters here: they give an error value or a formula that was never
calculated as an empty cell, drop number formats, and fill a sparse sheet's whole rectangle.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from safetycase.findings import Source
from safetycase.reading.spreadsheets.archive import Archive, local_name
from safetycase.reading.spreadsheets.formats import (
    builtin_format,
    changes_meaning,
    number_cell,
    shown_text,
)
from safetycase.reading.spreadsheets.formulas import what_it_sums
from safetycase.reading.spreadsheets.grid import (
    EMPTY,
    Budget,
    Cell,
    Grid,
    Sums,
    Tab,
    column_number,
    parse_area,
    text_cell,
)
from safetycase.reading.spreadsheets.styles import PLAIN, Run, Style, rich_cell, styled

WORKBOOK = "xl/workbook.xml"

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"([A-Za-z]{1,3})[0-9]+")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def xlsx_tabs(archive: Archive, source: Source, budget: Budget) -> list[Tab]:
    return _Workbook(archive, source, budget).tabs


class _Workbook:
    def __init__(self, archive: Archive, source: Source, budget: Budget) -> None:
        self._archive, self._source, self._budget = archive, source, budget
        self._from_1904 = self._never_calculated = False
        self._strings: list[list[Run]] = []
        self._styles: list[Style] = []
        self._conditional: list[Style] = []
        self._shared_formulas: dict[str, Sums] = {}
        self.tabs: list[Tab] = []
        self._read_workbook(self._read_relations())

    def _read_relations(self) -> dict[str, str]:
        """Load strings and styles, and give the worksheets' parts by their relation ID."""
        worksheets = {}
        for key, kind, part in self._related(WORKBOOK):
            if kind == "worksheet":
                worksheets[key] = part
            elif kind == "sharedStrings" and part in self._archive:
                self._strings = [_runs(each) for _, each in self._archive.elements(part, ["si"])]
            elif kind == "styles":
                self._read_styles(part)
        return worksheets

    def _related(self, part: str) -> Iterator[tuple[str, str, str]]:
        """The ID, the kind and the part of each relation."""
        folder, name = posixpath.split(part)
        relations = f"{folder}/_rels/{name}.rels"
        if part == WORKBOOK or relations in self._archive:
            for _, each in self._archive.elements(relations, ["Relationship"]):
                target = posixpath.normpath(posixpath.join(f"/{folder}", each.attrib["Target"]))
                yield each.attrib["Id"], each.attrib["Type"].rpartition("/")[2], target.lstrip("/")

    def _read_styles(self, part: str) -> None:
        groups = dict(self._archive.elements(part, ["numFmts", "fonts", "cellXfs", "dxfs"]))
        codes = {e.attrib["numFmtId"]: e.attrib["formatCode"] for e in groups.get("numFmts", ())}
        fonts = dict(enumerate(groups.get("fonts", ())))
        for style in groups.get("cellXfs", ()):
            number, font = style.get("numFmtId", "0"), fonts.get(int(style.get("fontId", 0)))
            code = codes.get(number) or builtin_format(int(number))
            self._styles.append(Style(code, _is_set(font, "strike"), _is_set(font, "b")))
        for style in groups.get("dxfs", ()):
            found = style.find("{*}numFmt")
            code = "" if found is None else found.get("formatCode", "General")
            self._conditional.append(Style(code, _is_set(style.find("{*}font"), "strike")))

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
        row, self._shared_formulas = 0, {}
        wanted = ["row", "mergeCell", "conditionalFormatting"]
        for tag, element in self._archive.elements(part, wanted):
            if tag == "row":
                row = int(element.get("r", row + 1))
                self._read_row(grid, row, element)
            elif tag == "conditionalFormatting":
                self._read_conditional(grid, element)
            elif area := parse_area(element.get("ref", "")):
                grid.merge(area)
        for _, kind, table in self._related(part):
            if kind == "table" and table in self._archive:
                self._read_table(grid, table)
        return grid

    def _read_table(self, grid: Grid, part: str) -> None:
        for _, table in self._archive.elements(part, [], openings=["table"]):
            area, count = parse_area(table.get("ref", "")), int(table.get("totalsRowCount", 0))
            if area and count > 0:
                grid.totals.append(area._replace(top=area.bottom - count + 1))

    def _read_conditional(self, grid: Grid, element: Element) -> None:
        known = range(len(self._conditional))
        numbers = (int(rule.get("dxfId", -1)) for rule in element)
        styles = [self._conditional[number] for number in numbers if number in known]
        strikes = any(style.is_struck for style in styles)
        formats = any(style.code and changes_meaning(style.code) for style in styles)
        for cells in element.get("sqref", "").split():
            if area := parse_area(cells if ":" in cells else f"{cells}:{cells}"):
                grid.format_conditionally(area, strikes=strikes, formats=formats)

    def _read_row(self, grid: Grid, row: int, element: Element) -> None:
        column = 0
        for cell in element:
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = column_number(reference[1]) if reference else column + 1
            if len(cell) and local_name(cell) == "c":
                grid.put(row, column, self._cell(cell, row, column))
        if element.get("hidden") in _TRUE and row in grid.rows:
            grid.hidden_rows.append(range(row, row + 1))

    def _cell(self, element: Element, row: int, column: int) -> Cell:
        children = {local_name(child): child for child in element}
        style = self._styles[int(element.get("s", 0))] if self._styles else PLAIN
        if "is" in children:
            return shown_text(rich_cell(_runs(children["is"]), style), style.code)
        stored = (children["v"].text or "") if "v" in children else ""
        if "f" not in children:
            return self._stored_cell(element, stored, style)
        formula = children["f"].text or ""
        gives_empty_text = element.get("t") == "str" and "v" in children
        # Programs that write formulas without calculating them store nothing, or a zero.
        if (not stored and not gives_empty_text) or (stored == "0" and self._never_calculated):
            cell = styled(Cell(f"={formula}", "uncalculated"), style)
        else:
            cell = self._stored_cell(element, stored, style)
        sums = what_it_sums(formula, row, column)
        # A formula that was filled into its neighbours is stored in the first cell only.
        if (shared := children["f"].get("si")) and formula:
            self._shared_formulas[shared] = sums
        return cell._replace(sums=self._shared_formulas.get(shared or "", sums), is_formula=True)

    def _stored_cell(self, element: Element, stored: str, style: Style) -> Cell:
        kind = element.get("t", "n")
        if not stored:
            return EMPTY
        if kind == "s":
            return shown_text(rich_cell(self._strings[int(stored)], style), style.code)
        if kind == "n":
            cell = number_cell(float(stored), style.code, from_1904=self._from_1904)
        elif kind == "b":
            cell = Cell("TRUE" if stored in _TRUE else "FALSE")
        elif kind == "e":
            cell = Cell(stored, "error")
        elif kind == "d":
            cell = Cell(stored.replace("T", " ").removesuffix(" 00:00:00"), "date")
        else:
            cell = shown_text(text_cell(_unescaped(stored)), style.code)
        return styled(cell, style)


def _is_set(font: Element | None, name: str) -> bool:
    found = None if font is None else font.find("{*}" + name)
    return found is not None and found.get("val", "1") in _TRUE


def _runs(string: Element) -> list[Run]:
    runs = []
    for child in string:
        if local_name(child) == "t":
            runs.append(Run(_unescaped(child.text or "")))
        elif local_name(child) == "r":
            font = child.find("{*}rPr")
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            struck = None if font is None else _is_set(font, "strike")
            runs.append(Run(_unescaped(child.findtext("{*}t") or ""), raised, struck))
    return runs


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
