"""Columns that look like a limit, a rate or a title, and would go under `extra` unnoticed."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from safetycase.findings import Findings
from safetycase.model.kinds import Role
from safetycase.model.text import one_line
from safetycase.reading.spreadsheets.choices import quoted
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.exported import marked_extra
from safetycase.reading.spreadsheets.factors import holds_factor
from safetycase.reading.spreadsheets.field_names import FieldNames
from safetycase.reading.spreadsheets.headings import folded
from safetycase.reading.spreadsheets.sheet import Sheet
from safetycase.reading.spreadsheets.totals import figure, is_figure
from safetycase.reading.spreadsheets.values import CellText
from safetycase.words import say

_LIMIT = re.compile(
    r"\b(?:t\.?h\.?r|tffr|tfr)(?![a-z])|tol+[eé]r|target|\blimit|accept[ae]b|allow|permiss|zulässig"
    r"|grenzwert|\bziel|objecti|obiettivo|허용"
)
_ABBREVIATION = re.compile(r"\b(?:t\.?h\.?r|tffr)(?![a-z])")
_RATE = re.compile(r"rates?\b|\b(?:hr|ffr|pfh|lambda|tass[oi]|taux|tasa)\b|λ|고장률|위험률")
_NO_RATE = re.compile(r"(?:mode|sepa|accu|ope|gene|corpo|integ|elabo|demonst|tole|calib)rates?\b")
_PER_TIME = re.compile(
    r"(?:/ ?|\b(?:per|pro|je) )(?:h|hrs?|hour|a|y|yr|year|std|stunde|jahr)\b|h(?:⁻¹|\^?-1)|\bfit\b"
)
_TITLE = re.compile(
    r"\b(?:title|name|titel|titre|titolo|summary|risk|risiko|risque|rischio|danger)"
)
_RISK_LEVEL = re.compile(
    r"(?:very |sehr )?(?:high|medium|moderate|low|extreme|(?:in)?tolerable|undesirable|negligible"
    r"|(?:un)?acceptable|alarp|red|amber|yellow|green|hoch|mittel|niedrig|gering)",
    re.IGNORECASE,
)
_SMALL = re.compile(r"[0-9] ?[eE][-−][0-9]|10 ?(?:\^ ?\(?[-−]|⁻)")
_NAME_OF_A_VALUE = re.compile(r"\w+_\w+")
_RARE = 1e-3  # a figure below this is no rating or count


def warn_of_lookalikes(
    sheet: Sheet,
    names: FieldNames,
    taken: Mapping[str, Column],
    chosen: Collection[str],
    extra: Sequence[Column],
    findings: Findings,
) -> None:
    """Of the fields that are `taken`, the author has `chosen` some under `columns`."""
    fields = [field for field in names.roles if field not in (*chosen, *names.kept_extra)]
    extra = [column for column in extra if not marked_extra(column.header)]
    for column, field in rate_lookalikes(sheet, names, taken, extra):
        if field in fields:
            _warn(column, field, findings)
    if "title" in fields and "title" not in taken:
        _warn_of_no_title(sheet, names, taken, extra, findings)


def rate_lookalikes(
    sheet: Sheet, names: FieldNames, taken: Collection[str], extra: Sequence[Column]
) -> Iterator[tuple[Column, str]]:
    formulas = [field for field, role in names.roles.items() if role is Role.FORMULA]
    for column in extra if formulas else ():
        field = _rate_field(sheet, column, formulas)
        if field and _holds_values(sheet, column, is_second=field in taken):
            yield column, field


def _words(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", f"{column.group} {column.header}")
    return one_line(spaced).casefold()


def _rate_field(sheet: Sheet, column: Column, fields: Sequence[str]) -> str:
    """A kind's first formula is its limit, and its last the rate that is achieved."""
    words = _words(column)
    if _ABBREVIATION.search(words):
        return fields[0]
    cells = [row[column.index] for row in sheet.rows]
    is_rate = (
        _RATE.search(_NO_RATE.sub("", words))
        or _PER_TIME.search(words)
        or any(_is_rare(cell) and _PER_TIME.search(cell.casefold()) for cell in cells)
    )
    if _LIMIT.search(words):
        return fields[0] if is_rate or any(map(_is_rare, cells)) else ""
    is_frequency = re.search("frequen|häufigkeit", words) and any(map(_is_rare, cells))
    return fields[-1] if is_rate or is_frequency else ""


