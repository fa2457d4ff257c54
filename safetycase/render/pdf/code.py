"""Pieces of Typst code. All text goes through `string`, so that none becomes markup."""

from __future__ import annotations

import re
from collections.abc import Iterable
from string import Formatter

from safetycase.render.document.targets import Destination
from safetycase.render.document.wrapping import LONGEST_WORD, pieces
from safetycase.words import Message, translated
from safetycase.words.languages import spoken

EMPTY = "[]"

_ESCAPED = re.compile(r'["\\\x00-\x1f\x7f-\x9f\u2028\u2029]')
_LONG_WORD = re.compile(rf"([^ \n]{{{LONGEST_WORD + 1},}})")
_RATE = re.compile(r"((?:\d+[.,])?[\d⁻⁰¹²³⁴-⁹]+/[^\W\d]+)")


def string(text: str) -> str:
    return '"' + _ESCAPED.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", text) + '"'


def worded(message: Message) -> str:
    """In the language being spoken. Its blanks hold code."""
    parts = []
    for text, blank, _, _ in Formatter().parse(spoken().form_of(message.template, "", 0)):
        parts += [string(text) if text else "", str(message.values[blank]) if blank else ""]
    return sequence(parts)


def call(function: str, /, *arguments: str, **named: str) -> str:
    listed = [*(f"{name}: {value}" for name, value in named.items()), *arguments]
    return f"{function}({', '.join(listed)})"


def array(entries: Iterable[str]) -> str:
    return "(" + "".join(f"{entry}," for entry in entries) + ")"


def sequence(parts: Iterable[str]) -> str:
    found = [part for part in parts if part not in ("", EMPTY)] or [EMPTY]
    return found[0] if len(found) == 1 else "{" + ";\n".join(found) + "}"


def target(destination: Destination) -> str:
    name = string(destination.name)
    return name if destination.is_outside else call("label", name)


def points(length: float) -> str:
    return f"{length:.2f}pt"


def _with_whole_rates(text: str) -> str:
    """Typst would end a line at the stroke of 10⁻⁷/h."""
    parts = _RATE.split(text) if "/" in text else [text]
    return sequence(
        call("unbroken", string(part)) if index % 2 else string(part)
        for index, part in enumerate(parts)
        if part
    )


def breakable(text: str) -> str:
    """Text whose long words wrap, without any character added to it."""
    parts = _LONG_WORD.split(translated(text))
    return sequence(
        call("wrapping", *map(string, pieces(part))) if index % 2 else _with_whole_rates(part)
        for index, part in enumerate(parts)
        if part
    )
