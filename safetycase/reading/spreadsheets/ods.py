"""ODS, read from its XML."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from safetycase.findings import Source
from safetycase.reading.spreadsheets.archive import Archive, local_name
from safetycase.reading.spreadsheets.factors import CURRENCY
from safetycase.reading.spreadsheets.formats import number_cell
from safetycase.reading.spreadsheets.formulas import what_it_sums
from safetycase.reading.spreadsheets.grid import Area, Budget, Cell, Grid, Tab, text_cell
from safetycase.reading.spreadsheets.ods_styles import STYLE_TAGS, Styles, format_shown_by
from safetycase.reading.spreadsheets.styles import Run, Style, rich_cell, styled

CONTENT = "content.xml"

_SHARED_STYLES = "styles.xml"
_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DEFAULT_STYLE = f"{_TABLE}default-cell-style-name"
_OWN_SHEET = re.compile(r"\[\.(\$?[A-Z]+\$?\d+)(?:(:)\.(\$?[A-Z]+\$?\d+))?\]")
_MOST_SPACES = 100


def ods_tabs(archive: Archive, source: Source, budget: Budget) -> list[Tab]:
    """All sheets stand in one part, so all are read at once."""
    styles = Styles()
    if _SHARED_STYLES in archive:
        for _, element in archive.elements(_SHARED_STYLES, STYLE_TAGS):
            styles.add(element)
    tabs = []
    reader = _Reader(Grid(source, budget), styles)
    wanted = [*STYLE_TAGS, "table-column", "table-row"]
    for tag, element in archive.elements(CONTENT, wanted, openings=["table"]):
        if tag == "table":
            grid = Grid(source, budget, element.get(f"{_TABLE}name", ""))
            reader = _Reader(grid, styles)
            tabs.append(_tab(grid, styles.hides(element.get(f"{_TABLE}style-name", ""))))
        elif tag == "table-column":
            reader.read_columns(element)
        elif tag == "table-row":
            reader.read_rows(element)
        else:
            styles.add(element)
    return tabs


def _tab(grid: Grid, hidden: bool) -> Tab:
    return Tab(grid.name, hidden, lambda: grid)


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(_TABLE + attribute, 1))
    if not 0 < count < 2**31:
        raise ValueError(f"{attribute} is out of range")
    return count


class _Reader:
    """Of one sheet."""

    def __init__(self, grid: Grid, styles: Styles) -> None:
        self._grid, self._styles = grid, styles
        self._next_row = 1
        # The first column of each run of columns, with the style of their cells.
        self._column_starts, self._column_styles = [1], [""]

    def read_columns(self, element: Element) -> None:
        self._column_styles.insert(-1, element.get(_DEFAULT_STYLE, ""))
        count = _count(element, "number-columns-repeated")
        self._column_starts.append(self._column_starts[-1] + count)

    def read_rows(self, element: Element) -> None:
        rows = range(self._next_row, self._next_row + _count(element, "number-rows-repeated"))
        self._next_row, column = rows.stop, 1
        for child in element:
            columns = range(column, column + _count(child, "number-columns-repeated"))
            if local_name(child) == "table-cell" and (len(child) or _has_content(child)):
                name = child.get(f"{_TABLE}style-name") or element.get(_DEFAULT_STYLE)
                self._put(child, name, rows, columns)
            column = columns.stop
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if is_hidden and rows.start in self._grid.rows:
            self._grid.hidden_rows.append(rows)

    def _put(self, element: Element, style: str | None, rows: range, columns: range) -> None:
        height = _count(element, "number-rows-spanned")
        width = _count(element, "number-columns-spanned")
        formula = element.get(f"{_TABLE}formula", "")
        plain_formula = _OWN_SHEET.sub(r"\1\2\3", formula.partition("=")[2])
        for column in columns:
            name = style or self._column_styles[bisect_right(self._column_starts, column) - 1]
            cell = self._cell(element, formula, self._styles.of_cell(name))
            if not cell.text:
                return
            strikes, formats = self._styles.conditional(name)
            area = Area(rows.start, column, rows.stop - 1, column)
            self._grid.format_conditionally(area, strikes=strikes, formats=formats)
            if formula:
                sums = what_it_sums(plain_formula, rows.start, column)
                cell = cell._replace(sums=sums, is_formula=True)
            for row in rows:
                self._grid.put(row, column, cell)
                if height * width > 1:
                    self._grid.merge(Area(row, column, row + height - 1, column + width - 1))

    def _cell(self, element: Element, formula: str, style: Style) -> Cell:
        runs: list[Run] = []
        for paragraph in element.findall(f"{_TEXT}p"):
            runs += [*self._runs(paragraph, Run("")), Run("\n", is_struck=False)]
        text = rich_cell(runs, style)
        shown, kind = text.text, element.get(f"{_OFFICE}value-type")
        if element.get(f"{_CALC}value-type") == "error" or text.kind == "error":
            cell = Cell(shown or "#N/A", "error")
        elif kind in ("float", "percentage", "currency") and element.get(f"{_OFFICE}value"):
            cell = _number(float(element.attrib[f"{_OFFICE}value"]), kind, shown, style.code)
        elif kind == "date":
            moment = element.attrib[f"{_OFFICE}date-value"].replace("T", " ")
            cell = Cell(moment.removesuffix(" 00:00:00"), "date")
        elif kind == "time":
            cell = Cell(shown or element.attrib[f"{_OFFICE}time-value"], "date")
        elif kind == "boolean":
            cell = Cell(element.attrib[f"{_OFFICE}boolean-value"].upper())
        elif formula and kind != "string" and (kind or not runs):
            cell = Cell(formula.removeprefix("of:"), "uncalculated")
        elif shown:
            return text
        else:
            cell = text_cell(element.get(f"{_OFFICE}string-value", ""))
        return styled(cell, style._replace(is_struck=text.unstruck == "") if shown else style)

    def _runs(self, element: Element, outer: Run) -> Iterator[Run]:
        font = self._styles.of_run(element.get(f"{_TEXT}style-name", ""), outer)
        yield font._replace(text=element.text or "")
        for child in element:
            tag = local_name(child)
            if tag == "s":
                yield font._replace(text=" " * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES))
            elif tag in ("tab", "line-break"):
                yield font._replace(text="\t" if tag == "tab" else "\n")
            elif tag != "annotation":
                yield from self._runs(child, font)
            yield font._replace(text=child.tail or "")


def _has_content(cell: Element) -> bool:
    return f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib


def _number(value: float, kind: str, shown: str, code: str) -> Cell:
    """Where no style gives the number format, the shown text stands in for it."""
    cell = number_cell(value, code or format_shown_by(shown, value, kind == "percentage"))
    if cell.kind != "number":
        return cell
    whole, _, fraction = cell.number.partition(".")
    if not fraction and re.fullmatch(rf"(?:[^\W\d]+[-_ ]?)?0*{re.escape(whole)}", shown):
        return cell._replace(text=shown)
    if fraction and re.fullmatch(rf"{re.escape(cell.number)}0*", shown.replace(",", ".")):
        return cell._replace(text=shown.replace(",", "."))
    is_plain = not cell.doubt and (not cell.unit or CURRENCY.fullmatch(cell.unit))
    return cell._replace(text=cell.number) if is_plain else cell
