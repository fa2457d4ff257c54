"""Checks each `[[X]]`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from safetycase.assurance.traces.cross_references import check_cross_reference
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph.values import Quantity, in_row
from safetycase.calc.numbers.figures import DIGITS
from safetycase.calc.syntax.tree import Name, Row
from safetycase.findings import Findings, did_you_mean
from safetycase.model.analyses import Analysis
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase
from safetycase.model.inputs import Parameter, TableSource
from safetycase.model.pages import Page, Part, Reference
from safetycase.model.text import Text
from safetycase.reading.markdown import read_prose

_MOST_SUGGESTIONS = 200
_FEWEST_DIGITS = 2


@dataclass(frozen=True)
class Mentions:
    prose: Mapping[int, tuple[Part, ...]]  # by the identity of each description that holds any
    references: tuple[tuple[Reference, Page | str], ...]  # with its page, item or table

    def parts_of(self, text: str) -> tuple[Part, ...]:
        return self.prose.get(id(text), (text,))


def find_mentions(case: Case, findings: Findings) -> Mentions:
    prose: dict[int, tuple[Part, ...]] = {}
    references: list[tuple[Reference, Page | str]] = [
        (part, page) for page in case.pages for part in page.parts if isinstance(part, Reference)
    ]
    for owner, text in descriptions(case):
        parts = read_prose(text, findings, case.header.expectations)
        if found := [(part, owner) for part in parts if isinstance(part, Reference)]:
            prose[id(text)] = parts
            references += found
    return Mentions(prose, tuple(references))


def descriptions(case: Case) -> Iterator[tuple[str, Text]]:
    for item in case.items.values():
        yield from ((item.id, text) for text in item.prose())
    for entries in case.sections.values():
        analyses = (entry for entry in entries.values() if isinstance(entry, Analysis))
        yield from (("", text) for analysis in analyses for text in analysis.prose())
    inputs: list[Parameter | TableSource] = [*case.all(Parameter), *case.all(TableSource)]
    answers = (answer for related in case.all(RelatedCase) for answer in related.rules.values())
    others = (
        case.header.description,
        case.header.conclusion,
        *case.glossary.values(),
        *(text for given in inputs for text in (given.description, given.source)),
        *(text for answer in answers for text in (answer.justification, answer.not_applicable)),
    )
    yield from (("", text) for text in others if text)


def is_entry(target: str, case: Case, runner: Runner) -> bool:
    """An item, a table, a function or a method's entry: there is nothing to calculate."""
    program = runner.program
    if target in case.items or target in program.tables or target in program.own_functions:
        return True
    return any(isinstance(entries.get(target), Analysis) for entries in case.sections.values())


def is_cited(target: str, case: Case, runner: Runner) -> bool:
    """A label or a reference. An item whose ID starts with # comes first."""
    if target.startswith("#"):
        return not (
            is_entry(target, case, runner) or target in case.broken or runner.program.find(target)
        )
    return target in case.references


def row_of(reference: Reference, results: Results) -> Quantity:
    """Raises `Refusal`, as the same row would in a formula."""
    row = Row(Name(reference.target, reference.place), reference.row or "", reference.place)
    return in_row(Evaluator(results).evaluate(row), None)


def check_reference(reference: Reference, case: Case, runner: Runner, findings: Findings) -> None:
    """`case` and `runner` are those that the reference points into."""
    target, program = reference.target, runner.program
    if reference.digits is not None:
        hint = "Write it as in [[THR, 3 digits]]."
        if not _FEWEST_DIGITS <= reference.digits <= DIGITS:
            message = f"a value is quoted with {_FEWEST_DIGITS} to {DIGITS} digits"
            findings.error("bad-argument", message, reference.place, hint)
        elif is_cited(target, case, runner) or is_entry(target, case, runner):
            message = f"'{target}' is no value, so it has no digits"
            findings.error("bad-argument", message, reference.place, hint)
    if is_cited(target, case, runner):
        check_cross_reference(reference, case, findings)
    elif is_entry(target, case, runner):
        if reference.row is not None:
            hint = 'Name a column before the label, as in [[parts.lam["K1"]]].'
            findings.error("bad-argument", f"'{target}' is no column", reference.place, hint)
    elif program.find(target):
        runner.require(target)
        if reference.row is not None and target in runner.results.named:
            with findings.catching():
                row_of(reference, runner.results)
    elif not (program.incomplete or program.is_broken(target) or target in case.broken):
        hint = "Name an item, a parameter or a result. In a code span, `[[X]]` stays as typed."
        if findings.error_count < _MOST_SUGGESTIONS:
            hint = did_you_mean(
                target, [*case.items, *case.references, *program.known_names()], hint
            )
        where = f" of '{case.id}'" if reference.case else ""
        message = f"'{target}' is neither an item nor a name{where}"
        findings.error("dead-reference", message, reference.place, hint)
