"""Checks `[[#label]]` and the citation of a reference."""

from __future__ import annotations

from safetycase.findings import Findings, did_you_mean
from safetycase.model.case import Case
from safetycase.model.pages import Reference

HOW_TO_LABEL = (
    "Write {#sec-…} at the end of a heading, {#fig-…} behind a picture that has its own line, "
    "or 'Table: Caption {#tab-…}' or 'Equation: {#eq-…}' on a line below the table or block."
)


def check_cross_reference(reference: Reference, case: Case, findings: Findings) -> None:
    """`case` is the one that it points into."""
    target, place = reference.target, reference.place
    held = case.numbering.named.get(target[1:], ())
    if reference.row is not None:
        findings.error("bad-argument", f"'{target}' is no column", place, "Remove the row's label.")
    elif target in case.references:
        return
    elif not held:
        if not case.incomplete:
            hint = did_you_mean(target, (f"#{name}" for name in case.numbering.named), HOW_TO_LABEL)
            where = f" in '{case.id}'" if reference.case else ""
            findings.error("dead-reference", f"nothing{where} is labelled '{target}'", place, hint)
    elif len(held) > 1:
        first, second = (label.place.brief for _, label in held[:2])
        message = f"'{target}' may mean the label at {first} or the one at {second}"
        hint = "Rename one. Text that is included twice cannot hold a label."
        findings.error("duplicate-label", message, place, hint)
    elif held[0][1].form == "stray":
        message = f"the label '{target}' at {held[0][1].place.brief} stands where it labels nothing"
        findings.error("dead-reference", message, place, HOW_TO_LABEL)
