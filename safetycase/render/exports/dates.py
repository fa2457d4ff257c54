"""The date that a file format insists on. It never comes from the clock."""

from __future__ import annotations

import os
from datetime import UTC, datetime
from pathlib import Path

from safetycase.findings import Place, Refusal, Source

_VARIABLE = "SOURCE_DATE_EPOCH"
_FIXED = datetime(1980, 1, 1, tzinfo=UTC)


def creation_time() -> datetime:
    written = os.environ.get(_VARIABLE, "").strip()
    try:
        return datetime.fromtimestamp(int(written), UTC) if written else _FIXED
    except (ValueError, OverflowError, OSError):
        raise Refusal(
            "bad-source-date",
            f"{_VARIABLE} is '{written[:40]}', which is no time",
            Place(Source(Path(_VARIABLE))),
            "Give whole seconds since 1970, or unset it.",
        ) from None
