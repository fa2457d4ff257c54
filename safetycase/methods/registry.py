"""The methods that every case can use."""

from __future__ import annotations

from typing import Any

from safetycase.calc.evaluator import Function
from safetycase.calc.functions import GENERAL
from safetycase.calc.solving import Solve
from safetycase.methods import conversions, reliability, sil
from safetycase.methods.allocation.sheet import AllocationSheet
from safetycase.methods.bp_risk import BpRiskSheet
from safetycase.methods.calibration import Slot
from safetycase.methods.event_tree.sheet import EventTreeSheet
from safetycase.methods.fault_tree.sheet import FaultTreeSheet
from safetycase.methods.fmea import FmeaSheet
from safetycase.methods.irpn import IrpnSheet
from safetycase.methods.risk_matrix import RiskMatrixSheet
from safetycase.methods.rsm import RsmSheet
from safetycase.methods.track_conversion import ConversionSheet
from safetycase.methods.worksheet import Worksheet
from safetycase.model.allocations import Allocation
from safetycase.model.analyses import Analysis
from safetycase.model.assessments import BpRisk, Irpn, RiskScoreMatrix
from safetycase.model.conversions import TrackConversion
from safetycase.model.fmeas import Fmea
from safetycase.model.risk_matrices import RiskMatrix
from safetycase.model.trees import EventTreeEntry, FaultTreeEntry

WORKSHEETS: dict[type[Analysis], type[Worksheet[Any]]] = {
    BpRisk: BpRiskSheet,
    Irpn: IrpnSheet,
    RiskScoreMatrix: RsmSheet,
    TrackConversion: ConversionSheet,
    RiskMatrix: RiskMatrixSheet,
    Fmea: FmeaSheet,
    EventTreeEntry: EventTreeSheet,
    FaultTreeEntry: FaultTreeSheet,
    Allocation: AllocationSheet,
}


def functions() -> dict[str, Function]:
    return {
        **GENERAL,
        "solve": Solve(),
        **{name: lookup for name, (lookup, _) in sil.LOOKUPS.items()},
        **conversions.FUNCTIONS,
        **reliability.FUNCTIONS,
    }


def slots() -> list[Slot[Any]]:
    own = (slot for sheet in WORKSHEETS.values() for slot in sheet.slots)
    return [*(slot for _, slot in sil.LOOKUPS.values()), *own]
