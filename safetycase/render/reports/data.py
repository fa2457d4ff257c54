"""The results of `check` as plain data, for JSON."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from safetycase.assurance.assembly.item_values import FIELDS
from safetycase.assurance.assembly.levels import subsystems
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.inherited import Inherited
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.rerun_outcomes import Outcome
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.graph.values import Column, Quantity, is_known
from safetycase.calc.numbers.reals import Real
from safetycase.calc.syntax.plain import plain
from safetycase.findings import Finding
from safetycase.history.releases.control import Signer
from safetycase.methods.uncertainty.sampler import SAMPLES
from safetycase.methods.uncertainty.spreads import SHARES
from safetycase.model.comments import Comment
from safetycase.model.kinds import CHILDREN, Item, Role
from safetycase.model.requirements import Requirement, TestRun
from safetycase.render.reports.arguments import arguments_data
from safetycase.render.reports.text import shown_path

FORMAT = 1


def report(
    evaluated_cases: Iterable[EvaluatedCase], findings: Iterable[Finding], ok: bool, base: Path
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "ok": ok,
        "cases": {str(each.case.id): case_data(each) for each in evaluated_cases},
        "findings": [finding_data(finding, base) for finding in findings],
    }


def finding_data(finding: Finding, base: Path) -> dict[str, Any]:
    place = finding.place
    return {
        "severity": finding.severity,
        "code": finding.code,
        "file": shown_path(place.source.path, base),
        "line": place.line,
        "column": place.column,
        **({"cell": place.cell} if place.cell else {}),
        "message": finding.message,
        "hint": finding.hint,
        **({"witness": dict(finding.witness)} if finding.witness else {}),
    }


def signers_data(signers: Iterable[Signer]) -> list[dict[str, Any]]:
    """A script must not take these for a verdict either."""
    return [{**asdict(each), "checked": False} for each in signers]


def case_data(evaluated: EvaluatedCase) -> dict[str, Any]:
    case, results = evaluated.case, evaluated.results
    of_items = {f"{item}.{field}" for item in case.items for field in FIELDS}
    known = {
        n: r.value for n, r in results.named.items() if n not in of_items and is_known(r.value)
    }
    return {
        "version": str(case.version),
        "values": {n: quantity_data(v) for n, v in known.items() if isinstance(v, Quantity)},
        "columns": {n: _column(v) for n, v in known.items() if isinstance(v, Column)},
        "margins": {m.name: _margin(m) for m in evaluated.margins.of_parameters()},
        **({"uncertainty": _uncertainty(evaluated)} if evaluated.uncertainty.laws else {}),
        "items": {str(item.id): _item(item, evaluated) for item in case.items.values()},
        **({"arguments": argued} if (argued := arguments_data(evaluated)) else {}),
        **({"inherited": list(map(_inherited, left))} if (left := evaluated.inherited) else {}),
        **({"reruns": _reruns(evaluated)} if evaluated.reruns else {}),
        "subsystems": {
            str(name): {"functions": [str(f.id) for f in functions], "sil": level}
            for name, (functions, level) in subsystems(case, results).items()
        },
    }


def _inherited(inherited: Inherited) -> dict[str, Any]:
    return {
        "via": list(inherited.via),
        "version": inherited.version,
        "hazards": list(inherited.hazards),
        "gaps": [{"code": code, "message": str(message)} for code, message in inherited.gaps],
        "rules": list(inherited.rules),
        "comments": list(inherited.comments),
    }


def number(value: Real) -> int | float:
    if value.is_Integer and abs(value.p) < 2**53:
        return int(value)
    try:
        return float(value.p / value.q if value.is_Rational else value)
    except OverflowError:
        return (1 if value > 0 else -1) * 1e308


def quantity_data(quantity: Quantity) -> dict[str, Any]:
    return {"value": number(quantity.unit.reading(quantity.value)), "unit": str(quantity.unit)}


def _column(column: Column) -> list[dict[str, Any]]:
    return [
        {"row": label, **quantity_data(row)}
        for label, row in zip(column.labels, column.rows, strict=True)
    ]


def _reruns(evaluated: EvaluatedCase) -> dict[str, Any]:
    return {
        case: [
            {
                "row": label,
                "holds": rerun.holds_in(run),
                "conditions": [_condition(*each) for each in rerun.rows_by_run[run]],
            }
            for run, label in enumerate(rerun.labels)
        ]
        for case, rerun in evaluated.reruns.items()
    }


def _condition(outcome: Outcome, row: Comparison) -> dict[str, Any]:
    (value, limit), room = outcome.value_and_limit((row.left, row.right)), outcome.room(row)
    return {
        "item": outcome.check.item,
        "check": plain(outcome.check.relation),
        "value": quantity_data(value),
        "limit": quantity_data(limit),
        "holds": row.holds,
        "room": room and number(room),
    }


def _uncertainty(evaluated: EvaluatedCase) -> dict[str, Any]:
    found, results = evaluated.uncertainty, evaluated.results
    values = {
        f"{name}[{label}]" if label else name: {
            "mean": None if spread.mean is None else spread.mean - float(quantity.unit.zero),
            **{
                f"p{n}": value - float(quantity.unit.zero)
                for n, value in zip(SHARES, spread.percentiles, strict=True)
            },
            "unit": str(quantity.unit),
        }
        for name in results.named
        for label, quantity, spread in found.of(name, results)
    }
    checks = [
        {"check": plain(check.relation), "item": check.item, "probability": chance.probability}
        for check, verdict in results.verdicts.items()
        if (chance := found.chances.get(verdict))
    ]
    return {"samples": SAMPLES, "values": values, "checks": checks}


def _margin(margin: Margin) -> dict[str, Any]:
    reading = margin.quantity.unit.reading
    lower, upper = (
        end and number(reading(end.value)) for end in (margin.range.lower, margin.range.upper)
    )
    return {"min": lower, "max": upper, "unit": str(margin.quantity.unit)}


def _worst(item: Item, evaluated: EvaluatedCase) -> dict[str, Any]:
    """The figures that the rules can move; None for one without a bound."""
    found = {
        field: evaluated.worst.quantity(name)
        for field in FIELDS
        if (name := f"{item.id}.{field}") in evaluated.worst
    }
    return {
        field: value and (number(value.value) if field == "sil" else quantity_data(value))
        for field, value in found.items()
    }


def _item(item: Item, evaluated: EvaluatedCase) -> dict[str, Any]:
    data: dict[str, Any] = {"kind": item.kind, "title": str(item.title or "")}
    kind = evaluated.case.kinds[item.section]
    data |= {section: evaluated.traces.linked(item.id, section) for section in kind.linked}
    data |= {f: str(text) for f, text in item.texts().items() if item.roles[f] is not Role.FORMULA}
    data |= {
        field: [str(to) for to in item.written(field)]
        for field in item.targets
        if field not in evaluated.case.kinds and item.written(field)
    }
    for field in kind.having(Role.POINTS, Role.JOURNAL):
        if entries := item.written(field):
            is_journal = item.roles[field] is Role.JOURNAL
            data[field] = [{k: v for k, v in e if v} if is_journal else str(e) for e in entries]
    if isinstance(item, Comment):
        data["about"] = [str(each) for each in item.about]
    if commented := evaluated.comments.on(item.id):
        data.setdefault("comments", [str(each.id) for each in commented])
    if children := evaluated.traces.children(item.id):
        data[CHILDREN] = children
    if isinstance(item, Requirement):
        data["state"] = evaluated.verification.state(item.id)
        if test_cases := evaluated.traces.runs.cases.get(item.id):
            data["test_cases"] = test_cases
    if isinstance(item, TestRun):
        data["results"] = evaluated.traces.runs.counts(item.id)
    for field in FIELDS:
        value = evaluated.results.get(f"{item.id}.{field}")
        if isinstance(value, Quantity) and value.value is not None:
            data[field] = number(value.value) if field == "sil" else quantity_data(value)
    if worst := _worst(item, evaluated):
        data["worst"] = worst
    if proof := evaluated.proofs.get(item.id):
        data["protection"] = proof.protection
    if requires := getattr(item, "requires", ()):
        data["requires"] = list(requires)
    if file := evaluated.case.evidence_files.get(item.id):
        data["sha256"] = file.sha256
    return data | ({"extra": item.extra} if item.extra else {})
