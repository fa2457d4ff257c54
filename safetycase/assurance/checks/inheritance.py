"""Takes down what is open in every case beneath this one. An open hazard there is a gap here."""

from __future__ import annotations

from dataclasses import replace

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.inherited import Inherited
from safetycase.model.header import RelatedCase
from safetycase.model.items import Hazard
from safetycase.words import counted, first_few

_HAZARD_OPEN = "related-hazard-open"
_MOST_NAMED = 8


def check_inheritance(evaluated: EvaluatedCase) -> None:
    """Taken down now, since what a command later finds there is no part of a release."""
    found = [(relation, _open_in(other)) for relation, other in evaluated.relations()]
    found += [
        (relation, replace(further, via=(str(relation.id), *further.via)))
        for relation, other in evaluated.relations()
        for further in other.inherited
    ]
    seen: set[Inherited] = set()
    for relation, each in found:
        # A case that is reached in two ways counts once.
        if each.count and (alike := replace(each, via=(each.case,))) not in seen:
            seen.add(alike)
            evaluated.inherited.append(each)
            _report_hazards(each, relation, evaluated)


def _open_in(other: EvaluatedCase) -> Inherited:
    # Its errors are reported with ours, and the hazards beneath it are listed in their own case.
    gaps = [
        finding
        for finding in other.findings
        if finding.counts_as_gap and finding.severity != "error" and finding.code != _HAZARD_OPEN
    ]
    named = {finding.gap_in for finding in gaps if finding.code == "rule-unproved"}
    return Inherited(
        via=(str(other.case.id),),
        version=str(other.case.version),
        hazards=tuple(str(each.id) for each in other.case.all(Hazard) if each.status == "open"),
        gaps=tuple((finding.code, finding.message) for finding in gaps),
        rules=tuple(
            rule
            for rule, proof in other.proofs.items()
            if proof.protection in ("unproved", "fails") and rule not in named
        ),
        comments=tuple(str(comment.id) for comment in other.comments.open),
    )


def _report_hazards(inherited: Inherited, relation: RelatedCase, evaluated: EvaluatedCase) -> None:
    if not inherited.hazards:
        return
    message = counted(
        "this builds on '{case}', where the hazard {hazards} is open",
        "this builds on '{case}', where the hazards {hazards} are open",
        len(inherited.hazards),
        case=inherited.case,
        hazards=first_few(inherited.hazards, _MOST_NAMED),
    )
    hint = "Build on a version in which each hazard is controlled, closed or transferred."
    evaluated.gap(_HAZARD_OPEN, relation.id, message, relation.id.place, hint)
