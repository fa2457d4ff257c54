"""Hazards in a matrix of frequency and severity, before and after measures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from safetycase.findings import Refusal, did_you_mean
from safetycase.methods.calibration import Rows, Slot, folded
from safetycase.methods.worksheet import Grade, Worksheet
from safetycase.model.items import Measure
from safetycase.model.risk_matrices import Rating, Risk, RiskMatrix
from safetycase.model.text import Text

CLASSES = ("negligible", "tolerable", "undesirable", "intolerable")


@dataclass(frozen=True)
class Grid:
    calibration: str
    frequencies: tuple[str, ...]  # most frequent first
    severities: tuple[str, ...]  # least severe first
    classes: tuple[tuple[str, ...], ...]  # by frequency, then severity


class Position(NamedTuple):
    frequency: str
    severity: str
    risk: str


class Rated(NamedTuple):
    hazard: str
    before: Position
    remaining: Position
    rating: Rating


def _index(word: Text, known: Sequence[str], what: str) -> int:
    labels = [folded(label) for label in known]
    if folded(word) not in labels:
        hint = f"{did_you_mean(word, known)} Allowed are: {', '.join(known)}.".strip()
        raise Refusal("bad-value", f"'{word}' is no {what}", word.place, hint)
    return labels.index(folded(word))


def _read_grid(rows: Rows) -> Grid:
    severities = list(dict.fromkeys(c for row in rows.rows for c in row if c != "frequency"))
    given = rows.having(("frequency",), severities)
    rows.distinct(row["frequency"] for row in given)
    rows.distinct(Text(severity, rows.name.place) for severity in severities)
    for row in given:
        if missing := next((s for s in severities or ["any severity"] if s not in row), None):
            message = f"the row '{row['frequency']}' has no class for '{missing}'"
            hint = "Give every row a class for every severity."
            raise Refusal("calibration-gap", message, row["frequency"].place, hint)
    cells = [[(_index(r[s], CLASSES, "risk class"), r[s]) for s in severities] for r in given]
    rule = "Rows go from frequent to rare and columns from slight to severe; risk follows both."
    for line in (*(row[::-1] for row in cells), *zip(*cells, strict=True)):
        rows.never_rising(line, rule)
    classes = tuple(tuple(CLASSES[index] for index, _ in row) for row in cells)
    return Grid(rows.by, tuple(row["frequency"] for row in given), tuple(severities), classes)


_EXAMPLE = {
    "frequent": "UIII",
    "probable": "TUII",
    "occasional": "TUUI",
    "rare": "NTUU",
    "improbable": "NNTU",
    "highly improbable": "NNNT",
}
GRID = Slot(
    "risk-matrix",
    "Risk classes by frequency and severity",
    Grid(
        "the example in EN 50126, as quoted in the literature",
        tuple(_EXAMPLE),
        ("insignificant", "marginal", "critical", "catastrophic"),
        tuple(tuple(CLASSES["NTUI".index(c)] for c in row) for row in _EXAMPLE.values()),
    ),
    _read_grid,
)


class RiskMatrixSheet(Worksheet[RiskMatrix]):
    method = "Risk matrix"
    slots = (GRID,)
    row_fields = ("ratings",)
    grid: Grid
    rated: list[Rated]

    def define(self) -> None:
        for hazard, rating in self.entry.ratings.items():
            self.link_row("hazards", [hazard], "rating", rating)
        self.estimated.update(self.entry.ratings)
        self.grid, self.rated = self.tables.of(GRID, self.place), []
        case = self.builder.case
        self._with_measures = {h for measure in case.all(Measure) for h in measure.hazards}
        for hazard, rating in self.entry.ratings.items():
            with self.findings.catching():
                before = self._position(rating.before)
                after = self._position(rating.after) if rating.after else before
                self.rated.append(Rated(hazard, before, after, rating))
                if hazard in case.sections["hazards"]:
                    self._judge(hazard, self.rated[-1])

    def _position(self, risk: Risk) -> Position:
        grid = self.grid
        row = _index(risk.frequency, grid.frequencies, "frequency")
        column = _index(risk.severity, grid.severities, "severity")
        self.spellings[risk.frequency.place] = grid.frequencies[row]
        self.spellings[risk.severity.place] = grid.severities[column]
        return Position(grid.frequencies[row], grid.severities[column], grid.classes[row][column])

    def _judge(self, hazard: Text, rated: Rated) -> None:
        case, (frequency, severity, risk) = self.builder.case, rated.remaining
        place = (rated.rating.after or rated.rating.before).frequency.place
        self.grades[hazard] = Grade("remaining risk", CLASSES.index(risk), risk)
        message = f"the remaining risk of {hazard} is {risk}: {frequency} and {severity}"
        if risk == "intolerable":
            hint = "Add measures, and rate the hazard with them under 'after'."
            self.findings.error("risk-intolerable", message, place, hint)
        elif risk == "undesirable":
            self.findings.note("risk-undesirable", message, place)
        changed = rated.remaining != rated.before
        if changed and hazard not in self._with_measures and not (case.broken or case.incomplete):
            message = f"the rating of {hazard} changes, but no measure is linked to it"
            hint = f"List {hazard} in the 'hazards' of the measure that does this."
            self.findings.warning("rating-without-measure", message, place, hint)
