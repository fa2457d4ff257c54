"""The sections that any YAML file of a case may hold."""

from __future__ import annotations

from safetycase.model.allocations import Allocation
from safetycase.model.analyses import Calibration
from safetycase.model.arguments import ARGUMENTS, Argument
from safetycase.model.assessments import BpRisk, Irpn, RiskScoreMatrix, ScoredAssessment
from safetycase.model.conversions import TrackConversion
from safetycase.model.document import GLOSSARY, REFERENCES, CitedDocument, Term
from safetycase.model.fmeas import Fmea
from safetycase.model.header import RelatedCase
from safetycase.model.inputs import Parameter, TableSource
from safetycase.model.items import KINDS
from safetycase.model.markov import MarkovModel
from safetycase.model.own_kinds import OWN_KINDS, OwnKind
from safetycase.model.records import Entry
from safetycase.model.risk_matrices import RiskMatrix
from safetycase.model.trees import EventTreeEntry, FaultTreeEntry

SECTIONS: dict[str, type[Entry]] = {
    "parameters": Parameter,
    "tables": TableSource,
    "related": RelatedCase,
    OWN_KINDS: OwnKind,
    **{section: kind.model for section, kind in KINDS.items()},
    "calibrations": Calibration,
    "assessments": ScoredAssessment,
    "conversions": TrackConversion,
    "risk_matrices": RiskMatrix,
    "fmeas": Fmea,
    "event_trees": EventTreeEntry,
    "fault_trees": FaultTreeEntry,
    "markov_models": MarkovModel,
    "allocations": Allocation,
    ARGUMENTS: Argument,
    REFERENCES: CitedDocument,
    GLOSSARY: Term,
}

# Sections in which the field `method` decides what else an entry holds.
BY_METHOD: dict[str, dict[str, type[Entry]]] = {
    "assessments": {"bp-risk": BpRisk, "irpn": Irpn, "rsm": RiskScoreMatrix},
}
