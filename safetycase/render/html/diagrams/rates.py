"""Rates and their THRs on one logarithmic axis. The marks differ in shape, not only in colour."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from safetycase.markup import Html, fragment, tag
from safetycase.render.html.diagrams import svg
from safetycase.render.html.diagrams.chain import BAD, LINK
from safetycase.words import say

_WIDTH, _ROOM = 400, 62  # narrow, so that a phone need hardly shrink the text
_MOST_TITLED = 12  # more rows take one line each
_MOST_TICKS = 6
_WIDEST_NAME = 110
_TOP = 22
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Bar(NamedTuple):
    name: str
    title: str
    href: str
    rate: float  # the logarithm of its figure per hour
    thr: float
    holds: bool
    room: str
    told: str  # all of it in words


def rates_chart(bars: Sequence[Bar], text: str) -> Html:
    is_titled = len(bars) <= _MOST_TITLED
    pitch = 32 if is_titled else 16
    widest = max(svg.text_width(bar.name) for bar in bars)
    left = 16 if is_titled else min(widest, _WIDEST_NAME) + 12
    right, bottom = _WIDTH - _ROOM, _TOP + pitch * len(bars) + 4
    ends = [end for bar in bars for end in (bar.rate, bar.thr)]
    least, most = math.floor(min(ends) - 0.05), math.ceil(max(ends) + 0.05)

    def x_of(decade: float) -> float:
        return round(left + (decade - least) / (most - least) * (right - left), 1)

    ticks = range(least, most + 1, math.ceil((most - least) / _MOST_TICKS))
    parts = [_key(), svg.text(_WIDTH - 2, 0, [say("Room")], "end", bold=True)]
    for index, bar in enumerate(bars):
        top = _TOP + index * pitch
        label = f"{bar.name} {bar.title}" if is_titled else bar.name
        lines = svg.wrap(label, _WIDTH - 4 if is_titled else _WIDEST_NAME, 1)
        y = top + pitch - 9
        scale = f"M{left:g} {y}H{right}" + "".join(f"M{x_of(t):g} {y - 3}v6" for t in ticks)
        parts += [
            svg.group(svg.text(0, top, lines, "start"), bar.told, bar.href),
            tag("g", svg.path(scale), stroke_opacity=0.25),
            _marks(bar, x_of, y),
            svg.text(_WIDTH - 2, y - 7, [bar.room], "end"),
        ]
    parts.append(
        svg.path(f"M{left:g} {bottom}H{right}" + "".join(f"M{x_of(t):g} {bottom}v4" for t in ticks))
    )
    parts += [svg.text(x_of(t), bottom + 6, [f"10{str(t).translate(_RAISED)}"]) for t in ticks]
    parts.append(svg.text((left + right) / 2, bottom + 22, [say("per hour, logarithmic")]))
    return svg.document(parts, _WIDTH, bottom + 40, text)


def _dot(x: float, y: float, colour: str) -> Html:
    return tag("circle", cx=f"{x:g}", cy=y, r=3.5, fill="currentColor", color=colour)


def _stroke(steps: str, colour: str | None = None) -> Html:
    return tag("path", d=steps, fill="none", stroke="currentColor", stroke_width=2, color=colour)


def _marks(bar: Bar, x_of: Callable[[float], float], y: int) -> Html:
    rate, thr, colour = x_of(bar.rate), x_of(bar.thr), LINK if bar.holds else BAD
    return fragment(
        _stroke(f"M{rate:g} {y}H{thr:g}", colour),
        _dot(rate, y, colour),
        _stroke(f"M{thr:g} {y - 6}v12"),
    )


def _key() -> Html:
    return fragment(
        _dot(5, 7, LINK),
        svg.text(14, 0, [say("Rate")], "start"),
        _stroke("M110 1v12"),
        svg.text(117, 0, [say("THR")], "start"),
    )
