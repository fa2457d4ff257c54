"""Lays a table out: the size of its text, the widths of its columns, and where it is split."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from safetycase.render.document.dom import Element
from safetycase.render.document.wrapping import SPACE, pieces
from safetycase.render.html.diagrams import svg

PADDING = 0.9  # in ems, of both sides together

_SIZES = (9.0, 8.0, 7.0)  # in points
_MONO = 0.52  # ems a letter, at the size that code is set in
_WIDEST_OBJECT = 16.0  # ems that a formula or picture may claim; it shrinks into less
_PORTIONS = 24
_WIDEST_PROSE = 48.0
_EASY_PROSE = 11.0  # in less than this, sentences are hard to read


@dataclass(frozen=True)
class Cell:
    element: Element
    row: int
    column: int
    rows: int
    columns: int

    @cached_property
    def _words(self) -> list[float]:
        bold = 1.08 if self.element.tag == "th" else 1
        return [bold * width for width in _word_widths(self.element, is_code=False)]

    @property
    def least(self) -> float:
        """The ems that its longest word needs."""
        return max(self._words, default=0) + PADDING

    @property
    def most(self) -> float:
        """The ems that it needs on one line."""
        return sum(self._words) + 0.25 * len(self._words) + PADDING

    @cached_property
    def widest_line(self) -> float:
        """The ems that it needs to break only where it says so."""
        lines = [Element(self.element.tag)]
        for child in self.element.children:
            if isinstance(child, Element) and child.tag == "br":
                lines.append(Element(self.element.tag))
            else:
                lines[-1].children.append(child)
        return max(replace(self, element=each).most for each in lines) if lines[1:] else self.most


@dataclass(frozen=True)
class Part:
    """Columns that stand side by side."""

    size: float
    widths: dict[int, float]  # in points, by column


def _widths(cells: Sequence[Cell]) -> tuple[list[float], list[float], list[float]]:
    """The ems that each column needs at least, to be read with ease, and at most."""
    count = max(cell.column + cell.columns for cell in cells)
    least, most = [PADDING] * count, [PADDING] * count
    for cell in sorted(cells, key=lambda cell: cell.columns):
        own = range(cell.column, cell.column + cell.columns)
        lacking = max(cell.least - sum(least[column] for column in own), 0)
        for column in own:
            least[column] += lacking / cell.columns
            if cell.columns == 1 or "sc-record" not in cell.element.classes:
                wanted = min(cell.widest_line / cell.columns, _WIDEST_PROSE)
                most[column] = max(most[column], wanted)
    most = list(map(max, least, most))
    easy = [max(low, min(high, _EASY_PROSE)) for low, high in zip(least, most, strict=True)]
    return least, easy, most


def easy_widths(cells: Sequence[Cell]) -> list[float]:
    return _widths(cells)[1]


def lay_out(
    cells: Sequence[Cell], width: float, largest: float, most_columns: int = 1000
) -> list[Part]:
    """A table too wide even in small type goes on below itself, with its first column again."""
    least, easy, most = _widths(cells)
    volume = [0.0] * len(least)
    for cell in (each for each in cells if each.columns == 1):
        volume[cell.column] += cell.most if cell.widest_line > least[cell.column] else 0
    count, sizes = len(least), [size for size in _SIZES if size <= largest]

    def part(columns: Sequence[int]) -> Part:
        needed = sum(least[column] for column in columns)
        wanted = sum(easy[column] for column in columns)
        size = next((s for s in sizes if wanted * s <= width), min(_SIZES[-1], width / needed))
        low, high = (easy, most) if wanted * size <= width else (least, easy)
        spare = width / size - sum(low[column] for column in columns)
        ems = {column: low[column] for column in columns}
        for _ in range(_PORTIONS):  # each goes where it saves the most lines
            if short := [column for column in columns if ems[column] < high[column]]:
                ems[max(short, key=lambda c: volume[c] / ems[c] ** 2)] += spare / _PORTIONS
        return Part(size, {column: width * em / sum(ems.values()) for column, em in ems.items()})

    room = width / _SIZES[-1]
    if sum(least) <= room and count <= most_columns:
        return [part(range(count))]
    groups = [[0]]
    for column in range(1, count):
        is_full = sum(easy[c] for c in groups[-1]) + easy[column] > room
        if (len(groups[-1]) > 1 and is_full) or len(groups[-1]) == most_columns:
            groups.append([0])
        groups[-1].append(column)
    return [part(group) for group in groups]


def _word_widths(element: Element, is_code: bool) -> Iterator[float]:
    for child in element.children:
        if isinstance(child, str):
            for word in filter(None, SPACE.split(child)):
                yield from (len(p) * _MONO if is_code else _ems(p) for p in pieces(word))
        elif child.tag == "math":
            yield min(0.7 * len(child.text), _WIDEST_OBJECT)
        elif child.tag in ("svg", "img", "table"):
            yield _WIDEST_OBJECT
        elif not child.is_unseen:
            yield from _word_widths(child, is_code or child.tag in ("code", "pre", "kbd"))


def _ems(word: str) -> float:
    """Arial's width, which is a little more than that of the type in the PDF, even in bold."""
    return svg.text_width(word) / svg.FONT_SIZE
