"""Gives this case the related case's names and checks, as they are in the runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.reach import Reach
from safetycase.assurance.rerunning.runs import Run
from safetycase.assurance.rerunning.settings import Setting, prefix_of, rerun_page
from safetycase.calc.evaluation.evaluator import Evaluator, Function
from safetycase.calc.evaluation.formulas import Formula
from safetycase.calc.evaluation.functions import Aggregate, RowWise
from safetycase.calc.evaluation.results import Result, Verdict
from safetycase.calc.graph.sampling import Sampled
from safetycase.calc.graph.values import Column, Quantity, Value, in_row, is_known, rows_of
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.solving.solve import Solve
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition, Unknown
from safetycase.calc.syntax.tree import Call, Name, Node, Number, Relation
from safetycase.methods.base.builder import Builder
from safetycase.model.header import RelatedCase
from safetycase.words import listed, say


@dataclass(eq=False)
class Carried(Function):
    """A value that is taken from the runs. Its name holds spaces, so no formula can call it."""

    usage: str
    give: Callable[[], Value]
    # For the second channel: its name there, if it has one; the bases; and the names that are set.
    name: str
    runs: Sequence[EvaluatedCase]
    given: Mapping[str, str]
    meaning: str = ""
    arguments = (0, None)

    def evaluate(self, call: Call, evaluator: Evaluator) -> Value:
        evaluator.details[call] = Sampled()
        return self.give()


class Lender:
    """A formula is written again in our names where this case reads it alike.

    Its derivation then shows, and the second channel checks it. Any other is `Carried`.
    """

    def __init__(
        self,
        builder: Builder,
        relation: RelatedCase,
        other: EvaluatedCase,
        settings: Sequence[Setting],
        reach: Reach,
        runs: Sequence[Run],
        table: str,
    ) -> None:
        self._program, self._relation, self._other = builder.program, relation, other
        self._settings, self._reach, self._runs, self._table = settings, reach, runs, table
        self._bases = list(dict.fromkeys(run.basis for run in runs if run.basis))
        self.prefix, self.place = prefix_of(relation), next(iter(relation.set.values())).place
        ours, theirs = builder.case.header, other.case.header
        self._same_units = ours.year == theirs.year and set(theirs.units) <= set(ours.units)
        self.moves, self._formula = cache(self._moves), cache(self._formula_of)

    def _results(self, name: str) -> list[Result | None]:
        for basis in self._bases:
            basis.evaluated.runner.require(name)
        return [basis.results.named.get(name) for basis in self._bases]

    def _moves(self, name: str) -> bool:
        """Whether it is, or may become, another than in the related case as it stands."""
        self._other.runner.require(name)
        found, original = self._results(name), self._other.results.named.get(name)
        if original is None:
            return any(found)
        if not is_known(original.value):
            return any(map(self.moves, original.uses))
        numbers = [row.value for row in rows_of(original.value)]
        runs = {run.basis: run for run in self._runs}
        return any(
            each is None
            or numbers != [row.value for row in rows_of(each.value)]
            or any(runs[basis].of(row).term is not row.term for row in rows_of(each.value))
            for basis, each in zip(self._bases, found, strict=True)
        )

    def lend(self, name: str) -> str | None:
        """Defines it here if it moves. Gives the reason why that cannot be done."""
        program, ours = self._program, f"{self.prefix}:{name}"
        results = [each for each in self._results(name) if each]
        if ours in program.definitions or not results:
            return None
        definition, row = results[0].definition, rows_of(results[0].value)[:1]
        about = {"name": ours, "place": self.place, "home": rerun_page(self._relation)}
        if isinstance(definition, Unknown):
            program.definitions[ours] = replace(definition, **about)  # type: ignore[arg-type]
            return None
        if len(results) < len(self._bases):
            return "it has no value in some runs"
        if self._table and isinstance(results[0].value, Column):
            return "it is a column there, and would need rows for each site"
        formula = self._formula(name)
        if formula is None and not is_known(results[0].value):
            return "it rests on an unknown"
        program.definitions[ours] = Definition(
            **about,  # type: ignore[arg-type]
            expression=formula or self._carried(name, [name], lambda: self._value(name), name),
            unit=row[0].unit if row else None,
            side=row[0].side if row else definition.side,
            remark=definition.remark,
            on_demand=True,
            bounds=definition.bounds,
        )
        return None

    def _value(self, name: str) -> Value:
        """Raises `Undefined`."""
        if self._table:
            rows = (
                run.of(in_row(run.evaluated.results.named[name].value, 0)) for run in self._runs
            )
            return Column(self._table, tuple(run.label for run in self._runs), tuple(rows))
        value = self._runs[0].evaluated.results.named[name].value
        if isinstance(value, Column):
            rows = (self._runs[0].of(row) for row in value.rows)
            return Column(f"{self.prefix}:{value.table}", value.labels, tuple(rows))
        return self._runs[0].of(value)

    def _carried(
        self, what: str, uses: Iterable[str], give: Callable[[], Value], name: str = ""
    ) -> Call:
        case = self._relation.id
        usage = say("{formula} of {case}", formula=what, case=f"‘{case}’")
        function = usage
        while function in self._program.functions:
            function = listed((function, ""), " ")
        meaning = say("As {case} computes it, from these values", case=case)
        runs, names = (
            [run.evaluated for run in self._runs],
            {str(s.name): s.ours for s in self._settings},
        )
        self._program.functions[function] = Carried(usage, give, name, runs, names, meaning)
        # What is asked for on demand was not there when the reach was taken.
        reaching = self._reach.of(uses) if self._reach.knows(uses) else None
        given = (s.ours for s in self._settings if not reaching or s.name in reaching)
        return Call(function, tuple(Name(name, self.place) for name in given), self.place)

    def _formula_of(self, name: str) -> Node | None:
        definitions = [each and each.definition for each in self._results(name)]
        formulas = [each.expression for each in definitions if isinstance(each, Definition)]
        if len(formulas) < len(definitions) or len({plain(each) for each in formulas}) > 1:
            return None
        # With no name in it, a formula moves only by what the tool puts into it.
        return self.restated(formulas[0]) if tree.names(formulas[0]) else None

    def restated(self, formula: Node) -> Node | None:
        is_alike = self._same_units and all(map(self._reads_alike, tree.walk(formula)))
        return self._in_our_names(formula) if is_alike else None

    def _in_our_names(self, node: Node) -> Node:
        if isinstance(node, Name):
            return Name(f"{self.prefix}:{node.name}", node.place)
        if isinstance(node, Number):  # no name of ours can be meant by its unit
            return replace(node, unit_names=())
        return tree.with_children(node, self._in_our_names)

    def _reads_alike(self, node: Node) -> bool:
        if isinstance(node, Name):
            return self._can_name(node.name)
        if not isinstance(node, Call):
            return isinstance(node, Number | Relation | tree.Arithmetic)
        function = self._other.results.functions.get(node.function)
        ours = self._program.functions.get(node.function)
        if node.body or not (function is ours or type(function) is type(ours) is Solve):
            return False
        if self._table:  # a sum of one value there would add up the sites here
            is_row_wise = isinstance(function, Aggregate) and function.is_row_wise(node)
            return is_row_wise or isinstance(function, Formula | RowWise)
        return isinstance(function, Formula | RowWise | Aggregate | Solve)

    def _can_name(self, name: str) -> bool:
        results = self._results(name)
        if ":" in name or not (result := results[0]) or not all(results):
            return False
        if self._table:
            return isinstance(result.value, Quantity) and is_known(result.value)
        if is_known(result.value) or isinstance(result.definition, Unknown):
            return True
        return self._formula(name) is not None

    def relation_of(self, verdicts: Sequence[Verdict | None]) -> Relation:
        """Of one check, from its verdict in each run that has it."""
        found = [(run, each) for run, each in zip(self._runs, verdicts, strict=True) if each]
        first = found[0][1]
        relation, is_whole = first.check.relation, len(found) == len(self._runs)
        is_flat = not self._table or not isinstance(first.working.values[relation.left], Column)
        restated = self.restated(relation) if is_whole and is_flat else None
        if isinstance(restated, Relation) and any(map(self.moves, first.uses)):
            return restated
        rows = [(run, row) for run, verdict in found for row in verdict.rows]
        labels = tuple(", ".join(filter(None, (run.label, row.row))) for run, row in rows)

        def side(node: Node, index: int) -> Call:
            def give() -> Value:
                own = tuple(run.of((row.left, row.right)[index]) for run, row in rows)
                return Column(f"{self.prefix}:runs", labels, own) if any(labels) else own[0]

            return self._carried(plain(node, 80), first.uses, give)

        return Relation(side(relation.left, 0), relation.sign, side(relation.right, 1), self.place)

    def has_moved(self, name: str) -> bool:
        try:
            return self.moves(name)
        except Undefined:
            return True
