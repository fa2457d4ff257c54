"""The methods that every case can use."""

from __future__ import annotations

from safetycase.calc.evaluator import Function
from safetycase.calc.functions import GENERAL
from safetycase.calc.solving import Solve
from safetycase.methods import sil


def functions() -> dict[str, Function]:
    return {**GENERAL, "solve": Solve(), "sil": sil.SIL}
