"""A cell as a value of the calc language."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Self

from safetycase.findings import Refusal
from safetycase.model.text import Text, one_line
from safetycase.reading.numbers import DecimalMark, TypedNumber, plain_value, typed_number
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.factors import CURRENCY, holds_factor, is_money_with_factor
from safetycase.reading.spreadsheets.formats import PLAIN_NUMBER_WORD
from safetycase.reading.spreadsheets.grid import EMPTY, Cell
from safetycase.reading.spreadsheets.headings import scale_factor

_NAME = re.compile(r"(?<![\w.])[^\W\d]")
_SAME_CURRENCY = {"€": "EUR", "euro": "EUR", "Euro": "EUR", "£": "GBP", "₩": "KRW"}


class CellText(Text):
    """The text of a cell, with what the file stores behind it."""

    cell: Cell = EMPTY

    def usable(self) -> Self:
        if refusal := fault(self):
            raise refusal
        return self


def fault(text: CellText) -> Refusal | None:
    """Why the cell has no content at all, not even as text."""
    if text.cell.kind == "error":
        message = f"the cell holds the error value {text}"
        return Refusal("cell-error", message, text.place, "Correct it in the spreadsheet.")
    if text.cell.kind == "uncalculated":
        message = "the file stores no result for the formula in this cell"
        hint = "Open the file in a spreadsheet program, recalculate it and save it."
        return Refusal("uncalculated-formula", message, text.place, hint)
    return None


class Convention:
    """What `1,000` and `1.000` mean in a file, as far as its other numbers and delimiter tell."""

    def __init__(
        self, rows: Sequence[Sequence[CellText]], given: DecimalMark | None, delimiter: str
    ) -> None:
        self._given, self._delimiter = given, delimiter
        self._in_column: dict[int, set[DecimalMark]] = {}
        self._in_file: set[DecimalMark] = set()
        self._units: dict[int, set[str]] = {}
        for row in rows:
            for index, text in enumerate(row):
                number = typed_number(text) if text and text.cell.kind == "text" else None
                if unit := (number.unit.strip() if number else text.cell.unit):
                    self._units.setdefault(index, set()).add(_SAME_CURRENCY.get(unit, unit))
                if number and (mark := number.decimal_mark):
                    self._in_column.setdefault(index, set()).add(mark)
                    # "1.2" may be a clause and "1,2" a list, which say nothing of other columns.
                    if number.digits.startswith("0") or number.power or number.unit:
                        self._in_file.add(mark)

    def stored_unit(self, cell: Cell, column: Column) -> str:
        """A currency format adds no unit to a column that has no other, or has that currency."""
        if not column.unit and PLAIN_NUMBER_WORD.fullmatch(cell.unit):
            return ""
        if not CURRENCY.fullmatch(cell.unit):
            return cell.unit
        own, in_header = (
            _SAME_CURRENCY.get(unit, unit) for unit in (cell.unit, column.unit.partition("/")[0])
        )
        is_alone = not column.unit and self._units.get(column.index) == {own}
        return "" if is_alone or own == in_header.strip() else cell.unit

    def for_text(self, column: Column, text: str) -> DecimalMark | None:
        return self.for_comma(column) if "," in text else self.for_point(column)

    def for_comma(self, column: Column) -> DecimalMark | None:
        """The convention for `1,000`. None has it refused."""
        own = self._in_column.get(column.index, set())
        if self._given:
            return self._given if own <= {self._given} else None
        marks = set(own or self._in_file)
        if self._delimiter == ";":
            marks.add(",")
        return marks.pop() if len(marks) == 1 else None

    def for_point(self, column: Column) -> DecimalMark:
        """The convention for `1.000`. The comma has it refused."""
        own = self._in_column.get(column.index, set())
        if "," in own or self._given == ",":
            return ","
        if own or self._given:
            return "."
        if self._delimiter == ",":
            return "," if "," in self._in_file else "."
        if any("," in marks for marks in self._in_column.values()):
            return ","
        return "," if self._delimiter == ";" and not self._in_file else "."


def cell_value(text: CellText, column: Column, convention: Convention, expression: bool) -> Text:
    if refusal := fault(text):
        raise refusal
    if not text:
        message = f"the cell in column '{column.name}' is empty"
        raise Refusal("empty-cell", message, text.place, "Enter a value, and 0 if it is zero.")
    if text.cell.kind == "date":
        message = f"the cell in column '{column.name}' holds the date or time {text}"
        hint = "Format the cell as a number, and enter the value again."
        raise Refusal("not-a-number", message, text.place, hint)
    if text.cell.doubt:
        message = f"the value in column '{column.name}' is unclear: {text.cell.doubt}"
        hint = "Format the cell as a plain number, and give its unit in the header, as in 'D [h]'."
        raise Refusal("unclear-format", message, text.place, hint)
    if text.cell.kind == "number":
        plain = _joined(text.cell.number, convention.stored_unit(text.cell, column), text)
        if not typed_number(plain):
            message = f"the number format shows '{text}', whose unit is not known"
            hint = "Format the cell as a plain number, and give its unit in the header."
            raise Refusal("unclear-format", message, text.place, hint)
    else:
        plain = plain_value(Text(one_line(text), text.place), convention.for_text(column, text))
    if number := typed_number(plain):
        return _with_unit(plain, number, column)
    if not expression:
        message = f"'{one_line(text)[:60]}' in column '{column.name}' is not a number"
        hint = "Enter one number, with or without a unit."
        raise Refusal("not-a-number", message, text.place, hint)
    if (column.unit or column.unit_is_unclear) and (
        not _NAME.search(plain) or scale_factor(column.unit) or column.hides_factor
    ):
        raise _unclear_unit(plain, column, "Write a plain number, or take the unit off the header.")
    return plain


def _with_unit(plain: Text, number: TypedNumber, column: Column) -> Text:
    own, factor = number.unit.strip(), scale_factor(column.unit)
    if column.hides_factor and not holds_factor(own):
        hint = "End the header with factor and unit, as in 'Rate [10^-6/h]'; [-] is neither."
        raise _unclear_unit(plain, column, hint)
    if own:
        # A percent cell under [1/h] lacks the header's unit, and one under [ppm] contradicts it.
        if own == "%" and column.unit.startswith("%"):
            return _joined(plain.removesuffix("%").rstrip(), column.unit, plain)
        # Under [k€], a cell of 3 € may only have been formatted as money.
        is_money_twice = CURRENCY.fullmatch(own) and is_money_with_factor(column.unit)
        if factor or is_money_twice or (own == "%" and column.unit):
            raise _unclear_unit(plain, column, "Give the unit in the cell or in the header.")
        return plain
    if factor:
        return Text(f"{plain} * {plain_value(Text(factor, column.header.place))}", plain.place)
    value = _joined(plain, column.unit, plain)
    if column.unit_is_unclear or not typed_number(value):
        hint = "End the column's own header with its unit, such as 'D [h]' or 'C [%]'; [-] is none."
        raise _unclear_unit(plain, column, hint)
    return value


def _joined(number: str, unit: str, at: Text) -> Text:
    if not unit:
        return Text(number, at.place)
    unit = re.sub(r"(?:^1)? ?/ ?|(?:^| )(?:per|pro|je) ", "/", unit)
    return Text(number + unit if unit.startswith("/") else f"{number} {unit}", at.place)


def _unclear_unit(value: Text, column: Column, hint: str) -> Refusal:
    heading = one_line(f"{column.group} {column.header}")
    message = f"the unit of '{value}' under the header '{heading}' is unclear"
    return Refusal("unclear-unit", message, value.place, hint)
