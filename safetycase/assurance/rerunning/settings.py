"""What `set` says: each of their inputs, with the formula of ours that takes its place."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from safetycase.assurance.assembly.program import settable
from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.results import Results
from safetycase.calc.evaluation.run import Runner
from safetycase.calc.graph.values import Column, Quantity, Value, in_row, rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Call, Cells, Name, Node
from safetycase.findings import Place, Refusal, did_you_mean
from safetycase.methods.base.builder import Builder
from safetycase.model.header import RelatedCase
from safetycase.model.text import Text
from safetycase.words import say


@dataclass(frozen=True)
class Setting:
    name: Text  # as `check --set` takes it there
    holder: str  # the name itself or, for a cell, its column
    row: int | None
    ours: str  # what it is called here

    def within(self, theirs: Results) -> Quantity:
        return in_row(theirs.named[self.holder].value, self.row)


def prefix_of(relation: RelatedCase) -> str:
    return str(relation.alias or relation.id)


def rerun_page(relation: RelatedCase) -> str:
    return f"registers/rerun-{relation.id}"


def define_settings(relation: RelatedCase, theirs: Runner, builder: Builder) -> list[Setting]:
    """Those that are sound. The others are reported."""
    found = []
    for name, written in relation.set.items():
        with builder.findings.catching():
            if setting := _setting(name, relation, theirs):
                own = setting.within(theirs.results)
                if not written.strip():
                    hint = "Give it a figure, a formula or a column of this case."
                    raise Refusal("bad-value", f"'{name}' is set to nothing", name.place, hint)
                builder.define(
                    setting.ours,
                    written,
                    home=rerun_page(relation),
                    remark=say("In place of {name} of {case}", name=name, case=relation.id),
                    accept=partial(_require_alike, name, relation.id, own, written.place),
                )
                found.append(setting)
    return found


def _setting(name: Text, relation: RelatedCase, theirs: Runner) -> Setting | None:
    """None where that case has a fault of its own. Raises `Refusal`."""
    program, case = theirs.program, relation.id
    program.find(name)
    if program.is_broken(name.partition("[")[0]) or program.incomplete:
        return None
    if not (found := settable(name, program)):
        inputs = (n for n, each in program.definitions.items() if isinstance(each, Definition))
        hint = did_you_mean(name, inputs, "Name a parameter of that case.")
        raise Refusal("undefined-name", f"'{case}' has no input '{name}'", name.place, hint)
    definition, row = found
    formula = definition.expression
    if isinstance(formula, Cells):
        if row is None:
            hint = f"Set each cell by the number of its row, as '{name}[1]'."
            raise Refusal("related-set", f"'{name}' is a column in '{case}'", name.place, hint)
        formula = formula.operands[row]
    if ":" in name or _is_computed(formula, definition):
        message = f"'{name}' is computed in '{case}' (at {definition.place.brief})"
        hint = "Set the inputs that it rests on, so that its formula is run again."
        raise Refusal("related-set", message, name.place, hint)
    theirs.require(definition.name)
    if definition.name not in theirs.results.named:
        return None
    return Setting(name, definition.name, row, f"{prefix_of(relation)}:{name}")


def _is_computed(formula: Node, definition: Definition) -> bool:
    kinds = Name | Call if definition.kind == "result" else Name
    return any(isinstance(node, kinds) for node in tree.walk(formula))


def _require_alike(name: str, case: str, theirs: Quantity, place: Place, value: Value) -> None:
    if isinstance(value, Column) and not value.rows:
        message = f"'{name}' is set to a column of '{value.table}', which has no rows"
        raise Refusal("related-set", message, place, "Give the table a row for each site.")
    for row in rows_of(value):
        if row.value is None:
            message, hint = f"'{name}' is set to an unknown", "Use the result of solve()."
            raise Refusal("unknown-has-no-value", message, place, hint)
        if row.unit.dimension != theirs.unit.dimension:
            message = (
                f"'{name}' is {theirs.unit.kind} in '{case}' ({theirs}), "
                f"but is set to {row.unit.kind} ({row})"
            )
            raise Refusal("unit-mismatch", message, place, "Is a unit or a factor missing?")
        temperatures.refuse_confused([theirs, row], place)
