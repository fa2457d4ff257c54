"""A folder to a `Case`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from safetycase.findings import Findings, Place, Refusal, Source, did_you_mean
from safetycase.model.case import Case, EvidenceFile
from safetycase.model.document import GLOSSARY, CitedDocument
from safetycase.model.header import Header
from safetycase.model.inputs import DataTable, TableSource
from safetycase.model.items import Evidence
from safetycase.model.own_kinds import OWN_KINDS
from safetycase.model.pages import CalcBlock, Page
from safetycase.model.requirements import TestRun
from safetycase.model.reserved import FIRST_SECTIONS
from safetycase.model.run_reports import RunReport
from safetycase.model.text import Text
from safetycase.model.trees import Tree
from safetycase.reading.arguments import argument_files
from safetycase.reading.document.entries import cited_documents, logo_file
from safetycase.reading.document.numbering import number
from safetycase.reading.files import read_source, resolve_inside
from safetycase.reading.folders import (
    CASES,
    MARKDOWN_ENDINGS,
    REVIEWS,
    YAML_ENDINGS,
    case_file,
    files_of,
    site_config,
)
from safetycase.reading.headers import read_header
from safetycase.reading.includes import Includes, in_project, in_release
from safetycase.reading.languages import read_language
from safetycase.reading.markdown import read_page
from safetycase.reading.sections import SectionReader
from safetycase.reading.tables import inline_table, sheet_table
from safetycase.reading.yaml_text import Raw, read_yaml
from safetycase.words import speaking


def read_case(
    folder: Path, root: Path, findings: Findings, moved: Mapping[str, Path] | None = None
) -> Case | None:
    """None if `case.yaml` itself cannot be read. No file outside `root` is opened.

    `moved` tells where a release keeps the files that the case names.
    """
    with findings.catching():
        return _CaseReader(folder, root.resolve(), findings, moved).read()
    return None


class _CaseReader:
    def __init__(
        self, folder: Path, root: Path, findings: Findings, moved: Mapping[str, Path] | None
    ) -> None:
        self.folder, self.root, self.findings, self.moved = folder, root, findings, moved
        self.named: dict[str, Path] = {}
        self.incomplete = False

    def locate(self, written: Text) -> Path:
        self.named[written] = self._resolve(written)
        return self.named[written]

    def _resolve(self, written: Text) -> Path:
        return (self.moved or {}).get(written) or resolve_inside(self.root, self.folder, written)

    def read(self) -> Case:
        main = case_file(self.folder) or self.folder / "case.yaml"
        resolve_inside(self.root, self.folder, Text(main.name, Place(Source(main))))
        source = read_source(main, self.findings)
        raw = read_yaml(source, self.findings)
        before = self.findings.error_count
        files = files_of(self.folder, self.root, self.findings)
        self.incomplete = self.findings.error_count > before
        config = site_config(self.folder)
        held = {key: p for key, p in files.items() if p != config}
        files = {key: p for key, p in held.items() if p != main and key != REVIEWS}
        others, data = self._other_yaml(files, raw)
        header, sound = read_header(source, raw, self.findings, _own_kinds([raw, *others]))
        self.incomplete |= not sound
        sections = SectionReader(header, self.locate, self.findings)
        language = read_language(header, self.locate, self.findings)
        with speaking(language):  # so that its own downloads read back
            sections.read(raw, others)
        self._locate_data(sections)
        tables = dict(self._tables(sections))
        evidence = dict(self._evidence(sections))
        includes = self._includes(header, files)
        unnamed = {k: p for k, p in files.items() if p.resolve() not in data}
        pages = self._pages(unnamed, header, includes)
        return Case(
            folder=self.folder,
            header=header,
            kinds=sections.kinds,
            sections=sections.sections,
            tables=tables,
            pages=pages,
            evidence_files=evidence,
            run_reports=dict(self._reports(sections, evidence)),
            attachments={
                k: p
                for k, p in files.items()
                if p.suffix.lower() not in YAML_ENDINGS + MARKDOWN_ENDINGS
            },
            named_files=self.named,
            broken=frozenset(sections.broken),
            incomplete=self.incomplete or sections.incomplete or not includes.is_whole,
            files=held,
            numbering=number(pages, header, self.findings),
            reference_files=dict(self._reference_files(sections)),
            logo=self._logo(header),
            language=language,
        )

    def _logo(self, header: Header) -> Path | None:
        if header.document and header.document.logo:
            with self.findings.catching():
                return logo_file(header.document.logo, self.locate)
        return None

    def _reference_files(self, reader: SectionReader) -> Iterator[tuple[str, EvidenceFile]]:
        for entry in cited_documents(reader.sections, self.findings):
            yield from self._file_of(entry)

    def _locate_data(self, reader: SectionReader) -> None:
        """Whatever an entry names as its `file` belongs to the case, and so to its releases."""
        for entries in reader.sections.values():
            for entry in entries.values():
                for holder in entry.file if isinstance(entry, Tree) else [entry]:
                    if isinstance(written := holder.__dict__.get("file"), Text):
                        with self.findings.catching():
                            self.locate(written)

    def _other_yaml(self, files: dict[str, Path], main: Raw | None) -> tuple[list[Raw], set[Path]]:
        """The files that hold sections, and the paths that any of them names as data."""
        parsed: dict[Path, tuple[Raw | None, Findings]] = {}
        for path in files.values():
            if path.suffix.lower() in YAML_ENDINGS:
                own, content = Findings(), None
                with own.catching():
                    content = read_yaml(read_source(path, own), own)
                parsed[path.resolve()] = content, own
        contents = [main, *(content for content, _ in parsed.values())]
        data = argument_files(contents, self._resolve)
        for written in _files_named(contents):
            with Findings().catching():
                data.add(self._resolve(written))
        kept = [pair for path, pair in parsed.items() if path not in data]
        for content, own in kept:
            self.findings.add(*own)
            self.incomplete |= content is None and own.error_count > 0
        return [content for content, _ in kept if content is not None], data

    def _tables(self, reader: SectionReader) -> Iterator[tuple[str, DataTable]]:
        for name, source in reader.sections["tables"].items():
            if isinstance(source, TableSource):
                try:
                    yield name, self._table(source, reader.header)
                except Refusal as refusal:
                    self.findings.add(refusal.finding)
                    reader.broken.add(name)

    def _table(self, source: TableSource, header: Header) -> DataTable:
        if source.file and source.rows is None:
            return sheet_table(source, self.locate(source.file), header, self.findings)
        if source.file or not source.rows:
            message = f"the table '{source.id}' needs either rows or a file"
            raise Refusal("missing-field", message, source.id.place, "Give one of the two.")
        return inline_table(source, header.decimal)

    def _evidence(self, reader: SectionReader) -> Iterator[tuple[str, EvidenceFile]]:
        for section in (Evidence.section, TestRun.section):
            for entry in reader.sections[section].values():
                if isinstance(entry, Evidence | TestRun):
                    yield from self._file_of(entry)

    def _file_of(
        self, entry: Evidence | TestRun | CitedDocument
    ) -> Iterator[tuple[str, EvidenceFile]]:
        is_evidence = not isinstance(entry, CitedDocument)
        with self.findings.catching():
            if entry.file is not None:
                called = "evidence file" if is_evidence else "file"
                file = _hashed(self.locate(entry.file), entry.file, called)
                yield entry.id, _as_stated(file, entry.sha256)
            elif entry.sha256:
                message = f"'{entry.id}' has a hash, and no file to hold it against"
                otherwise = "keep the hash under 'extra'" if is_evidence else "remove the hash"
                hint = f"Give its 'file', or {otherwise}."
                raise Refusal("missing-field", message, entry.sha256.place, hint)

    def _reports(
        self, reader: SectionReader, files: Mapping[str, EvidenceFile]
    ) -> Iterator[tuple[str, RunReport]]:
        for run in reader.sections[TestRun.section].values():
            if isinstance(run, TestRun) and run.id in files:
                from safetycase.reading.junit import read_junit

                with self.findings.catching():
                    yield (
                        run.id,
                        read_junit(files[run.id].path, run.file.place, run.property_name()),
                    )

    def _includes(self, header: Header, files: dict[str, Path]) -> Includes:
        if self.moved is None:
            return Includes(in_project(self.root, self.named, self.findings), self.findings)
        own = {f"{CASES}/{header.id}/{key}": path for key, path in files.items()}
        return Includes(in_release(self.moved, own, self.named), self.findings)

    def _pages(
        self, files: dict[str, Path], header: Header, includes: Includes
    ) -> tuple[Page, ...]:
        pages: dict[str, Page] = {}
        for name, path in files.items():
            if path.suffix.lower() in MARKDOWN_ENDINGS:
                key = _page_key(name, files)
                try:
                    if key in pages:
                        message = (
                            f"'{name}' would get the address of '{pages[key].source.path.name}'"
                        )
                        raise Refusal("address-taken", message, Place(Source(path)), "Rename one.")
                    source, expectations = includes.source(path), header.expectations
                    pages[key] = read_page(key, source, self.findings, includes, expectations)
                except Refusal as refusal:
                    self.findings.add(refusal.finding)
                    self.incomplete = True
        listed = []
        for written in header.pages:
            listed.append(_page_key(written.replace("\\", "/"), files))
            if listed[-1] not in pages and not self.incomplete:
                hint = did_you_mean(written, files, "Name a Markdown file of this case.")
                self.findings.error(
                    "missing-file", f"there is no page '{written}'", written.place, hint
                )
        alone = pages.keys() - _taken_in(pages)
        rest = sorted(alone, key=lambda key: [part * (part != "index") for part in key.split("/")])
        return tuple(pages[key] for key in dict.fromkeys(["index", *listed, *rest]) if key in pages)


def _taken_in(pages: Mapping[str, Page]) -> Iterator[str]:
    """Files whose every statement one other page includes. They cannot be evaluated twice."""
    including = [page for page in pages.values() if page.text != page.source.text]
    held = {page: _statements(page) for page in pages.values()} if including else {}
    for page, own in held.items():
        # Of two pages that hold the same, the one in which it is typed gives way.
        takers = (each for each in including if each is not page and own <= held[each])
        if _types_any(page, own) and any(held[e] != own or not _types_any(e, own) for e in takers):
            yield page.key


def _types_any(page: Page, statements: set[tuple[Path, int]]) -> bool:
    return page.source.path.resolve() in {path for path, _ in statements}


def _statements(page: Page) -> set[tuple[Path, int]]:
    """The file and line of each line of calculation."""
    blocks = (part for part in page.parts if isinstance(part, CalcBlock))
    return {
        (piece.place.source.path.resolve(), number)
        for block in blocks
        for piece in (block.text, *block.continued)
        for number, line in enumerate(piece.split("\n"), piece.place.line)
        if line.strip()
    }


def _page_key(name: str, files: dict[str, Path]) -> str:
    stem = name.rpartition(".")[0] if name.lower().endswith(MARKDOWN_ENDINGS) else name
    folder, slash, own = stem.rpartition("/")
    if own == "README":
        return f"{folder}{slash}{'readme' if f'{folder}{slash}index.md' in files else 'index'}"
    return stem


def _own_kinds(contents: list[Any]) -> set[str]:
    sections = (pair for each in contents if isinstance(each, dict) for pair in each.items())
    return {
        n for key, held in sections if key == OWN_KINDS and isinstance(held, dict) for n in held
    }


def _files_named(contents: list[Any]) -> Iterator[Text]:
    """The `file` of each section and of each entry. In an item of an own kind it is only text."""
    sections = [pair for c in contents if isinstance(c, dict) for pair in c.items()]
    own = _own_kinds(contents)
    for key, section in sections:
        inner = section if isinstance(section, list) else []
        if key == GLOSSARY and key not in own:
            continue  # "file" may be a term
        if isinstance(section, dict) and (key in FIRST_SECTIONS or key not in own):
            inner = list(section.values())
        for entry in (section, *inner):
            if isinstance(entry, dict) and isinstance(written := entry.get("file"), Text):
                yield written


def _as_stated(file: EvidenceFile, stated: Text | None) -> EvidenceFile:
    if stated and stated.strip().lower() != file.sha256:
        message = f"'{file.path.name}' is not the file that was meant: its SHA-256 is {file.sha256}"
        hint = "Restore the file. If it changed on purpose, state the new hash."
        raise Refusal("evidence-changed", message, stated.place, hint)
    return file


def _hashed(path: Path, written: Text, called: str) -> EvidenceFile:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return EvidenceFile(path, hashlib.file_digest(file, "sha256").hexdigest())
        problem = "does not exist" if not path.exists() else "is not a file"
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
    hint = "The path is relative to the folder of case.yaml."
    raise Refusal("missing-evidence", f"the {called} '{written}' {problem}", written.place, hint)
