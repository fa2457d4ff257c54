"""`[[X]]` in text that is no Markdown: the `extra` of items, and the cells of tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from safetycase.assurance.traces.cross_references import check_cross_reference
from safetycase.assurance.traces.references import (
    Mentions,
    check_reference,
    is_cited,
    is_entry,
    row_of,
)
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.syntax.statements import Definition
from safetycase.findings import Findings, Refusal
from safetycase.model.case import Case
from safetycase.model.pages import Part, Reference
from safetycase.model.text import Text
from safetycase.reading.markdown import read_plain
from safetycase.words import say

Reached = Mapping[str, tuple[Case, Runner]]  # the related cases, by ID and by alias


def with_plain_texts(mentions: Mentions, case: Case, runner: Runner, related: Reached) -> Mentions:
    findings, is_strict = runner.program.findings, case.header.expectations.checks_plain_text
    prose, references = dict(mentions.prose), list(mentions.references)
    for holder, text in _texts(case):
        parts: list[Part] = []
        for typed, reference in read_plain(text):
            if reference and not (is_strict or _is_at_hand(reference, case, runner, related)):
                if not (case.incomplete or runner.program.incomplete):
                    message = say("{reference} is not linked, and stays text", reference=typed)
                    hint = "Name an item or a result, or put it in backticks. Format 2 checks it."
                    findings.note("reference-kept-as-text", message, reference.place, hint)
                reference = None
            parts.append(reference or typed)
        for part in parts:
            if isinstance(part, Reference):
                prose[id(text)] = tuple(parts)
                references.append((part, holder))
                if part.case in ("", case.id):
                    check_reference(part, case, runner, findings)
    return Mentions(prose, tuple(references))


def _texts(case: Case) -> Iterator[tuple[str, Text]]:
    """Those that may hold a reference, each with its item or table."""
    for item in case.items.values():
        for value in item.extra.values():
            texts = (value,) if isinstance(value, str) else value
            yield from ((item.id, text) for text in texts if "[[" in text)
    for name, table in case.tables.items():
        yield from ((name, cell) for row in table.rows for cell in row.values() if "[[" in cell)


def _is_at_hand(reference: Reference, case: Case, runner: Runner, related: Reached) -> bool:
    """Whether following it can neither fail, nor draw a further case into a release."""
    target, is_own = reference.target, reference.case in ("", case.id)
    if not is_own:
        if reference.case not in related:
            return False
        case, runner = related[reference.case]
    if is_cited(target, case, runner):
        faults = Findings()
        check_cross_reference(reference, case, faults)
        return not (faults or case.incomplete)
    if is_entry(target, case, runner):
        table = runner.program.tables.get(target)
        return reference.row is None and not (table and table.holds_items)
    result = runner.results.named.get(target)
    if result and reference.row is not None:
        try:
            row_of(reference, runner.results)
        except Refusal:
            return False
    # What another case has worked out on demand depends on who else has asked it.
    return result is not None and (
        is_own or not (isinstance(result.definition, Definition) and result.definition.on_demand)
    )
