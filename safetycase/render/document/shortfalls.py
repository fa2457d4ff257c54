"""Findings about what a document shows less well than the site."""

from __future__ import annotations

from dataclasses import dataclass

from safetycase.findings import Finding, Findings, Place, Severity
from safetycase.words import Message


@dataclass(frozen=True)
class Shortfalls:
    findings: Findings
    severity: Severity  # a note in format 1, and for a release, which nobody can mend

    def add(self, code: str, message: Message, place: Place, hint: str) -> None:
        self.findings.add(Finding(self.severity, code, message, place, hint))
