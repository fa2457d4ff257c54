"""The language in which an output is being written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from zlib import crc32

from safetycase.words.po import CONTEXT

DECIMAL_MARK = f"decimal mark{CONTEXT}."
GROUP_MARK = f"between thousands{CONTEXT},"


@dataclass(frozen=True, eq=False)
class Language:
    code: str = "en"
    forms: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by the English
    plural_index: Callable[[int], int] = lambda count: int(count != 1)
    own_words: str = ""  # the text of the project's file

    def form_of(self, english: str, plural: str, count: int) -> str:
        """`english` may have a context before it."""
        if forms := self.forms.get(english):
            return forms[min(self.plural_index(count), len(forms) - 1) if plural else 0]
        return plural if plural and count != 1 else english.rpartition(CONTEXT)[2]

    @cached_property
    def decimal_mark(self) -> str:
        return self.form_of(DECIMAL_MARK, "", 0)

    @cached_property
    def group_mark(self) -> str:
        """Beside a decimal comma a space, since 1.000 and 1,000 could both be misread."""
        return "\xa0" if self.decimal_mark == "," else self.form_of(GROUP_MARK, "", 0)

    @property
    def separator(self) -> str:
        """Between arguments, and in a list of figures."""
        return ";" if self.decimal_mark == "," else ","

    @cached_property
    def name(self) -> str:
        """Tells it from the same language with other words of a project."""
        return f"{self.code}-{crc32(self.own_words.encode()):08x}" if self.own_words else self.code


ENGLISH = Language()
_spoken: ContextVar[Language] = ContextVar("spoken", default=ENGLISH)
spoken = _spoken.get


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    """None keeps the language that is spoken."""
    token = _spoken.set(language or spoken())
    try:
        yield
    finally:
        _spoken.reset(token)
