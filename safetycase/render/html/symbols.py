"""Short symbols for the names of methods: `C` for `accidents.C`, where nothing else is a `C`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Local, Node, Over
from safetycase.methods.base.study import Study


def _look(name: str) -> str:
    """`thr` would pass for `THR`, while `D` and `d` are two symbols."""
    return name.casefold() if name[1:] else name


def _locals(formulas: Iterable[Node]) -> Iterator[str]:
    for node in (node for formula in formulas for node in tree.walk(formula)):
        if isinstance(node, Local | Over):
            yield node.name if isinstance(node, Local) else node.index


class Symbols:
    def __init__(self, evaluated: EvaluatedCase) -> None:
        self._evaluated, self._program = evaluated, evaluated.results.program
        self._on_page: dict[str, str] = {}

    def of(self, name: str) -> str:
        study, _, part = name.partition(".")
        if not part or study not in self._evaluated.studies:
            return name
        return self._on_page.get(name) or (part if self._in_case[_look(part)] == 1 else name)

    @contextmanager
    def on_page_of(self, study: Study[Any]) -> Iterator[None]:
        """There its own names are short, unless the page has another name that looks the same."""
        formulas = list(self._formulas(study.home))
        others = {name.name for formula in formulas for name in tree.names(formula)}
        others |= {n for n, each in self._program.definitions.items() if each.home == study.home}
        prefix = study.name("")
        own = {name: name.removeprefix(prefix) for name in others if name.startswith(prefix)}
        shown = (*(own.get(name) or self.of(name) for name in others), *set(_locals(formulas)))
        looks = Counter(map(_look, shown))
        self._on_page = {name: part for name, part in own.items() if looks[_look(part)] == 1}
        try:
            yield
        finally:
            self._on_page = {}

    def _formulas(self, home: str | None = None) -> Iterator[Node]:
        for each in self._program.definitions.values():
            if isinstance(each, Definition) and home in (None, each.home):
                yield each.expression
        yield from (c.relation for c in self._program.checks if home in (None, c.home))

    @cached_property
    def _in_case(self) -> Counter[str]:
        """How many things each symbol could stand for, on any page."""
        program = self._program
        functions = [part for f in program.own_functions.values() for part in (f.head, f.formula)]
        columns = (f"{t.name}.{column}" for t in program.tables.values() for column in t.columns)
        names = {
            *program.definitions,
            *columns,
            *program.own_functions,
            *_locals([*self._formulas(), *functions]),
            *(name.name for formula in functions for name in tree.names(formula)),
        }
        parts = (name.partition(".")[2] for name in names)
        return Counter(map(_look, (*names, *parts)))
