"""Columns of linked boxes, with lines between neighbouring columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from safetycase.markup import Html, fragment, tag
from safetycase.render.html.diagrams import svg
from safetycase.render.xml_text import xml_line

_WIDTH, _ACROSS, _DOWN, _PADDING, _HEAD = 188, 36, 8, 6, 22
_INNER = _WIDTH - 2 * _PADDING
_APART = 4  # between a title and the details
_TITLE_LINES, _DETAIL_LINES = 3, 2
LINK, GOOD = "var(--sc-link, #1a4fb4)", "var(--sc-good, #176b2c)"
WARN, BAD = "var(--sc-warn, #8a4b00)", "var(--sc-bad, #b3261e)"


class Box(NamedTuple):
    drawn: Html
    height: int


PASSAGE = Box(Html(), 4)  # room for a line that crosses a column


def box(
    name: str, href: str, title: str, details: Iterable[str], marks: Iterable[tuple[str, str]]
) -> Box:
    """`marks` have words and a colour. A detail is never cut short, since it may hold a figure."""
    lines: list[tuple[str, str | None]] = [(each, LINK) for each in svg.wrap(name, _INNER * 0.9)]
    lines += [(each, None) for each in svg.wrap(title, _INNER, _TITLE_LINES)]
    worded = len(lines)
    for detail in details:
        wrapped = svg.wrap(detail, _INNER)
        lines += [(each, None) for each in (wrapped if len(wrapped) <= _DETAIL_LINES else ["…"])]
    lines += [(each, colour) for words, colour in marks for each in svg.wrap(words, _INNER * 0.9)]
    texts = [
        tag(
            "text",
            xml_line(line),
            x=_PADDING,
            y=(row + 1) * svg.LINE + 1 + _APART * (row >= worded),
            fill=colour and "currentColor",
            color=colour,
            font_weight=colour and "bold",
        )
        for row, (line, colour) in enumerate(lines)
    ]
    height = len(lines) * svg.LINE + 8 + _APART * (len(lines) > worded)
    frame = tag("rect", width=_WIDTH, height=height, rx=3, fill_opacity=0.05, stroke="currentColor")
    return Box(tag("a", frame, texts, href=xml_line(href)), height)


def drawing(
    columns: Sequence[tuple[str, Mapping[str, Box]]],
    lines: Iterable[tuple[str, str]],
    subject: str,
    text: str,
) -> Html:
    """Each column has a heading and its boxes. A line runs from left to right."""
    heights = [sum(each.height + _DOWN for each in boxes.values()) for _, boxes in columns]
    parts: list[Html] = []
    steps: list[str] = []
    at: dict[str, tuple[int, int]] = {}
    for index, (heading, boxes) in enumerate(columns):
        x, spare = index * (_WIDTH + _ACROSS) + 1, (max(heights) - heights[index]) // len(boxes)
        y = _HEAD + spare // 2
        parts.append(svg.text(x, 0, svg.wrap(heading, _WIDTH, 1), "start", bold=True))
        for key, each in boxes.items():
            at[key] = x, y + each.height // 2
            if each is PASSAGE:
                steps.append(f"M{x} {at[key][1]}h{_WIDTH}")
            else:
                look = {"stroke_width": 2.5 if key == subject else None}
                parts.append(tag("g", each.drawn, transform=f"translate({x} {y})", **look))
            y += each.height + _DOWN + spare
    for left, right in lines:
        (x, y), half = at[left], _ACROSS // 2
        down = at[right][1] - y
        steps.append(f"M{x + _WIDTH} {y}c{half} 0 {half} {down} {_ACROSS} {down}")
    content = tag("g", fragment(parts), svg.path("".join(steps)), fill="currentColor")
    width = len(columns) * (_WIDTH + _ACROSS) - _ACROSS + 4
    return svg.document([content], width, _HEAD + max(heights), text)
