"""Tells the data under a header from repeated headers, captions, totals and other tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import pairwise

from safetycase.findings import Findings, Place, Refusal, did_you_mean
from safetycase.model.text import one_line
from safetycase.reading.spreadsheets.choices import RowChoices, row_name, settling
from safetycase.reading.spreadsheets.factors import hints_at_factor
from safetycase.reading.spreadsheets.grid import Area, Cell, Grid
from safetycase.reading.spreadsheets.header import HeaderWords, Layout, is_unit_row
from safetycase.reading.spreadsheets.headings import (
    folded,
    split_heading,
    unit_alone,
    without_remarks,
)
from safetycase.reading.spreadsheets.row_shapes import RowShapes, has_digit
from safetycase.reading.spreadsheets.totals import (
    Figure,
    Match,
    Sums,
    figure,
    figures_in,
    has_total_word,
    is_declared_total,
    is_figure,
)
from safetycase.words import say

_ROWS_COMPARED = 50
_HALVES = ([Decimal("0.5")], [Decimal(50)])
_FORM_LABEL = re.compile(
    r".{1,40}:|(?:prepared|checked|reviewed|approved|erstellt|geprüft|freigegeben)(?: by| von)?",
    re.IGNORECASE,
)
_NO_VALUE = re.compile(r"\W*|n[./]? ?a\.?|tb[acd]", re.IGNORECASE)


def body_rows(
    grid: Grid, layout: Layout, words: HeaderWords, choices: RowChoices, findings: Findings
) -> list[int]:
    """The numbers of the data rows. Each filled row that is left out is reported."""
    _refuse_unknown_rows(grid, layout, choices)
    rows = _Body(grid, layout, words, choices, findings).rows()
    if grid.delimiter:
        _refuse_long_rows(grid, layout, rows)
    hidden = sorted({row for span in grid.hidden_rows for row in span}.intersection(rows))
    if hidden:
        listed = ", ".join(map(str, hidden[:10])) + (", …" if len(hidden) > 10 else "")
        message = say("hidden or filtered rows are read like the others: {rows}", rows=listed)
        hint = "Delete the rows that do not belong to the case."
        findings.note("hidden-rows", message, grid.row_place(hidden[0]), hint)
    return rows


def _refuse_unknown_rows(grid: Grid, layout: Layout, choices: RowChoices) -> None:
    if named := (*choices.read, *choices.skip):
        names = {row_name(cells) for row, cells in grid.rows.items() if row > layout.bottom}
        for name in (name for name in named if one_line(name) not in names):
            message = f"no row of '{grid.source.path.name}' begins with '{name}'"
            hint = did_you_mean(name, names, "Name a row by the text of its first filled cell.")
            raise Refusal("unknown-sheet-row", message, name.place, hint)


def _headings(cells: dict[int, Cell]) -> dict[int, tuple[str, str]]:
    split = {column: split_heading(cell.text) for column, cell in cells.items()}
    return {at: (folded(without_remarks(name)), unit) for at, (name, unit) in split.items()}


class _Body:
    def __init__(
        self,
        grid: Grid,
        layout: Layout,
        words: HeaderWords,
        choices: RowChoices,
        findings: Findings,
    ) -> None:
        self._grid, self._layout, self._words, self._findings = grid, layout, words, findings
        self._choices = choices
        self._top, self._bottom = (
            _headings(grid.row(layout.top)),
            _headings(grid.row(layout.bottom)),
        )
        self._names = {name for name, _ in (*self._top.values(), *self._bottom.values())} - {""}
        self._columns = self._top.keys() | self._bottom.keys()
        self._numbers = sorted(row for row in grid.rows if row > layout.bottom)
        self._shapes, self._sums = RowShapes(grid, self._numbers), Sums(grid, self._numbers)
        self._data: list[int] = []
        self._columns_with_digits = set(self._columns)
        self._filled: set[int] = set()
        self._always_filled = set(self._columns)

    def rows(self) -> list[int]:
        height = self._layout.bottom - self._layout.top + 1
        header_ends = 0
        for index, row in enumerate(self._numbers):
            if row <= header_ends:
                continue
            cells = self._grid.rows[row]
            following = self._numbers[index + 1 : index + 2]
            after_gap = bool(self._data) and row - 1 > self._data[-1]
            figures = figures_in(cells)
            if (choice := self._choices.of(cells)) == "skip":
                message = say("row {row} is named under 'skip_rows', and is not read", row=row)
                self._sums.start_block()
                self._findings.note("skipped-row", message, self._grid.row_place(row))
            elif choice == "read":
                self._keep(row, figures)
            elif self._repeats_header(row):
                header_ends = row + height - 1
                self._sums.start_block()
                message = say("the header is repeated here, and the rows below join the same table")
                self._findings.note("repeated-header", message, self._grid.row_place(row))
            elif self._is_total(row, figures):
                self._skip(row, say("a row of totals"), certain=False)
            elif index == 0 and self._numbers_the_columns(cells):
                self._skip(row, say("the numbers of the columns"), certain=False)
            elif len(cells) == 1 < len(self._columns) and row not in self._shapes.continued:
                self._sort_lone_cell(row, figures, following, after_gap)
            elif after_gap and self._is_form_field(cells):
                self._skip(row, say("a remark"), certain=False)
            elif self._is_numbered_heading(row, following):
                self._skip(row, say("a heading"), certain=False)
            else:
                if index == 0:
                    self._refuse_more_header(row)
                if self._starts_other_table(cells, after_gap):
                    raise self._second_table(row)
                self._keep(row, figures)
        self._doubt_total_on_top()
        return self._data

    def _doubt_total_on_top(self) -> None:
        cells = self._grid.rows[self._data[0]] if self._data else {}
        if not cells or self._choices.of(cells) or self._shapes.continues_series(cells):
            return
        if self._sums.is_sum_of_the_rest(figures_in(cells)):
            self._doubt_total(self._data[0], self._findings.warning)

    def _keep(self, row: int, figures: Mapping[int, Figure]) -> None:
        cells = self._grid.rows[row]
        if self._data and row - 1 > self._data[-1]:
            self._sums.start_block()
        self._sums.add(figures, cells)
        self._data.append(row)
        self._columns_with_digits -= {at for at, cell in cells.items() if not has_digit(cell.text)}
        self._filled |= cells.keys()
        self._always_filled &= cells.keys()

    def _is_total(self, row: int, figures: Mapping[int, Figure]) -> bool:
        cells = self._grid.rows[row]
        if is_declared_total(self._grid, row, cells):
            return True
        match = self._sums.match(figures)
        has_formula = self._sums.has_formula(cells)
        if not match and not has_formula:
            return False
        if self._has_id(row, figures):
            if has_formula:  # such as a hazard whose rate is that of its parts
                self._doubt_total(row, self._findings.warning)
            return False
        if has_formula or has_total_word(cells):
            return True
        return match is not None and self._is_sum(row, figures, match)

    def _has_id(self, row: int, figures: Mapping[int, Figure]) -> bool:
        """One that goes on from the others. A figure must count on, or it may be a sum too."""
        cells, first = self._grid.rows[row], self._shapes.first_column
        if first not in figures:
            return self._shapes.continues_series(cells) and not has_total_word(
                {first: cells[first]}
            )
        above = self._grid.rows[self._data[-1]].get(first) if self._data else None
        last = above and figure(above)
        return last is not None and figures[first].value == last.value + 1

    def _is_sum(self, row: int, figures: Mapping[int, Figure], match: Match) -> bool:
        """A figure may equal the sum above it by chance, so the row must stand out as well."""
        cells, shapes = self._grid.rows[row], self._shapes
        below = self._grid.row(row + 1)
        ends_block = not below or (len(below) == 1 and not any(map(is_figure, below.values())))
        lacks = self._always_filled - cells.keys() if row not in shapes.continued else set()
        is_apart = row - 1 > self._data[-1] == self._data[0] + len(self._data) - 1
        stands_out = shapes.first_column in lacks or shapes.is_emphasised(cells)
        if stands_out or (ends_block and (lacks or is_apart)):
            return match.is_complete or match.evidence > 1
        values = [each.value for each in figures.values()]
        if match.convinces(ends_block):
            # Steps such as 10, 20, 30, 60 have no label, and a last share may be half of the whole.
            # Round whole numbers add up by chance too often for a row to be dropped on that alone.
            is_telling = match.is_beyond_chance or any(v != v.to_integral() for v in values)
            is_labelled = shapes.first_column not in figures
            if ends_block and is_labelled and values not in _HALVES and is_telling:
                return True
            self._doubt_total(row, self._findings.warning)
        elif match.is_complete and (ends_block or lacks):
            is_odd = match.evidence > 1 and any(value != value.to_integral() for value in values)
            self._doubt_total(row, self._findings.warning if is_odd else self._findings.note)
        return False

    def _doubt_total(self, row: int, report: Callable[[str, str, Place, str], None]) -> None:
        message = say("row {row} may be a total of other rows, but is read", row=row)
        report("doubtful-row", message, self._grid.row_place(row), settling(self._grid.rows[row]))

    def _sort_lone_cell(
        self, row: int, figures: Mapping[int, Figure], following: list[int], after_gap: bool
    ) -> None:
        cells, shapes = self._grid.rows[row], self._shapes
        [(column, cell)] = cells.items()
        is_prose = cell.kind == "text" and " " in cell.text and not cell.text[0].isdigit()
        is_caption = is_prose or not has_digit(cell.text)
        may_head = cell.kind == "text" and not shapes.continues_series(cells)
        is_no_id = column == shapes.first_column and shapes.has_ids
        is_worded_id = " " not in cell.text and ("-" in cell.text or "_" in cell.text)
        is_no_id = (
            is_no_id and not is_worded_id and (" " in cell.text or is_caption or bool(figures))
        )
        if shapes.merged_width.get(row, 1) >= len(self._columns):
            self._skip(row, say("a heading across the table"), certain=True)
        elif is_caption and after_gap and following and self._repeats_header(following[0]):
            self._skip(row, say("a caption"), certain=True)
        elif is_caption and after_gap and not self._layout.bounds:
            self._skip(row, say("a remark"), certain=False)
        elif column not in self._columns and not self._grid.delimiter:
            self._skip(row, say("a remark beside the table"), certain=False)
        elif may_head and (
            is_no_id
            or (column < shapes.first_column and shapes.is_left_empty(column))
            or (shapes.usual_width > 1 and self._stands_out(row))
        ):
            self._skip(row, say("a heading"), certain=False)
        else:
            leads = following and len(self._grid.rows[following[0]]) > 1
            if may_head and leads and column <= shapes.first_column + (not shapes.has_ids):
                self._doubt_heading(row)
                self._sums.start_block()
            self._keep(row, figures)

    def _is_form_field(self, cells: Mapping[int, Cell]) -> bool:
        """Such as `Approved by:` and a name, under a log whose rows begin with IDs."""
        label = cells[min(cells)].text
        if self._layout.bounds or has_digit(label) or not _FORM_LABEL.fullmatch(label):
            return False
        first = self._shapes.first_column
        return min(cells) == first and first in self._columns_with_digits

    def _stands_out(self, row: int) -> bool:
        is_bold = self._shapes.is_emphasised(self._grid.rows[row])
        return is_bold or self._shapes.is_merged_across(row, len(self._columns))

    def _doubt_heading(self, row: int) -> None:
        message = say("row {row} may be a heading, but is read", row=row)
        report = self._findings.warning if self._shapes.usual_width > 2 else self._findings.note
        report("doubtful-row", message, self._grid.row_place(row), settling(self._grid.rows[row]))

    def _is_numbered_heading(self, row: int, following: list[int]) -> bool:
        """Such as `2 | Doors` above `2.1`, or `B | Doors` above `H-7`."""
        cells, shapes = self._grid.rows[row], self._shapes
        if len(cells) != 2 or shapes.usual_width < 3 or row in shapes.continued or not following:
            return False
        number, title = cells.values()
        below = self._grid.rows[following[0]]
        if min(cells) != shapes.first_column or is_figure(title) or len(below) < 3:
            return False
        is_above_outline = row_name(below).startswith(number.text.rstrip(".") + ".")
        if not is_above_outline and (not shapes.has_ids or shapes.is_usual_id(number)):
            return False
        if self._stands_out(row):
            return True
        if is_above_outline or not has_digit(number.text) or is_figure(number):
            self._doubt_heading(row)
        return False

    def _numbers_the_columns(self, cells: Mapping[int, Cell]) -> bool:
        """As printed forms do, under their header."""
        texts = [cell.text.strip("().") for cell in cells.values()]
        if len(texts) < 3 or texts != [str(number + 1) for number in range(len(texts))]:
            return False
        below = [self._grid.rows[row] for row in self._numbers[1:_ROWS_COMPARED]]
        has_words = (
            all(at in row and not is_figure(row[at]) for row in below) for at in list(cells)[1:]
        )
        return bool(below) and any(has_words)

    def _refuse_more_header(self, row: int) -> None:
        """Taken for data, a further row of the header would be an item, and its units be lost."""
        cells, place = self._grid.rows[row], self._grid.row_place(row)
        is_no_id, other_signs = self._signs_of_header(cells)
        if self._is_surely_header(row) or is_no_id + other_signs > 1:
            message = f"row {row} looks like a part of the header"
            hint = f"If it is, give 'header: {row - 1}-{row}'. {settling(cells)}"
            raise Refusal("unclear-header", message, place, hint)
        if is_no_id and min(self._columns) in cells:
            doubt = say("row {row} may be a part of the header, but is read", row=row)
            self._findings.warning("doubtful-row", doubt, place, settling(cells))

    def _is_surely_header(self, row: int) -> bool:
        """It holds units, a header cell reaches into it, or it names the columns of groups."""
        cells, layout = self._grid.rows[row], self._layout
        if is_unit_row(cells) and any(unit_alone(cell.text) for cell in cells.values()):
            return True
        unnamed, first = cells.keys() - self._columns, min(self._columns)
        is_indented = first not in cells and first in self._grid.row(row + 1)
        if is_indented and all({at, at + 1} & unnamed for at in cells):
            return True
        return any(
            layout.top <= area.top <= layout.bottom < row <= area.bottom <= row + 1
            and area.left in self._columns
            for area in self._grid.merges
        )

    def _signs_of_header(self, cells: dict[int, Cell]) -> tuple[bool, int]:
        """Whether it lacks the ID that the rows below have, and how much else speaks for it."""
        rows = (self._grid.rows[each] for each in self._numbers[1:_ROWS_COMPARED])
        below, first = [each for each in rows if len(each) > 1], min(self._columns)
        has_id = first in cells and has_digit(cells[first].text)
        if not below or has_id or any(map(is_figure, cells.values())):
            return False, 0
        headings = _headings(cells)
        is_like_data = any(
            at in each and each[at].text == cells[at].text for each in below for at in cells
        )
        without_digits = {
            at
            for at in (() if is_like_data else self._columns)
            if all(at in each and has_digit(each[at].text) for each in below)
            and (not has_digit(headings[at][0]) if at in cells else at == first)
        }
        others = (
            any(not _NO_VALUE.fullmatch(cells[at].text) for at in without_digits - {first}),
            self._shapes.is_emphasised(cells),
            any(own in (self._top.get(at), self._bottom.get(at)) for at, own in headings.items()),
            self._words.count_in(cells) > 1,
        )
        is_evident = len(below) > 1 or " " in row_name(cells)
        return first in without_digits and (is_evident or any(others)), sum(others)

    def _skip(self, row: int, what: str, *, certain: bool) -> None:
        message = say("row {row} is taken for {what}, and is not read", row=row, what=what)
        place, cells = self._grid.row_place(row), self._grid.rows[row]
        self._sums.start_block()
        # A heading such as "In thousands" says something of the figures below it.
        if certain and not hints_at_factor(row_name(cells)):
            self._findings.note("skipped-row", message, place)
        else:
            self._findings.warning("skipped-row", message, place, settling(cells))

    def _repeats_header(self, row: int) -> bool:
        """Names and units must be the same. The wording of the groups above them may differ."""
        cells = self._grid.row(row)
        if cells.keys() != self._top.keys():
            return False
        first = min(cells)
        if _headings({first: cells[first]})[first] != self._top[first]:
            return False
        if self._layout.top == self._layout.bottom:
            return _headings(cells) == self._top
        alike = all(
            heading == self._top[at] or (heading[1] == self._top[at][1] and self._is_group(at))
            for at, heading in _headings(cells).items()
        )
        return alike and _headings(self._grid.row(row + 1)) == self._bottom

    def _is_group(self, column: int) -> bool:
        return column + 1 in self._bottom and column + 1 not in self._top

    def _starts_other_table(self, cells: dict[int, Cell], after_gap: bool) -> bool:
        # Most rows of data show themselves by a digit in the first cell.
        if has_digit(cells[min(cells)].text):
            return False
        names = [name for name, _ in _headings(cells).values()]
        known = max(len(self._names.intersection(names)), self._words.count_in(cells))
        if known >= 2 and 2 * known >= len(names):
            return True
        if not after_gap or self._layout.bounds or any(map(has_digit, names)):
            return False
        return bool(self._columns_with_digits & self._filled & cells.keys())

    def _second_table(self, row: int) -> Refusal:
        last = self._data[-1] if self._data else self._layout.bottom
        area = Area(self._layout.top, min(self._columns), last, max(self._columns))
        message = f"row {row} looks like the header of another table"
        hint = f"Bound the table you mean, such as 'header: {area}' for the first. "
        hint += settling(self._grid.rows[row])
        return Refusal("second-table", message, self._grid.row_place(row), hint)


def _refuse_long_rows(grid: Grid, layout: Layout, rows: list[int]) -> None:
    """A delimiter too many shifts every later field into the wrong column."""
    width = max(grid.field_count(layout.top), grid.field_count(layout.bottom))
    named = max(grid.row(layout.top) | grid.row(layout.bottom))
    for row in rows:
        cells = grid.rows[row]
        too_long = grid.field_count(row) > width
        if not too_long and max(cells) <= named:
            continue
        split_number = grid.delimiter == "," and any(
            left.text.lstrip("+-").isdigit() and right.text[0].isdigit()
            for left, right in pairwise(cells.values())
        )
        if max(cells) > width or split_number:
            message = f"this row has more fields than the {named} of the header"
            hint = f"Put quotes around a field that holds {grid.delimiter!r}"
            hint += ', such as the number "0,007".' if split_number else "."
            raise Refusal("too-many-fields", message, grid.place(row, named + 1), hint)
