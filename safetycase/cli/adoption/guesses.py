"""The columns that are not obvious. An ID or a title is guessed; what a verdict rests on is not."""

from __future__ import annotations

import re

from safetycase.cli.adoption.proposal import LONGEST_WORD, Proposal
from safetycase.model.items import KINDS
from safetycase.model.kinds import Role
from safetycase.reading.spreadsheets import Column
from safetycase.reading.spreadsheets.field_names import SERIAL_NUMBER
from safetycase.reading.spreadsheets.headings import folded
from safetycase.reading.spreadsheets.lookalikes import likeliest_title, rate_lookalikes
from safetycase.reading.spreadsheets.points import DASHES
from safetycase.reading.spreadsheets.totals import figure

_ID = re.compile(r"[^\W\d]{0,8}[-_. ]?\d[\w.-]{0,20}")
_ID_HEADER = re.compile(r"\b(?:id|ref|reference|no|nr|number|code|key)\b|#", re.I)
_STATUS = re.compile(r"status|\bstat[eo]\b|open ?/ ?closed", re.I)
# The first pattern that any column fits counts.
_SCALES = {
    "frequency": ["likelihood|frequen|probab|occurrence|häufigkeit|wahrscheinlichkeit", "^[FLP]$"],
    "severity": ["severity|schwere|gravit|ausmaß", "consequence|impact|auswirkung", "^[SC]$"],
}
_LATER = re.compile(
    r"residual|after|post|final|mitigated|revised|\brest|\bnach\b|residu|dopo", re.I
)
_NO_SCALE = re.compile(r"rationale|reason|justif|comment|descri|begründ|detect", re.I)
_MOST_STEPS = 15
_LONGEST_STEP = 60


def guess_columns(proposal: Proposal, prefix: str) -> None:
    if proposal.section == "hazards":
        _guess_ratings(proposal)
    _guess_id(proposal, prefix)
    if "title" not in (mapped := proposal.mapped()):
        best = likeliest_title(proposal.sheet, proposal.names, _free(proposal))
        if "description" in mapped and not (best and best.is_named):
            proposal.columns["title"] = proposal.name_of(mapped["description"])
        elif best:
            proposal.columns["title"] = proposal.name_of(best.column)
    _guess_status(proposal)
    for column, name in rate_lookalikes(proposal.sheet, proposal.names, mapped, _free(proposal)):
        header = proposal.name_of(column)
        proposal.doubts.append(f"'{header}' looks like '{name}': put it under 'columns' or 'keep'")
    for name, column in proposal.mapped().items():
        is_formula = proposal.names.roles[name] is Role.FORMULA
        if name in proposal.twins and (is_formula or name in ("status", "principle")):
            leave_column_undecided(proposal, name, column)
        elif is_formula and name != "pfd" and _lacks_unit(proposal, column):
            proposal.units.append(name)


def leave_column_undecided(proposal: Proposal, name: str, column: Column) -> None:
    words = proposal.cells(column)
    if any(len(word) > LONGEST_WORD for word in words):
        proposal.leave_as_text(column, f"'{proposal.name_of(column)}' is not read as '{name}'")
    else:
        proposal.leave_undecided(name, words)


def _free(proposal: Proposal) -> list[Column]:
    named = [*proposal.keep, *(n for stage in proposal.ratings.values() for n in stage.values())]
    taken = {c.number for c in (*proposal.mapped().values(), *map(proposal.column, named))}
    return [column for column in proposal.sheet.columns if column.number not in taken]


def _guess_id(proposal: Proposal, prefix: str) -> None:
    column = proposal.mapped().get("id")
    for each in _free(proposal) if column is None else ():
        cells = proposal.cells(each)
        is_named = _ID_HEADER.search(each.name) or not any(map(str.isdigit, cells))
        is_unique = 2 * len(set(cells)) > len(cells) > 0
        if each.index < 2 and is_named and is_unique and all(map(_ID.fullmatch, cells)):
            column, proposal.columns["id"] = each, proposal.name_of(each)
            break
    cells = proposal.cells(column) if column else []
    is_serial = column and folded(column.name) in map(folded, SERIAL_NUMBER)
    if not cells or (is_serial and any(map(str.isdigit, cells))):
        proposal.id_prefix = prefix


def _guess_status(proposal: Proposal) -> None:
    """It may be the status of something else, so that even "closed" is left to decide."""
    if "status" in proposal.mapped() or not KINDS[proposal.section].statuses:
        return
    for column in _free(proposal):
        if _STATUS.search(column.name) and _steps(proposal, column):
            proposal.columns["status"] = proposal.name_of(column)
            proposal.leave_undecided("status", proposal.cells(column))
            return


def _guess_ratings(proposal: Proposal) -> None:
    """The log's "occasional" need not be that of the matrix, so each word is left to decide."""
    found = {scale: _scale_columns(proposal, patterns) for scale, patterns in _SCALES.items()}
    if lacking := [scale for scale, columns in found.items() if not columns]:
        for column in (columns[0] for columns in found.values() if columns):
            name = proposal.name_of(column)
            proposal.doubts.append(
                f"no hazard is rated, since '{name}' has no {lacking[0]} beside it"
            )
        return
    first = {scale: columns[0] for scale, columns in found.items()}
    last = {scale: next(filter(_is_later, c[1:]), _twin(c)) for scale, c in found.items()}
    for stage, columns in {"before": first, "after": last}.items():
        if stage == "before" or last != first:
            proposal.ratings[stage] = {s: proposal.name_of(c) for s, c in columns.items()}
            for scale, column in columns.items():
                proposal.leave_undecided(scale, _steps(proposal, column))


def _scale_columns(proposal: Proposal, patterns: list[str]) -> list[Column]:
    for pattern in patterns:
        found = [
            column
            for column in proposal.sheet.columns
            if re.search(pattern, _own_name(column), re.I)
            and not (column.unit or _NO_SCALE.search(column.name))
            and _steps(proposal, column)
        ]
        if found:
            return sorted(found, key=_is_later)
    return []


def _own_name(column: Column) -> str:
    return column.name.removeprefix(f"{column.group} ")


def _is_later(column: Column) -> bool:
    return bool(_LATER.search(f"{column.group} {column.name}"))


def _twin(columns: list[Column]) -> Column:
    """A second column of the same name, or else the first."""
    return next((c for c in columns[1:] if _own_name(c) == _own_name(columns[0])), columns[0])


def _steps(proposal: Proposal, column: Column) -> list[str]:
    """The words of a column that holds a scale, and none for any other."""
    words = sorted(set(proposal.cells(column)).difference(DASHES))
    is_scale = len(words) <= _MOST_STEPS and all(len(word) <= _LONGEST_STEP for word in words)
    return words if is_scale else []


def _lacks_unit(proposal: Proposal, column: Column) -> bool:
    numbers = [each for row in proposal.sheet.rows if (each := figure(row[column.index].cell))]
    return not column.unit and any(column.hides_factor or not each.unit for each in numbers)
