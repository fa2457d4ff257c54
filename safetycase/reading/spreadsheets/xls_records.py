"""What xlrd passes over in an XLS sheet: formulas and conditional formats.

Records and tokens are those of [MS-XLS], Excel 97 and later.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from struct import unpack_from

from safetycase.reading.spreadsheets.formats import changes_meaning
from safetycase.reading.spreadsheets.formulas import what_it_sums
from safetycase.reading.spreadsheets.grid import Area, Grid, Sums, column_letters

_BEGIN, _END, _FORMULA, _SHARED_FORMULA = 0x809, 0x0A, 0x06, 0x4BC
_CONDITIONAL_CELLS, _CONDITIONAL_FORMAT = 0x1B0, 0x1B1
_AS_IN_OTHER_CELL = b"\x01"
_OPERATORS = {0x03: "+", 0x04: "-", 0x05: "*", 0x06: "/", 0x07: "^", 0x10: ","}
_FUNCTIONS = {
    0: "COUNT",
    4: "SUM",
    5: "AVERAGE",
    6: "MIN",
    7: "MAX",
    27: "ROUND",
    169: "COUNTA",
    183: "PRODUCT",
    212: "ROUNDUP",
    213: "ROUNDDOWN",
    227: "MEDIAN",
    228: "SUMPRODUCT",
    344: "SUBTOTAL",
    345: "SUMIF",
    346: "COUNTIF",
}
_WITH_TWO_ARGUMENTS = (27, 212, 213, 346)
_MOST_TOKEN_BYTES = 1000


def read_records(data: bytes, start: int, grid: Grid, format_code: Callable[[int], str]) -> None:
    """Add to a grid whose cells have been read."""
    shared: dict[bytes, Sums] = {}
    row = column = 0
    first_cell, areas = b"", list[Area]()
    for kind, record in _records(data, start):
        sums: Sums = ""
        if kind == _FORMULA:
            row, column = (number + 1 for number in unpack_from("<HH", record))
            tokens = record[22 : 22 + unpack_from("<H", record, 20)[0]]
            first_cell = tokens if tokens.startswith(_AS_IN_OTHER_CELL) else b""
            sums = shared.get(first_cell) or what_it_sums(_text(tokens, row, column), row, column)
        elif kind == _SHARED_FORMULA and first_cell:  # it follows the first cell that has it
            tokens = record[10 : 10 + unpack_from("<H", record, 8)[0]]
            sums = shared[first_cell] = what_it_sums(_text(tokens, row, column), row, column)
        elif kind == _CONDITIONAL_CELLS:
            edges = (unpack_from("<4H", record, at) for at in range(14, len(record) - 7, 8))
            areas = [Area(top + 1, left + 1, low + 1, right + 1) for top, low, left, right in edges]
        elif kind == _CONDITIONAL_FORMAT:
            strikes, code = _conditional_format(record, format_code)
            formats = changes_meaning(code)
            for area in areas:
                grid.format_conditionally(area, strikes=strikes, formats=formats)
        if (sums or kind == _FORMULA) and column in grid.row(row):
            grid.rows[row][column] = grid.rows[row][column]._replace(sums=sums, is_formula=True)


def _records(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the sheet itself, without the charts within it."""
    depth = 0
    while at + 4 <= len(data):
        kind, size = unpack_from("<HH", data, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, data[at + 4 : at + 4 + size]
        at += 4 + size


def _conditional_format(record: bytes, format_code: Callable[[int], str]) -> tuple[bool, str]:
    """Whether it strikes through, and its number format."""
    parts, has_own_code = unpack_from("<IH", record, 6)
    at, code = 12, "General"
    if parts & 1 << 25 and has_own_code & 1:
        size, length, is_wide = unpack_from("<HHB", record, at)
        text = record[at + 5 : at + 5 + length * (2 if is_wide else 1)]
        at, code = at + size, text.decode("utf-16-le" if is_wide else "latin-1", "replace")
    elif parts & 1 << 25:
        at, code = at + 2, format_code(record[at + 1])
    has_font = parts & 1 << 26
    return bool(has_font and record[at + 68] & 0x80 and not record[at + 88] & 0x80), code


def _text(tokens: bytes, row: int, column: int) -> str:
    """A formula in A1 notation, or nothing if it holds more than a total would."""

    def cell(its_row: int, flags: int, is_offset: bool) -> str:
        its_row += row - 1 if is_offset and flags & 0x8000 else 0
        its_column = flags + (column - 1 if is_offset and flags & 0x4000 else 0)
        return f"{column_letters(its_column % 256 + 1)}{its_row % 65536 + 1}"

    def call(name: str, count: int) -> None:
        stack[-count:] = [f"{name}({','.join(stack[-count:])})"]

    stack: list[str] = []
    at = 0
    while at < len(tokens) <= _MOST_TOKEN_BYTES:
        token = tokens[at] if tokens[at] < 0x20 else tokens[at] & 0x1F | 0x20
        data, size = tokens[at + 1 : at + 9].ljust(8, b"\0"), 0
        words = unpack_from("<4H", data)
        if token in _OPERATORS:
            stack[-2:] = [_OPERATORS[token].join(stack[-2:])]
        elif token == 0x15:  # brackets
            call("", 1)
        elif token == 0x17:  # a text
            stack.append('""')
            size = 2 + data[0] * (2 if data[1] & 1 else 1)
        elif token == 0x19 and not data[0] & 0x04:  # spaces, or SUM with one argument
            if data[0] & 0x10:
                call("SUM", 1)
            size = 3
        elif token in (0x1E, 0x1F):  # a number, whose value does not matter
            stack.append("1")
            size = 2 if token == 0x1E else 8
        elif token == 0x21 and words[0] in _WITH_TWO_ARGUMENTS:
            call(_FUNCTIONS[words[0]], 2)
            size = 2
        elif token == 0x22 and (name := _FUNCTIONS.get(unpack_from("<H", data, 1)[0])):
            call(name, data[0])
            size = 3
        elif token in (0x24, 0x2C):
            stack.append(cell(words[0], words[1], token == 0x2C))
            size = 4
        elif token in (0x25, 0x2D):
            stack.append(":".join(cell(words[i], words[i + 2], token == 0x2D) for i in (0, 1)))
            size = 8
        elif token != 0x12:  # a leading plus
            return ""
        at += 1 + size
    return stack[0] if len(stack) == 1 else ""
