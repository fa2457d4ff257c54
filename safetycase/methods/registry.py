"""The methods that every case can use."""

from __future__ import annotations

from typing import Any

from safetycase.calc.evaluation.evaluator import Function
from safetycase.calc.evaluation.functions import GENERAL
from safetycase.calc.solving.solve import Solve
from safetycase.methods.allocation.study import AllocationStudy
from safetycase.methods.argument.study import ArgumentStudy
from safetycase.methods.base.calibration import Slot
from safetycase.methods.base.study import Study
from safetycase.methods.event_tree.study import EventTreeStudy
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.methods.functions import conversions, low_demand, reliability, sil
from safetycase.methods.markov.study import MarkovStudy
from safetycase.methods.risk_matrix import RiskMatrixStudy
from safetycase.methods.scored.bp_risk import BpRiskStudy
from safetycase.methods.scored.fmea import FmeaStudy
from safetycase.methods.scored.irpn import IrpnStudy
from safetycase.methods.scored.rsm import RsmStudy
from safetycase.methods.track_conversion import ConversionStudy
from safetycase.model.allocations import Allocation
from safetycase.model.analyses import Analysis
from safetycase.model.arguments import Argument
from safetycase.model.assessments import BpRisk, Irpn, RiskScoreMatrix
from safetycase.model.conversions import TrackConversion
from safetycase.model.fmeas import Fmea
from safetycase.model.markov import MarkovModel
from safetycase.model.risk_matrices import RiskMatrix
from safetycase.model.trees import EventTreeEntry, FaultTreeEntry

STUDIES: dict[type[Analysis], type[Study[Any]]] = {
    BpRisk: BpRiskStudy,
    Irpn: IrpnStudy,
    RiskScoreMatrix: RsmStudy,
    TrackConversion: ConversionStudy,
    RiskMatrix: RiskMatrixStudy,
    Fmea: FmeaStudy,
    EventTreeEntry: EventTreeStudy,
    FaultTreeEntry: FaultTreeStudy,
    MarkovModel: MarkovStudy,
    Allocation: AllocationStudy,
    Argument: ArgumentStudy,
}


def functions() -> dict[str, Function]:
    return {
        **GENERAL,
        "solve": Solve(),
        **{name: lookup for name, (lookup, _) in sil.LOOKUPS.items()},
        **conversions.FUNCTIONS,
        **reliability.FUNCTIONS,
        **low_demand.FUNCTIONS,
    }


def slots() -> list[Slot[Any]]:
    own = (slot for study in STUDIES.values() for slot in study.slots)
    return [*(slot for _, slot in sil.LOOKUPS.values()), *own]
