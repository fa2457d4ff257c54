"""A state diagram: the states one below the other, so that no label can meet another.

Neighbours are joined directly. Any other transition leaves its state on a line of its own, under
its label, and joins the one lane to its target: downwards on the right, upwards on the left.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from safetycase.markup import Html, fragment, tag
from safetycase.render.html.diagrams import svg
from safetycase.render.html.diagrams.svg import LINE

LABEL_WIDTH = 150
_BOX, _GAP, _LANE, _PAD, _ROW = 170, 34, 11, 7, 18
_RIGHT, _LEFT = 1, -1


class State(NamedTuple):
    name: str
    title: str
    is_down: bool


class Arrow(NamedTuple):
    source: int
    target: int
    label: str
    tip: str
    href: str

    @property
    def side(self) -> int:
        return _RIGHT if self.target > self.source else _LEFT

    @property
    def is_direct(self) -> bool:
        return abs(self.target - self.source) == 1


def draw_states(states: Sequence[State], arrows: Sequence[Arrow], title: str) -> Html:
    return _Diagram(states, arrows).drawn(title)


def fits(label: str) -> bool:
    return len(svg.wrap(label, LABEL_WIDTH)) <= 2


class _Diagram:
    def __init__(self, states: Sequence[State], arrows: Sequence[Arrow]) -> None:
        self.states, self.arrows = states, arrows
        self.routed = [arrow for arrow in arrows if not arrow.is_direct]
        self.lanes = {side: self._lanes(side) for side in (_LEFT, _RIGHT)}
        self.stubs = {side: self._stub(side) for side in (_LEFT, _RIGHT)}
        self.left = self._reach(_LEFT)
        self.tops: list[float] = []
        self.bottoms: list[float] = []
        self.exits: dict[Arrow, float] = {}
        self.entries: dict[tuple[int, int], float] = {}  # by state and side
        for index in range(len(states)):
            self._place(index)

    def _lanes(self, side: int) -> dict[int, int]:
        """By target. Short ones lie inside, and those that do not meet share a lane."""
        spans: dict[int, set[int]] = {}
        for arrow in (each for each in self.routed if each.side == side):
            passed = range(arrow.source, arrow.target + side, side)
            spans.setdefault(arrow.target, set()).update(passed)
        lanes: dict[int, int] = {}
        for target in sorted(spans, key=lambda each: len(spans[each])):
            taken = {lane for other, lane in lanes.items() if spans[other] & spans[target]}
            lanes[target] = min(set(range(len(spans))) - taken)
        return lanes

    def _stub(self, side: int) -> float:
        return max((_width(a) for a in self.routed if a.side == side), default=0) + 2 * _PAD

    def _reach(self, side: int) -> float:
        """How far all on this side goes beyond the boxes."""
        lanes = self.lanes[side].values()
        direct = (_width(a) + 3 * _PAD - _BOX / 2 for a in self.arrows if a.is_direct)
        return round(max([self.stubs[side] + _LANE * max(lanes) if lanes else 0, *direct]) + _PAD)

    def _place(self, index: int) -> None:
        top = self.bottoms[-1] + _GAP if index else 2
        height = 2 * _PAD + LINE * sum(map(len, _lines(self.states[index])))
        for side in (_LEFT, _RIGHT):
            is_target, y = index in self.lanes[side], top
            # A lane ends before the next begins: at the top on the right, below on the left.
            if is_target and side == _RIGHT:
                self.entries[index, side] = y = y + 10
            for arrow in (a for a in self.routed if (a.source, a.side) == (index, side)):
                self.exits[arrow] = y = y + _ROW + LINE * (len(_label(arrow)) - 1)
            if is_target and side == _LEFT:
                self.entries[index, side] = y = y + 14
            height = max(height, round(y - top) + 8)
        self.tops.append(top)
        self.bottoms.append(top + height)

    def drawn(self, title: str) -> Html:
        boxes = (self._box(index, state) for index, state in enumerate(self.states))
        arrows = (
            svg.group(self._direct(a) if a.is_direct else self._exit(a), a.tip, a.href)
            for a in self.arrows
        )
        lanes = (line for side in (_LEFT, _RIGHT) for line in self._lanes_drawn(side))
        width = self.left + _BOX + self._reach(_RIGHT)
        return svg.document([*boxes, *lanes, *arrows], width, self.bottoms[-1] + 4, title)

    def _box(self, index: int, state: State) -> Html:
        top, height = self.tops[index], self.bottoms[index] - self.tops[index]
        name, title = _lines(state)
        middle, start = self.left + _BOX / 2, top + (height - LINE * len(name + title)) / 2 - 1
        content = fragment(
            svg.box(self.left, top, _BOX, height),
            svg.box(self.left + 3, top + 3, _BOX - 6, height - 6) if state.is_down else None,
            svg.text(middle, start, name, bold=True),
            svg.text(middle, start + LINE * len(name), title),
        )
        return svg.group(content, state.title or state.name)

    def _direct(self, arrow: Arrow) -> Html:
        side, upper, label = arrow.side, min(arrow.source, arrow.target), _label(arrow)
        x, ends = self.left + _BOX / 2 + 12 * side, (self.bottoms[upper], self.tops[upper + 1])
        start, end = ends[::side]
        top = ends[0] + (_GAP - LINE * len(label)) / 2
        return fragment(
            svg.path(f"M{x:g} {start:g}V{end:g}"),
            _solid(f"M{x:g} {end:g}l-3.5 {-8 * side}h7z"),
            svg.text(x + _PAD * side, top, label, _anchor(side)),
        )

    def _edge(self, side: int) -> float:
        return self.left + _BOX * (side == _RIGHT)

    def _lane(self, target: int, side: int) -> float:
        return self._edge(side) + side * round(self.stubs[side] + _LANE * self.lanes[side][target])

    def _exit(self, arrow: Arrow) -> Html:
        side, y, label = arrow.side, self.exits[arrow], _label(arrow)
        edge, lane = self._edge(side), self._lane(arrow.target, side)
        return fragment(
            svg.path(f"M{edge:g} {y:g}H{lane:g}"),
            _solid(f"M{lane - 2.5:g} {y:g}a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0z"),
            svg.text(edge + _PAD * side, y - 1 - LINE * len(label), label, _anchor(side)),
        )

    def _lanes_drawn(self, side: int) -> Iterator[Html]:
        for target in self.lanes[side]:
            joining = (y for a, y in self.exits.items() if (a.target, a.side) == (target, side))
            start, end = side * min(side * y for y in joining), self.entries[target, side]
            edge, lane = self._edge(side), self._lane(target, side)
            yield svg.path(f"M{lane:g} {start:g}V{end:g}H{edge:g}")
            yield _solid(f"M{edge:g} {end:g}l{8 * side} -3.5v7z")


def _lines(state: State) -> tuple[list[str], list[str]]:
    width = _BOX - 2 * _PAD
    return svg.wrap(state.name, width / 1.1, 2), svg.wrap(state.title, width, 3)


def _label(arrow: Arrow) -> list[str]:
    return svg.wrap(arrow.label, LABEL_WIDTH, 2)


def _width(arrow: Arrow) -> float:
    return max(map(svg.text_width, _label(arrow)), default=0)


def _anchor(side: int) -> str:
    return "start" if side == _RIGHT else "end"


def _solid(steps: str) -> Html:
    return tag("path", d=steps, fill="currentColor")
