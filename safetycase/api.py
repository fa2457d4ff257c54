"""The public Python API. The rest of the package is imported only when a case is loaded."""

from __future__ import annotations

import errno
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from safetycase.assurance.evaluated import EvaluatedCase
    from safetycase.calc.graph.values import Quantity
    from safetycase.model.case import Case as ReadCase
    from safetycase.project import Project


class Finding(NamedTuple):
    severity: str
    code: str
    message: str
    hint: str
    file: Path
    line: int
    column: int
    cell: str


class Value(NamedTuple):
    value: float
    unit: str
    text: str


class Margin(NamedTuple):
    min: float | None
    max: float | None
    unit: str


class Item(NamedTuple):
    kind: str
    title: str
    fields: dict[str, Any]
    links: dict[str, list[str]]


class Case(NamedTuple):
    id: str
    title: str
    version: str
    values: dict[str, Value]
    columns: dict[str, list[Value]]
    margins: dict[str, Margin]
    items: dict[str, Item]
    findings: list[Finding]
    arguments: dict[str, dict[str, dict[str, Any]]]
    inherited: list[dict[str, Any]]


class CaseError(Exception):
    """The case has errors, so none of its values can be relied on."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n".join(
            f"{each.file}:{each.cell or each.line}: {each.severity}[{each.code}]: {each.message}"
            for each in self.findings
        )


def check(path: str | PathLike[str]) -> list[Finding]:
    """The findings of a case, a folder of cases or a project."""
    return _findings(_project(path, {}))


def load(
    path: str | PathLike[str], *, settings: Mapping[str, str] | None = None, strict: bool = False
) -> Case:
    """Evaluate one case. `settings` tries other values, as `check --set` does."""
    from safetycase.assurance.assembly.program import settable
    from safetycase.findings import did_you_mean, fails

    project = _project(path, settings or {})
    if len(project.layout.chosen) > 1:
        raise ValueError(f"'{path}' holds several cases. Name the folder of one.")
    if fails(project.findings, strict):
        raise CaseError(_findings(project))
    [evaluated] = project.chosen
    program = evaluated.results.program
    for name in settings or ():
        if not settable(name, program):
            hint = did_you_mean(name, program.definitions)
            raise ValueError(f"the case gives '{name}' no value. {hint}".strip())
    return _case(evaluated, _findings(project))


def _project(path: str | PathLike[str], settings: Mapping[str, str]) -> Project:
    from safetycase.findings import Place, Source
    from safetycase.model.text import Text
    from safetycase.project import Project
    from safetycase.reading.folders import find_layout

    def typed(text: object) -> Text:
        return Text(str(text), Place(Source(Path("settings"), str(text))))

    layout = find_layout(Path(path))
    if not layout.chosen:
        raise FileNotFoundError(errno.ENOENT, "there is no case.yaml under this path", str(path))
    return Project(layout, {typed(name): typed(value) for name, value in settings.items()})


def _findings(project: Project) -> list[Finding]:
    return [
        Finding(f.severity, f.code, f.message, f.hint, at.source.path, at.line, at.column, at.cell)
        for f, at in ((each, each.place) for each in project.findings)
    ]


def _case(evaluated: EvaluatedCase, findings: list[Finding]) -> Case:
    from safetycase.calc.graph.values import Column, Quantity, is_known
    from safetycase.render.reports import data

    def value(quantity: Quantity) -> Value:
        text = evaluated.display.figure(quantity).typed
        return Value(data.number(quantity.unit.reading(quantity.value)), str(quantity.unit), text)

    case, reported = evaluated.case, data.case_data(evaluated)
    known = {str(n): r.value for n, r in evaluated.results.named.items() if is_known(r.value)}
    return Case(
        str(case.id),
        str(case.header.title),
        str(case.version),
        {name: value(each) for name, each in known.items() if isinstance(each, Quantity)},
        {n: list(map(value, each.rows)) for n, each in known.items() if isinstance(each, Column)},
        {str(n): Margin(m["min"], m["max"], m["unit"]) for n, m in reported["margins"].items()},
        {key: _item(_plain(fields), case, key) for key, fields in reported["items"].items()},
        findings,
        _plain(reported.get("arguments", {})),
        _plain(reported.get("inherited", [])),
    )


def _item(reported: dict[str, Any], case: ReadCase, item_id: str) -> Item:
    from safetycase.assurance.assembly.item_values import FIELDS
    from safetycase.model.kinds import Role

    declared = case.kinds[case.items[item_id].section]
    kind, title = reported.pop("kind"), reported.pop("title")
    links = {section: reported.pop(section) for section in case.kinds if section in declared.linked}
    figures = set(FIELDS).difference(declared.having(Role.OWN))
    return Item(kind, title, {k: v for k, v in reported.items() if k not in figures}, links)


def _plain(value: Any) -> Any:
    """Text of the model holds on to its whole source file."""
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, str) else value
