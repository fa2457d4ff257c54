"""IDs as a word processor leaves them, put into the spelling of a keyboard."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from safetycase.model.reserved import FIRST_KINDS
from safetycase.model.text import Text

_TO_KEYBOARD = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
)
LINK_FIELDS = {*FIRST_KINDS, "assumption", "function", "fulfilled", "carried_forward", "document"}
_KEYED_BY_ID = ("ratings", "rules")
_OWN_WORDS = ("extra", "rows", "columns", "branches", "outcomes")
_LONGEST_FILE_NAME = 240  # bytes, with room for the ending


def plain_id(written: str) -> str:
    return written if written.isascii() else written.translate(_TO_KEYBOARD).strip()


def as_id(written: Text) -> Text:
    return written if written.isascii() else Text(plain_id(written), written.place)


def fits_a_file_name(item_id: str) -> bool:
    """In a file name, a sign is spelt out by its code."""
    spelt = re.sub(r"[^\w.-]|_", lambda sign: f"_{ord(sign[0]):x}_", item_id)
    return len(spelt.encode()) <= _LONGEST_FILE_NAME


def respell_links(raw: Any, links: Collection[str]) -> None:
    """In the fields of an entry, at any depth."""
    for field, value in raw.items() if isinstance(raw, dict) else ():
        if isinstance(value, Text):
            if field in links:
                raw[field] = as_id(value)
        elif isinstance(value, list):
            if field in links:
                value[:] = [as_id(each) if isinstance(each, Text) else each for each in value]
        elif field not in _OWN_WORDS:
            for key in list(value) if field in _KEYED_BY_ID else ():
                # Where both spellings are given, the odd one stays and is a dead link.
                if plain_id(key) not in value:
                    value[as_id(key)] = value.pop(key)
            respell_links(value, links)
