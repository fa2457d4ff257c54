"""Reads the case's own functions ahead of all formulas, since any of those may call them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from safetycase.calc.evaluation.program import Program
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.lexicon import Lexicon
from safetycase.calc.syntax.parser import function_name, parse_function, split_statements
from safetycase.calc.syntax.statements import FunctionDefinition
from safetycase.calc.syntax.tree import Body, Call
from safetycase.findings import Refusal
from safetycase.model.case import Case
from safetycase.model.pages import CalcBlock
from safetycase.model.text import Text

_LATER_BUILT_IN = ("lowest", "highest", "percentile", "mean")


def declare_functions(case: Case, program: Program, lexicon: Lexicon) -> None:
    written = list(_written(case))
    taken = {*program.functions, *_LATER_BUILT_IN}
    lexicon.bodies.update({name: Body() for name, *_ in written if name not in taken})
    read: dict[str, FunctionDefinition] = {}
    for name, text, home, is_sound in written:
        if is_sound:
            with program.findings.catching():
                definition = parse_function(text, lexicon, home)
                if name in taken:
                    message, hint = f"{name}() is built in", "Give the function another name."
                    raise Refusal("duplicate-name", message, definition.place, hint)
                if program.claim(name, definition.place):
                    read[name] = definition
    _drop_recursive(read, program)
    for name, body in lexicon.bodies.items():
        if name not in read or not (formula := read[name].body.formula):
            program.broken.update((name, f"{name}()"))
            continue
        body.arguments, body.formula = read[name].body.arguments, formula
        program.add(replace(read[name], body=body))


def _written(case: Case) -> Iterator[tuple[str, Text, str, bool]]:
    for page in case.pages:
        for block in (part for part in page.parts if isinstance(part, CalcBlock)):
            for piece in (each for each in (block.text, *block.continued) if ")" in each):
                for text in split_statements(piece):
                    if name := function_name(text):
                        yield name, text, page.key, block.sound


def _drop_recursive(read: dict[str, FunctionDefinition], program: Program) -> None:
    calls = {
        name: [n.function for n in tree.walk(formula) if isinstance(n, Call) and n.function in read]
        for name, definition in read.items()
        if (formula := definition.body.formula)
    }
    while True:
        try:
            TopologicalSorter(calls).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
        else:
            return
        message = f"{cycle[0]}() calls itself: {' → '.join(cycle[:20])}"
        hint = "A function cannot be recursive. Use a sum or product over an index."
        program.findings.error("cycle", message, read[cycle[0]].place, hint)
        for name in cycle[1:]:
            del calls[name], read[name]
