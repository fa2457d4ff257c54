"""Findings for a terminal: place, code, the source line with carets, and a hint."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from safetycase.findings import Finding

_LONGEST_LINE = 160
_LONGEST_MESSAGE = 1_000
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


def shown_path(path: Path, base: Path | None = None) -> str:
    """Relative to `base`, or to the current folder if it lies within."""
    try:
        relative = Path(os.path.relpath(path, base or Path.cwd()))
    except ValueError:  # on another drive
        return path.as_posix()
    return (relative if base or ".." not in relative.parts[:1] else path).as_posix()


def finding_text(finding: Finding, more: Iterable[str] = ()) -> str:
    place = finding.place
    where = f"{shown_path(place.source.path)}:{place.line}:{place.column}"
    cell = f" ({place.cell})" if place.cell else ""
    lines = [
        f"{where}: {finding.severity}[{finding.code}]: {finding.message[:_LONGEST_MESSAGE]}{cell}"
    ]
    if source := place.source_line.rstrip():
        start = place.column - 1
        cut = max(0, start - _LONGEST_LINE // 2) if len(source) > _LONGEST_LINE else 0
        shown = source[cut : cut + _LONGEST_LINE]
        before, marked = shown[: start - cut], shown[start - cut : start - cut + place.length]
        lines += [f"    {shown}", f"    {' ' * _columns(before)}{'^' * max(_columns(marked), 1)}"]
    lines += [f"    {line}" for line in more]
    if finding.witness:
        settings = " ".join(f'--set "{name}={value}"' for name, value in finding.witness)
        lines.append(f"    see it with: safetycase check {settings}")
    if finding.hint:
        lines.append(f"    hint: {finding.hint[:_LONGEST_MESSAGE]}")
    return "\n".join(_CONTROL.sub(" ", line) for line in lines)


def _columns(text: str) -> int:
    """Korean and other wide letters take two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def summary(findings: Iterable[Finding], cases: int) -> str:
    counts = Counter(finding.severity for finding in findings)
    parts = [number_of(counts[severity], severity) for severity in ("error", "warning", "note")]
    return f"{number_of(cases, 'case')}: {', '.join(parts)}"


def number_of(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
