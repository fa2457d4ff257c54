"""What each comment is about, and where it therefore stands.

A comment is no link: nothing rests on it, so it moves no trace and makes no review suspect.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Literal, NamedTuple
from unicodedata import normalize

from safetycase.assurance.assembly.item_values import item_page
from safetycase.assurance.assembly.studies import Studies
from safetycase.calc.evaluation.program import Program
from safetycase.model.case import Case
from safetycase.model.comments import Comment, page_subject
from safetycase.reading.ids import plain_id


class Subject(NamedTuple):
    sort: Literal["item", "study", "name", "page"]
    key: str  # the ID, the name, or the key of the page
    home: str  # the key of the page that shows it


class Comments:
    def __init__(self, case: Case, program: Program, studies: Studies) -> None:
        self._case, self._program, self._studies = case, program, studies
        self.all = case.all(Comment)
        self.open = [comment for comment in self.all if comment.is_open]

    def subject(self, written: str) -> Subject | None:
        return self._subject(str(written)) or self._subject(plain_id(written))

    def subjects_of(self, comment: Comment) -> list[Subject]:
        return list(dict.fromkeys(filter(None, map(self.subject, comment.about))))

    def on(self, key: str) -> list[Comment]:
        """About this item, study or name itself."""
        found = self.subject(key) if self.all else None
        return self.by_home.get(found.home, {}).get(found, []) if found else []

    @cached_property
    def by_home(self) -> Mapping[str, Mapping[Subject, list[Comment]]]:
        found: dict[str, dict[Subject, list[Comment]]] = defaultdict(dict)
        for comment in self.all:
            for subject in self.subjects_of(comment):
                found[subject.home].setdefault(subject, []).append(comment)
        return dict(found)

    def known(self) -> list[str]:
        return [*self._case.items, *self._studies, *self._program.known_names(), *self._pages]

    def _subject(self, key: str) -> Subject | None:
        """It computes nothing, or a comment could add a figure to what was reviewed."""
        if key in self._case.items:
            return Subject("item", key, item_page(key))
        if study := self._studies.get(key):
            return Subject("study", key, study.home)
        if named := self._program.definitions.get(key) or self._program.tables.get(key):
            return Subject("name", key, named.home)
        if function := self._program.own_functions.get(key):
            return Subject("name", key, function.definition.home)
        name, _, column = key.partition(".")
        if (table := self._program.tables.get(name)) and column in table.columns:
            return Subject("name", key, table.home)
        return self._pages.get(normalize("NFC", key))

    @cached_property
    def _pages(self) -> Mapping[str, Subject]:
        keys = ("index", *(page.key for page in self._case.pages))
        found = {page_subject(key): Subject("page", key, key) for key in keys}
        found |= {path: Subject("page", key, key) for path, key in self._case.page_keys.items()}
        for name, study in self._studies.items():
            found[page_subject(study.home)] = Subject("study", name, study.home)
        # A spreadsheet's cells are read composed, and a Mac spells file names decomposed.
        return {normalize("NFC", written): subject for written, subject in found.items()}
