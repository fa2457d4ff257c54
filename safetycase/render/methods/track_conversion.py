"""The page of a conversion from a THR per train."""

from __future__ import annotations

from markupsafe import Markup

from safetycase.methods.track_conversion import ConversionSheet
from safetycase.render.links import Links
from safetycase.render.methods.parts import derivation, heading, plain_table


def body(sheet: ConversionSheet, links: Links) -> Markup:
    if not sheet.tracks:
        return derivation(sheet, links)
    tracks = sheet.tracks.rows
    table = plain_table(
        ("Standard", "Mean speed", "Trains", "Here"),
        [(t.label, t.speed, t.trains, "◀ chosen" * (t is sheet.track)) for t in tracks],
        f"Calibration: {sheet.tracks.calibration}.",
        [index for index, track in enumerate(tracks) if track is sheet.track],
    )
    return heading("Track standard") + table + derivation(sheet, links)
