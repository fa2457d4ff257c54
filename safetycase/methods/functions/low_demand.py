"""The mean probability of failure on demand, by the simplified formulas of IEC 61508-6."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sympy import Rational

from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import Formula, template
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph import terms
from safetycase.calc.graph.values import Quantity, Value, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check, Definition, Statement
from safetycase.calc.syntax.tree import Call, Node, Relation
from safetycase.findings import Finding
from safetycase.methods.functions.reliability import REDUNDANT
from safetycase.words import numeral, say

_MOST_EXPOSURE = "0.1"
_CODE = "pfd-out-of-range"
_HINT = "Test more often, or use a fault tree with 'test_interval', which has no such limit."
_SINGLE = {name: kind for name, kind in REDUNDANT.items() if not name.startswith("beta")}
_INDEPENDENT = "((1 - beta_D) * DC * lambda_D + (1 - beta) * (1 - DC) * lambda_D)"
_COMMON = "beta_D * DC * lambda_D * MTTR + beta * (1 - DC) * lambda_D * (T1 / 2 + MRT)"


class _Pfd(Formula):
    def exposure(self, call: Call) -> Node:
        given = dict(zip(self.kinds, call.operands, strict=True))
        return template("lambda_D * T1", call.place, given)

    def beyond_range(self, call: Call, evaluator: Evaluator) -> Quantity | None:
        rows = (row.to(PLAIN) for row in rows_of(evaluator.evaluate(self.exposure(call))))
        known = (row for row in rows if row.value is not None)
        return next(
            (r for r in known if reals.compare(r.value, Rational(_MOST_EXPOSURE)) > 0), None
        )

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        value = super().evaluate(call, evaluator)
        for row in rows_of(value):
            row.term.is_mean = True
        if exposure := self.beyond_range(call, evaluator):
            message = say(
                "{function}() is valid while λD × T1 is at most {most}, and that is {exposure}",
                function=self.name,
                most=numeral(str(_MOST_EXPOSURE)),
                exposure=str(replace(exposure, side=Side.UP)),
            )
            evaluator.notes.append(Finding("warning", _CODE, message, call.place, _HINT))
        return value


def _down_time(failed: int) -> str:
    """The mean time for which this many channels are down together."""
    return f"((1 - DC) * (T1 / {failed + 1} + MRT) + DC * MTTR)"


def _formula(architecture: str, body: str) -> _Pfd:
    meaning = say(
        "Mean PFD of {architecture}, IEC 61508-6, for λD × T1 up to {most}",
        architecture=architecture,
        most=numeral(str(_MOST_EXPOSURE)),
    )
    return _Pfd(f"pfd_{architecture}", meaning, body, **(REDUNDANT if "beta" in body else _SINGLE))


def _voted(architecture: str, orders: int, failed: int) -> _Pfd:
    """`orders` counts the ways in which that many channels can fail one after another."""
    times = " * ".join(_down_time(count + 1) for count in range(failed))
    return _formula(architecture, f"{orders} * {_INDEPENDENT}^{failed} * {times} + {_COMMON}")


FUNCTIONS: dict[str, Function] = {
    formula.name: formula
    for formula in (
        _formula("1oo1", f"lambda_D * {_down_time(1)}"),
        _formula("2oo2", f"2 * lambda_D * {_down_time(1)}"),
        _voted("1oo2", 2, 2),
        _voted("2oo3", 6, 2),
        _voted("1oo3", 6, 3),
    )
}


def check_ranges(runner: Runner) -> Iterator[tuple[Statement, Check]]:
    """Adds checks, so that margins and the proofs of rules end where a formula's range does.

    Gives each with the statement that holds the call.
    """
    results = runner.results
    lines: list[tuple[Statement, Node, Evaluator]] = [
        *(
            (result.definition, result.definition.expression, result.working)
            for result in results.named.values()
            if isinstance(result.definition, Definition)
        ),
        *((check, check.relation, v.working) for check, v in results.verdicts.items()),
    ]
    calls = [
        (line, node, working, function)
        for line, formula, working in lines
        if working.details
        for node in tree.walk(formula)
        if isinstance(node, Call)
        and isinstance(function := results.functions.get(node.function), _Pfd)
        and node in working.details
    ]
    counted = (v for v in results.verdicts.values() if calls and v.check.counts_for_margins)
    checked = set(
        terms.in_order(s.term for v in counted for r in v.rows for s in (r.left, r.right))
    )
    for line, call, working, function in calls:
        exposure = function.exposure(call)
        is_local = not all(results.get(name.name) for name in tree.names(exposure))
        if is_local or function.beyond_range(call, working):
            continue
        check = Check(
            relation=Relation(exposure, "<=", template(_MOST_EXPOSURE, call.place), call.place),
            place=call.place,
            home=line.home,
            remark=say("The range in which {function}() is valid", function=function.name),
            code=_CODE,
            hint=_HINT,
            caution=say("{function}() is used outside its range", function=function.name),
            counts_for_margins=any(row.term in checked for row in rows_of(working.evaluate(call))),
        )
        if runner.settle(check):
            yield line, check
