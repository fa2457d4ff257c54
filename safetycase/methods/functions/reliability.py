"""Everyday formulas: rates from field data, two channels, and the PFH of IEC 61508-6."""

from __future__ import annotations

from typing import Any

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import (
    DURATION,
    FRACTION,
    NUMBER,
    RATE,
    Argument,
    Formula,
    require_kinds,
)
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Quantity, Value
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.reals import Real, Undefined
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax.tree import Call
from safetycase.methods.functions.conversions import measured
from safetycase.words import say


def _chi_squared(probability: Any, freedom: Any) -> Any:
    from scipy.special import gammaincinv

    np = terms.numpy()
    found = 2 * gammaincinv(freedom / 2, probability)
    return np.where((found > 0) & np.isfinite(found), found, np.nan)


def _chi_squared_of_reals(probability: Real, freedom: Real) -> Real:
    found = float(_chi_squared(float(probability), float(freedom)))
    if not found > 0:
        hint = "The probability lies between 0 and 1, and the degrees of freedom above 0."
        raise Undefined("out-of-domain", say("this χ² quantile has no value"), hint)
    return reals.real(found)


_QUANTILE = terms.Operation(
    "chi2", _chi_squared_of_reals, _chi_squared, (1, 1), never_negative=True
)


class ChiSquared(Function):
    usage = "chi2(probability, freedom)"
    meaning = say("The value that a χ² variable stays below with this probability")
    arguments = (2, 2)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        require_kinds(self, {"probability": FRACTION, "freedom": NUMBER}, call, evaluator)

        def quantile(*given: Quantity) -> Quantity:
            plain = (evaluator.convert(call, each, PLAIN).term for each in given)
            return Quantity(terms.apply(_QUANTILE, *plain))

        return evaluator.row_by_row(call, call.operands, quantile)


_FIELD_DATA = {
    "failures": Argument("a whole number", whole=True),
    "time": Argument("a time, summed over all units", fits=measured(1, 0, (0, 1))),
    "confidence": FRACTION,
}
_CHANNEL = Argument("a rate per time alone", fits=measured(-1, 0))
_CHANNELS = {"rate_A": _CHANNEL, "down_A": DURATION, "rate_B": _CHANNEL, "down_B": DURATION}
_BOTH_DOWN = "rate_A * rate_B * (down_A + down_B)"
REDUNDANT = {
    "lambda_D": _CHANNEL,
    "DC": FRACTION,
    "beta": FRACTION,
    "beta_D": FRACTION,
    "T1": DURATION,
    "MRT": DURATION,
    "MTTR": DURATION,
}


def _voted(architecture: str, orders: int) -> Formula:
    """`orders` counts the ways in which a first and a second channel can fail."""
    undetected = "(1 - DC) * lambda_D"
    first = f"((1 - beta_D) * DC * lambda_D + (1 - beta) * {undetected})"
    down_time = "((1 - DC) * (T1 / 2 + MRT) + DC * MTTR)"
    body = f"{orders} * {first} * (1 - beta) * {undetected} * {down_time} + beta * {undetected}"
    return Formula(
        f"pfh_{architecture}",
        say("PFH of {architecture}, IEC 61508-6", architecture=architecture),
        body,
        **REDUNDANT,
    )


_FORMULAS = [
    Formula(
        "rate_bound",
        say("One-sided upper confidence bound of a constant rate, over a fixed time"),
        "chi2(confidence, 2 * failures + 2) / (2 * time)",
        **_FIELD_DATA,
    ).rounding(Side.UP),
    Formula(
        "mtbf_bound",
        say("One-sided lower confidence bound of the MTBF, over a fixed time"),
        "2 * time / chi2(confidence, 2 * failures + 2)",
        **_FIELD_DATA,
    ).rounding(Side.DOWN),
    Formula(
        "two_channel_rate",
        say("Rate at which two independent channels are both down: the cautious approximation"),
        _BOTH_DOWN,
        **_CHANNELS,
    ),
    Formula(
        "two_channel_rate_exact",
        say("Rate at which two independent channels are both down, in the steady state"),
        f"{_BOTH_DOWN} / ((1 + rate_A * down_A) * (1 + rate_B * down_B))",
        **_CHANNELS,
    ),
    Formula(
        "pfh_1oo1",
        say("PFH of 1oo1, IEC 61508-6"),
        "(1 - DC) * lambda_D",
        lambda_D=RATE,
        DC=FRACTION,
    ),
    Formula(
        "pfh_2oo2",
        say(
            "PFH of 2oo2, IEC 61508-6: either channel's failure is dangerous. Two channels "
            "that must agree are 1oo2"
        ),
        "2 * (1 - DC) * lambda_D",
        lambda_D=RATE,
        DC=FRACTION,
    ),
    _voted("1oo2", 2),
    _voted("2oo3", 6),
]

FUNCTIONS: dict[str, Function] = {"chi2": ChiSquared(), **{f.name: f for f in _FORMULAS}}
