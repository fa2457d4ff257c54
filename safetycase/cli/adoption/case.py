"""The files of a case that reads a workbook, and an account of which column went where."""

from __future__ import annotations

import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from safetycase.cli.adoption.guesses import guess_columns
from safetycase.cli.adoption.proposal import Proposal, comment, scalar
from safetycase.cli.adoption.sheets import chosen_sheets
from safetycase.cli.adoption.trials import settle
from safetycase.findings import Place, Source
from safetycase.model.formats import NEWEST
from safetycase.model.items import KINDS
from safetycase.model.text import one_line
from safetycase.reading.files import read_bytes
from safetycase.reading.spreadsheets.grid import column_letters
from safetycase.render.reports.text import number_of

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_WIDEST_HEADER = 44
_INDEX = """\
# Introduction

Say here what is to be approved, and describe the system and its boundary.
"""


class Adopted(NamedTuple):
    id: str
    files: dict[str, bytes]  # within the case's folder
    account: list[str]


def adopt(workbook: Path, sheets: Sequence[str], header: str) -> Adopted:
    data = read_bytes(workbook, Place(Source(workbook)))
    proposals, left = chosen_sheets(workbook, sheets, header)
    letters = unicodedata.normalize("NFKD", workbook.stem).encode("ascii", "ignore").decode()
    case_id = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:40].strip("-")
    case_id = case_id if case_id[:1].isalpha() else f"log-{case_id}".strip("-")
    # Under another ending, such as .md, the copy would be taken for a page.
    ending = workbook.suffix.lower() if workbook.suffix.lower() in _ENDINGS else ".csv"
    name, prefixes = case_id + ending, _prefixes(proposals)
    for proposal, prefix in zip(proposals, prefixes, strict=True):
        proposal.path = Path(name)
        guess_columns(proposal, prefix)
    title = one_line(comment(workbook.stem).replace("_", " ")) or case_id

    def text() -> str:
        return "\n".join(_case_lines(case_id, title, proposals, left)) + "\n"

    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / name).write_bytes(data)
        settle(Path(scratch).resolve(), proposals, prefixes, text)
    sections = dict.fromkeys(each.section for each in proposals)
    shown = (f"\n## {KINDS[s].title}\n\n```safetycase\nshow: {s}\n```\n" for s in sections)
    files = {"case.yaml": text().encode(), "index.md": "".join([_INDEX, *shown]).encode()}
    account = [line for each in proposals for line in _account(each, workbook)]
    account += _not_read(left)
    return Adopted(case_id, files | {name: data}, list(map(comment, account)))


def _prefixes(proposals: Sequence[Proposal]) -> list[str]:
    seen: Counter[str] = Counter()
    prefixes = []
    for each in proposals:
        seen[letter := each.section[0].upper()] += 1
        prefixes.append(f"{letter}{seen[letter] if seen[letter] > 1 else ''}-")
    return prefixes


def _case_lines(
    case_id: str, title: str, proposals: Sequence[Proposal], left: Mapping[str, str]
) -> Iterator[str]:
    yield "# yaml-language-server: $schema=../../safetycase.schema.json"
    yield from (f"format: {NEWEST}", f"id: {scalar(case_id)}", f"title: {scalar(title)}")
    yield 'version: "0.1"'
    for section in dict.fromkeys(each.section for each in proposals):
        yield from ("", f"{section}:")
        yield from (line for p in proposals if p.section == section for line in p.lines())
    if left:
        yield ""
        yield from (f"# {comment(line)}" for line in _not_read(left))


def _not_read(left: Mapping[str, str]) -> list[str]:
    lines = [f"  '{name}': {reason}" for name, reason in left.items()]
    return ["Sheets that are not read (choose others with --sheet):", *lines] if left else []


def _account(proposal: Proposal, workbook: Path) -> Iterator[str]:
    origin = f"Sheet '{proposal.tab}'" if proposal.tab else workbook.name
    yield f"{origin}: {number_of(len(proposal.sheet.rows), 'row')}, read as {proposal.section}"
    mapped = proposal.mapped()
    went: dict[int, list[str]] = {}
    for name, column in mapped.items():
        notes = ["guessed"] * (name in proposal.columns)
        notes += ["unit undecided"] * (name in proposal.units)
        notes += [f"{len(proposal.words[name])} undecided"] if name in proposal.words else []
        went[column.number] = [f"{name} ({', '.join(notes)})" if notes else name]
    for stage, scales in proposal.ratings.items():
        for scale, header in scales.items():
            went.setdefault(proposal.column(header).number, []).append(
                f"{scale} {stage} (undecided)"
            )
    headers = {c.number: one_line(c.name)[:_WIDEST_HEADER] for c in proposal.sheet.columns}
    width = max(map(len, headers.values()))
    for number, header in headers.items():
        target = ", ".join(went.get(number, ["extra"]))
        yield f"  {column_letters(number):<2} {header:<{width}} -> {target}"
    if proposal.id_prefix and not ("id" in mapped and proposal.cells(mapped["id"])):
        yield f"  IDs are counted from {proposal.id_prefix}1: inserting a row changes those below."
    yield from (f"  Undecided: {doubt}" for doubt in proposal.doubts)
    yield ""
