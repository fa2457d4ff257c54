"""The limit on reruns of a tree, for margins, proofs and samples."""

from __future__ import annotations

from safetycase.calc.solving.regions import TooHard
from safetycase.findings import Refusal

# Work is counted, not timed, so that every machine gives the same findings.
STEPS_PER_SECOND = 5_000_000


class TooManyRuns(Refusal, TooHard):
    """Margins and proofs take it as their own work limit; elsewhere it is a finding."""

    def __init__(self, refusal: Refusal) -> None:
        finding = refusal.finding
        super().__init__(finding.code, finding.message, finding.place, finding.hint)
