"""The semi-quantitative assessments: BP-Risk, IRPN and the Risk Score Matrix."""

from __future__ import annotations

from typing import Annotated, Literal

from safetycase.model.analyses import Analysis, Choice
from safetycase.model.records import ANY_CASE, Texts
from safetycase.model.text import Text


class ScoredAssessment(Analysis):
    method: Text
    hazards: Texts = ()
    functions: Texts = ()


class BpRisk(ScoredAssessment):
    scores: dict[Text, Choice]
    per: Text | None = None


class Irpn(ScoredAssessment):
    scores: dict[Text, Choice]
    reference: Choice | None = None


class Barrier(Choice):
    title: Text | None = None
    type: Annotated[Literal["human", "technical", "operational", "demand"], ANY_CASE]


class RiskScoreMatrix(ScoredAssessment):
    severity: Choice | None = None
    fwi: Choice | None = None
    barriers: dict[Text, Barrier] = {}  # noqa: RUF012 - pydantic copies it
    dependence: Choice | None = None
