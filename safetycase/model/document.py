"""What makes a case a document that can be issued: its cover, references, terms and numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from safetycase.model.pages import Label
from safetycase.model.records import ANY_CASE, Entry, Record
from safetycase.model.text import Text

DOCUMENT, REFERENCES, GLOSSARY = "document", "references", "glossary"


class Document(Record):
    number: Text | None = None
    organisation: Text | None = None
    logo: Text | None = None
    classification: Text | None = None
    sections: Annotated[Literal["numbered", "as-typed"], ANY_CASE] | None = None


class CitedDocument(Entry):
    short_form = "title"

    title: Text
    author: Text | None = None
    number: Text | None = None
    version: Text | None = None
    date: Text | None = None
    url: Text | None = None
    file: Text | None = None
    sha256: Text | None = None


class Term(Entry):
    short_form = "meaning"

    meaning: Text


@dataclass(frozen=True)
class Numbering:
    """Given once for the whole case, so that every output prints the same."""

    given: Mapping[Label, str] = field(default_factory=dict)  # not those that authors typed
    pages: Mapping[str, str] = field(default_factory=dict)  # of each page's title, by its key
    named: Mapping[str, tuple[tuple[str, Label], ...]] = field(default_factory=dict)  # with page
