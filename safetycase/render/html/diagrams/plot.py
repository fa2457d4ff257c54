"""A plot as SVG. Lines differ in their dashes, so that colour is never needed to read it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from safetycase.assurance.plots.axes import Axis
from safetycase.assurance.plots.plots import Curve, Plot
from safetycase.calc.graph.curves import Point, Stroke
from safetycase.calc.numbers.figures import Figure
from safetycase.markup import Html, fragment, tag
from safetycase.reading.numbers import typed_number
from safetycase.render.html.diagrams import svg
from safetycase.render.xml_text import xml_line
from safetycase.words import Language, numeral, say, translated
from safetycase.words.languages import spoken

_WIDTH, _HEIGHT = 360, 160  # narrow, so that a phone need not shrink the text
_ENLARGED = 1.25
_RIGHT = _WIDTH - 24
_KEY_WIDTH = 26
_BLUE, _BROWN = "var(--sc-link, #1a4fb4)", "var(--sc-warn, #8a4b00)"


class _Pen(NamedTuple):
    width: float
    dashes: str | None = None
    colour: str | None = None
    opacity: float | None = None

    def line(self, steps: str) -> Html:
        return tag(
            "path",
            d=steps,
            fill="none",
            stroke="currentColor",
            color=self.colour,
            stroke_width=self.width,
            stroke_dasharray=self.dashes,
            stroke_opacity=self.opacity,
        )

    def dot(self, x: float, y: float, radius: float) -> Html:
        return tag("circle", cx=_n(x), cy=_n(y), r=radius, fill="currentColor", color=self.colour)


_CURVES = (
    _Pen(2, None, _BLUE),
    _Pen(2, "7 3"),
    _Pen(2, "2 2", _BLUE),
    _Pen(2, "9 3 2 3"),
    _Pen(2, "4 5", _BLUE),
)
_THIN, _GRID, _LIMIT = _Pen(1), _Pen(1, opacity=0.15), _Pen(1.5, "3 3", _BROWN)


class Keys(NamedTuple):
    """The words for the marks. Each is empty where there is no such mark."""

    value: str
    limits: Sequence[str]
    margin: str


def _n(number: float) -> str:
    return f"{round(number, 1):g}"


def _shade(left: float, top: float, width: float, height: float) -> Html:
    steps = f"M{_n(left)} {_n(top)}h{_n(width)}v{_n(height)}h{_n(-width)}z"
    return tag("path", d=steps, fill="currentColor", fill_opacity=0.13)


def _tick_text(number: Decimal) -> str:
    return _tick_in(spoken(), str(number))


@lru_cache(maxsize=256)
def _tick_in(_: Language, number: str) -> str:
    return translated(Figure(Decimal(number))).removeprefix("1\xa0×\xa0").replace("\xa0", "")


def _axis_title(name: str, axis: Axis) -> str:
    unit = numeral(str(axis.unit).replace("*", "·"))
    title = say("{name} in {unit}", name=name, unit=unit) if unit else name
    return say("{title}, logarithmic", title=title) if axis.is_logarithmic else title


class _Drawing:
    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self.heights = [(value, _tick_text(number)) for value, number in plot.up.ticks()]
        self.left = 8 + max((svg.text_width(text) for _, text in self.heights), default=0)
        named = [curve.name for curve in plot.curves if not typed_number(curve.name)]
        names = ", ".join(named or [plot.curves[0].name])
        self.title = svg.wrap(_axis_title(names, plot.up), _WIDTH, 3)
        self.top = len(self.title) * svg.LINE + 8
        self.bottom = self.top + _HEIGHT

    def x(self, value: float) -> float:
        return self.left + (_RIGHT - self.left) * min(max(self.plot.across.share(value), 0), 1)

    def y(self, value: float) -> float:
        return self.bottom - _HEIGHT * self.plot.up.share(value)

    def shows(self, x: float) -> bool:
        return self.plot.across.low <= x <= self.plot.across.high

    def frame(self) -> Iterator[Html]:
        ticks = [(self.x(value), _tick_text(n)) for value, n in self.plot.across.ticks()]
        grid = "".join(f"M{_n(x)} {self.top}v{_HEIGHT + 3}" for x, _ in ticks)
        grid += "".join(f"M{_n(self.left)} {_n(self.y(y))}H{_RIGHT}" for y, _ in self.heights)
        yield _GRID.line(grid)
        yield _THIN.line(f"M{_n(self.left)} {self.top}v{_HEIGHT}H{_RIGHT}")
        yield svg.text(0, 0, self.title, "start")
        for value, text in self.heights:
            yield svg.text(round(self.left - 4, 1), round(self.y(value) - 7, 1), [text], "end")
        free_from = 0.0
        for x, text in ticks:
            half = svg.text_width(text) / 2
            if free_from <= x - half and x + half <= _WIDTH:
                free_from = x + half + 4
                yield svg.text(round(x, 1), self.bottom + 4, [text])
        title = svg.wrap(_axis_title(self.plot.x.name, self.plot.across), _RIGHT - self.left, 1)
        yield svg.text(round((self.left + _RIGHT) / 2), self.bottom + 19, title)

    def marks(self) -> Iterator[Html]:
        plot, own = self.plot, self.plot.x.quantity.value
        if plot.margin:
            found = plot.margin.range
            floor = plot.across.low if found.signed else 0
            start = self.x(float(found.lower.value) if found.lower else floor)
            end = self.x(float(found.upper.value) if found.upper else plot.across.high)
            yield _shade(start, self.top, end - start, _HEIGHT)
        lines = [(_LIMIT, limit.end.value) for limit in plot.limits]
        for pen, value in [(_THIN, own)] * (own is not None) + lines:
            if self.shows(float(value)):
                yield pen.line(f"M{_n(self.x(float(value)))} {self.top}v{_HEIGHT}")

    def _within_frame(self, stroke: Stroke) -> list[Point]:
        """Only beside a pole does a stroke leave the frame, and there it runs to the edge."""
        points = [(self.x(x), min(max(self.y(y), self.top), self.bottom)) for x, y in stroke]
        is_level = len({y for _, y in points}) == 1
        return points[:: max(len(points) - 1, 1)] if is_level else points

    def curve(self, curve: Curve, pen: _Pen) -> Iterator[Html]:
        strokes = [self._within_frame(stroke) for stroke in curve.strokes]
        yield from (pen.dot(*points[0], 1.6) for points in strokes if len(points) == 1)
        lines = ("M" + "L".join(f"{_n(x)} {_n(y)}" for x, y in s) for s in strokes if s[1:])
        if steps := "".join(lines):
            yield pen.line(steps)
        own = self.plot.x.quantity.value
        if own is not None and curve.own is not None and self.shows(float(own)):
            yield pen.dot(self.x(float(own)), self.y(curve.own), 3.2)

    def legend(self, keys: Keys) -> tuple[list[Html], float]:
        """And its lower edge."""
        entries = [
            *(
                (pen.dot(10, 7, 1.6) if self.plot.is_discrete else pen.line("M0 7h20"), curve.name)
                for curve, pen in zip(self.plot.curves, _CURVES, strict=False)
            ),
            (fragment(_THIN.line("M10 0v14"), _THIN.dot(10, 7, 3.2)), keys.value),
            *((_LIMIT.line("M10 0v14"), text) for text in keys.limits),
            (_shade(0, 1, 20, 12), keys.margin),
        ]
        drawn, top = [], self.bottom + 40
        for sample, words in entries:
            if lines := svg.wrap(words, _WIDTH - _KEY_WIDTH, 4):
                text = svg.text(_KEY_WIDTH, 0, lines, "start")
                drawn.append(tag("g", sample, text, transform=f"translate(0 {top})"))
                top += len(lines) * svg.LINE + 2
        return drawn, top


def drawn(plot: Plot, keys: Keys, alternative: str) -> Html:
    drawing, label = _Drawing(plot), xml_line(translated(alternative))
    legend, height = drawing.legend(keys)
    return tag(
        "svg",
        tag("title", label),
        drawing.frame(),
        drawing.marks(),
        [drawing.curve(curve, pen) for curve, pen in zip(plot.curves, _CURVES, strict=False)],
        legend,
        xmlns=svg.NAMESPACE,
        role="img",
        aria_label=label,
        width=_n(_WIDTH * _ENLARGED),
        height=_n(height * _ENLARGED),
        viewBox=f"0 0 {_WIDTH} {height}",
        style="max-width:100%;height:auto",
        font_family="Arial, Liberation Sans, Helvetica, sans-serif",
        font_size=svg.FONT_SIZE,
    )
