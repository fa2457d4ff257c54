"""Holds a release against its manifest and against a new calculation."""

from __future__ import annotations

from pathlib import Path

from safetycase.findings import Findings
from safetycase.history.drift import drift_findings, drift_of
from safetycase.history.frozen import FrozenCases
from safetycase.history.releases import Release, read_release


def verify(folder: Path, case_id: str | None, findings: Findings) -> Release | None:
    """None after reporting what is wrong."""
    with findings.catching():
        release = read_release(folder, case_id)
        problems = release.damage
        if not problems:
            frozen = FrozenCases(release)
            problems = [*frozen.errors, *drift_findings(release, drift_of(frozen))]
        findings.add(*problems)
        return None if problems else release
    return None
