"""Items in words, as the matrix, the hazard log and a hazard's answer tell of them."""

from __future__ import annotations

from functools import cache

from safetycase.assurance.checks.related import carried_by
from safetycase.markup import Html, fragment
from safetycase.model.columns import KEYWORDS
from safetycase.model.items import Hazard, Measure
from safetycase.render.html.context import Context
from safetycase.render.html.parts.cells import item_cell
from safetycase.render.html.parts.elements import small, warning
from safetycase.words import say


class InWords:
    """Many rows and pages tell of the same item, so each is written once."""

    def __init__(self, context: Context) -> None:
        self._context, self._evaluated = context, context.evaluated
        self._items = context.evaluated.case.items
        self.titled, self.terms = cache(self._titled), cache(self._terms)
        self.is_troubled = cache(self._is_troubled)

    def _titled(self, key: str) -> Html:
        item = self._items[key]
        link, mark = self._context.item_before_title(key), self.mark(key)
        return fragment(link, item.title and f" {item.title}", mark and " ", mark)

    def mark(self, key: str) -> Html | None:
        item = self._items[key]
        if isinstance(item, Measure) and (item.is_awaited or item.is_rejected):
            status = say("({status})", status=item.status or say("no status"))
            return warning(status) if item.is_awaited else small(status)
        return warning(words) if (words := self.trouble(key)) else None

    def trouble(self, key: str) -> str:
        item = self._items[key]
        if isinstance(item, Hazard) and item.status == "open":
            return KEYWORDS["open"]
        if key in self._context.suspect:
            return say("Suspect")
        return say("Gap") if key in self._evaluated.gaps_of else ""

    def _is_troubled(self, key: str) -> bool:
        """Such an item is the last that a long list leaves out."""
        proof = self._evaluated.proofs.get(key)
        return bool(self.trouble(key) or (proof and proof.protection in ("unproved", "fails")))

    def _terms(self, key: str) -> list[str]:
        """Of a rule: its receiver, its limits and its verdict."""
        rule, context = self._items[key], self._context
        receiver = rule.written("receiver")
        party = say("For: {receiver}", receiver=receiver) if receiver else say("Without a receiver")
        limits = item_cell(rule, "requires", context).html
        verdict = item_cell(rule, "protects", context).html or say("Not checked by calculation")
        # The verdict is not on the limits of another case's rule, so it must not follow them.
        carries = any(carried_by(self._evaluated.case, key))
        return list(filter(None, (party, verdict, limits) if carries else (party, limits, verdict)))
