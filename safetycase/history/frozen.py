"""Evaluates a release again, from nothing but its own folder."""

from __future__ import annotations

from dataclasses import replace

from safetycase.assurance.assessment import Assessment, assess
from safetycase.assurance.references import check_reference
from safetycase.findings import Finding, Findings
from safetycase.history.manifest import SOURCES
from safetycase.history.releases import Release
from safetycase.history.storage import path_in
from safetycase.history.stored import damaged
from safetycase.model.case import Origin
from safetycase.model.header import RelatedCase
from safetycase.reading.case import read_case


class FrozenCases:
    """Raises `Refusal` where the release is damaged."""

    def __init__(self, release: Release) -> None:
        self.release = release
        self.parts: dict[str, Assessment] = {}
        self._begun: set[str] = set()
        for name in release.manifest.parts:
            self._assess(name)
        self.main = self.parts[""]
        if (self.main.case.id, self.main.case.version) != (release.manifest.case, release.version):
            message = f"the sources in release {release.version} are of another case or version"
            raise damaged(message, release.place_of("version"))
        for assessment in self.parts.values():
            self._check_references(assessment)

    @property
    def errors(self) -> list[Finding]:
        """What this version of the tool objects to."""
        return [f for part in self.parts.values() for f in part.findings if f.severity == "error"]

    def holds(self, assessment: Assessment) -> bool:
        return assessment in self.parts.values()

    def reach(self, assessment: Assessment, case_id: str) -> Assessment | None:
        if case_id in ("", assessment.case.id):
            return assessment
        name = next(name for name, part in self.parts.items() if part is assessment)
        reached = self.release.manifest.parts[name].reaches.get(case_id)
        return assessment.related.get(case_id) or (None if reached is None else self.parts[reached])

    def _assess(self, name: str) -> Assessment:
        if name in self.parts:
            return self.parts[name]
        release, findings = self.release, Findings()
        if name in self._begun:
            raise damaged("its cases build on each other", release.place_of("parts"))
        self._begun.add(name)
        part, root = release.manifest.parts[name], release.root
        moved = {written: release.files[stored] for written, stored in part.named.items()}
        case = read_case(path_in(root, name + SOURCES), root, findings, moved)
        if case is None:
            message = f"'{name}{SOURCES}' cannot be read: {next(iter(findings)).message}"
            raise damaged(message, release.place_of("parts"))
        origin = Origin(release.manifest.case, release.version, release.folder, name)
        related = {}
        for relation in case.all(RelatedCase):
            if relation.id not in part.reaches:
                raise damaged(f"it lacks the case '{relation.id}'", release.place_of("parts"))
            related[str(relation.id)] = self._assess(part.reaches[relation.id])
        self.parts[name] = assess(replace(case, origin=origin), findings, related, {})
        return self.parts[name]

    def _check_references(self, assessment: Assessment) -> None:
        for reference, _ in assessment.mentions.references:
            other = self.reach(assessment, reference.case)
            if other is None:
                message = f"it lacks the case '{reference.case}'"
                raise damaged(message, self.release.place_of("parts"))
            if other is not assessment:
                check_reference(reference, other.case, other.runner, assessment.findings)
