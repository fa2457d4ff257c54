"""Text that remembers where it was written."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, Self

from safetycase.findings import Place

if TYPE_CHECKING:
    from pydantic_core import CoreSchema


class Text(str):
    """A YAML scalar, a spreadsheet cell or a line of a page, exactly as typed."""

    place: Place
    # The line last looked for: its start here, number, length and offset in the file's line.
    _last_line = (-1, 0, 0, 0)

    def __new__(cls, text: str, place: Place) -> Self:
        self = super().__new__(cls, text)
        self.place = place
        return self

    def __getnewargs__(self) -> tuple[str, Place]:  # type: ignore[override]
        return str(self), self.place

    def usable(self) -> Self:
        """Itself, for whoever reads a meaning into it. A cell with an error value refuses."""
        return self

    def place_of(self, start: int, end: int) -> Place:
        """Where `self[start:end]` stands in the file, or the whole text if that cannot be told."""
        source, line, column, _, cell = self.place
        if cell:
            return self.place
        line_start = self.rfind("\n", 0, start) + 1
        if self._last_line[0] != line_start:
            typed = self[line_start:].partition("\n")[0]
            line += self.count("\n", 0, start)
            found = Place(source, line).source_line.find(typed, 0 if line_start else column - 1)
            self._last_line = line_start, line, len(typed), found
        _, line, whole, found = self._last_line
        if found < 0:
            return self._search(self[start:end].partition("\n")[0])
        length = min(end - start, whole - (start - line_start))
        return Place(source, line, found + start - line_start + 1, max(length, 1))

    def _search(self, part: str) -> Place:
        """For text that YAML folded, or that was put into plain spelling."""
        source, line, column, *_ = self.place
        for number in range(line, min(line + len(self) // 10 + 1, len(source.lines) + 1)):
            found = source.lines[number - 1].find(part, column - 1 if number == line else 0)
            if part and found >= 0:
                return Place(source, number, found + 1, len(part))
        return self.place

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        from pydantic_core import core_schema

        return core_schema.is_instance_schema(cls)

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        # Editors read `1e-9` and `NO` as YAML's own types; here they all stay text.
        return {"type": ["string", "number", "boolean"]}


_UNSEEN = re.compile(r"<!--.*?-->|&#?\w+;", re.DOTALL)
_PUT_OFF = re.compile(
    r"|na|no|none|nobody|tb[acd]|todo|open|pending|awaited|later|unknown|offen|folgt|dadefinire"
    r"|(?:still|yet)?tobe[a-z]{2,9}(?:ed|done|given|written)|tofollow|not?yet(?:[a-z]{2,9}ed)?"
    r"|notaccepted(?:yet)?"
)


def one_line(text: object) -> str:
    return " ".join(str(text).split())


def is_said(text: str | None) -> bool:
    """False also for what people type to say nothing, such as a dash or "TBD"."""
    letters = "".join(filter(str.isalnum, _UNSEEN.sub("", text or ""))).casefold()
    return not _PUT_OFF.fullmatch(letters)
