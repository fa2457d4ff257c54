"""The page of an FMEA."""

from __future__ import annotations

from markupsafe import Markup, escape

from safetycase.calc.values import rows_of
from safetycase.methods.fmea import FmeaSheet
from safetycase.render.cells import Cell, item_list, text_cell
from safetycase.render.links import Links
from safetycase.render.methods.irpn import SCALE
from safetycase.render.methods.parts import derivation, heading, plain_table
from safetycase.render.prose import prose
from safetycase.render.tables import heading as column_heading
from safetycase.render.tables import table

_CAUTION = Markup(
    '<p class="sc-gap"><strong>⚠ The classic RPN ranks badly.</strong> It multiplies ranks, so '
    "equal numbers can hide very different risks. On scales from 1 to 10 it takes only 120 of "
    "1000 values. Read S, O and D beside it.</p>"
)


def body(sheet: FmeaSheet, links: Links) -> Markup:
    modes, number = list(sheet.modes.items()), sheet.entry.ranking

    def cell(row: tuple[int, int], column: str) -> Cell:
        rank, index = row
        key, mode = modes[index]
        if column in (*sheet.scales, number):
            quantity = rows_of(links.results.named[sheet.name(column)].value)[index]
            return Cell(escape(links.assessment.display.figure(quantity)), (), int(quantity.value))
        if column in ("functions", "hazards", "measures"):
            return item_list(getattr(mode, column), links)
        if column == "reason":
            return Cell(prose(mode.because, links, inline=True))
        if column == "rank":
            return Cell(str(rank), (), rank)
        return text_cell(key if column == "id" else getattr(mode, column))

    columns = f"rank id title functions cause effect hazards S O D {number} measures reason".split()
    listed = table(
        sheet.ranking, columns, cell, lambda c: c.upper() if c == number else column_heading(c)
    )
    caution = _CAUTION if number == "rpn" else Markup('<p class="sc-caption">{}</p>').format(SCALE)
    scales = plain_table(
        ("Score", "Meaning", "Allowed", "Calibration"),
        [(letter, s.title, s.allowed, s.calibration) for letter, s in sheet.scales.items()],
    )
    ranked = heading("Failure modes") + listed + caution
    return ranked + heading("Scales") + scales + derivation(sheet, links)
