"""Functions in low demand: their limit is a PFD, which has a table of levels of its own."""

from __future__ import annotations

from collections.abc import Mapping

from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Column, Value
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax.statements import Statement
from safetycase.findings import Refusal
from safetycase.methods.base.builder import Builder
from safetycase.methods.base.item_limits import number_of
from safetycase.methods.functions.low_demand import check_ranges
from safetycase.model.items import Function
from safetycase.model.pages import CalcBlock
from safetycase.model.text import Text
from safetycase.words import say


def define_pfd(builder: Builder, function: Function, pfd: Text, home: str, allotted: bool) -> None:
    if function.tffr or allotted:
        rate = "a 'tffr'" if function.tffr else "a budget from an allocation, which is a rate"
        hint = "A function is judged by a rate or on demand. Keep one, or make it two functions."
        message = f"{function.id} has a 'pfd' and {rate}"
        builder.findings.error("pfd-and-rate", message, pfd.place, hint)

    def accept(value: Value) -> None:
        if isinstance(value, Column):
            hint = "Reduce it with sum(), min() or max()."
            raise Refusal("bad-argument", "'pfd' is one value, not a column", pfd.place, hint)
        if value.value is None:
            hint = "Use the result of solve()."
            raise Refusal("unknown-has-no-value", "'pfd' rests on an unknown", pfd.place, hint)
        message = f"'pfd' must be a number from 0 to 1, not {value}"
        if value.unit.dimension != PLAIN.dimension:
            hint = "A rate belongs under 'tffr'. A THR divided by the rate of demands gives a PFD."
            raise Refusal("unit-mismatch", message, pfd.place, hint)
        if reals.sign(value.value) < 0 or reals.compare(value.to(PLAIN).value, reals.ONE) > 0:
            raise Refusal("out-of-domain", message, pfd.place, "Check its formula.")

    limit = builder.define(
        f"{function.id}.pfd",
        pfd,
        home=home,
        side=Side.DOWN,
        bounds=terms.Bounds(0, 1),
        accept=accept,
        remark=say(
            "Tolerable probability of failure on demand of {function}", function=function.id
        ),
    )
    remark = say("Safety integrity level of {function} in low demand", function=function.id)
    place = function.id.place
    builder.derive(
        f"{function.id}.sil", "sil_pfd(x)", place, {"x": limit}, home=home, remark=remark
    )


def tie_to_hazards(builder: Builder, function: Function, results: Results) -> None:
    """A PFD cannot be compared with a THR, so a formula or a justification must join the two."""
    pfd = number_of(f"{function.id}.pfd", results)
    for hazard in dict.fromkeys(function.hazards) if not function.justification else ():
        thr, rate = (number_of(f"{hazard}.{field}", results) for field in ("thr", "rate"))
        if not (pfd and thr) or any(
            result and terms.unnamed(origin.term) in terms.in_order([result.term])
            for origin, result in ((thr, pfd), (pfd, rate))
        ):
            continue
        message = say(
            "nothing shows that the PFD of {function} is enough for the THR of {hazard}",
            function=function.id,
            hazard=hazard,
        )
        hint = (
            f"Derive 'pfd' from the THR and the rate of demands, or the rate of {hazard} from "
            "that PFD, or give the function a 'justification'."
        )
        builder.gap("pfd-not-tied", function.id, message, hazard.place, hint)


def hold_to_ranges(runner: Runner, blocks: Mapping[CalcBlock, list[Statement]]) -> None:
    """The check of a PFD formula's range is shown below the line that calls it."""
    for line, check in check_ranges(runner):
        for statements in blocks.values():
            if line in statements:
                statements.insert(statements.index(line) + 1, check)
