"""Findings as workflow commands, which GitHub Actions shows beside the lines."""

from __future__ import annotations

from safetycase.findings import Finding
from safetycase.render.reports.text import shown_path

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_IN_MESSAGE = {"%": "%25", "\r": "%0D", "\n": "%0A"}
_MESSAGE = str.maketrans(_IN_MESSAGE)
_PROPERTY = str.maketrans(_IN_MESSAGE | {":": "%3A", ",": "%2C"})


def annotation(finding: Finding) -> str:
    place = finding.place
    properties: dict[str, object] = {"file": shown_path(place.source.path)}
    if not place.cell:  # a workbook has no lines
        properties |= {"line": place.line, "col": place.column}
    properties["title"] = finding.code
    listed = ",".join(f"{k}={str(v).translate(_PROPERTY)}" for k, v in properties.items())
    message = finding.message + f" ({place.cell})" * bool(place.cell)
    message += f"\n{finding.hint}" * bool(finding.hint)
    return f"::{_COMMANDS[finding.severity]} {listed}::{message.translate(_MESSAGE)}"
