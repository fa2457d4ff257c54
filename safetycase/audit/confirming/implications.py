"""Attacks the claim that the rules which carry a related case's rule forward imply it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from safetycase.audit.claims import Claims, Implication
from safetycase.audit.confirming.allowed import Allowed, Condition
from safetycase.audit.confirming.proofs import STEPS_FOR_ALL, Attack, Target
from safetycase.audit.confirming.reruns import writing_out
from safetycase.audit.confirming.values import Values
from safetycase.audit.expressions.network import Network
from safetycase.audit.numbers.amounts import Expression
from safetycase.audit.report import Work
from safetycase.calc.syntax.plain import plain


def attack_implications(claims: Claims, values: Values) -> None:
    ours, audit, work = values.network, values.audit, Work(STEPS_FOR_ALL)
    for each in claims.implications:
        with audit.examining("audit-proof", each.label, each.place):
            theirs = values.of_related(claims.calculation.related[each.case]).network
            allowed = Allowed(replace(claims, checks=each.carrying, varied=each.varied), ours, work)
            Attack(allowed).run(list(_targets(each, theirs, allowed)))
            audit.proofs += 1


def _targets(implication: Implication, theirs: Network, allowed: Allowed) -> Iterator[Target]:
    runs = _runs(implication.given, theirs, allowed.network)
    deciding = set(map(allowed.network.symbol, implication.deciding or ()))
    for original in implication.originals:
        for sides in theirs.sides(original):
            written = list(map(writing_out(theirs, sides, runs[0].keys()), sides))
            rows = (tuple(side.xreplace(run) for side in written) for run in runs)
            for left, right in dict.fromkeys(rows):
                inputs = allowed.inputs_beneath([left, right])
                if implication.deciding is None or deciding.intersection(inputs):
                    claim = Condition(left, original.sign, right)
                    yield Target(f"its {plain(original, 80)}", inputs, claim, may_lack_value=True)


def _runs(
    given: Mapping[str, str], theirs: Network, ours: Network
) -> list[dict[Expression, Expression]]:
    """Ours for each of their symbols: once, or for each row where a column stands for one value."""
    common: dict[Expression, Expression] = {}
    by_site: dict[Expression, list[Expression]] = {}
    for name, own in given.items():
        rows = ours.name(own)
        mine = [amount.expression for amount in rows.amounts]
        if "[" not in name and (column := theirs.name(name)).is_column:
            common.update(zip((each.expression for each in column.amounts), mine, strict=True))
        elif rows.is_column:
            by_site[theirs.symbol(name)] = mine
        else:
            common[theirs.symbol(name)] = mine[0]
    sites = zip(*by_site.values(), strict=True)
    return [common | dict(zip(by_site, site, strict=True)) for site in sites] or [common]
