"""Checks the proposed case, and leaves undecided whatever cannot be read as it stands.

A verdict that fails, such as a rate above its THR, is the log's own and is never mended.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

from safetycase.cli.adoption.guesses import leave_column_undecided
from safetycase.cli.adoption.proposal import LONGEST_WORD, Proposal
from safetycase.findings import Finding
from safetycase.model.kinds import Role
from safetycase.model.records import plain_word
from safetycase.model.text import one_line
from safetycase.project import Project
from safetycase.reading.folders import Layout
from safetycase.reading.spreadsheets import Column

_OF_IDS = ("missing-id", "duplicate-id", "bad-id")
_VERDICTS = ("rate-exceeds-thr", "risk-intolerable")
_NEED_A_REASON = {"status": "cancelled", "principle": "broadly-acceptable"}
_MOST_ROUNDS = 10


def settle(
    folder: Path, proposals: Sequence[Proposal], prefixes: Sequence[str], text: Callable[[], str]
) -> None:
    """`folder` is a scratch folder with the workbook, and `text` gives its case.yaml."""
    before = ""
    for _ in range(_MOST_ROUNDS):
        if before == (before := text()):
            return
        (folder / "case.yaml").write_bytes(before.encode())
        found = Project(Layout(folder, (folder,), (folder,))).findings
        errors = [f for f in found if f.severity == "error" and f.code not in _VERDICTS]
        for proposal, prefix in zip(proposals, prefixes, strict=True):
            own = [(error, cell) for error in errors if (cell := _cell(proposal, error))]
            if any(error.code in _OF_IDS for error, _ in own):
                _mend_ids(proposal, prefix, next(e for e, _ in own if e.code in _OF_IDS))
            else:
                _mend_cells(proposal, own)


def _cell(proposal: Proposal, finding: Finding) -> tuple[int, int] | None:
    places = proposal.sheet.places
    is_in_sheet = finding.place.source.is_spreadsheet
    return places.cell_at(finding.place) if places and is_in_sheet else None


def _mend_ids(proposal: Proposal, prefix: str, error: Finding) -> None:
    mapped = proposal.mapped()
    if not proposal.continued and "title" in mapped and _has_continuing_rows(proposal, mapped):
        proposal.continued = True
        proposal.doubts.append("a row without a new ID or title is joined with the one above")
        return
    proposal.id_prefix = prefix
    if column := mapped.get("id"):
        doubt = (
            f"rows are counted, since '{proposal.name_of(column)}' gives no IDs: {error.message}"
        )
        proposal.leave_as_text(column, doubt)


def _has_continuing_rows(proposal: Proposal, mapped: dict[str, Column]) -> bool:
    if "id" not in mapped:
        return False
    pairs = [(row[mapped["id"].index], row[mapped["title"].index]) for row in proposal.sheet.rows]
    return any(
        key in ("", above[0]) and title in ("", above[1]) for above, (key, title) in pairwise(pairs)
    )


def _mend_cells(proposal: Proposal, errors: list[tuple[Finding, tuple[int, int]]]) -> None:
    mapped, places = proposal.mapped(), proposal.sheet.places
    fields = {column.number: name for name, column in mapped.items()}
    for error, (row, number) in errors:
        name = fields.get(number, "")
        word = one_line(places.text_at(row, number)) if places else ""
        if error.code == "hazard-unjustified":
            for each in _NEED_A_REASON.keys() & mapped.keys():
                cells = proposal.cells(mapped[each])
                words = [cell for cell in cells if plain_word(cell) == _NEED_A_REASON[each]]
                proposal.leave_undecided(each, words)
                if words:
                    proposal.doubt(f"'{_NEED_A_REASON[each]}' needs a column 'justification'")
        elif name == "id":
            if error.code == "cell-error":
                _mend_ids(proposal, proposal.id_prefix or "H-", error)
                return
        elif name:
            _mend_cell(proposal, name, mapped[name], word, error)


def _mend_cell(proposal: Proposal, name: str, column: Column, word: str, error: Finding) -> None:
    role = proposal.names.roles[name]
    is_keyword = name in ("status", "principle") or role is Role.FORMULA
    if error.code == "rows-differ" and is_keyword:
        leave_column_undecided(proposal, name, column)
        proposal.doubt(f"the rows of one item give '{name}' more than once; merge those cells")
    elif word and len(word) <= LONGEST_WORD and (is_keyword or error.code == "cell-error"):
        proposal.leave_undecided(name, [word])
    else:
        doubt = f"'{proposal.name_of(column)}' is kept as text, and not read as '{name}'"
        proposal.leave_as_text(column, f"{doubt}: {error.message[:100]}")
    if proposal.name_of(column) in proposal.keep:
        proposal.words.pop(name, None)
        proposal.units = [each for each in proposal.units if each != name]
