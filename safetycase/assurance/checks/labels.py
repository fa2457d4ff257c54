"""Labels that are doubled or label nothing, and references that a result would hide."""

from __future__ import annotations

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.traces.cross_references import HOW_TO_LABEL
from safetycase.findings import Finding
from safetycase.words import say


def check_labels(evaluated: EvaluatedCase) -> None:
    """To cite such a label is an error. By itself it may be an anchor of a case in format 1."""
    case, findings = evaluated.case, evaluated.findings
    severity = case.header.expectations.new_gaps
    for name, held in case.numbering.named.items():
        for index, (_, label) in enumerate(held):
            if index:
                first = held[0][1].place.brief
                message = say("the label '#{label}' is also at {place}", label=name, place=first)
                hint = "Rename one. Text that is included twice cannot hold a label."
                findings.add(Finding(severity, "duplicate-label", message, label.place, hint))
            elif label.form == "stray":
                message = say("'#{label}' stands where it labels nothing", label=name)
                findings.add(Finding(severity, "stray-label", message, label.place, HOW_TO_LABEL))
    for name, cited in case.references.items():
        if name in evaluated.results.program.definitions:
            clash = f"'{name}' is a reference, and a name in a calculation"
            findings.error("duplicate-id", clash, cited.id.place, "Rename one: [[…]] must tell.")
