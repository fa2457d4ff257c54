"""The frequency and severity that a hazard log gives, as the ratings of a risk matrix."""

from __future__ import annotations

from collections.abc import Sequence

from safetycase.findings import Findings
from safetycase.model.inputs import RatingColumns
from safetycase.model.risk_matrices import Rating, Risk
from safetycase.model.text import Text
from safetycase.reading.spreadsheets.columns import Column
from safetycase.reading.spreadsheets.joined_rows import only_value
from safetycase.reading.spreadsheets.own_words import OwnWords
from safetycase.reading.spreadsheets.points import DASHES
from safetycase.reading.spreadsheets.sheet import Row, Sheet
from safetycase.words import say

SCALES = ("frequency", "severity")


class SheetRatings:
    def __init__(self, sheet: Sheet, given: RatingColumns) -> None:
        self._stages = [
            {scale: sheet.column(getattr(stage, scale)) for scale in SCALES}
            for stage in (given.before, given.after)
            if stage
        ]
        self._because = sheet.column(given.because) if given.because else None
        self.scales = {c.number: scale for stage in self._stages for scale, c in stage.items()}
        self.columns = [column for stage in self._stages for column in stage.values()]
        self.columns += [self._because] if self._because else []

    def of(
        self, hazard: Text, rows: Sequence[Row], words: OwnWords, findings: Findings
    ) -> Rating | None:
        first, *later = self._stages
        before = _risk(hazard, rows, first, words, findings)
        after = None
        # A log may have one severity for both, which alone is no second rating.
        for stage in later:
            own = [column for column in stage.values() if column not in first.values()]
            if any(_filled(rows, column) for column in own):
                after = _risk(hazard, rows, stage, words, findings)
        reasons = [cell.usable() for cell in _filled(rows, self._because)] if self._because else []
        because = Text("\n\n".join(dict.fromkeys(reasons)), reasons[0].place) if reasons else None
        if before:
            return Rating(before=before, after=after, because=because)
        if after:  # which may be intolerable, so it must count
            message = say("{hazard} is rated only after its measures", hazard=hazard)
            hint = "Rate it before them too. Until then, this rating stands for both."
            findings.warning("rating-incomplete", message, after.frequency.place, hint)
            return Rating(before=after, because=because)
        return None


def _filled(rows: Sequence[Row], column: Column) -> list[Text]:
    return [cell for row in rows if (cell := row[column.index]) and cell not in DASHES]


def _risk(
    hazard: Text, rows: Sequence[Row], stage: dict[str, Column], words: OwnWords, findings: Findings
) -> Risk | None:
    read = {s: [words.read(s, cell) for cell in _filled(rows, c)] for s, c in stage.items()}
    if any(None in each for each in read.values()):
        return None
    said = {scale: given for scale, each in read.items() if (given := list(filter(None, each)))}
    if len(said) == len(SCALES):
        found = {s: only_value(hazard, s, said[s], len(rows), findings) for s in SCALES}
        # Spellings are kept by place, and the cell's copy under `extra` must keep its own.
        return Risk(**{s: Text(word, word.place._replace(length=0)) for s, word in found.items()})
    for lacking in stage.keys() - said if said else ():
        message = say(
            "a rating of {hazard} lacks its '{scale}', so it is not read",
            hazard=hazard,
            scale=lacking,
        )
        place = rows[0][stage[lacking].index].place
        findings.warning("rating-incomplete", message, place, "Give frequency and severity.")
    return None