def _is_rare(text: CellText) -> bool:
    found = figure(text.cell)
    return 0 < found.value < _RARE if found else len(text) < 30 and bool(_SMALL.search(text))


def _holds_values(sheet: Sheet, column: Column, *, is_second: bool) -> bool:
    """Unlike "THR source", which holds words, and "Severity rate", which holds ratings."""
    cells = [text for row in sheet.rows if (text := row[column.index])]
    words = _words(column)
    if any(map(_is_rare, cells)):
        return True
    if not is_second and any(_NAME_OF_A_VALUE.fullmatch(text) for text in cells):
        return True
    figures = [each for text in cells if (each := figure(text.cell))]
    is_evident = _PER_TIME.search(words) or column.hides_factor or holds_factor(column.unit)
    if (is_evident and "%" not in words) or (_ABBREVIATION.search(words) and not is_second):
        return bool(figures)
    return any(_PER_TIME.search(each.unit.casefold()) or 0 < each.value < 1 for each in figures)


def _warn(column: Column, field: str, findings: Findings) -> None:
    header = one_line(column.header)
    message = say(
        "the column '{header}' looks like '{field}', but is kept as text under 'extra'",
        header=header,
        field=field,
    )
    findings.warning("column-not-taken", message, column.header.place, _hint(column, field))


def _hint(column: Column, field: str) -> str:
    header = quoted(f"{column.group} {column.header}")
    return f"To take it, add columns: {{{field}: {header}}}. If not, add keep: [{header}]."


class Title(NamedTuple):
    column: Column
    is_named: bool
    is_prose: bool


def likeliest_title(sheet: Sheet, names: FieldNames, extra: Sequence[Column]) -> Title | None:
    def texts(column: Column) -> set[str]:
        cells = (row[column.index] for row in sheet.rows)
        return {
            text for text in cells if not is_figure(text.cell) and re.search(r"[^\W\d]{2}", text)
        }

    nouns = [noun.casefold() for noun in names.kinds[names.section].nouns]

    def likeness(column: Column) -> tuple[int, int, bool]:
        words = _words(column)
        is_named = 2 * any(noun in words for noun in nouns) or bool(_TITLE.search(words))
        found = texts(column)
        if all(_RISK_LEVEL.fullmatch(text) for text in found):
            return 0, 0, False  # "Risk" over High and Low is a rating
        return is_named, len(found), any(" " in text for text in found)

    # In format 1, a column such as "Causes" stays extra, but is known to be no title.
    every = replace(names, kept_extra=())
    known = {folded(h) for field in names.kept_extra for hs in every.headers_for(field) for h in hs}
    extra = [column for column in extra if folded(column.name) not in known]
    candidates = [(like, column) for column in extra if (like := likeness(column))[1]]
    if not candidates:
        return None
    (is_named, _, is_prose), best = max(candidates, key=lambda pair: pair[0])
    return Title(best, bool(is_named), is_prose)


def _warn_of_no_title(
    sheet: Sheet,
    names: FieldNames,
    taken: Mapping[str, Column],
    extra: Sequence[Column],
    findings: Findings,
) -> None:
    described = taken.get("description") or taken.get("text")
    message = say("no column is taken for the titles, so the items have none")
    if title := likeliest_title(sheet, names, extra):
        best, is_named, is_prose = title
        if not described or (is_named and is_prose):
            report = findings.warning if is_named or is_prose else findings.note
            report("column-not-taken", message, best.header.place, _hint(best, "title"))
            return
    if described and "text" not in taken:
        hint = f"Name one, as in columns: {{title: {quoted(described.header)}}}."
        findings.note("column-not-taken", message, described.header.place, hint)
