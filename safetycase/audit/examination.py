"""Runs the whole second channel on one case."""

from __future__ import annotations

from dataclasses import replace

from safetycase.audit.claims import Calculation, Claims
from safetycase.audit.confirming.cells import confirm_cells
from safetycase.audit.confirming.implications import attack_implications
from safetycase.audit.confirming.proofs import attack_proofs
from safetycase.audit.confirming.steps import confirm_steps
from safetycase.audit.confirming.values import Values
from safetycase.audit.report import Audit


def examine(claims: Claims) -> Audit:
    values = Values(claims.calculation, dict[Calculation, Values]())
    for check in claims.checks:
        values.check(check)
    for printed in claims.printed:
        values.printed(printed)
    audit = values.audit
    confirm_steps(claims, values.network, audit)
    confirm_cells(claims, values.network, audit)
    attack_proofs(claims, values.network, audit)
    attack_implications(claims, values)
    for withheld in claims.withheld:
        audit.leave_out(*withheld)
    return replace(audit, not_covered=list(dict.fromkeys(audit.not_covered)))
