"""Checks the listings that pages place, and that no page takes a generated address."""

from __future__ import annotations

from typing import get_args

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.plots.subjects import check_plot, is_plot
from safetycase.assurance.traces.verification import STATES
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.values import Column
from safetycase.findings import Findings, Place, did_you_mean
from safetycase.model.case import Case
from safetycase.model.comments import Category, Comment
from safetycase.model.pages import PlacedBlock, Placement
from safetycase.model.records import plain_word
from safetycase.model.registers import REGISTERS
from safetycase.model.requirements import RESULTS, Result
from safetycase.model.reserved import FIRST_LISTINGS, FIRST_SECTIONS

_FIRST = (*FIRST_LISTINGS, *FIRST_SECTIONS)  # a later listing gives way to an author's page
_RESULTS = {
    ("requirements", "state"): STATES,
    ("tests", "result"): get_args(Result),
    ("verification", "state"): STATES,
    ("verification", "result"): tuple(RESULTS),
}


def check_placements(evaluated: EvaluatedCase) -> None:
    case, findings, studies = evaluated.case, evaluated.findings, evaluated.studies
    homes = {study.home for study in studies.values()}
    for page in case.pages:
        folder, _, name = page.key.partition("/")
        if (
            page.key in homes
            or (
                folder == "registers"
                and name in case.registers
                and (name in _FIRST or name in case.kinds)
            )
            or (folder == "items" and name in case.items)
        ):
            message = f"'{page.key}' is the address of a generated page"
            findings.error(
                "address-taken", message, Place(page.source), "Move or rename this page."
            )
        for part in page.parts:
            if isinstance(part, PlacedBlock):
                check_plot(part.placement, evaluated)
                if not is_plot(part.placement, evaluated):
                    _check(part.placement, evaluated)


def extra_fields(case: Case, register: str) -> list[str]:
    held = case.items_in(register) if register in case.kinds else []
    return list(dict.fromkeys(str(key) for item in held for key in item.extra))


def rerun_listings(evaluated: EvaluatedCase) -> dict[str, str]:
    """What `show` calls each rerun, as its page is called, with the related case."""
    return {each.page.rpartition("/")[2]: case for case, each in evaluated.reruns.items()}


def _check_results(placement: Placement, findings: Findings) -> None:
    for column, wanted in placement.where.items():
        allowed = _RESULTS.get((placement.show, column))
        for word in wanted:
            if allowed and plain_word(word) not in allowed:
                hint = f"Allowed are: {', '.join(allowed)}."
                findings.error("bad-value", f"'{word}' is no {column}", word.place, hint)


def computed_columns(table: str, results: Results) -> dict[str, Column]:
    """The results that have a value for each row of a table, or each item of a kind."""
    values = {name: result.value for name, result in results.named.items()} | results.imported
    return {
        name: value
        for name, value in values.items()
        if isinstance(value, Column) and value.table == table and not name.startswith(f"{table}.")
    }


def _check(placement: Placement, evaluated: EvaluatedCase) -> None:
    case, findings, studies = evaluated.case, evaluated.findings, evaluated.studies
    show, registers = placement.show, {**REGISTERS, **case.registers}
    reruns = rerun_listings(evaluated)
    if show in case.tables:
        known = list(case.tables[show].columns)
    elif show in studies or show in case.document_lists or show in reruns:
        known = []
    elif show in registers:
        known = [*registers[show].columns, *registers[show].further, *extra_fields(case, show)]
    else:
        if not (case.incomplete or show in case.broken):
            hint = did_you_mean(
                show,
                [*registers, *case.tables, *studies, *case.document_lists, *reruns, "plot"],
                f"Name a table, or: {', '.join([*registers, *reruns])}.",
            )
            findings.error("bad-value", f"there is no listing '{show}'", show.place, hint)
        return
    if show not in studies and (placement.columns or placement.where):
        known += computed_columns(show, evaluated.results)
    is_broken = evaluated.results.program.is_broken
    for column in (*placement.columns, *placement.where):
        if column not in known and not (case.incomplete or case.broken or is_broken(column)):
            hint = did_you_mean(column, known, f"Its columns are: {', '.join(known) or 'none'}.")
            findings.error(
                "unknown-column", f"'{show}' has no column '{column}'", column.place, hint
            )
    if show not in case.tables and not (show in case.kinds and case.kinds[show].is_own):
        _check_results(placement, findings)
    # A misspelt status would list nothing, and so look like good news.
    is_of_items = show in case.kinds and not (show in case.tables or show in studies)
    for column, wanted in placement.where.items():
        statuses = case.kinds[show].statuses if column == "status" and is_of_items else ()
        is_category = column == "category" and is_of_items and case.kinds[show].model is Comment
        allowed = get_args(Category) if is_category else statuses
        for word in wanted if allowed else ():
            if word.lower() not in allowed:
                hint = f"Allowed are: {', '.join(allowed)}."
                findings.error("bad-value", f"'{word}' is no {column}", word.place, hint)
