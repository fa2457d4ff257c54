"""A THR per train, taken to the line and to a wayside device."""

from __future__ import annotations

from safetycase.model.analyses import Analysis, Choice
from safetycase.model.text import Text


class TrackConversion(Analysis):
    thr: Text
    track: Choice | None = None
    density: Choice | None = None
    spacing: Choice | None = None
