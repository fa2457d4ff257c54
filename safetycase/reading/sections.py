"""Merges the sections of all YAML files of a case."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from safetycase.findings import Findings, did_you_mean
from safetycase.model.actions import Action
from safetycase.model.analyses import Analysis
from safetycase.model.arguments import Argument
from safetycase.model.header import Header
from safetycase.model.inputs import ItemSource
from safetycase.model.items import Hazard, Rule
from safetycase.model.kinds import Kind, Role
from safetycase.model.own_kinds import OWN_KINDS, OwnKind, kinds_with
from safetycase.model.records import Entry, plain_word
from safetycase.model.reserved import FIRST_SECTIONS
from safetycase.model.risk_matrices import Rating, RiskMatrix
from safetycase.model.sections import BY_METHOD, SECTIONS
from safetycase.model.text import Text
from safetycase.reading.arguments import with_imports
from safetycase.reading.ids import LINK_FIELDS, as_id, fits_a_file_name, respell_links
from safetycase.reading.journal import with_plain_dates
from safetycase.reading.numbers import plain_condition
from safetycase.reading.tables import decimal_mark, is_reqif, sheet_items
from safetycase.reading.validation import read_entry, read_record
from safetycase.reading.yaml_text import Fields, Raw

if TYPE_CHECKING:
    from safetycase.reading.reqif.reader import ReqifReader

_ID = re.compile(r"[^\s\[\]:,;\\`][^\[\]:,;\\`\n\t]{0,79}")


class SectionReader:
    def __init__(self, header: Header, locate: Callable[[Text], Path], findings: Findings) -> None:
        self.header, self.locate, self.findings = header, locate, findings
        self.sections: dict[str, dict[str, Entry]] = {name: {} for name in SECTIONS}
        self.kinds: Mapping[str, Kind] = {}
        self.broken: set[str] = set()
        self.incomplete = False
        self._ids: dict[str, Text] = {}
        self._reqif: ReqifReader | None = None
        self._rated: list[tuple[Text, dict[Text, Rating]]] = []  # in sheets, by their matrix
        self._given_way: set[str] = set()  # to a kind whose declaration is faulty
        self._lost_kinds: set[str] | None = set()  # None where even their names are unknown

    def read(self, case_file: Raw | None, others: Sequence[Raw]) -> None:
        self._read_kinds([each for each in (case_file, *others) if isinstance(each, Fields)])
        for raw in (case_file, *others):
            if raw is not None:
                self._read_file(raw, is_case_file=raw is case_file)
        if self._reqif and not self.incomplete:
            self._reqif.link(self.sections)
        self._add_ratings()
        self._refuse_kinds_that_show_cannot_tell()

    def _add_ratings(self) -> None:
        for name, rated in self._rated:
            if not rated or name in self.broken:
                continue
            matrices = self.sections["risk_matrices"]
            matrix = matrices.get(name) or RiskMatrix(id=name, ratings={})
            if not isinstance(matrix, RiskMatrix):
                message = "this case's own 'risk_matrices' cannot take the ratings of a sheet"
                self._lose("bad-kind", message, name, "Rename that kind.")
                continue
            ratings = dict(matrix.ratings)
            for hazard, rating in rated.items():
                if ratings.setdefault(as_id(hazard), rating) is not rating:
                    message = f"'{hazard}' is rated both in this sheet and in '{name}'"
                    self.findings.error("duplicate-name", message, hazard.place, "Remove one.")
            matrices[name] = matrix.model_copy(update={"ratings": ratings})

    def _read_kinds(self, files: Sequence[Fields]) -> None:
        """Before all else, since any file may use a kind that another declares."""
        for key, content in (pair for file in files for pair in file.items()):
            if key == OWN_KINDS:
                self._read_section(key, content)
        held = self.sections[OWN_KINDS]
        declared = {name: each for name, each in held.items() if isinstance(each, OwnKind)}
        written = {str(key) for file in files for key in file} - self.broken
        sound: list[OwnKind] = []
        if declared:  # with it come the readers of spreadsheets
            from safetycase.reading.own_kinds import sound_kinds

            sound = sound_kinds(declared, sorted(self.broken), written, self.findings)
        self.kinds = kinds_with(sound, written - declared.keys())
        self.sections |= {section: {} for section in self.kinds}
        lost = {*self.broken, *(name for name in declared if name in FIRST_SECTIONS)}
        lost |= declared.keys() - {own.id for own in sound}
        self._given_way = lost - {*FIRST_SECTIONS}
        self._lost_kinds = None if self.incomplete else lost
        self.incomplete |= bool(lost)
        if not held:
            del self.sections[OWN_KINDS]

    def _refuse_kinds_that_show_cannot_tell(self) -> None:
        own = {name for name, kind in self.kinds.items() if kind.is_own}
        for section, entries in self.sections.items():
            for name in sorted(entries.keys() & own):
                if section == "tables" or isinstance(entries[name], Analysis):
                    message = f"'{name}' is a kind, and an entry at {entries[name].id.place.brief}"
                    place = self.sections[OWN_KINDS][name].id.place
                    self.findings.error("bad-kind", message, place, "Rename one: 'show' must tell.")
                    self.incomplete = True

    def _read_file(self, raw: Raw, is_case_file: bool) -> None:
        if not isinstance(raw, Fields):
            hint = "A YAML file of a case holds sections, unless it is named as data or evidence."
            self._lose("wrong-type", "this file must be a mapping of sections", raw, hint)
            return
        for key, content in raw.items():
            if key in SECTIONS or key in self.kinds:
                if key != OWN_KINDS and key not in self._given_way:
                    self._read_section(key, content)
            elif key not in Header.model_fields:
                if self._lost_kinds is not None and key not in self._lost_kinds:
                    header = Header.model_fields if is_case_file else ()
                    known = list(dict.fromkeys([*header, *SECTIONS, *self.kinds]))
                    hint = did_you_mean(key, known, f"Allowed are: {', '.join(known)}.")
                    self._lose("unknown-field", f"there is no section '{key}'", key, hint)
            elif not is_case_file:
                message = f"'{key}' belongs in case.yaml"
                self.findings.error("unknown-field", message, key.place, "Move it there.")

    def _lose(self, code: str, message: str, where: Raw, hint: str) -> None:
        self.findings.error(code, message, where.place, hint)
        self.incomplete = True

    def _read_section(self, section: Text, content: Raw) -> None:
        if section in self.kinds and names_a_sheet(content):
            for source in content if isinstance(content, list) else [content]:
                self._read_sheet(section, source)
        elif isinstance(content, Fields):
            self._read_entries(section, content.items(), in_yaml=True)
        elif content:
            message = f"'{section}' must be a mapping, with the name or ID as key"
            self._lose("wrong-type", message, section, "Write 'H-1:' and indent its fields below.")

    def _read_sheet(self, section: str, raw: Any) -> None:
        before = self.findings.error_count
        source = read_record(ItemSource, raw, raw.place, self.findings)
        if source and source.file:
            with self.findings.catching():
                self._read_entries(section, self._rows(section, source, self.locate(source.file)))
        self.incomplete |= self.findings.error_count > before

    def _rows(self, section: str, source: ItemSource, path: Path) -> Iterable[tuple[Text, Any]]:
        if not is_reqif(path):
            rated: dict[Text, Rating] = {}
            if given := source.ratings:
                name = given.matrix or Text("risks", given.before.frequency.place)
                self._rated.append((name, rated))
            return sheet_items(section, self.kinds, source, path, self.header, self.findings, rated)
        from safetycase.reading.reqif.reader import ReqifReader

        self._reqif = self._reqif or ReqifReader(self.header, self.kinds, self.findings)
        return self._reqif.items(section, source, path)

    def _read_entries(
        self, section: str, entries: Iterable[tuple[Text, Any]], in_yaml: bool = False
    ) -> None:
        held, is_item = self.sections[section], section in self.kinds
        links = self.kinds[section].having(Role.LINKS) if is_item else LINK_FIELDS
        for key, raw in entries:
            key = as_id(key) if is_item else key
            respell_links(raw, links)
            kind = self._kind(section, key, raw)
            entry = read_entry(kind, key, raw, self.findings) if kind else None
            if in_yaml and isinstance(entry, Rule):  # a sheet has its own decimal mark
                entry = self._with_plain_conditions(entry)
            if isinstance(entry, Argument):
                entry = with_imports(entry, self.locate, self.findings)
            if isinstance(entry, Hazard | Action):
                entry = with_plain_dates(entry, self.findings)
            if is_item and not self._claim_id(key):
                entry = None
            elif key in held:
                message = f"'{key}' is defined twice; it is also at {held[key].id.place.brief}"
                self.findings.error("duplicate-name", message, key.place, "Remove or rename one.")
                entry = None
            if entry is None:
                self.broken.add(key)
                if section == "related" and isinstance(raw, dict):
                    # Its alias is among these, even where that field is the one misspelt.
                    self.broken.update(each for each in raw.values() if isinstance(each, Text))
            else:
                held[key] = entry

    def _with_plain_conditions(self, rule: Rule) -> Rule | None:
        with self.findings.catching():
            decimal = decimal_mark(self.header.decimal)
            plain = tuple(plain_condition(each, lambda _: decimal) for each in rule.requires)
            return rule if plain == rule.requires else rule.model_copy(update={"requires": plain})
        return None

    def _kind(self, section: str, key: Text, raw: Any) -> type[Entry] | None:
        methods = BY_METHOD.get(section)
        if methods is None:
            return self.kinds[section].model if section in self.kinds else SECTIONS[section]
        word = raw.get("method") if isinstance(raw, dict) else None
        hint = f"The methods are: {', '.join(methods)}."
        if not (isinstance(word, Text) and word):
            self.findings.error("missing-field", f"'{key}' names no 'method'", key.place, hint)
        elif kind := methods.get(plain_word(word)):
            return kind
        else:
            hint = f"{did_you_mean(word, methods)} {hint}".strip()
            self.findings.error("bad-value", f"there is no method '{word}'", word.place, hint)
        return None

    def _claim_id(self, key: Text) -> bool:
        if not (_ID.fullmatch(key) and fits_a_file_name(key)):
            hint = "An ID has up to 80 characters, few of them signs, and none of: [ ] : , ; \\ `"
            self.findings.error("bad-id", f"'{key}' cannot be an ID", key.place, hint)
            return False
        # IDs become file names, and Windows does not tell letter case apart.
        first = self._ids.setdefault(key.casefold(), key)
        if first is not key:
            message = f"the ID '{key}' is taken by '{first}' at {first.place.brief}"
            self.findings.error("duplicate-id", message, key.place, "Give each item its own ID.")
        return first is key


def names_a_sheet(content: Any) -> bool:
    """`{file: …}`, or a list of those, in place of the items."""
    sources = content if isinstance(content, list) else [content]
    return bool(sources) and all(
        isinstance(s, Fields)
        and any(k == "file" and isinstance(v, Text) and v for k, v in s.items())
        for s in sources
    )
