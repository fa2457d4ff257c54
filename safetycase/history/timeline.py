"""A working copy and its releases. Nothing is read or hashed until it is asked for."""

from __future__ import annotations

from functools import cached_property

from safetycase.assurance.assessment import Assessment
from safetycase.findings import Findings
from safetycase.history.content import Content, Reach
from safetycase.history.control import Control, control_of
from safetycase.history.releases import Release, read_releases


class Timeline:
    def __init__(self, assessment: Assessment, reach: Reach) -> None:
        self.assessment, self.case, self.reach = assessment, assessment.case, reach

    @cached_property
    def releases(self) -> list[Release]:
        return read_releases(self.case, Findings())

    @cached_property
    def content(self) -> Content:
        return Content(self.assessment, self.reach)

    @cached_property
    def control(self) -> Control:
        digest = self.content.digest
        same = next((each for each in self.releases if each.digest == digest), None)
        return control_of(self.case.header, digest, same, next(reversed(self.releases), None))
