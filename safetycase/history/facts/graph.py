"""The facts of a case, and what each rests on. Each is worked out when first asked for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, Self

from safetycase.assurance.evaluated import EvaluatedCase, Reach
from safetycase.assurance.margins.margins import Margin
from safetycase.assurance.traces.references import is_cited
from safetycase.calc.evaluation.program import Table
from safetycase.calc.graph.values import Column, Value, is_known, rows_of
from safetycase.calc.numbers.figures import DIGITS
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.history.facts import item_tables
from safetycase.history.facts.canonical import base_unit, canonical, in_base_units, mark
from safetycase.history.facts.facts import ABOUT, HEADER, NAMES, PROSE, Amount, Fact, Said
from safetycase.history.facts.fields import STEP, FieldReader, is_formula, leaves
from safetycase.methods.base.study import Study
from safetycase.methods.functions.sil import level_name
from safetycase.model import items
from safetycase.model.arguments import ARGUMENTS
from safetycase.model.document import GLOSSARY, REFERENCES
from safetycase.model.header import RelatedCase
from safetycase.model.inputs import TableSource
from safetycase.model.own_kinds import OWN_KINDS
from safetycase.model.pages import Reference
from safetycase.model.records import Entry, Record
from safetycase.model.text import Text

# Whoever cites one of these rests on it. A hazard is what the others are there for.
GROUNDS = ("assumptions", "evidence")
_NO_METHODS = ("parameters", "tables", "related", OWN_KINDS, ARGUMENTS, REFERENCES, GLOSSARY)


class Graph:
    def __init__(self, evaluated: EvaluatedCase, reach: Reach, is_foreign: bool = False) -> None:
        self.evaluated, self.case, self.results = evaluated, evaluated.case, evaluated.results
        self._reach, self._is_foreign = reach, is_foreign
        self._reader = FieldReader(evaluated)
        self.fact, self._other = cache(self._fact), cache(self._graph_of)

    def _fact(self, key: str) -> Fact | None:
        section, _, name = key.partition("/")
        if section.startswith("@"):
            other = self._other(section[1:])
            fact = other.fact(name) if other else None
            below = tuple(f"{section}/{each}" for each in fact.rests_on) if fact else ()
            return fact and fact.model_copy(update={"rests_on": below})
        if section == NAMES and (table := self._table_of_items(name)):
            return item_tables.of_table(table, self.results.program)
        if section == NAMES:
            return self._name(name)
        if section == ABOUT:
            return self._about(*name.split(" on ", 1))
        if section == HEADER:
            return Fact(fields=self._reader.fields(self.case.header))
        entry = self.case.sections.get(section, {}).get(name)
        if entry is None:
            return None
        return Fact(fields=self._reader.fields(entry), rests_on=_distinct(self._below(entry), key))

    def _table_of_items(self, name: str) -> Table | None:
        table = self.results.program.tables.get(name)
        return table if table and table.holds_items else None

    def is_label(self, key: str, typed: str) -> bool:
        """Whether a text in this fact stands for a score or class of a calibration."""
        section, _, name = key.partition("/")
        other = self._other(section[1:]) if section.startswith("@") else None
        return other.is_label(name, typed) if other else typed in self._reader.labels

    def _about(self, study_id: str, item_id: str = "") -> Fact | None:
        """The item's own rows and what all rows share, so that no other row touches it."""
        study, item = self.evaluated.studies.get(study_id), self.case.items.get(item_id)
        if not (study and item and item_id in study.rows_on):
            return None
        left_out = dict.fromkeys((*study.row_fields, "title", "description"))
        shared = study.entry.model_copy(update=left_out)
        fields = {f: said for f, said in self._reader.fields(shared).items() if f not in left_out}
        below = [*self._below(shared), *self._calibrations(study)]
        for label, row in study.rows_on[item_id].items():
            own = self._reader.fields(row).items()
            fields |= {f"{label}{STEP}{f}": said for f, said in own if f != item.section}
            below += self._below(row)
        grade = study.grades.get(item_id)
        amount = Amount(numbers=(grade.rank,), shown=grade.word) if grade else None
        return Fact(fields=fields, rests_on=_distinct(below), amount=amount)

    def _calibrations(self, study: Study[Any]) -> Iterator[str]:
        return (key for slot in study.slots for key in self._methods.get(slot.name, ()))

    def _graph_of(self, case_id: str) -> Self | None:
        other = self._reach(self.evaluated, case_id)
        return type(self)(other, self._reach, is_foreign=True) if other else None

    def key_of(self, name: str) -> str:
        """For a name as formulas have it."""
        if name not in self.results.named and (key := self._key_there(name)):
            return key
        return f"tables/{name}" if name in self.case.tables else f"{NAMES}/{name}"

    def _key_there(self, name: str) -> str | None:
        case_id, _, own = name.partition(":")
        other = self.evaluated.related.get(case_id) if own else None
        return f"@{other.case.id}/{NAMES}/{own}" if other else None

    def _rerun_from(self, name: str) -> Iterator[str]:
        """A name that a rerun gives rests on its formula there; one that is set does not."""
        is_set = any(
            name.partition(":")[2] in rerun.names
            for case_id, rerun in self.evaluated.reruns.items()
            if name.partition(":")[0] in (case_id, rerun.prefix)
        )
        yield from () if is_set else filter(None, [self._key_there(name)])

    def mentioned(self, reference: Reference) -> Iterator[str]:
        other = self._reach(self.evaluated, reference.case)
        if (rerun := f"{reference.case}:{reference.target}") in self.results.named:
            yield self.key_of(rerun)
            return
        # Two cases may mention each other, so mentions are followed one case far.
        if other is self.evaluated or (other and not self._is_foreign):
            prefix = "" if other is self.evaluated else f"@{other.case.id}/"
            item = other.case.items.get(reference.target)
            if reference.target in other.case.references:
                yield f"{prefix}{REFERENCES}/{reference.target}"
            elif is_cited(reference.target, other.case, other.runner):
                return  # a label: pages are no facts
            elif not item or item.section in GROUNDS:
                kind = "tables" if reference.target in other.case.tables else NAMES
                yield f"{prefix}{item.section if item else kind}/{reference.target}"

    def _mentioned_in(self, text: str) -> Iterator[str]:
        for part in self.evaluated.mentions.parts_of(text):
            yield from self.mentioned(part) if isinstance(part, Reference) else ()

    def _below(self, entry: Record) -> Iterator[str]:
        is_item = isinstance(entry, items.Item)
        for steps, values in leaves(entry):
            for text in (value for value in values if isinstance(value, str)):
                yield from self._mentioned_in(text)
                if PROSE.intersection((steps[0], steps[-1])):
                    continue
                item = self.case.items.get(text)
                # A rule protects its assumptions; whoever follows the rule need not share them.
                if item and item.section in GROUNDS and not isinstance(entry, items.Rule):
                    yield f"{item.section}/{item.id}"
                if not (is_formula(entry, steps) or steps == ("value",)):
                    yield from self._methods.get(text, ())
                if not is_item and text in self.case.tables:
                    yield f"tables/{text}"
                formula = None if is_item else self._reader.formula(entry, steps, text)
                for name in tree.names(formula) if formula else ():
                    if self.results.get(name.name) is not None:
                        yield self.key_of(name.name)
        study = self.evaluated.studies.get(entry.id) if isinstance(entry, Entry) else None
        if study and study.entry is entry:
            yield from self._calibrations(study)
        if isinstance(entry, TableSource) and entry.file and entry.id in self.case.tables:
            for row in self.case.tables[entry.id].rows:
                yield from (key for cell in row.values() for key in self._mentioned_in(cell))
        if isinstance(entry, items.Rule):
            yield from (f"evidence/{evidence}" for evidence in entry.evidence)
        if isinstance(entry, items.Function):
            yield self.key_of(f"{entry.id}.{'pfd' if entry.pfd else 'tffr'}")
        if isinstance(entry, RelatedCase) and entry.document is None:
            yield from (f"@{entry.id}/rules/{rule}" for rule in entry.rules)

    @cached_property
    def _methods(self) -> dict[str, list[str]]:
        """By ID, the entries of all further sections: trees, assessments, calibrations."""
        found = defaultdict(list)
        for section, entries in self.case.sections.items():
            if section not in (*_NO_METHODS, *self.case.kinds):
                for name in entries:
                    found[name].append(f"{section}/{name}")
        return dict(found)

    @cached_property
    def _written_at(self) -> dict[tuple[object, int, int], str]:
        """A method may define a name that does not start with the ID of its entry."""
        found: dict[tuple[object, int, int], str] = {}
        for key in (key for keys in self._methods.values() for key in keys):
            section, _, name = key.partition("/")
            entry = self.case.sections[section][name]
            for text in (entry.id, *(each for _, values in leaves(entry) for each in values)):
                if isinstance(text, Text):
                    found[text.place.source, text.place.line, text.place.column] = key
        return found

    def _name(self, name: str) -> Fact | None:
        if own := self.results.program.own_functions.get(name):
            # The names in it are among the `uses` of each formula that calls it.
            return Fact(
                fields={"formula": Said(mark([*own.names, canonical(own.formula)]), own.written)}
            )
        result = self.results.named.get(name)
        if result is None:
            return None
        definition, place = result.definition, result.definition.place
        item, _, field = name.rpartition(".")
        owner = item if item in self.case.items else name.partition(".")[0]
        if not isinstance(definition, Definition):
            unit = definition.unit
            return Fact(fields={"formula": Said(mark(base_unit(unit)), f"unknown in {unit or 1}")})
        written = [
            f"{s}/{owner}" for s in ("parameters", "tables") if owner in self.case.sections[s]
        ]
        calls = [
            n.function.replace("_", "-")
            for n in tree.walk(definition.expression)
            if isinstance(n, tree.Call)
        ]
        # A calibration bears the name of the function whose table it replaces.
        below = [
            *written,
            *(key for each in (owner, name, *calls) for key in self._methods.get(each, ())),
            *filter(None, [self._written_at.get((place.source, place.line, place.column))]),
            *map(self.key_of, result.uses),
            *self._rerun_from(name),
            *(f"assumptions/{each}" for each in definition.assumptions),
        ]
        root = definition.expression
        # What the tool derives may take another form in a later version, so only its value counts.
        is_typed = getattr(self.case.items.get(item), field, None) if item else not written
        formula = Said(mark(canonical(root)), plain(root)) if is_typed else None
        is_level = isinstance(root, tree.Call) and root.function == "sil"
        is_level = (is_level or (bool(item) and field == "sil")) and len(rows_of(result.value)) == 1
        is_column = isinstance(result.value, Column)
        is_input = bool(written) and not result.uses
        fields = {"formula": formula} if formula else {}
        if isinstance(root, tree.Cells) and self._table_of_items(root.table):
            fields = item_tables.of_cells(root)
        return Fact(
            fields=fields,
            rests_on=_distinct(below),
            amount=None if definition.kind == "column" else self._amount(result.value, is_level),
            role="column" if is_column else "sil" if is_level else "input" if is_input else "",
            rows=getattr(result.value, "labels", ()) if definition.kind != "column" else (),
        )

    def _amount(self, value: Value, is_level: bool) -> Amount | None:
        rows = rows_of(value)
        if not (rows and is_known(value)):
            return None
        numbers = tuple(in_base_units(row.value, row.unit) for row in rows)
        figures = (str(self.evaluated.display.figure(row, DIGITS)) for row in rows)
        shown = level_name(int(numbers[0])) if is_level else "; ".join(figures)
        return Amount(numbers=numbers, unit=base_unit(rows[0].unit), shown=shown)


def margin_amount(margin: Margin) -> Amount:
    unit, ends = margin.quantity.unit, (margin.range.lower, margin.range.upper)
    numbers = tuple(in_base_units(end.value, unit) if end else None for end in ends)
    return Amount(
        numbers=numbers, unit=base_unit(unit), shown=replace(margin, digits=DIGITS).statement
    )


def _distinct(keys: Iterable[str], own: str = "") -> tuple[str, ...]:
    return tuple(sorted(set(keys) - {own}))
