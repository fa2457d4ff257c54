"""A sentence with blanks. It is English text until an output translates it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Self

from safetycase.words.languages import ENGLISH, spoken
from safetycase.words.po import CONTEXT

_DECIMAL_COMMA = re.compile(r"\d,\d")


class Message(str):
    """As a string it is the English, which is what the terminal, JSON and stored files hold."""

    template: str
    plural: str
    values: Mapping[str, object]

    def __new__(cls, template: str, plural: str, values: Mapping[str, object]) -> Self:
        english = plural if plural and values["count"] != 1 else template
        if CONTEXT in english:
            english = english.partition(CONTEXT)[2]
        message = str.__new__(cls, english.format_map(values))
        message.template, message.plural, message.values = template, plural, values
        return message

    def __getnewargs__(self) -> tuple[str, str, Mapping[str, object]]:  # type: ignore[override]
        return self.template, self.plural, self.values

    def filled(self, write: Callable[[object], str]) -> str:
        """In the language being spoken. `write` is given the sentence and each of its values."""
        if not self.values:
            return write(spoken().form_of(self.template, "", 0)).format()
        count = self.values.get("count")
        form = spoken().form_of(self.template, self.plural, count if isinstance(count, int) else 0)
        # Numbers stay numbers, since a blank may say how to write them, as in `{count:,}`.
        values = {k: _Whole(v) if type(v) is int else write(v) for k, v in self.values.items()}
        return write(form).format_map(values)


class _Whole(int):
    def __format__(self, spec: str) -> str:
        return format(int(self), spec).replace(",", spoken().group_mark)


class _Commas(Message):
    """A list whose commas give way to decimal commas."""

    def filled(self, write: Callable[[object], str]) -> str:
        parts = self.values.values()
        has_figures = spoken().decimal_mark == "," and any(
            isinstance(each, Message) and _DECIMAL_COMMA.search(translated(each)) for each in parts
        )
        return str.join("; " if has_figures else ", ", map(write, parts))


def say(sentence: str, /, **values: object) -> Message:
    """`sentence` is written out, so that it can be gathered into the catalogue."""
    return Message(sentence, "", values) if values else _without_blanks(sentence)


@lru_cache(maxsize=2048)
def _without_blanks(sentence: str) -> Message:
    return Message(sentence, "", {})


def meant(context: str, sentence: str, /, **values: object) -> Message:
    """As `say`, for English that means something else elsewhere. Only translators see `context`."""
    return Message(f"{context}{CONTEXT}{sentence}", "", values)


def counted(one: str, several: str, count: int, /, **values: object) -> Message:
    """A sentence whose form depends on `{count}`."""
    return Message(one, several, {**values, "count": count})


def listed(parts: Iterable[str], separator: str = ", ") -> Message:
    """Parts with only punctuation between them, each of which is still translated."""
    given = tuple(parts)
    template, keys = _blanks(len(given), separator)
    kind = _Commas if separator == ", " else Message
    return kind(template, "", dict(zip(keys, given, strict=True)))


@lru_cache(maxsize=256)
def _blanks(count: int, separator: str) -> tuple[str, list[str]]:
    keys = [f"part{index}" for index in range(count)]
    return separator.join(f"{{{key}}}" for key in keys), keys


def first_few(names: Sequence[str], most: int) -> str:
    """Says how many it leaves out."""
    first, more = listed(names[:most]), len(names) - most
    if more <= 0:
        return first
    return counted("{names} and {count} more", "{names} and {count} more", more, names=first)


def translated(text: object) -> str:
    """As plain text. What is no message, such as a user's own words, stays as it is."""
    if spoken() is ENGLISH:
        return str(text)
    text = text if isinstance(text, str) else str(text)  # a figure gives a message
    return text.filled(translated) if isinstance(text, Message) else str(text)


def spellings(*texts: str) -> list[str]:
    """In English and in the language being spoken, for what is read back."""
    return list(dict.fromkeys(each for text in texts for each in (str(text), translated(text))))
