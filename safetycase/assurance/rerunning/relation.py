"""One relation with `set`, from its values to its findings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerun_outcomes import Outcome, Rerun
from safetycase.assurance.rerunning.lending import Lender
from safetycase.assurance.rerunning.offering import formulas_of
from safetycase.assurance.rerunning.reach import Reach
from safetycase.assurance.rerunning.reporting import Reporter, check_key
from safetycase.assurance.rerunning.runs import Evaluate, Run, Runs
from safetycase.assurance.rerunning.settings import define_settings, prefix_of, rerun_page
from safetycase.calc.evaluation.results import Comparison, Result, Verdict
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.evaluation.sides import is_rule, limit_in
from safetycase.calc.evaluation.verdicts import judge
from safetycase.calc.graph.rewriting import inputs_beneath
from safetycase.calc.graph.values import Column, Value, in_row, is_known, rows_of
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Name, names
from safetycase.findings import Findings, Refusal
from safetycase.methods.base.builder import Builder
from safetycase.methods.base.sources import Source
from safetycase.methods.fault_tree.saturation import warn_of_close_in_runs
from safetycase.methods.uncertainty.sampler import Sampler
from safetycase.model.header import RelatedCase
from safetycase.words import say

_MOST_WITHOUT_VALUE = 10  # runs; each costs a whole evaluation


class Rerunning:
    def __init__(
        self, builder: Builder, relation: RelatedCase, other: EvaluatedCase, evaluate: Evaluate
    ) -> None:
        self._builder, self._program = builder, builder.program
        self.relation, self._other, self._evaluate = relation, other, evaluate
        self._settings = define_settings(relation, other.runner, builder)
        self._report = Reporter(builder, relation, other, self._settings)
        self._given: dict[str, Value] = {}
        self._runs: list[Run] = []
        self._table = ""
        self._lender: Lender | None = None
        self._is_begun = self._is_done = False

    def install(self, runner: Runner, sampler: Sampler) -> None:
        """From now on, asking for one of its names sets it off."""
        self._runner, self._sampler = runner, sampler
        rates = self._rates_used_only_here()
        self._reach = Reach(self._other, self._settings)
        self._used = [name for name in rates if self._reach.of([name])]
        for prefix in filter(None, (self.relation.id, self.relation.alias)):
            self._program.lenders[prefix] = self._lend

    def _rates_used_only_here(self) -> list[str]:
        """A method holds a rate to its range only where a formula uses it."""
        theirs, prefixes = self._other.runner, (self.relation.id, self.relation.alias)
        named = (each.name.partition(":") for f in formulas_of(self._program) for each in names(f))
        rates = {
            name: None for case, _, name in named if case in prefixes and name.endswith(".rate")
        }
        for name in rates:
            theirs.require(name)
        users: list[Result | Verdict] = [
            *theirs.results.named.values(),
            *theirs.results.verdicts.values(),
        ]
        return [name for name in rates if not any(name in user.uses for user in users)]

    def start(self) -> None:
        if not self._is_begun:
            self._is_begun = True
            with self._program.findings.catching():
                self._start()
            self._is_done = True

    def _start(self) -> None:
        results, settings = self._runner.results, self._settings
        for each in settings:
            self._runner.require(each.ours)
        given = {str(s.name): value for s in settings if (value := results.get(s.ours))}
        if len(given) < len(self.relation.set) or not self._other.results.is_whole:
            return
        labels = self._labels(given)
        self._require_followed(given)
        runs, lacking = Runs(self._other, settings, self._reach, self._evaluate, self._used), 0
        for index, label in enumerate(labels):
            self._runs.append(runs.run(label, [in_row(v, index) for v in given.values()]))
            if (lacking := lacking + (not self._runs[-1].basis)) == _MOST_WITHOUT_VALUE:
                break
        self._report.begin(self._runs, self._table)
        if lacking:
            self._report.what_else_was_found((), self._reach)
            return
        for basis in dict.fromkeys(run.basis for run in self._runs if run.basis):
            uncertain = basis.evaluated.sampler
            self._sampler.adopt(
                uncertain, basis.order, prefix_of(self.relation), self._other.case.id
            )
        self._given = given
        self._lender = Lender(
            self._builder,
            self.relation,
            self._other,
            settings,
            self._reach,
            self._runs,
            self._table,
        )

    def _labels(self, given: dict[str, Value]) -> tuple[str, ...]:
        columns = [(s, v) for s in self._settings if isinstance(v := given[s.name], Column)]
        for each, column in columns:
            if column.table != (first := columns[0][1].table):
                message = f"'set' takes columns of both '{first}' and '{column.table}'"
                hint = "Each row is one run, so take all columns from one table."
                raise Refusal("column-mismatch", message, each.name.place, hint)
            self._table = column.table
        return columns[0][1].labels if columns else ("",)

    def _require_followed(self, given: dict[str, Value]) -> None:
        """Raises `Refusal`."""
        holders = {each.holder for each in self._settings}
        for name in sorted(self._other.results.program.sampled - holders):
            if self._reach.of([name]):
                message = f"'{name}' rests on what is set, but its distribution would not follow"
                raise Refusal("related-set", message, self.relation.id.place, "Set it too.")
        for each in self._settings:
            is_uncertain = self._sampler.beneath(row.term for row in rows_of(given[each.name]))[0]
            if is_uncertain and each.name in self._reach.under_statistics:
                message = (
                    f"'{each.name}' is set to a value with a distribution, which a percentile or "
                    f"mean in '{self.relation.id}' would not see"
                )
                hint = "Set it to a percentile or another fixed value."
                raise Refusal("related-set", message, each.name.place, hint)
            if not is_uncertain and each.holder in self._other.results.program.sampled:
                message = say(
                    "'{name}' is set to one value, so its distribution is not used", name=each.ours
                )
                self._program.findings.note("distribution-set-aside", message, each.name.place)

    def _lend(self, written: str) -> None:
        """Where it defines nothing, the name has the related case's own value."""
        program, name = self._program, written.partition(":")[2]
        own, theirs = f"{prefix_of(self.relation)}:{name}", self._other.runner
        self.start()
        if own not in program.definitions:
            if self._lender:
                self._lend_from(self._lender, name, written)
            elif theirs.program.find(name):
                theirs.require(name)
                is_sound = len(self._settings) == len(self.relation.set)
                if self._reach.of([name]) or not (is_sound and self._reach.knows([name])):
                    self._withhold(written)
        if written != own and own in program.definitions:
            program.definitions[written] = Definition(
                name=written,
                expression=Name(own, self.relation.id.place),
                place=self.relation.id.place,
                home=rerun_page(self.relation),
                on_demand=True,
            )

    def _lend_from(self, lender: Lender, name: str, written: str) -> None:
        result = self._other.results.named.get(name)
        is_open = result is not None and not is_known(result.value)
        if (is_open or lender.has_moved(name)) and (reason := lender.lend(name)):
            message = f"'{written}' cannot be used here, since {reason}"
            hint = "Use a result that rests on it."
            self._program.findings.error("related-set", message, lender.place, hint)
            self._program.broken.add(written)

    def _withhold(self, written: str) -> None:
        """Its value there is not that of this case."""
        self._program.broken.add(written)
        if not self._is_done and len(self._settings) == len(self.relation.set):
            message = f"'set' rests on '{written}', which rests on 'set'"
            hint = "Use a value that does not change with what is set."
            self._program.findings.error("cycle", message, self.relation.id.place, hint)

    def conclude(self) -> Rerun:
        """Their rules and checks become ours, so that our margins and proofs cover them."""
        outcomes, lender = [], self._lender
        if lender:
            for name, result in list(self._runs[0].evaluated.results.named.items()):
                if self._is_shown(name, result.value, result.definition) and lender.moves(name):
                    self._runner.require(f"{lender.prefix}:{name}")
            outcomes = [self._judged(lender, verdicts) for verdicts in self._moving_checks(lender)]
            self._report.what_else_was_found([each.check for each in outcomes], self._reach)
            for run in self._runs:
                if run.carrier:
                    self._sampler.adopt_estimates(run.evaluated.sampler, run.carrier.done)
        labels = tuple(run.label for run in self._runs) if lender else ()
        return Rerun(
            tuple(map(str, self.relation.set)),
            self._given,
            self._table,
            labels,
            tuple(outcomes),
            rerun_page(self.relation),
            prefix_of(self.relation),
            self._report.objections,
        )

    def warn_of_close_checks(self) -> None:
        """No check of this case may hold only by what a tree's rate leaves out."""
        prefix = prefix_of(self.relation)
        for ours in [name for name in self._runner.results.named if name.endswith(".rate")]:
            if ours.startswith(f"{prefix}:"):
                name = ours.partition(":")[2]
                runs = [
                    (Source(name, run.evaluated.runner, (prefix,)), run.carrier.of)
                    for run in self._runs
                    if run.carrier
                ]
                warn_of_close_in_runs(runs, self.relation.id.place, self._runner.results)

    def _is_shown(self, name: str, value: Value, definition: object) -> bool:
        is_asked = isinstance(definition, Definition) and not definition.on_demand
        is_flat = not (self._table and isinstance(value, Column))
        is_inner = ":" in name or name.count(".") > 1  # of a rerun, or of a method
        return is_asked and is_flat and is_known(value) and not is_inner

    def _moving_checks(self, lender: Lender) -> Iterator[list[Verdict | None]]:
        """For each, its verdict in each run. A method may make a check for some values only."""
        evaluated = dict.fromkeys(run.evaluated for run in self._runs)
        by_key = {e: {check_key(c): v for c, v in e.results.verdicts.items()} for e in evaluated}
        known = set(map(check_key, self._other.results.verdicts))
        for key in dict.fromkeys(key for verdicts in by_key.values() for key in verdicts):
            verdicts = [by_key[run.evaluated].get(key) for run in self._runs]
            uses = next(filter(None, verdicts)).uses
            is_reached = self._reach.of_check(next(filter(None, verdicts)))
            has_rows = any(each.rows for each in verdicts if each)
            if has_rows and (key not in known or is_reached or any(map(lender.has_moved, uses))):
                yield verdicts

    def _judged(self, lender: Lender, verdicts: Sequence[Verdict | None]) -> Outcome:
        run, first = next((r, v) for r, v in zip(self._runs, verdicts, strict=True) if v)
        theirs, results, program = first.check, self._runner.results, self._program
        check = replace(
            self._report.as_ours(theirs),
            relation=lender.relation_of(verdicts),
            counts_for_margins=theirs.counts_for_margins or is_rule(theirs) or bool(theirs.caution),
            is_sampled=theirs.is_sampled and not self._table,
        )
        rows: tuple[Comparison, ...] = ()
        runs = tuple(index for index, each in enumerate(verdicts) if each for _ in each.rows)
        if (uses := self._runner.ready(check.relation)) is not None:
            # A failure is reported for each run, and with both places.
            quiet = replace(results, program=replace(program, findings=Findings()))
            with program.findings.catching():
                verdict = results.verdicts[check] = judge(check, uses, quiet)
                is_common = len(verdict.rows) < len(runs)  # it rests on no column
                self._report.failures(theirs, verdict, [None] if is_common else runs)
                rows = verdict.rows * len(runs) if is_common else verdict.rows
        program.add(check)
        is_all_set = self._is_all_set(theirs, run)
        limit = limit_in(theirs.relation, run.evaluated.results.program)
        return Outcome(theirs, rows, is_all_set, check, runs if rows else (), limit)

    def _is_all_set(self, check: Check, run: Run) -> bool:
        allowed = run.evaluated.allowed
        given = {each.term for each in run.basis.inputs} if run.basis else set()
        limits = (limit for limit in allowed.limits if limit.check is check)
        varied = [allowed.by_variable.get(v) for limit in limits for v in limit.variables]
        limited = [each.quantity.term for each in varied if each]
        return bool(limited) and not inputs_beneath(limited, given)
