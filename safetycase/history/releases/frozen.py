"""Evaluates a release again, from nothing but its own folder."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.stages import evaluate_case
from safetycase.assurance.traces.references import check_reference
from safetycase.findings import Finding, Findings
from safetycase.history.facts.facts import Drift
from safetycase.history.releases.drift import drift_of
from safetycase.history.releases.manifest import SOURCES
from safetycase.history.releases.releases import Release
from safetycase.history.storage.files import path_in
from safetycase.history.storage.stored import damaged
from safetycase.reading.case import read_case


class FrozenCases:
    """Raises `Refusal` where the release is damaged."""

    def __init__(self, release: Release) -> None:
        self.release = release
        self.parts: dict[str, EvaluatedCase] = {}
        self._begun: set[str] = set()
        for name in release.manifest.parts:
            self._evaluate(name)
        self.main = self.parts[""]
        if (self.main.case.id, self.main.case.version) != (release.manifest.case, release.version):
            message = f"the sources in release {release.version} are of another case or version"
            raise damaged(message, release.place_of("version"))
        for evaluated in self.parts.values():
            self._check_references(evaluated)

    @property
    def errors(self) -> list[Finding]:
        """What this version of the tool objects to."""
        return [f for part in self.parts.values() for f in part.findings if f.severity == "error"]

    @cached_property
    def drift(self) -> list[Drift]:
        return drift_of(self.release, self.main, self.reach)

    def holds(self, evaluated: EvaluatedCase) -> bool:
        return evaluated in self.parts.values()

    def reach(self, evaluated: EvaluatedCase, case_id: str) -> EvaluatedCase | None:
        if case_id in ("", evaluated.case.id):
            return evaluated
        name = next(name for name, part in self.parts.items() if part is evaluated)
        reached = self.release.manifest.parts[name].reaches.get(case_id)
        return evaluated.related.get(case_id) or (None if reached is None else self.parts[reached])

    def _evaluate(self, name: str) -> EvaluatedCase:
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
        origin = release.origin(name)
        related = {}
        for relation in case.built_on:
            if relation.id not in part.reaches:
                raise damaged(f"it lacks the case '{relation.id}'", release.place_of("parts"))
            related[str(relation.id)] = self._evaluate(part.reaches[relation.id])
        self.parts[name] = evaluate_case(replace(case, origin=origin), findings, related, {})
        return self.parts[name]

    def _check_references(self, evaluated: EvaluatedCase) -> None:
        for reference, _ in evaluated.mentions.references:
            other = self.reach(evaluated, reference.case)
            if other is None:
                message = f"it lacks the case '{reference.case}'"
                raise damaged(message, self.release.place_of("parts"))
            if other is not evaluated:
                check_reference(reference, other.case, other.runner, evaluated.findings)
