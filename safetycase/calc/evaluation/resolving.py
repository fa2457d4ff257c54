"""Finds what each name in an expression stands for."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Value, is_known, rows_of
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import Call, Name, Node, Number, Product, Texts
from safetycase.findings import did_you_mean
from safetycase.words import say

_MOST_SUGGESTIONS = 50  # each compares with every name of the case


class Resolver:
    def __init__(self, results: Results) -> None:
        self.results, self.program = results, results.program
        self.findings = results.program.findings
        self.hints: dict[str, str] = {}

    def names_in(self, expression: Node) -> tuple[tuple[str, ...], bool]:
        """The names used, and whether all could be resolved. Reports those that cannot."""
        uses: dict[str, None] = {}
        sound = True
        for node in tree.walk(expression):
            if isinstance(node, Name):
                uses[node.name] = None
                sound &= self._resolve(node)
            elif isinstance(node, Texts):
                uses[node.name.partition(".")[0]] = None
                sound &= self._resolve_texts(node)
            elif isinstance(node, Number) and node.unit_names:
                sound &= self._unambiguous(node)
            elif isinstance(node, Product):
                self._warn_of_divided_power(node)
            elif isinstance(node, Call):
                sound &= f"{node.function}()" not in self.program.broken
                if node.body:
                    uses[node.function] = None
                if implied := self.program.implied.get(node.function):
                    uses |= dict.fromkeys(implied(node))
        return tuple(uses), sound

    def _resolve(self, node: Name) -> bool:
        name, program = node.name, self.program
        if ":" in name and not (program.find(name) or name in program.broken):
            return self._import(node)
        if program.find(name) or name in program.tables or program.is_broken(name):
            return True
        if not program.incomplete:
            self.findings.error(
                "undefined-name", f"'{name}' is not defined", node.place, self._hint(name)
            )
        return False

    def _resolve_texts(self, node: Texts) -> bool:
        """Its cells must not be read as numbers."""
        name, _, column = node.name.partition(".")
        table = self.program.tables.get(name)
        if ":" in name or (table and column in table.columns):
            return True
        return self._resolve(Name(node.name, node.place))

    def _hint(self, name: str) -> str:
        if name in self.program.units.atoms:
            return f"A unit follows a number without spaces around '/': '1 {name}', '2/{name}'."
        if name in self.program.functions:
            return f"It is a function: write {self.program.functions[name].usage}."
        general = "Define it in a calc block, or under 'parameters'."
        if name not in self.hints and len(self.hints) < _MOST_SUGGESTIONS:
            members = [
                known for known in self.program.known_names() if known.startswith(name + ".")
            ]
            listed = f"Name one of: {', '.join(members[:12])}." if members else ""
            self.hints[name] = listed or did_you_mean(name, self.program.known_names(), general)
        return self.hints.get(name, general)

    def _import(self, node: Name) -> bool:
        case, _, name = node.name.partition(":")
        related = self.program.related
        if case not in related:
            # Where a relation of nearly this name is in error, that is the one mistake.
            lost = [each for each, values in related.items() if values is None]
            if not (self.program.incomplete or did_you_mean(case, lost)):
                hint = did_you_mean(case, related, "List it under 'related', with its version.")
                self.findings.error(
                    "undefined-name", f"'{case}' is no related case", node.place, hint
                )
            return False
        values = related[case]
        if values is None or (name in values and values[name] is None):
            return False
        value = values.get(name)
        if value is None or not is_known(value):
            hint = did_you_mean(name, values, "Use a parameter or a result of that case.")
            hint = hint if values else "It gives no values. Type the figure as a parameter."
            self.findings.error(
                "undefined-name", f"'{case}' has no value '{name}'", node.place, hint
            )
            return False
        self.results.imported.setdefault(node.name, _as_given(value, case, self.program.uncertain))
        return True

    def _unambiguous(self, number: Number) -> bool:
        taken = self.program.owners
        words = (word for word in number.unit_names if word not in self.program.own_functions)
        word = next((word for word in words if word in taken), None)
        if word is None:
            return True
        before, _, after = number.typed.rpartition(word)
        operator = "/" if before.endswith("/") else "*"
        own = f"{before.rstrip('/*·⋅ ')} {operator} {word}{after}"
        other = self.program.units.other_spelling(word, taken)
        unit = f"'{before}{other}{after}' for the unit" if other else f"rename the case's '{word}'"
        message = f"'{word}' is a unit, and the case defines it too (at {taken[word].brief})"
        hint = f"Write '{own}' for the case's {word}, or {unit}."
        self.findings.error("ambiguous-unit", message, number.place, hint)
        return False

    def _warn_of_divided_power(self, product: Product) -> None:
        for sign, operand in zip(product.signs, product.operands, strict=True):
            typed = operand.typed if sign == "/" and isinstance(operand, Number) else ""
            before = operand.place.source_line[: operand.place.column - 1] if typed else ""
            if "*10" in typed.replace(" ", "") and not before.rstrip().endswith("("):
                message = say("'{typed}' is one number, so all of it divides", typed=typed)
                hint = "Put it in brackets if that is meant, or write the power of ten first."
                self.findings.note("power-of-ten-divides", message, operand.place, hint)


def _as_given(value: Value, case: str, uncertain: Container[Term]) -> Value:
    """A related case's value is a fixed input here: its parameters are not ours to vary."""
    rows = tuple(
        row if row.term in uncertain else replace(row, term=Term(row.value))
        for row in rows_of(value)
    )
    if isinstance(value, Column):
        return Column(f"{case}:{value.table}", value.labels, rows)
    return rows[0]
