"""The headers by which an exported list of items reads back as it was written."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from safetycase.model.columns import COLUMNS
from safetycase.model.kinds import Kind
from safetycase.model.text import one_line
from safetycase.reading.spreadsheets.headings import folded, split_heading
from safetycase.words import say, spellings


def computed_headers(kinds: Mapping[str, Kind]) -> dict[str, str]:
    """By column. Only these, so that a team's own "Risk (computed)" stays a field of its items."""
    titles = {name: column.computed for name, column in COLUMNS.items() if column.computed}
    titles |= {section: kind.every for section, kind in kinds.items()}
    return {name: say("{column} (computed)", column=title) for name, title in titles.items()}


def field_header(field: str) -> str:
    """Fills a field also in a format where its bare name would go under `extra`."""
    return say("Field: {name}", name=field)


def computed_extra(header: str) -> str:
    """Over the text of an extra field with the values of its `[[X]]` put in."""
    return say("Extra (computed): {name}", name=header)


def marked_header(name: str, is_list: bool) -> str:
    return say("Extra list: {name}", name=name) if is_list else say("Extra: {name}", name=name)


def extra_header(name: str, is_list: bool, taken: Iterable[str]) -> str:
    """The bare name, unless a reader would take it for a field or a computed column."""
    name = one_line(name)
    is_plain = (
        split_heading(name) == (name, "")
        and folded(name) not in {"", *map(folded, spellings(*taken))}
        and not (is_list or marked_extra(name) or is_computed_extra(name))
        and _name_in(name, field_header) is None
    )
    return name if is_plain else marked_header(name, is_list)


def marked_extra(header: str) -> tuple[str, bool] | None:
    """The name of the extra field that a header is marked as, and whether it holds a list."""
    header = one_line(header)
    for is_list in (False, True):
        if (name := _name_in(header, partial(marked_header, is_list=is_list))) is not None:
            return name, is_list
    return None


def is_computed_extra(header: str) -> bool:
    return _name_in(one_line(header), computed_extra) is not None


def _name_in(header: str, marked: Callable[[str], str]) -> str | None:
    for form in spellings(marked("\0")):
        before, _, after = form.partition("\0")
        if (before or after) and header.startswith(before) and header.endswith(after):
            return header.removeprefix(before).removesuffix(after)
    return None
