"""CSV and TSV. The `csv` module cannot tell where a field stands, which findings need."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from safetycase.findings import Place, Refusal, Source
from safetycase.reading.numbers import typed_number
from safetycase.reading.spreadsheets.grid import Budget, Grid, text_cell, too_large

MAX_FIELDS = 2_000_000  # empty ones included
MAX_FIELDS_IN_ROW = 16_384

_DELIMITERS = "\t;,|"  # the first wins a tie
_SAMPLE_ROWS = 100
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\t;,]*\n', re.IGNORECASE)
# Two ways in which exports keep a spreadsheet from interpreting text: ="0815" and '=text.
_PROTECTED = re.compile(r"""="([^"]*)"|'('*[=+\-@].*)""", re.DOTALL)


class _Record(NamedTuple):
    line: int
    fields: list[str]
    starts: list[int]  # with one more for the end


def read_delimited(source: Source, budget: Budget) -> Grid:
    if sum(map(source.text.count, _DELIMITERS + "\n")) > MAX_FIELDS:
        raise too_large(f"has more than {MAX_FIELDS:,} fields", budget.place)
    declared = _DECLARED.match(source.text)
    grid = Grid(source, budget, delimiter=declared[1] if declared else _find_delimiter(source))
    for row, record in enumerate(_records(source, grid.delimiter), 1):
        if (declared and row == 1) or not any(record.fields):
            continue
        grid.first_lines[row], grid.field_starts[row] = record.line, record.starts
        for column, text in enumerate(record.fields, 1):
            if protected := _PROTECTED.fullmatch(text):
                text = protected[1] or protected[2] or ""
            grid.put(row, column, text_cell(text))
    return grid


def _find_delimiter(source: Source) -> str:
    """The one that splits the most rows, and the most of them alike."""
    first, *others = source.text.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]
    if not set(first) & set(_DELIMITERS) and all(typed_number(line) for line in others if line):
        return "\t"  # one column, whose commas are part of its numbers

    def score(delimiter: str) -> int:
        widths: Counter[int] = Counter()
        with suppress(Refusal):
            for record in islice(_records(source, delimiter), _SAMPLE_ROWS):
                widths[len(record.fields)] += 1
        del widths[1]
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=score)
    # Nothing splits where a quote is left open in the first row.
    return best if score(best) else max(_DELIMITERS, key=first.count)


def _records(source: Source, delimiter: str) -> Iterator[_Record]:
    mark = re.escape(delimiter)
    field = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+|([^{mark}\n]*+))({mark}|\n|\Z)')
    line = 1
    record = _Record(line, [], [0])
    for match in field.finditer(source.text):
        quoted, bare, end = match.groups()
        if quoted is not None:
            line += quoted.count("\n")
            record.fields.append(quoted.replace('""', '"'))
        elif bare.lstrip().startswith('"') and bare.count('"') % 2:
            column = match.start() - source.text.rfind("\n", 0, match.start())
            message = "a quote opens this field, and none closes it"
            hint = 'Close the quote, and double each quote inside the field: "a ""b"" c".'
            raise Refusal("unclosed-quote", message, Place(source, line, column), hint)
        else:
            record.fields.append(bare)
        record.starts.append(match.start(3) + 1)
        if len(record.fields) > MAX_FIELDS_IN_ROW:
            raise too_large(f"has more than {MAX_FIELDS_IN_ROW:,} columns", Place(source, line))
        if end != delimiter:
            yield record
            line += 1
            record = _Record(line, [], [match.end()])
