"""One version of a case, with all that an output says of its history."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.findings import Finding, Place
from safetycase.history.differences.changes import Comparison
from safetycase.history.facts.facts import Drift
from safetycase.history.releases.control import Control
from safetycase.history.reviews.standing import Standing
from safetycase.history.storage.pages import StoredCase
from safetycase.model.case import Case, Origin
from safetycase.words import Language
from safetycase.words.po import BadWords
from safetycase.words.translations import language_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Edition:
    control: Control
    origin: Origin | None  # None for a working copy, even if it equals a release
    place: Place  # for a finding about it as a whole
    # By the earlier version, newest first. Few outputs show them, so they wait to be called.
    comparisons: Mapping[str, Callable[[], Comparison]] = field(default_factory=dict)
    # What this version of the tool makes of the release that has this content.
    tool: str = ""  # that made the release
    drift: Sequence[Drift] = ()
    objections: Sequence[Finding] = ()

    @property
    def is_copy(self) -> bool:
        """Of a related case, as another's release holds it."""
        return bool(self.origin and self.origin.part)

    @property
    def language(self) -> Language | None:
        """None where the case names none."""
        return None


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredEdition(Edition):
    """A release that kept its pages. Nothing of it was evaluated."""

    stored: StoredCase
    files: Mapping[str, Path]  # by their path below its address

    @property
    def language(self) -> Language | None:
        cover = self.stored.cover
        try:
            return language_of(cover.language, cover.words) if cover.language else None
        except BadWords:  # its pages are finished, and only their frame is still to be written
            return language_of(cover.language)


@dataclass(frozen=True, eq=False, kw_only=True)
class EvaluatedEdition(Edition):
    evaluated: EvaluatedCase
    reach: Callable[[str], EvaluatedEdition]  # the case that `[[case_id:X]]` means
    standings: Mapping[str, Standing] | None  # None where the case has no reviews at all
    # Of a working copy: the release that has its content, and what that holds a copy of.
    same: Edition | None = None
    originals: Mapping[Origin, Case] = field(default_factory=dict)
    # Of a release: the path in it of each file.
    stored_as: Mapping[Path, str] = field(default_factory=dict)

    @property
    def language(self) -> Language | None:
        return self.evaluated.case.language
