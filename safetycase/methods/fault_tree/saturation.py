"""The range in which a tree's rate says how safe it is: what has failed cannot fail again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from safetycase.calc import terms
from safetycase.calc.formulas import template
from safetycase.calc.results import Result, Verdict
from safetycase.calc.run import Runner
from safetycase.calc.statements import Check
from safetycase.calc.tree import Name, Relation
from safetycase.calc.values import Quantity
from safetycase.calc.verdicts import judge
from safetycase.findings import Place
from safetycase.methods.worksheet import Worksheet
from safetycase.model.logic import Constant, Exponential, FaultTree, Numbers

UNDEPLETED = "undepleted_rate"
_HINT = (
    "What has failed cannot fail again, so the rate falls as the system gets worse. "
    "Shorten the mission or down times, or judge the tree by its probability."
)


def hides_depletion(tree: FaultTree, data: Numbers) -> bool:
    """An enabling event keeps the top probability small while the others are used up."""
    joint = (name for name in tree.below(tree.top) if name in tree.gates)
    beneath = tree.below(*(name for name in joint if tree.gates[name].kind != "or"))
    return {Constant, Exponential} <= {type(data.laws.get(name)) for name in beneath}


def check_saturation(sheet: Worksheet[Any], runner: Runner) -> None:
    """As checks, so that margins and the proofs of rules end where the rate loses its meaning."""
    results, name = runner.results, sheet.name("rate")
    rate, verdicts = results.get(name), results.verdicts.values()
    users: list[Result | Verdict] = [*results.named.values(), *verdicts]
    if not (isinstance(rate, Quantity) and any(name in user.uses for user in users)):
        return
    rows = (row for v in verdicts if v.check.counts_for_margins for row in v.rows)
    is_checked = rate.term in terms.in_order(s.term for r in rows for s in (r.left, r.right))
    for check in _conditions(sheet, sheet.id, sheet.place):
        if not runner.settle(replace(check, home=sheet.home, counts_for_margins=is_checked)):
            return


def warn_of_borrowed(sheet: Worksheet[Any], tree: str, place: Place, runner: Runner) -> None:
    """For the rate of a related case's tree, which that case need not use itself."""
    for check in _conditions(sheet, tree, place):
        uses = runner.ready(check.relation)
        if uses is None or not judge(check, uses, runner.results).holds:
            return


def _conditions(sheet: Worksheet[Any], tree: str, place: Place) -> Iterator[Check]:
    """`tree` is the sheet's ID as formulas write it."""
    conditions = [("probability", "0.1", "its top event is too likely to be there already")]
    if sheet.name(UNDEPLETED) in sheet.builder.program.definitions:
        conditions.append((UNDEPLETED, "2 * w", "failed events take over half of it away"))
    for part, limit, reason in conditions:
        right = template(limit, place, {"w": Name(f"{tree}.rate", place)})
        yield Check(
            relation=Relation(Name(f"{tree}.{part}", place), "<=", right, place),
            place=place,
            remark="The rate is a measure of safety only while this holds",
            code="rate-saturated",
            hint=_HINT,
            caution=f"the rate of '{tree}' understates the danger, since {reason}",
        )
