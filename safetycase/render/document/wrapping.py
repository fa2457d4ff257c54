"""Where a line may end."""

from __future__ import annotations

import re

LONGEST_WORD = 24  # a longer one may break
SPACE = re.compile(r"[ \t\n\r\f]+")
_AFTER_SEPARATOR = re.compile(r"(?<=[^\W\d]{2}[.:/_])(?=[^\W\d]{2})")
# A figure, with its sign and its power of ten, is never split, unless it is longer than a word.
_PIECE = re.compile(
    r"[−-]?\d[\d.,]{0,17}(?:e[-+]?\d{1,3}|\xa0×\xa010[⁻⁰¹²³⁴-⁹]{1,5})?|[^\W\d]{1,8}|.", re.DOTALL
)


def pieces(word: str) -> list[str]:
    """The parts between which a line may end."""
    if len(word) <= LONGEST_WORD:
        return [word]
    if len(parts := _AFTER_SEPARATOR.split(word)) > 1:
        return [piece for part in parts for piece in pieces(part)]
    found = [""]
    for piece in _PIECE.findall(word):
        if len(found[-1]) >= 8 and piece[0].isalnum():
            found.append("")
        found[-1] += piece
        if len(found[-1]) >= LONGEST_WORD:
            found.append("")
    return [piece for piece in found if piece]
