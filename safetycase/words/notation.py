"""Figures, units, formulas and dates. Like a message, each is English until it is written."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Self

from safetycase.words.languages import ENGLISH, Language, spoken
from safetycase.words.messages import Message, meant, say, translated

# For the catalogue. `Language` looks them up.
_MARKS = meant("decimal mark", "."), meant("between thousands", ",")
# Symbols are the same everywhere.
_UNITS = [
    (meant("unit", "year"), meant("unit", "years")),
    (meant("unit", "month"), meant("unit", "months")),
    (meant("unit", "week"), meant("unit", "weeks")),
    (meant("unit", "day"), meant("unit", "days")),
    (meant("unit", "mile"), meant("unit", "miles")),
    (meant("unit", "byte"), meant("unit", "bytes")),
]
_UNIT_FORMS = {str(name): forms for forms in _UNITS for name in forms}
_UNIT = re.compile(rf"(?<!\w)(?:{'|'.join(_UNIT_FORMS)})(?!\w)")
# Not within a name or an ID such as H-1.2.rate, nor in a quoted label.
_POINT = re.compile(r'("[^"]*"|\[[^]]*]|[^\W\d][\w.-]*)|(?<=\d)\.(?=\d)')
_ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


class Notation(Message):
    """Text that `respell` writes in the language being spoken."""

    template = plural = ""
    values = {}  # noqa: RUF012 - never changed
    respell: Callable[[str], str]

    def __new__(cls, english: str, respell: Callable[[str], str]) -> Self:
        notation = str.__new__(cls, english)
        notation.respell = respell
        return notation

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    def __deepcopy__(self, _: object) -> Self:
        return self

    def filled(self, write: Callable[[object], str]) -> str:
        english = str(self)
        return write(english if spoken() is ENGLISH else self.respell(english))


def numeral(text: str) -> str:
    """`text` has figures, units, signs and names, but nothing that an author worded."""
    return Notation(text, _numeral)


def _numeral(text: str) -> str:
    return _numeral_in(spoken(), text)


@lru_cache(maxsize=4096)
def _numeral_in(language: Language, text: str) -> str:
    def unit(found: re.Match[str]) -> str:
        before = text[: found.start()]
        is_counted = before[-1:].isspace() and before.split()[-1:] != ["1"]
        return unit_word(found[0], is_counted)

    return _POINT.sub(lambda found: found[1] or language.decimal_mark, _UNIT.sub(unit, text))


def recalled(text: str) -> str:
    """A computed value as a release or review has stored it: figures, or a whole message."""
    return text if isinstance(text, Message) else Notation(text, _recalled)


def _recalled(text: str) -> str:
    if text in spoken().forms and "{" not in text:
        return spoken().form_of(text, "", 0)
    first, _, second = text.partition(" and ")  # the two ends of a margin
    if second:
        return translated(say("{first} and {second}", first=numeral(first), second=numeral(second)))
    return _numeral(text)


def reworded(text: str, change: Callable[[str], str]) -> str:
    """`change` applied to `text` in whichever language it comes to be written."""
    return Notation(change(text), lambda _: change(translated(text)))


def unit_word(symbol: str, is_several: bool = False) -> str:
    """In the language being spoken."""
    forms = _UNIT_FORMS.get(symbol)
    if not forms or all(translated(each) == each for each in forms):
        return symbol
    return translated(forms[is_several])


def dated(day: date | str) -> str:
    """What is no date of the form 2026-03-31 stays as it is."""
    text = str(day)
    return Notation(text, _date) if _ISO_DATE.fullmatch(text) else text


def _date(text: str) -> str:
    year, month, day = text.split("-")
    return translated(meant("date", "{year}-{month}-{day}", year=year, month=month, day=day))
