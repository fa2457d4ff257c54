"""A case as it was read. Nothing changes it afterwards."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from safetycase.model.document import GLOSSARY, REFERENCES, CitedDocument, Numbering, Term
from safetycase.model.header import Header, RelatedCase
from safetycase.model.inputs import DataTable
from safetycase.model.kinds import Item, Kind
from safetycase.model.pages import Page
from safetycase.model.records import Entry
from safetycase.model.registers import Register, registers_of
from safetycase.model.run_reports import RunReport
from safetycase.model.sections import SECTIONS
from safetycase.model.text import Text
from safetycase.words import Language

E = TypeVar("E", bound=Entry)


@dataclass(frozen=True)
class EvidenceFile:
    path: Path
    sha256: str


@dataclass(frozen=True)
class Origin:
    """The release that holds a frozen copy of a case."""

    case: str
    version: str
    folder: Path
    part: str  # empty for the released case itself, or such as `related/crossing/`


@dataclass(frozen=True, eq=False)
class Case:
    folder: Path
    header: Header
    kinds: Mapping[str, Kind]  # by section: those built in, then its own
    sections: Mapping[str, Mapping[str, Entry]]
    tables: Mapping[str, DataTable]
    pages: tuple[Page, ...]
    evidence_files: Mapping[str, EvidenceFile]  # by the ID of the evidence or the test run
    run_reports: Mapping[str, RunReport]  # of the test runs that could be read
    attachments: Mapping[str, Path]  # pictures and other files, by their path in the case
    named_files: Mapping[str, Path]  # data and evidence, by their path as written
    broken: frozenset[str]  # keys whose entry could not be read
    incomplete: bool  # a whole file or section could not be read
    files: Mapping[str, Path]  # all that the folder holds, by their path in the case
    origin: Origin | None = None  # None for a working copy
    numbering: Numbering = field(default_factory=Numbering)
    reference_files: Mapping[str, EvidenceFile] = field(default_factory=dict)  # by ID
    logo: Path | None = None
    language: Language | None = None  # None where it names none

    @property
    def id(self) -> str:
        return self.header.id

    @cached_property
    def page_keys(self) -> Mapping[str, str]:
        """By the path of the page's file in the case."""
        keys = {page.source.path: page.key for page in self.pages}
        return {name: keys[path] for name, path in self.files.items() if path in keys}

    @cached_property
    def published_files(self) -> Mapping[str, Path]:
        """What pages and descriptions can link to: attachments, and evidence of any type."""
        evidence = {f.path for f in (*self.evidence_files.values(), *self.reference_files.values())}
        named = {
            k: path for k, path in self.files.items() if evidence and path.resolve() in evidence
        }
        return {**self.attachments, **named}

    @property
    def version(self) -> str:
        return self.header.version

    def all(self, kind: type[E]) -> list[E]:
        """The entries of one kind, in the order written."""
        sections = (name for name, held in SECTIONS.items() if issubclass(kind, held))
        entries = (entry for name in sections for entry in self.sections.get(name, {}).values())
        return [entry for entry in entries if isinstance(entry, kind)]

    @cached_property
    def references(self) -> Mapping[str, CitedDocument]:
        return {each.id: each for each in self.all(CitedDocument)}

    @cached_property
    def glossary(self) -> Mapping[str, Text]:
        return {each.id: each.meaning for each in self.all(Term)}

    @property
    def document_lists(self) -> list[str]:
        """Of the references and the glossary, those that it has."""
        return [REFERENCES] * bool(self.references) + [GLOSSARY] * bool(self.glossary)

    @property
    def built_on(self) -> list[RelatedCase]:
        """The related cases that lie in the project, and are not only a document."""
        return [each for each in self.all(RelatedCase) if each.document is None]

    def items_in(self, section: str) -> list[Item]:
        return [entry for entry in self.sections[section].values() if isinstance(entry, Item)]

    @cached_property
    def items(self) -> Mapping[str, Item]:
        return {item.id: item for section in self.kinds for item in self.items_in(section)}

    @cached_property
    def registers(self) -> Mapping[str, Register]:
        return registers_of(self.kinds)
