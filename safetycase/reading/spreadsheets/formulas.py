"""Tells the formulas that sum up other rows from those that compute a row's own value."""

from __future__ import annotations

import re

from safetycase.reading.spreadsheets.grid import Area, Sums, column_number, parse_area

_LONGEST_FORMULA = 2000
_GATHERING = (
    "SUM|SUMIFS?|SUMPRODUCT|SUBTOTAL|AGGREGATE|AVERAGE|AVERAGEIFS?|MEDIAN|MIN|MAX|PRODUCT"
    "|COUNT|COUNTA|COUNTIFS?"
)
_NUMBER = r"[0-9.]+(?:E[+-]?[0-9]+)?(?:\^-?[0-9]+)?"
_CALL = re.compile(rf"(?:{_GATHERING})\([^()]*\)")
# What leaves a total a total. `1-SUM(B2:B4)` and `MAX(A1:A4)+1` give a row its own value.
_WRAPPED = re.compile(
    rf"(?:ROUND|ROUNDUP|ROUNDDOWN|IFERROR)\((.*),[^,()]*\)|(.*\))[*/]{_NUMBER}|\((.*)\)"
)
_REFERENCE = re.compile(r"(?<![\w.])[A-Z]{1,3}[0-9]{1,7}(?::[A-Z]{1,3}[0-9]{1,7})?(?![\w(])")
_CELL = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_TABLE_COLUMN = re.compile(r"[(,]\[[^\[\]@#]+\]\)")  # of the table that the formula stands in


def what_it_sums(formula: str, row: int, column: int) -> Sums:
    """`formula` is in A1 notation, and stands in that row and column."""
    if len(formula) > _LONGEST_FORMULA or not ("(" in formula or "+" in formula):
        return ""
    formula = re.sub(r'"[^"]*"|[ $]|_xlfn\.', "", formula).upper().replace(";", ",").lstrip("=+")
    while wrapped := _WRAPPED.fullmatch(formula):
        formula = wrapped[wrapped.lastindex or 0]
    terms = _CALL.sub("()", formula).split("+")
    if "!" in formula or not all(term == "()" or _CELL.fullmatch(term) for term in terms):
        return ""
    if "[" in formula:
        return "other columns" if terms == ["()"] and _TABLE_COLUMN.search(formula) else ""
    areas = [area for text in _REFERENCE.findall(formula) if (area := _area(text))]
    if not areas or any(area.top <= row <= area.bottom for area in areas):
        return ""
    if all(area.left == area.right == column for area in areas):
        return "own column" if len(areas) > 1 or "()" in terms else ""
    return "other columns" if all(area.top < area.bottom < row for area in areas) else ""


def _area(text: str) -> Area | None:
    if cell := _CELL.fullmatch(text):
        row, column = int(cell[2]), column_number(cell[1])
        return Area(row, column, row, column)
    return parse_area(text)
