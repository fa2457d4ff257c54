"""What `case.yaml` alone may say: the case's identity and its settings."""

from __future__ import annotations

from typing import Literal

from safetycase.model.document import Document
from safetycase.model.formats import FORMATS, NEWEST, Format
from safetycase.model.inputs import DecimalWord
from safetycase.model.records import Entry, Record, Texts
from safetycase.model.text import Text


class Approval(Record):
    role: Text
    name: Text
    date: Text | None = None


class Header(Record):
    format: Text
    id: Text
    title: Text
    version: Text
    description: Text | None = None
    conclusion: Text | None = None
    status: Text | None = None
    authors: Texts = ()
    approvals: tuple[Approval, ...] = ()
    changes: Text | None = None
    year: Text | None = None
    units: Texts = ()
    decimal: DecimalWord | None = None
    digits: Literal["3", "4", "5"] | None = None
    quoted_digits: Literal["2", "3", "4", "5"] | None = None  # of `[[X]]`
    language: Text | None = None
    words: Text | None = None  # a file of the project's own translations
    pages: Texts = ()
    document: Document | None = None

    @property
    def expectations(self) -> Format:
        return FORMATS.get(self.format) or FORMATS[NEWEST]


class RuleAnswer(Record):
    """What becomes of one rule of a related case."""

    title: Text | None = None  # of a document's rule, which stands nowhere else
    fulfilled: Texts = ()
    carried_forward: Texts = ()
    not_applicable: Text | None = None  # the reason
    justification: Text | None = None

    @property
    def is_given(self) -> bool:
        return bool(self.fulfilled or self.carried_forward) or self.not_applicable is not None


class RelatedCase(Entry):
    short_form = "version"

    version: Text
    alias: Text | None = None
    document: Text | None = None  # the evidence that stands for a case which is not in the project
    set: dict[Text, Text] = {}  # noqa: RUF012 - its names, and formulas of this case
    rules: dict[Text, RuleAnswer] = {}  # noqa: RUF012 - pydantic copies it
