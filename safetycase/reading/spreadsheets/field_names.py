"""The headers that obviously stand for the fields of one kind of item."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from safetycase.model.columns import COLUMNS
from safetycase.model.kinds import Kind, Role
from safetycase.words import spellings

SERIAL_NUMBER = ("No", "Nr", "Number", "Nummer", "Lfd. Nr.", "Numero", "N°", "#")


@dataclass(frozen=True)
class FieldNames:
    section: str
    kinds: Mapping[str, Kind]
    kept_extra: Collection[str] = ()  # fields that no header fills by its name alone
    joins_merged_titles: bool = True

    @property
    def roles(self) -> Mapping[str, Role]:
        return self.kinds[self.section].model.roles

    def expected(self) -> list[str]:
        """The words to give `read_sheet`."""
        groups = (group for field in self.roles for group in self.headers_for(field))
        return ["extra", *(header for group in groups for header in group)]

    def headers_for(self, field: str) -> list[list[str]]:
        """Groups of headers. A later group counts only if no earlier one is found."""
        if field in self.kept_extra:
            return []
        if self.roles[field] is Role.OWN:
            return [[field]]
        if self.roles[field] is Role.LINKS and field in self.kinds:
            plural = self.kinds[field].plural
            label, others = self.kinds[field].label, self.kinds[field].link_headers
            return [[field], [f"{label} IDs", f"{label} ID", label, *others], *_own(plural)]
        nouns = self.kinds[self.section].nouns
        general = [COLUMNS[field].title, *filter(None, COLUMNS[field].headers.split(", "))]
        groups = [[field], general, *_own(COLUMNS[field].title)]
        # "Hazard ID" is the ID in a hazard log, and a link in any other list.
        if field == "id":
            words = ("ID", "No", "Nr", "number")
            groups.append([f"{noun} {word}" for noun in nouns for word in words])
            groups += [[f"ID {noun}" for noun in nouns], list(SERIAL_NUMBER)]
        elif field in ("title", "description", "status", "owner"):
            groups.append([f"{noun} {word}" for noun in nouns for word in general])
        if field == "title":
            groups += [[noun] for noun in nouns]
        return groups


def _own(title: str) -> list[list[str]]:
    """As the case's own language has it, which is how its downloads are headed."""
    return [[each] for each in spellings(title)[1:]]
