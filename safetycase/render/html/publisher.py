"""Gives each edition its addresses, so that they can link to each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from safetycase.history.editions.edition import Edition, EvaluatedEdition
from safetycase.history.facts.facts import NAMES
from safetycase.render.addresses import Addresses, base_of
from safetycase.render.html.context import Context
from safetycase.render.html.frame import Frame
from safetycase.render.html.history.switcher import Shelved
from safetycase.render.html.publication import Publication
from safetycase.words import Language


class Publisher:
    def __init__(self, directory_urls: bool | None) -> None:
        """None writes the links of stored pages."""
        self._directory_urls = directory_urls
        self._context = cache(self._context_of)
        self._shelves: dict[str, list[Shelved]] = defaultdict(list)  # by the ID of their case

    def publication(self, edition: EvaluatedEdition) -> Publication:
        others = (edition.reach(each.id) for each in edition.evaluated.case.built_on)
        related = [(self._base(e), e.control.title, e.control.version) for e in others]
        context = self._context(edition, edition.language)
        return Publication(context, edition, self.frame(edition, related))

    def frame(self, edition: Edition, related: Sequence[tuple[str, str, str]]) -> Frame:
        shelf = [] if edition.is_copy else self._shelves[edition.control.case]
        return Frame(edition, Addresses(self._base(edition), self._directory_urls), shelf, related)

    @staticmethod
    def _base(edition: Edition) -> str:
        return base_of(edition.origin or edition.control.case)

    def _context_of(self, edition: EvaluatedEdition, language: Language | None) -> Context:
        """It keeps the links that it has written, so each language has its own."""
        return Context(
            edition.evaluated,
            Addresses(self._base(edition), self._directory_urls),
            cache(lambda case_id: self._context(edition.reach(case_id), language)),
            {each.label: each for each in edition.drift if each.key == f"{NAMES}/{each.label}"},
            {key for key, standing in (edition.standings or {}).items() if standing.causes},
            bool(edition.objections),
        )
