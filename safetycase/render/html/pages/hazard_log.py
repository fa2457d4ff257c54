"""The hazard log's own columns in words, so that a settled hazard is no empty row."""

from __future__ import annotations

from safetycase.markup import fragment, joined, tag
from safetycase.model.items import Item
from safetycase.render.html.context import Context
from safetycase.render.html.pages.in_words import InWords
from safetycase.render.html.parts.cells import Cell, item_cell
from safetycase.render.html.parts.elements import small, warning
from safetycase.words import say

_MOST_TITLED = 4


class HazardLog:
    def __init__(self, context: Context) -> None:
        self._context, self._words = context, context.shared(InWords)

    def cell(self, hazard: Item, column: str) -> Cell:
        """What a filter compares with stays the column's own."""
        cell = item_cell(hazard, column, self._context)
        if column == "principle":
            return cell._replace(html=self._principle(hazard, cell.html))
        if column == "measures":
            return cell._replace(html=self._measures(hazard))
        # In a narrow window, the last column is out of sight.
        if column == "title" and hazard.id in self._context.evaluated.gaps_of:
            return cell._replace(html=fragment(cell.html, " ", warning(say("Gap"))))
        return cell

    def _principle(self, hazard: Item, principle: str) -> str:
        ground: str = hazard.written("reference") or ""
        if not ground and (party := hazard.written("accepted_by")):
            ground = say("Accepted by: {party}.", party=party)
        if not (ground or hazard.written("rate")):
            ground = item_cell(hazard, "justification", self._context).html
        return joined([principle, tag("div", small(ground))], "") if ground else principle

    def _measures(self, hazard: Item) -> str:
        context, words = self._context, self._words
        measures = context.evaluated.traces.linked(hazard.id, "measures")
        lines: list[str] = [words.titled(each) for each in measures[:_MOST_TITLED]]
        if measures[_MOST_TITLED:]:
            marked = (joined(filter(None, (context.item(m), words.mark(m))), " ") for m in measures)
            lines = [joined(marked)]
        return fragment([tag("div", line) for line in lines])
