"""Which sheets of a workbook hold items, of which kind, and under which header."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from safetycase.cli.adoption.proposal import Proposal
from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.items import KINDS
from safetycase.model.text import Text
from safetycase.reading.spreadsheets.choices import row_name
from safetycase.reading.spreadsheets.columns import read_columns
from safetycase.reading.spreadsheets.factors import hints_at_scale
from safetycase.reading.spreadsheets.grid import Grid
from safetycase.reading.spreadsheets.header import HeaderWords, locate_header
from safetycase.reading.spreadsheets.headings import folded, split_heading, unit_alone
from safetycase.reading.spreadsheets.sheet import Sheet
from safetycase.reading.spreadsheets.totals import is_figure
from safetycase.reading.spreadsheets.workbook import read_grid, sheet_names

_OTHER_KINDS = (
    "measures",
    "assumptions",
    "functions",
    "rules",
    "requirements",
    "evidence",
    "actions",
)
_OF_HAZARDS = re.compile(
    r"hazard|risk|failure|fme[ac]|hara|gefährd|risik|fehler|pericol|risch", re.I
)
_NO_LOG = re.compile(
    r"example|sample|guide|instruct|legend|matrix|definition|\bold\b|archiv|beispiel|esempi", re.I
)
_OFFERED_HEADER = re.compile(r"'header: ([\w:-]+)'")
_ROWS_SEARCHED = 50
_MOST_TRIES = 30


def chosen_sheets(
    path: Path, wanted: Sequence[str], header: str
) -> tuple[list[Proposal], dict[str, str]]:
    """Those to read, and why each other sheet is not."""
    tabs = sheet_names(path, Place(Source(path)))
    left = {name: "hidden" for name, is_hidden in tabs.items() if is_hidden and not wanted}
    found, refusals = [], []
    for name in dict.fromkeys(wanted) or [name for name in tabs if name not in left] or [""]:
        try:
            found.append(_readable(Proposal(path, name, _section(name), header)))
        except Refusal as refusal:
            if wanted:
                raise
            refusals.append(refusal)
            left[name] = refusal.finding.message
    if not found:
        raise refusals[0]
    if wanted:
        return found, left
    logs = [each for each in found if each.section == "hazards"]
    best = max(logs, key=_likeness, default=None)
    chosen = []
    for each in found:
        if best and each is not best and (reason := _why_not(each, best)):
            left[each.tab] = reason
        else:
            chosen.append(each)
    return chosen, left


def _section(tab: str) -> str:
    for section in _OTHER_KINDS:
        kind = KINDS[section]
        words = (kind.plural, kind.title, *kind.nouns, *kind.link_headers)
        if re.sub(r"^\d+|(?:list|log|register)$", "", folded(tab)) in map(folded, words):
            return section
    return "hazards"


def _likeness(proposal: Proposal) -> tuple[bool, int, int]:
    headers = " ".join(column.header for column in proposal.sheet.columns)
    is_named = bool(_OF_HAZARDS.search(proposal.tab))
    fields = proposal.mapped().keys()
    points = 3 * bool(_OF_HAZARDS.search(headers)) + 2 * is_named + len(fields)
    return not _NO_LOG.search(proposal.tab), points, len(proposal.sheet.columns)


def _why_not(other: Proposal, best: Proposal) -> str:
    if other.section != "hazards":
        return "" if "id" in other.mapped() else "it has no ID column"
    own, theirs = ({folded(c.name) for c in each.sheet.columns} for each in (other, best))
    if _NO_LOG.search(other.tab):
        return "by its name, it is no part of the log"
    if 3 * len(own & theirs) < 2 * max(len(own), len(theirs)):
        return f"its columns are not those of '{best.tab}'"
    return ""


def _readable(proposal: Proposal) -> Proposal:
    """Where the reader refuses to choose, a choice is made and marked as undecided."""
    place, given = Place(Source(proposal.path)), proposal.header
    tab = Text(proposal.tab, place) if proposal.tab else None
    words = HeaderWords(proposal.names.expected())
    grid = read_grid(proposal.path, place, Findings(), tab, words)
    headers, tried = _likely_headers(grid, words), {given}
    for _ in range(_MOST_TRIES):
        try:
            proposal.read()
            proposal.mapped()
            break
        except Refusal as refusal:
            found = refusal.finding
            if found.code == "ambiguous-column":
                _set_twin_aside(proposal, grid, words, refusal)
                continue
            if given or found.code not in ("unclear-header", "second-table"):
                raise
            offered = [each for each in _OFFERED_HEADER.findall(found.hint) if each not in tried]
            proposal.header = offered[0] if offered else next(headers, "")
            if not proposal.header:
                raise
            tried.add(proposal.header)
            proposal.keep, proposal.skip_rows = [], []
            _leave_out_guidance(proposal, grid, words)
            proposal.doubts = [f"check 'header', and that no row is lost: {found.message}"]
    else:
        raise Refusal("unclear-header", "no row can be read as the header", place, "Give --header.")
    return proposal


def _leave_out_guidance(proposal: Proposal, grid: Grid, words: HeaderWords) -> None:
    """Under its header, a template says how to fill in each column. That names no column."""
    if not (rows := re.fullmatch(r"(\d+)-(\d+)", proposal.header)):
        return
    names, below = (grid.row(int(row)) for row in rows.groups())
    texts = [cell.text for cell in below.values()]
    if not texts or not below.keys() <= names.keys() or 2 * words.count_in(names) < len(names):
        return
    if any(hints_at_scale(text) or split_heading(text)[1] or unit_alone(text) for text in texts):
        return
    name = row_name(below)
    is_unique = sum(row_name(cells) == name for cells in grid.rows.values() if cells) == 1
    if is_unique and 2 * sum(" " in text for text in texts) > len(texts):
        proposal.header, proposal.skip_rows = rows[1], [name]


def _likely_headers(grid: Grid, words: HeaderWords) -> Iterator[str]:
    def likeness(row: int) -> tuple[int, int]:
        cells = grid.rows[row]
        short = (cell for cell in cells.values() if len(cell.text) < 60 and not is_figure(cell))
        return words.count_in(cells), len(list(short))

    rows = sorted(sorted(grid.rows)[:_ROWS_SEARCHED], key=likeness, reverse=True)
    return (str(row) for row in rows[:3] if likeness(row)[1] > 1)


def _set_twin_aside(proposal: Proposal, grid: Grid, words: HeaderWords, refusal: Refusal) -> None:
    """Of two columns that fit one field, the first is taken, and nothing in it is believed."""
    found = refusal.finding
    header = Text(proposal.header, found.place) if proposal.header else None
    columns = read_columns(grid, locate_header(grid, header, words, Findings()), [])
    twins = [column for column in columns if column.name.place[1:] == found.place[1:]]
    if not twins:
        raise refusal
    proposal.sheet = Sheet(columns, ())
    proposal.leave_as_text(twins[0], f"{found.message}; the second is kept as text")
    proposal.twins.add(found.message.split("'")[1])
