"""Runs the methods that a case uses: before evaluation, and after it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, TypeAlias

from safetycase.assurance.links import require_item
from safetycase.calc.run import Runner
from safetycase.calc.tree import Name
from safetycase.methods import registry, sil
from safetycase.methods.builder import Builder
from safetycase.methods.calibration import AlreadyReported, Calibrations
from safetycase.methods.fault_tree.saturation import warn_of_borrowed
from safetycase.methods.fault_tree.sheet import FaultTreeSheet
from safetycase.methods.uncertainty.sampler import Sampler
from safetycase.methods.uncertainty.statistics import Statistic
from safetycase.methods.worksheet import Worksheet
from safetycase.model.analyses import Analysis
from safetycase.model.header import RelatedCase

Worksheets: TypeAlias = Mapping[str, Worksheet[Any]]


def start_sampling(builder: Builder, fixed: Collection[str]) -> Sampler:
    sampler = Sampler(builder, fixed)
    builder.program.functions |= {
        "percentile": Statistic(sampler, is_percentile=True),
        "mean": Statistic(sampler, is_percentile=False),
    }
    return sampler


def define_worksheets(builder: Builder) -> Worksheets:
    case, program = builder.case, builder.program
    tables = Calibrations(builder, registry.slots())
    for name, (lookup, slot) in sil.LOOKUPS.items():
        try:
            program.functions[name] = replace(lookup, table=tables.of(slot, case.header.id.place))
        except AlreadyReported:
            program.broken.add(f"{name}()")
    sheets = {
        str(entry.id): registry.WORKSHEETS[type(entry)](entry, section, builder, tables)
        for section, entries in case.sections.items()
        for entry in entries.values()
        if isinstance(entry, Analysis)
        and builder.has_usable_name(entry.id)
        and program.claim(entry.id, entry.id.place)
    }
    for sheet in sheets.values():
        if not _defined(sheet):
            program.broken.add(sheet.id)
        for section, target in sheet.links:
            require_item(case, target, [section], builder.findings)
    return sheets


def _defined(sheet: Worksheet[Any]) -> bool:
    try:
        with sheet.findings.catching():
            sheet.define()
            return True
    except AlreadyReported:
        pass
    return False


def conclude_worksheets(sheets: Worksheets, runner: Runner) -> None:
    for sheet in sheets.values():
        if not runner.program.is_broken(sheet.id):
            with sheet.findings.catching():
                sheet.conclude(runner.results, sheets)
                sheet.cross_check(runner, sheets)


def check_borrowed_rates(relation: RelatedCase, sheets: Worksheets, runner: Runner) -> None:
    """`sheets` are those of the related case."""
    trees = (sheet for sheet in sheets.values() if isinstance(sheet, FaultTreeSheet))
    for sheet, prefix in product(trees, filter(None, (relation.id, relation.alias))):
        if f"{prefix}:{sheet.name('rate')}" in runner.results.imported:
            with runner.program.findings.catching():
                warn_of_borrowed(sheet, f"{prefix}:{sheet.id}", relation.id.place, runner)


def bases_of(sheets: Worksheets) -> Mapping[str, list[str]]:
    """By item: the results of the methods that assess it."""
    bases: dict[str, list[str]] = defaultdict(list)
    for sheet in sheets.values():
        for item, names in sheet.bases.items():
            bases[item] += names
    return dict(bases)


def budgets_of(sheets: Worksheets) -> Mapping[str, list[Name]]:
    """By function: the rates that allocations allot it."""
    budgets: dict[str, list[Name]] = defaultdict(list)
    for sheet in sheets.values():
        for function, name in sheet.budgets:
            budgets[function].append(name)
    return dict(budgets)
