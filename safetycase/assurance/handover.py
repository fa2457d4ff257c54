"""Hands a case to the second channel: its statements, and what the first channel makes of them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import takewhile
from math import isfinite

from sympy import Rational

from safetycase.assurance.assembly.levels import subsystems
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.margins.steps import derivation_of
from safetycase.assurance.printed_columns import printed_columns
from safetycase.assurance.proofs.allowed import Varied
from safetycase.assurance.proofs.subjects import BOUNDS
from safetycase.assurance.rerunning.lending import Carried
from safetycase.audit import claims
from safetycase.audit.claims import Calculation, Claimed, Claims, NamedValue, Reading, Rearrangement
from safetycase.audit.examination import examine
from safetycase.audit.report import Audit
from safetycase.calc.derivation.calls import of_call
from safetycase.calc.derivation.chains import Chains
from safetycase.calc.derivation.steps import AtLimits, Entry, Step
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.program import Program
from safetycase.calc.evaluation.results import Result, Results
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph.values import Column, Value, rows_of
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.units import PLAIN, Unit
from safetycase.calc.solving.solve import Solution
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Call, Name, Node, Number, Relation
from safetycase.findings import Place, Refusal
from safetycase.long_work import long_work
from safetycase.methods.base.builder import Builder
from safetycase.model.analyses import Calibration
from safetycase.model.inputs import Parameter
from safetycase.model.risk_matrices import RiskMatrix
from safetycase.model.text import Text

_NUMERIC_CELLS = ("from", "value", "score", "thr", "rate")


@long_work("Auditing")
def audit(evaluated: EvaluatedCase, settings: Collection[str] = ()) -> Audit:
    """`settings` are the names that `check --set` replaced."""
    results = evaluated.results
    rearrangements = [*_solutions(evaluated), *_margins(evaluated)]
    checks = [_judged(check, results) for check in results.verdicts]
    printed = [
        claims.Printed(stated.subject, stated.printed, deviation.agrees)
        for stated, deviation in results.deviations.items()
    ]
    set_names = {name.partition("[")[0] for name in settings}
    return examine(
        Claims(
            _calculation(evaluated, set_names, {}),
            checks,
            printed,
            rearrangements,
            [_varied(each, each.name) for each in evaluated.allowed.varied],
            {
                rule: evaluated.case.items[rule].id.place
                for rule, proof in evaluated.proofs.items()
                if proof.protection == "proved"
            },
            list(_worst_cases(evaluated)),
            list(_withheld(evaluated)),
            list(printed_columns(evaluated)),
            list(_implications(evaluated)),
        )
    )


def _judged(check: Check, results: Results) -> claims.Judged:
    return claims.Judged(
        f"the check {plain(check.relation, 80)}",
        check.place,
        check.relation,
        tuple(row.holds for row in results.verdicts[check].rows),
        check.item if is_rule(check) else "",
        check.counts_for_margins,
    )


def _varied(each: Varied, name: str) -> claims.Varied:
    return claims.Varied(name, _words(each.quantity.unit), each.least, each.most, each.is_whole)


def _implications(evaluated: EvaluatedCase) -> Iterator[claims.Implication]:
    results = evaluated.results
    for relation, _ in evaluated.relations():
        rerun = evaluated.reruns.get(relation.id)
        are_set = {name: f"{rerun.prefix}:{name}" for name in rerun.given} if rerun else {}
        # The proof names what is set by the case's ID, and this case by its alias.
        called = {f"{relation.id}:{name}": ours for name, ours in are_set.items()}
        for rule in relation.rules:
            if implied := evaluated.answered.proofs.get((relation.id, rule)):
                yield claims.Implication(
                    f"that what is carried forward implies {rule} of '{relation.id}'",
                    rule.place,
                    relation.id,
                    [check.relation for check in implied.originals],
                    {**implied.paired, **are_set},
                    [_judged(check, results) for check in implied.carrying],
                    [_varied(each, _as_called(each.name, called)) for each in implied.varied],
                    implied.deciding,
                )


def _as_called(name: str, called: Mapping[str, str]) -> str:
    """Also of one row."""
    column, bracket, row = name.rpartition("[")
    if name not in called and column in called:
        return called[column] + bracket + row
    return called.get(name, name)


def _reading(number: Real | None, unit: Unit) -> Reading:
    return Reading(number, _words(unit))


def _words(unit: Unit) -> claims.UnitWords:
    """A value in °C is held in kelvin, and is handed over so."""
    return tuple((atom.symbol, power) for atom, power in unit.without_offset.powers)


def _claimed(value: Value) -> Claimed:
    rows = tuple(_reading(row.value, row.unit) for row in rows_of(value))
    return Claimed(rows, isinstance(value, Column))


def _calculation(
    evaluated: EvaluatedCase, set_names: Collection[str], done: dict[EvaluatedCase, Calculation]
) -> Calculation:
    if evaluated not in done:
        case, results = evaluated.case, evaluated.results
        borrowers = {name.name: name.place for name in _borrowed_names(evaluated)}
        calibrations = {
            str(each.id): [
                {
                    str(c): n
                    for c in row
                    if c in _NUMERIC_CELLS and (n := _parsed(row[c], evaluated))
                }
                for row in each.rows
            ]
            for each in case.all(Calibration)
        }
        done[evaluated] = Calculation(
            case,
            _parsed(case.header.year, evaluated),
            calibrations,
            _labels(results),
            partial(_texts, results.program),
            [
                *(_named(name, each, name in set_names) for name, each in results.named.items()),
                *_subsystem_levels(evaluated),
            ],
            [
                NamedValue(name, borrowers.get(name, case.header.id.place), None, _claimed(value))
                for name, value in results.imported.items()
            ],
            {key: _calculation(each, set_names, done) for key, each in evaluated.related.items()},
            {call: _claimed(value) for call, value in _bounds(evaluated)},
            {
                call: {name: _reading(end.value, end.unit) for name, end in detail.values.items()}
                for working in _workings(evaluated)
                for call, detail in working.details.items()
                if isinstance(detail, AtLimits)
            },
            {
                function: claims.Rerun(
                    each.name,
                    [_calculation(run, {*set_names, *each.given}, done) for run in each.runs],
                    each.given,
                )
                for function, each in results.functions.items()
                if isinstance(each, Carried) and each.name
            },
        )
    return done[evaluated]


def _labels(results: Results) -> dict[str, tuple[str, ...]]:
    values = {**results.imported, **{name: each.value for name, each in results.named.items()}}
    columns = {name: value.labels for name, value in values.items() if isinstance(value, Column)}
    return {name: table.labels for name, table in results.program.tables.items()} | columns


def _texts(program: Program, column: str) -> list[str]:
    name, _, own = column.partition(".")
    read = program.tables[name].texts
    return [cell.strip() for cell in read(own)] if read else []


def _borrowed_names(evaluated: EvaluatedCase) -> Iterator[Name]:
    for working in _workings(evaluated) if evaluated.results.imported else ():
        yield from (n for n in working.values if isinstance(n, Name) and ":" in n.name)


def _parsed(text: Text | None, evaluated: EvaluatedCase) -> Node | None:
    try:
        return Builder(evaluated.case, evaluated.results.program).parse(text)[0] if text else None
    except Refusal:  # it has a finding already, and nothing was calculated from it
        return None


def _named(name: str, result: Result, is_set: bool) -> NamedValue:
    definition, claimed = result.definition, _claimed(result.value)
    if not isinstance(definition, Definition):
        return NamedValue(name, definition.place, None, claimed)
    ends = definition.bounds[:2] if definition.bounds else (float("inf"),) * 2
    least, most = (Rational(end) if isfinite(end) else None for end in ends)
    return NamedValue(name, definition.place, definition.expression, claimed, least, most, is_set)


def _subsystem_levels(evaluated: EvaluatedCase) -> Iterator[NamedValue]:
    """No statement gives them, so the formula is made here."""
    for name, (functions, level) in subsystems(evaluated.case, evaluated.results).items():
        place = functions[0].id.place
        levels = (Name(f"{function.id}.sil", place) for function in functions)
        known = tuple(each for each in levels if each.name in evaluated.results.named)
        if level is not None:
            formula = Call("max", known, place) if known[1:] else known[0]
            claimed = Claimed((_reading(Rational(level), PLAIN),), False)
            yield NamedValue(f"the SIL of the subsystem '{name}'", place, formula, claimed)


def _workings(evaluated: EvaluatedCase) -> list[Evaluator]:
    results = evaluated.results
    found = [
        *(result.working for result in results.named.values()),
        *(verdict.working for verdict in results.verdicts.values()),
    ]
    for working in found:
        found += working.asides
    return found


def _bounds(evaluated: EvaluatedCase) -> Iterator[tuple[Call, Value]]:
    for working in _workings(evaluated):
        for node, value in working.values.items():
            if isinstance(node, Call) and node.function in BOUNDS:
                yield node, value


def _worst_cases(evaluated: EvaluatedCase) -> Iterator[claims.Worst]:
    for call, value in _bounds(evaluated):
        direction = BOUNDS[call.function]
        yield claims.Worst(
            plain(call, 80), call.place, call.operands[0], direction, _claimed(value)
        )
    for name in evaluated.worst:
        if quantity := evaluated.worst.quantity(name):
            place = evaluated.results.named[name].definition.place
            label, direction = f"the worst case of {name}", int(quantity.side)
            yield claims.Worst(label, place, Name(name, place), direction, _claimed(quantity))


def _steps(entries: Sequence[Entry]) -> list[Step]:
    return [entry for entry in entries if isinstance(entry, Step)]


def _lines(steps: Sequence[Step], place: Place) -> tuple[Relation, ...]:
    """Up to the first that only tries a figure, or goes on from the line before."""
    whole = takewhile(lambda step: step.left and tree.names(_line(step, place)), steps)
    return tuple(_line(step, place) for step in whole)


def _line(step: Step, place: Place) -> Relation:
    return Relation(step.left or step.right, step.sign, step.right, place)


def _end(
    step: Step, row: int, found: Reading, digits: int, breaks_down: bool = False
) -> claims.End:
    shown = step.right.figure if isinstance(step.right, Number) else None
    figure = _reading(shown.value, shown.unit) if shown else found
    return claims.End(row, step.sign.replace("≈", "=="), found, figure, breaks_down, digits)


def _solutions(evaluated: EvaluatedCase) -> Iterator[Rearrangement]:
    """The lines are taken from the derivation that the page prints."""
    for working in _workings(evaluated):
        for call, solution in list(working.details.items()):
            if not isinstance(solution, Solution):
                continue
            steps = _steps(of_call(Chains(working, evaluated.display, every_row=True), call))
            rows = _claimed(working.evaluate(call)).rows
            last = [step for step in steps if step.role == "bound"][-len(rows) :]
            count = 1 + sum(bool(move.action) for move in solution.moves)
            yield Rearrangement(
                f"the steps of {plain(call, 80)}",
                call.place,
                plain(call.operands[1]),
                _lines(steps[:count], call.place),
                tuple(
                    _end(step, row, rows[row], evaluated.display.digits)
                    for row, step in enumerate(last)
                ),
                is_only_bound=True,
            )


def _margins(evaluated: EvaluatedCase) -> Iterator[Rearrangement]:
    margins = evaluated.margins
    inputs = (name for names in evaluated.traces.inputs_of.values() for name in names)
    found = [*margins.of_parameters(), *map(margins.of, inputs)]
    found += [margins.of_quantity(each.name, each.quantity) for each in evaluated.allowed.varied]
    for margin in {each.name: each for each in found if each}.values():
        for end in margin.range.ends:
            *steps, limit = _steps(derivation_of(margin, end, evaluated.display).entries)
            place, bound = end.claim.verdict.check.place, _reading(end.value, margin.quantity.unit)
            yield Rearrangement(
                f"the margin of {margin.name}",
                place,
                margin.name,
                _lines(steps, place),
                (_end(limit, end.claim.row, bound, evaluated.display.digits, end.breaks_down),),
                is_only_bound=False,
            )


def _withheld(evaluated: EvaluatedCase) -> Iterator[tuple[str, Place, str]]:
    case, results = evaluated.case, evaluated.results
    program, no_value = results.program, "the first channel gives it no value"
    for name, definition in program.definitions.items():
        if name not in results.named and program.is_broken(name):
            yield name, definition.place, no_value
    for check in program.checks:
        if check not in results.verdicts:
            yield f"the check {plain(check.relation, 80)}", check.place, no_value
    for parameter in case.all(Parameter):
        if parameter.distribution:
            yield f"the spread of {parameter.id}", parameter.id.place, "samples are not drawn again"
    for matrix in case.all(RiskMatrix):
        yield f"the classes of {matrix.id}", matrix.id.place, "they are looked up by words"
