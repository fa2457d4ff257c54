"""One case, evaluated and checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from safetycase.assurance.answered import Answered
from safetycase.assurance.assembly.program import Settings
from safetycase.assurance.assembly.studies import Studies
from safetycase.assurance.inherited import Inherited
from safetycase.assurance.margins.margins import Margins
from safetycase.assurance.proofs.allowed import AllowedSet
from safetycase.assurance.rerun_outcomes import Rerun
from safetycase.assurance.rules.judging import RuleProof
from safetycase.assurance.rules.worst_case import WorstCase
from safetycase.assurance.traces.comments import Comments
from safetycase.assurance.traces.references import Mentions
from safetycase.assurance.traces.traces import Traces
from safetycase.assurance.traces.verification import Verification
from safetycase.calc.evaluation.display import Display
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.syntax.statements import Statement
from safetycase.findings import Finding, Findings, Place
from safetycase.methods.uncertainty.sampler import Sampler
from safetycase.methods.uncertainty.spreads import Uncertainty
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.model.pages import CalcBlock


@dataclass(frozen=True, eq=False)
class EvaluatedCase:
    case: Case
    findings: Findings
    runner: Runner
    blocks: Mapping[CalcBlock, list[Statement]]
    mentions: Mentions
    traces: Traces
    margins: Margins
    allowed: AllowedSet
    proofs: Mapping[str, RuleProof]
    worst: WorstCase
    related: Mapping[str, EvaluatedCase]  # by ID and by alias
    studies: Studies
    uncertainty: Uncertainty
    sampler: Sampler
    settings: Settings
    inherited: list[Inherited] = field(default_factory=list)  # filled in by its check
    answered: Answered = field(default_factory=Answered)  # likewise
    reruns: Mapping[str, Rerun] = field(default_factory=dict)  # by ID, for relations with `set`

    @property
    def results(self) -> Results:
        return self.runner.results

    @cached_property
    def display(self) -> Display:
        ceilings = [each.below for study in self.studies.values() for each in study.ceilings]
        return Display(self.results, ceilings)

    @cached_property
    def verification(self) -> Verification:
        return Verification(self.case, self.traces)

    @cached_property
    def comments(self) -> Comments:
        return Comments(self.case, self.results.program, self.studies)

    @cached_property
    def gaps_of(self) -> Mapping[str, list[Finding]]:
        by_subject = defaultdict(list)
        for finding in self.findings:
            if finding.gap_in:
                by_subject[finding.gap_in].append(finding)
        return dict(by_subject)

    @property
    def is_well_linked(self) -> bool:
        """Whether all could be read, and every link leads somewhere."""
        is_read = not (self.case.broken or self.case.incomplete)
        return is_read and all(finding.code != "dead-link" for finding in self.findings)

    def gap(self, code: str, subject: str, message: str, place: Place, hint: str) -> None:
        self.findings.add(self.case.header.expectations.gap(code, subject, message, place, hint))

    def relations(self) -> list[tuple[RelatedCase, EvaluatedCase]]:
        """Those whose case could be found."""
        named = self.case.all(RelatedCase)
        return [(each, self.related[each.id]) for each in named if each.id in self.related]


# The case that an ID or alias means to an evaluated case.
Reach = Callable[[EvaluatedCase, str], EvaluatedCase | None]
