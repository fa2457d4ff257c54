"""Gettext's `.po` format, read strictly: a line that is not understood is never passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

CONTEXT = "\x04"  # between a context and its English, as gettext has it

_LINE = re.compile(r'(msgctxt|msgid_plural|msgid|msgstr(?:\[\d\])?)?\s*"((?:[^"\\]|\\.)*)"')
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}


class BadWords(Exception):
    def __init__(self, line: int, message: str, hint: str) -> None:
        super().__init__(message)
        self.line, self.message, self.hint = line, message, hint


@dataclass
class Entry:
    line: int
    is_fuzzy: bool = False
    texts: dict[str, str] = field(default_factory=dict)  # by keyword
    lines: dict[str, int] = field(default_factory=dict)

    @property
    def english(self) -> str:
        return self.texts.get("msgid", "")

    @property
    def plural(self) -> str:
        return self.texts.get("msgid_plural", "")

    @property
    def key(self) -> str:
        context = self.texts.get("msgctxt")
        return f"{context}{CONTEXT}{self.english}" if context else self.english

    @property
    def forms(self) -> dict[str, str]:
        return {word: text for word, text in self.texts.items() if word.startswith("msgstr")}

    def takes(self, keyword: str) -> bool:
        last = next(reversed(self.texts), "")
        if keyword.startswith("msgstr["):
            return "msgid_plural" in self.texts and keyword == f"msgstr[{len(self.forms)}]"
        before = {"msgctxt": ("",), "msgid": ("", "msgctxt")}
        return last in before.get(keyword, ("msgid",))


def entries(text: str) -> Iterator[Entry]:
    """Raises `BadWords`."""
    entry, keyword, is_fuzzy = Entry(1), "", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] == "#":
            is_fuzzy = (is_fuzzy or (line[:2] == "#," and "fuzzy" in line)) and line[:2] != "#~"
            continue
        found = _LINE.fullmatch(line)
        if not found or not (found[1] or keyword):
            hint = 'Write msgid "English" and below it msgstr "yours", with \\" for a quote inside.'
            raise BadWords(number, "this line is not in the .po format", hint)
        if found[1]:
            keyword = found[1]
            if entry.forms and keyword in ("msgctxt", "msgid"):
                yield entry
                entry = Entry(number)
            if not entry.texts:
                entry.line, entry.is_fuzzy, is_fuzzy = number, is_fuzzy, False
            if not entry.takes(keyword):
                hint = "Write msgid and msgstr, or msgid, msgid_plural, msgstr[0], msgstr[1], …"
                raise BadWords(number, f"'{keyword}' cannot stand here", hint)
            entry.texts[keyword], entry.lines[keyword] = "", number
        entry.texts[keyword] += _unescaped(found[2], number)
    if entry.forms:
        yield entry
    elif entry.texts:
        raise BadWords(entry.line, "this entry has no 'msgstr'", "Add it, or remove the entry.")


def _unescaped(text: str, line: int) -> str:
    if "\\" not in text:
        return text
    try:
        return re.sub(r"\\(.)", lambda found: _ESCAPES[found[1]], text)
    except KeyError as error:
        hint = "Write \\\\ for a backslash."
        raise BadWords(line, f"'\\{error.args[0]}' means nothing here", hint) from None
