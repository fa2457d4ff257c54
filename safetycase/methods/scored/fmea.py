"""FMEA: failure modes, ranked by a priority number that is computed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.values import Column, Value, rows_of
from safetycase.calc.syntax.tree import Cells, Name, Node
from safetycase.findings import Refusal, did_you_mean
from safetycase.methods.base.calibration import AlreadyReported
from safetycase.methods.base.study import Study
from safetycase.methods.scored import irpn
from safetycase.methods.scored.ranking import ranked
from safetycase.methods.scored.scores import ScoreTable, bare_range, score_slot
from safetycase.model.fmeas import FailureMode, Fmea
from safetycase.model.text import Text
from safetycase.reading.validation import read_record
from safetycase.words import say

_LINKED = ("functions", "hazards", "measures")
_CLASSIC = {
    letter: score_slot(f"rpn.{letter}", title, say("the customary range"), bare_range(1, 10))
    for letter, title in (
        ("S", say("Severity")),
        ("O", say("Occurrence")),
        ("D", say("Failure to detect")),
    )
}
_IMPROVED = {
    "S": score_slot("irpn.S", say("Severity"), irpn.SLIDES, bare_range(0, 13)),
    "O": irpn.SCORES["O"],
    "D": irpn.SCORES["D"],
}
# By a spreadsheet's header, in lower case.
_FIELDS = {
    **{field.lower(): field for field in FailureMode.model_fields},
    **{field.removesuffix("s"): field for field in _LINKED},
    "failure_mode": "title",
}
NUMBERS = {"rpn": say("RPN"), "irpn": say("IRPN")}


class FmeaStudy(Study[Fmea]):
    method = say("FMEA")
    slots = (*_CLASSIC.values(), *_IMPROVED.values())
    row_fields = ("modes", "table")
    modes: dict[str, FailureMode]
    scales: dict[str, ScoreTable]
    ranking: list[tuple[int, int]]  # the rank and the index of each mode, highest first

    def define(self) -> None:
        entry, is_classic = self.entry, self.entry.ranking == "rpn"
        if bool(entry.modes) == bool(entry.table):
            message = f"'{self.id}' needs either 'modes' or a 'table'"
            raise Refusal("missing-field", message, self.place, "Give one of the two.")
        inline = {str(key): mode for key, mode in entry.modes.items()}
        self.modes = self._from_table(entry.table) if entry.table else inline
        for label, mode in self.modes.items():
            for section in _LINKED:
                self.link_row(section, getattr(mode, section), label, mode)
        slots = _CLASSIC if is_classic else _IMPROVED
        self.scales = {letter: self.tables.of(slot, self.place) for letter, slot in slots.items()}
        given: dict[str, Node] = {letter: self._column(letter) for letter in slots}
        formula = "S * O * D" if is_classic else "S + O + D"
        remark = say("Risk priority number") if is_classic else say("Improved risk priority number")
        number = self.derive(entry.ranking, formula, given, remark)
        remark = say("Highest {number}", number=NUMBERS[entry.ranking])
        self.main = [self.derive("highest", "max(number)", {"number": number}, remark).name]
        if entry.limit:
            about = {
                "home": self.home,
                "remark": say("Largest acceptable {number}", number=NUMBERS[entry.ranking]),
            }
            limit = self.builder.define(self.name("limit"), entry.limit, None, **about)
            self.score_at_most(
                number, limit, "priority-above-limit", "Add measures to these modes."
            )

    def _column(self, letter: str) -> Name:
        table = self.scales[letter]
        written: list[Text] = [getattr(mode, letter) for mode in self.modes.values()]
        cells = []
        for cell in written:
            with self.findings.catching():
                cells.append(table.expression(cell, letter, self))
        if len(cells) < len(written):
            self.builder.program.broken.add(self.name(letter))
            return Name(self.name(letter), self.place)

        def accept(value: Value) -> None:
            faults = []
            for row, cell in zip(rows_of(value), written, strict=True):
                try:
                    table.require(row, letter, cell.place)
                except Refusal as refusal:
                    self.findings.add(refusal.finding)
                    faults.append(refusal)
            if faults:
                raise faults[0]

        column = Cells(self.id, tuple(self.modes), tuple(cells), self.place)
        source = say("Calibration: {calibration}", calibration=table.calibration)
        return self.add(
            letter,
            column,
            table.title,
            kind="column",
            accept=accept,
            source=source,
            bounds=table.bounds,
        )

    def _from_table(self, name: Text) -> dict[str, FailureMode]:
        case = self.builder.case
        if name not in case.tables:
            if name in case.broken or case.incomplete:
                raise AlreadyReported
            hint = did_you_mean(name, case.tables, "Add it under 'tables'.")
            raise Refusal("dead-link", f"there is no table '{name}'", name.place, hint)
        table = case.tables[name]
        fields = {c: _FIELDS[c.lower()] for c in table.columns if c.lower() in _FIELDS}
        if missing := [letter for letter in "SOD" if letter not in fields.values()]:
            message = f"'{name}' has no column {', '.join(missing)}"
            raise Refusal("unknown-column", message, name.place, "Name it under 'columns'.")
        if not table.rows or len(set(table.labels)) < len(table.labels):
            message = f"'{name}' needs rows, each with a name of its own"
            raise Refusal("bad-value", message, name.place, "Give each failure mode one 'id'.")
        modes = {}
        for label, row in zip(table.labels, table.rows, strict=True):
            raw = {
                field: _cell(field, row[c].usable()) for c, field in fields.items() if row.get(c)
            }
            place = next(iter(row.values()), name).place
            if mode := read_record(FailureMode, raw, place, self.findings):
                modes[label] = mode
        if len(modes) < len(table.rows):
            raise AlreadyReported
        return modes

    def conclude(self, results: Results, studies: Mapping[str, Study[Any]]) -> None:
        numbers = results.get(self.name(self.entry.ranking))
        if not isinstance(numbers, Column):
            return
        self.ranking = ranked(enumerate(row.value for row in numbers.rows))
        table = self.builder.case.tables.get(self.entry.table or "")
        for row, computed in zip(table.rows if table else (), numbers.rows, strict=False):
            for column, typed in row.items():
                if column.lower() == self.entry.ranking and typed.strip() not in (
                    "",
                    str(computed),
                ):
                    message = say(
                        "the table gives {typed}, but the scores give {computed}",
                        typed=typed,
                        computed=computed,
                    )
                    hint = "Correct the table. The site shows the computed number."
                    self.findings.warning("priority-differs", message, typed.place, hint)


def _cell(field: str, cell: Text) -> Text | tuple[Text, ...]:
    if field not in _LINKED:
        return cell
    return tuple(Text(id_.strip(), cell.place) for id_ in re.split("[,;\n]", cell) if id_.strip())
