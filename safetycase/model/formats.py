"""The formats of a case, and all in which they differ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from safetycase.findings import Finding, Place, Severity
from safetycase.model.reserved import FIRST_FIELDS, FIRST_KINDS

_GAPS_OF_FORMAT_1 = frozenset(
    (
        "assumption-unsupported",
        "hazard-unsupported",
        "parameter-without-source",
        "rule-without-hazard",
        "rule-without-receiver",
        "transfer-not-accepted",
    )
)
# An export has a column for one of these only if an item fills it.
FIELDS_OF_THE_RECORD = {
    "functions": ("pfd",),
    "hazards": ("parent", "origin", "causes", "consequences", "journal"),
    "rules": ("phase", "accepted_by"),
}
_FIELDS_SINCE_FORMAT_1 = {
    "hazards": FIELDS_OF_THE_RECORD["hazards"],
    "functions": ("justification", "pfd"),
    "rules": ("justification", *FIELDS_OF_THE_RECORD["rules"]),
    "evidence": ("reference", "sha256"),
}


@dataclass(frozen=True)
class Format:
    new_gaps: Severity
    kept_extra: Mapping[str, tuple[str, ...]]  # by section: fields that no sheet's header fills
    checks_plain_text: bool  # a dead `[[X]]` in `extra` or a cell is an error, and not text
    reads_header_units: bool = True  # `T (°C)` is a temperature, and no plain number
    joins_merged_titles: bool = True  # without IDs, a title merged over rows is one item

    def gap(self, code: str, subject: str, message: str, place: Place, hint: str) -> Finding:
        """What the argument lacks, concerning one item or name."""
        severity = "warning" if code in _GAPS_OF_FORMAT_1 else self.new_gaps
        return Finding(severity, code, message, place, hint, gap_in=str(subject))


def came_later(section: str, column: str) -> bool:
    """Whether a key of `extra` may have borne this name before a column did."""
    is_first = column in FIRST_FIELDS or column in FIRST_KINDS
    return not is_first or column in _FIELDS_SINCE_FORMAT_1.get(section, ())


FORMATS = {
    "1": Format(
        new_gaps="note",
        kept_extra=_FIELDS_SINCE_FORMAT_1,
        checks_plain_text=False,
        reads_header_units=False,
        joins_merged_titles=False,
    ),
    "2": Format(new_gaps="warning", kept_extra={}, checks_plain_text=True),
}
NEWEST = "2"
