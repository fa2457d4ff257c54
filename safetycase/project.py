"""The cases under a path, assessed in the order in which they build on each other."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.stages import evaluate_case
from safetycase.assurance.traces.references import check_reference
from safetycase.findings import Finding, Findings, Place, did_you_mean
from safetycase.history.releases.holdings import Neighbours
from safetycase.history.releases.releases import release_folders
from safetycase.history.releases.timeline import Timeline
from safetycase.long_work import long_work
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.model.text import Text
from safetycase.reading.case import read_case
from safetycase.reading.folders import Layout
from safetycase.words import say

if TYPE_CHECKING:
    from safetycase.history.releases.pinning import Pinned

_LOSSES = (
    "dead-link",
    "missing-evidence",
    "path-outside-project",
    "related-release-lost",
    "related-version",
)


class Project:
    @long_work("Evaluating")
    def __init__(self, layout: Layout, settings: Mapping[Text, Text] | None = None) -> None:
        self.layout, self._settings = layout, settings or {}
        self._read: dict[Path, tuple[Case | None, Findings]] = {}
        self._evaluated: dict[Case, EvaluatedCase] = {}
        self._under_way: list[Case] = []
        self._timelines: dict[EvaluatedCase, Timeline] = {}
        self._neighbours = Neighbours(layout.siblings)
        self._check_ids()
        self.chosen = [self._evaluate(c) for folder in layout.chosen if (c := self._case(folder))]
        checked: set[EvaluatedCase] = set()
        while waiting := [each for each in self._evaluated.values() if each not in checked]:
            for evaluated in waiting:
                checked.add(evaluated)
                self._check_references(evaluated)
        for evaluated in self.evaluated_cases:
            # A value that is only being tried makes no item suspect.
            self.timeline(evaluated).check(lambda: not self._settings and self.is_whole())

    def timeline(self, evaluated: EvaluatedCase) -> Timeline:
        """The releases and reviews of a working copy."""
        timeline = Timeline(evaluated, self.reached_from, self._neighbours)
        return self._timelines.setdefault(evaluated, timeline)

    def is_whole(self) -> bool:
        """Whether all was read and computed, even if a check fails."""
        return not any(
            each.case.incomplete
            or each.results.program.broken
            or len(each.results.verdicts) < len(each.results.program.checks)
            or any(f.code in _LOSSES for f in each.findings)
            for each in self.evaluated_cases
        )

    @property
    def evaluated_cases(self) -> list[EvaluatedCase]:
        """The chosen cases, and those that they reach."""
        return list(dict.fromkeys([*self.chosen, *self._evaluated.values()]))

    @property
    def in_building_order(self) -> list[EvaluatedCase]:
        """The chosen cases, each after those that it builds on."""
        return [each for each in self._evaluated.values() if each in self.chosen]

    @property
    def findings(self) -> list[Finding]:
        """All those of the chosen cases, and the errors of the cases that they reach."""
        reached = (each for each in self.evaluated_cases if each not in self.chosen)
        errors = (f for each in reached for f in each.findings if f.severity == "error")
        own = (f for folder in self.layout.chosen for f in self.findings_in(folder))
        return list(dict.fromkeys([*own, *errors]))

    def findings_in(self, folder: Path) -> Findings:
        return self._read[folder][1]

    def reached_from(self, evaluated: EvaluatedCase, case_id: str) -> EvaluatedCase | None:
        """The case that `[[case_id:X]]` means."""
        if evaluated.case.origin and (reach := self._pinned.reach_of(evaluated)):
            return reach(evaluated, case_id)
        if case_id in ("", evaluated.case.id):
            return evaluated
        if case_id in evaluated.related:
            return evaluated.related[case_id]
        case = self._find(case_id, evaluated.case)
        return self._evaluate(case) if case else None

    @cached_property
    def _pinned(self) -> Pinned:
        from safetycase.history.releases.pinning import Pinned

        return Pinned()

    def _case(self, folder: Path) -> Case | None:
        if folder not in self._read:
            findings = Findings()
            # Beside a lone case, each case is a project of its own.
            root = self.layout.root if folder.is_relative_to(self.layout.root) else folder
            self._read[folder] = read_case(folder, root, findings), findings
        return self._read[folder][0]

    def _cases(self, likely: str = "") -> Iterator[Case]:
        folders = sorted(self.layout.siblings, key=lambda folder: folder.name != likely)
        return (case for folder in folders if (case := self._case(folder)))

    def published_file(self, case_id: str, path: str) -> Path | None:
        """Of any working copy, chosen or not."""
        case = next((each for each in self._cases(case_id) if each.id == case_id), None)
        return case.published_files.get(path) if case else None

    def _find(self, case_id: str, asking: Case) -> Case | None:
        return next(
            (case for case in self._cases(case_id) if case.id == case_id and case is not asking),
            None,
        )

    def _check_ids(self) -> None:
        first: dict[str, Case] = {}
        for case in filter(None, map(self._case, self.layout.chosen)):
            if (other := first.setdefault(case.id.casefold(), case)) is not case:
                message = f"the case in '{other.folder.name}' has the ID '{other.id}' too"
                place, hint = case.header.id.place, "Give each case its own ID."
                self.findings_in(case.folder).error("duplicate-id", message, place, hint)

    def _evaluate(self, case: Case) -> EvaluatedCase:
        if case not in self._evaluated:
            self._under_way.append(case)
            related = {}
            for relation in case.built_on:
                with self.findings_in(case.folder).catching():
                    if other := self._related(case, relation):
                        related[str(relation.id)] = other
            settings = self._settings if case.folder in self.layout.chosen else {}
            self._evaluated[case] = evaluate_case(
                case, self.findings_in(case.folder), related, settings
            )
            self._under_way.pop()
        return self._evaluated[case]

    def _related(self, case: Case, relation: RelatedCase) -> EvaluatedCase | None:
        findings, other = self.findings_in(case.folder), self._find(relation.id, case)
        if other is None:
            self._no_such_case(relation.id, relation.id.place, "dead-link", findings)
            return None
        holdings = self._neighbours.holdings(other.folder, other.id)
        if loss := holdings.loss_to_a_builder(relation.version):
            message = f"this cannot build on '{other.id}': {loss.message} ({loss.place.brief})"
            hint = "Restore that release. Nothing else takes its place, not even the working copy."
            findings.error("related-release-lost", message, relation.version.place, hint)
        elif relation.version in release_folders(other.folder):
            # The release is that version, whatever has become of the working copy.
            # Without a later one that is lost, it would pass for the latest.
            findings.add(*holdings.faults)
            return self._pinned.evaluated(other, relation, findings)
        elif other in self._under_way:
            chain = [each.id for each in self._under_way[self._under_way.index(other) :]]
            message = f"these cases build on each other: {' → '.join([*chain, other.id])}"
            findings.error("cycle", message, relation.id.place, "Remove one of the relations.")
        elif other.version != relation.version:
            message = f"'{other.id}' is at version {other.version}, not {relation.version}"
            released = ", ".join(release_folders(other.folder))
            hint = "Look at what changed there, then name the new version"
            hint += f", or one that is released: {released}." if released else "."
            findings.error("related-version", message, relation.version.place, hint)
        else:
            message = say(
                "this builds on the working copy of '{case}', which has no release {version}",
                case=other.id,
                version=other.version,
            )
            hint = (
                "Its figures can change under the same version. Release it, or restore its release."
            )
            findings.note("related-unreleased", message, relation.version.place, hint)
            self._warn_if_changed(case, other, relation)
            return self._evaluate(other)
        return None

    def _warn_if_changed(self, case: Case, other: Case, relation: RelatedCase) -> None:
        for release in self._neighbours.holdings(case.folder, case.id).releases:
            from safetycase.history.releases.copies import was_built_on_another

            if was_built_on_another(release, other):
                message = say(
                    "release {release} was built on another version {version} of '{case}'",
                    release=release.version,
                    version=other.version,
                    case=other.id,
                )
                hint = "Restore what was there, or give that case a new version and name it here."
                findings = self.findings_in(case.folder)
                findings.warning("related-changed", message, relation.version.place, hint)

    def _check_references(self, evaluated: EvaluatedCase) -> None:
        case = evaluated.case
        named = {name for r in case.built_on for name in (r.id, r.alias)}
        for reference, _ in evaluated.mentions.references:
            if reference.case in ("", case.id) or reference.case in named - set(evaluated.related):
                continue
            if other := self.reached_from(evaluated, reference.case):
                check_reference(reference, other.case, other.runner, evaluated.findings)
            elif not (case.incomplete or reference.case in case.broken):
                self._no_such_case(
                    reference.case, reference.place, "dead-reference", evaluated.findings
                )

    def _no_such_case(self, case_id: str, place: Place, code: str, findings: Findings) -> None:
        hint = did_you_mean(
            case_id, (case.id for case in self._cases()), "Put it beside this case."
        )
        unread = [folder for folder, (case, _) in self._read.items() if case is None]
        if any(folder in self.layout.chosen for folder in unread):
            return
        if unread:
            hint = f"The case in '{unread[0].name}' cannot be read; check it first."
        findings.error(code, f"there is no case '{case_id}'", place, hint)
