"""A derivation or a trace, for the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.margins.steps import derivation_of
from safetycase.assurance.rules.judging import RuleProof, taken_for_granted
from safetycase.calc.derivation import statements
from safetycase.calc.derivation.steps import Derivation, Step, Tabulated
from safetycase.calc.graph.values import is_known, rows_of
from safetycase.calc.numbers.units import PER_HOUR
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.methods.fault_tree.report import Report
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.methods.uncertainty.spreads import SHARES, estimated
from safetycase.model.comments import Comment
from safetycase.model.items import Function, Hazard, Item
from safetycase.model.kinds import Role
from safetycase.model.requirements import Requirement, TestRun
from safetycase.model.text import one_line
from safetycase.reading.journal import as_lines
from safetycase.render.reports.arguments import showing_lines
from safetycase.render.reports.row_tables import table_lines

_LABEL_WIDTH = 30
_MOST_ROWS = 12


def derivation_lines(derivation: Derivation, with_tables: bool = True) -> Iterator[str]:
    for entry in derivation.entries:
        if isinstance(entry, Step):
            left = f"{plain(entry.left)} " if entry.left else ""
            line = f"{left}{entry.sign.replace('==', '=')} {plain(entry.right)}"
            yield f"  {entry.label:<{_LABEL_WIDTH}}{line}" + f"   ({entry.note})" * bool(entry.note)
        elif isinstance(entry, Tabulated):
            where = "see the table" if with_tables else "likewise, from the table"
            yield f"  {f'All {len(entry.labels)} rows':<{_LABEL_WIDTH}}{where} of {entry.table}"
        else:
            yield f"  {entry.table.title} ({entry.table.calibration})"
            for index, band in enumerate(entry.table.bands):
                here = "; ".join(
                    f"{row} {shown.typed}".strip() for row, shown in entry.marks.get(index, ())
                )
                line = (
                    f"    {'at' if entry.table.rungs else 'from'} {band.low.typed:<10} {band.label}"
                )
                if band.listed or here:
                    yield line + f"   <-- {here}" * bool(here)
    verdict = {None: "", True: "Holds: ", False: "FAILS: "}[derivation.holds]
    if verdict or derivation.conclusion:
        yield f"  {verdict}{derivation.conclusion}".replace("\xa0", " ")
    yield from table_lines(derivation.tables if with_tables else ())


def of_name(name: str, evaluated: EvaluatedCase) -> Iterator[str]:
    result, traces = evaluated.results.named[name], evaluated.traces
    definition = result.definition
    yield f"{name} ({definition.place.brief}) {definition.remark}".strip()
    study = evaluated.studies.get(name.partition(".")[0])
    if isinstance(study, FaultTreeStudy) and name in map(study.name, ("probability", "rate")):
        yield from _tree_lines(Report(study, evaluated.results, evaluated.display))
        yield f"  {'Result':<{_LABEL_WIDTH}}{_brief(name, evaluated)}"
    else:
        yield from derivation_lines(statements.of_result(result, evaluated.display))
    for label, quantity, spread in evaluated.uncertainty.of(name, evaluated.results):
        edges = evaluated.display.edges(quantity.unit)
        figures = {
            "mean": spread.mean,
            **{f"{n} %": p for n, p in zip(SHARES, spread.percentiles, strict=True)},
        }
        shown = (
            f"{what} {estimated(number, quantity, edges).typed}"
            for what, number in figures.items()
            if number is not None
        )
        yield f"  Sampled{f', {label}' * bool(label)}: {'; '.join(shown)}"
    if isinstance(definition, Definition) and definition.source:
        yield f"  Source: {definition.source}"
    if cited := traces.assumptions_cited_by(name):
        yield f"  Assumption: {', '.join(cited)}"
    yield from _listed("Rests on", [_brief(each, evaluated) for each in traces.below(result.uses)])
    yield from _listed("Used by", [_brief(each, evaluated) for each in traces.above([name])])
    if margin := evaluated.margins.of(name):
        yield from _margin(margin, evaluated)
    yield from _comments(name, evaluated)


def of_function(name: str, evaluated: EvaluatedCase) -> Iterator[str]:
    definition = evaluated.results.program.own_functions[name].definition
    yield f"{name} ({definition.place.brief}) {definition.remark}".strip()
    yield from derivation_lines(
        statements.of_statement(definition, evaluated.results, evaluated.display)
    )
    yield from _listed(
        "Used by", [_brief(each, evaluated) for each in evaluated.traces.above([name])]
    )


def _comments(subject: str, evaluated: EvaluatedCase) -> list[str]:
    lines = []
    for each in evaluated.comments.on(subject):
        said = one_line(each.title or each.text or "")
        lines.append(f"{each.id} ({each.status}, {each.category or 'no category'}): {said}")
        lines.append(f"  Response: {one_line(each.response or 'none')}")
    return _listed("Comments", lines)


def _tree_lines(report: Report) -> Iterator[str]:
    for derivation in report.steps.values():
        yield from derivation_lines(derivation)
    if not report.steps:
        yield "  Exact, from a binary decision diagram of the whole tree."
    if not report.steps and (sets := report.cut_sets):
        yield f"  The {len(sets.largest)} largest of {sets.count:,} minimal cut sets:"
        for each in sets.largest:
            rate = f", w = {report.shown(each.rate, PER_HOUR).typed}" * bool(report.rate)
            yield f"    {', '.join(each.events)}: Q = {report.shown(each.probability).typed}{rate}"
    if report.cautious_rate:
        yield f"  {'Cautious rate':<{_LABEL_WIDTH}}{report.cautious_rate.typed}"
    if bands := report.differing_bands:
        yield "  The SIL bands differ: {} for the exact rate, {} for the cautious.".format(*bands)
    if report.standing:
        yield f"  The rate leaves out cut sets without a rate, with Q = {report.standing.typed}."


def of_item(item: Item, evaluated: EvaluatedCase) -> Iterator[str]:
    traces, case = evaluated.traces, evaluated.case
    yield f"{item.id} ({item.kind}): {item.title or ''}"
    yield from (f"  {field}: {text.strip()}" for field, text in item.texts().items())
    for field in case.kinds[item.section].having(Role.POINTS, Role.JOURNAL):
        lines = as_lines(item, field).splitlines()
        yield from [f"  {field}:", *(f"    {line}" for line in lines)] if lines else ()
    yield from (f"  GAP: {gap.message}" for gap in evaluated.gaps_of.get(item.id, ()))
    yield from _verification(item, evaluated)
    inputs = traces.inputs_of.get(item.id, [])
    for title, names in (
        ("Figures", traces.own_values(item.id)),
        ("Rests on", traces.rests_on(item.id)),
        ("Values that rest on it", inputs),
        ("Falls if it is wrong", traces.above(inputs)),
    ):
        yield from _listed(title, [_brief(name, evaluated) for name in names])
    for verdict in traces.checks_of.get(item.id, ()):
        yield ""
        yield from derivation_lines(statements.of_verdict(verdict, evaluated.display))
    proof = evaluated.proofs.get(item.id)
    if proof and proof.protection != "none":
        yield f"  Protects the checks: {_protection(proof)}"
        yield from (f"  {line}" for line in taken_for_granted(proof.varied))
    yield from _listed("At the worst that the rules allow", list(_worst(item, evaluated)))
    for name in dict.fromkeys([*inputs, *(each.name for each in (proof.own if proof else ()))]):
        if margin := evaluated.margins.of(name):
            yield from _margin(margin, evaluated)
    for title, family in (("Parent", traces.parents), ("Children", traces.children)):
        yield from _listed(title, [f"{i}: {case.items[i].title or ''}" for i in family(item.id)])
    for section, kind in case.kinds.items():
        linked = [
            f"{other}: {case.items[other].title or ''}"
            + " (derived)" * traces.is_derived(item.id, other)
            for other in traces.linked(item.id, section)
        ]
        yield from _listed(kind.plural, linked)
    yield from _listed("Shown by", showing_lines(item.id, evaluated))
    yield from _listed("About", list(item.about) if isinstance(item, Comment) else [])
    yield from _comments(item.id, evaluated)


def _verification(item: Item, evaluated: EvaluatedCase) -> Iterator[str]:
    verification = evaluated.verification
    if isinstance(item, Requirement):
        yield f"  state: {verification.state(item.id)}"
        grounds = verification.grounds(item.id)
        lines = [f"{each.item} {each.test_case}".strip() + f": {each.result}" for each in grounds]
        yield from _listed("Verification", lines)
    elif isinstance(item, TestRun):
        yield from (f"  {how}: {n}" for how, n in evaluated.traces.runs.counts(item.id).items())
    elif isinstance(item, Hazard | Function):
        lines = [f"{each}: {verification.state(each)}" for each in verification.of(item.id)]
        yield from _listed("Verification", lines)


def _protection(proof: RuleProof) -> str:
    if proof.protection == "fails":
        return f"NO: at {', '.join(map(' = '.join, proof.witness))}, {proof.failure} fails"
    return (
        "proved for the whole range"
        if proof.protection == "proved"
        else f"UNPROVED: {proof.reason}"
    )


def _worst(item: Item, evaluated: EvaluatedCase) -> Iterator[str]:
    for name in (name for name in evaluated.traces.own_values(item.id) if name in evaluated.worst):
        bound = evaluated.worst.quantity(name)
        yield (
            f"{name} = {evaluated.display.figure(bound).typed}"
            if bound
            else f"{name}: no bound is proved"
        )


def _margin(margin: Margin, evaluated: EvaluatedCase) -> Iterator[str]:
    yield from ("", f"All checks hold for: {margin.statement}".replace("\xa0", " "))
    for end in margin.range.ends:
        yield from derivation_lines(derivation_of(margin, end, evaluated.display), False)


def _listed(title: str, lines: list[str]) -> list[str]:
    return ["", f"{title}:", *(f"  {line}" for line in lines)] if lines else []


def _brief(name: str, evaluated: EvaluatedCase) -> str:
    if function := evaluated.results.program.own_functions.get(name):
        return function.written
    value, shown = evaluated.results.get(name), ""
    if value and is_known(value):
        rows = rows_of(value)
        shown = " = " + "; ".join(evaluated.display.figure(row).typed for row in rows[:_MOST_ROWS])
        shown += f"; … ({len(rows)} rows)" * (len(rows) > _MOST_ROWS)
    cited = evaluated.traces.assumptions_cited_by(name)
    return f"{name}{shown}" + f"   [{', '.join(cited)}]" * bool(cited)
