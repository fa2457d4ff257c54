"""What the parser must know of a case beside its units."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from safetycase.calc.numbers.units import Vocabulary
from safetycase.calc.syntax.tree import Body


class Lexicon(Vocabulary):
    # Whether a column holds anything but numbers; None for a name that is no table's column.
    holds_words: Callable[[str], bool | None] | None = None

    @cached_property
    def bodies(self) -> dict[str, Body]:
        """Of the case's own functions."""
        return {}
