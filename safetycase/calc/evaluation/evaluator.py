"""Evaluates the tree of one statement, and keeps the working for its derivation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Protocol

from safetycase.calc.evaluation import temperatures
from safetycase.calc.evaluation.blanks import required
from safetycase.calc.evaluation.texts import TextColumn, row_labelled
from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, Value, in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.numbers.units import PLAIN, Unit
from safetycase.calc.syntax.lexer import refuse_high_powers
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import (
    Call,
    Cells,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Relation,
    Row,
    Sum,
    Texts,
    is_blank,
)
from safetycase.findings import Finding, Refusal, did_you_mean

MOST_WRITTEN_OUT = 200_000  # parts of one statement, with its sums and own functions


class Function(ABC):
    meaning: str = ""  # for the legend
    usage: str  # such as "sil(rate)"
    arguments: tuple[int, int | None] = (1, 1)  # the fewest and the most

    @abstractmethod
    def evaluate(self, call: Call, evaluator: Evaluator) -> Value: ...


class Scope(Protocol):
    @property
    def functions(self) -> Mapping[str, Function]: ...
    def value_of(self, name: Name) -> Value: ...
    def rows_in(self, table: str) -> int | None: ...
    def labels_of(self, table: str) -> tuple[str, ...] | None: ...
    def texts_of(self, column: Texts) -> TextColumn: ...
    def working_of(self, name: str) -> tuple[Node, Evaluator] | None: ...


@dataclass(frozen=True)
class Conversion:
    before: Quantity
    after: Quantity
    row: int | None


class Evaluator:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.values: dict[Node, Value] = {}
        self.conversions: dict[Node, list[Conversion]] = {}
        self.details: dict[Call, object] = {}  # what a function wants its derivation to show
        self.notes: list[Finding] = []
        self.row: int | None = None
        self._within_product: set[Node] = set()
        self.asides: list[Evaluator] = []
        self._statement, self._written_out = self, 0

    def aside(self) -> Evaluator:
        """For a branch whose values must not be taken for those of the statement."""
        self.asides.append(other := Evaluator(self.scope))
        other._statement = self._statement
        return other

    def spend(self, parts: int, call: Call) -> None:
        self._statement._written_out += parts
        if self._statement._written_out > MOST_WRITTEN_OUT:
            message = f"written out, this statement has over {MOST_WRITTEN_OUT:,} parts"
            raise Refusal("too-complex", message, call.place, "Use fewer or shorter terms.")

    @contextmanager
    def blaming(self, node: Node) -> Iterator[None]:
        try:
            yield
        except Undefined as problem:
            raise Refusal(problem.code, problem.message, node.place, problem.hint) from None

    def evaluate(self, node: Node) -> Value:
        if node not in self.values:
            try:
                self.values[node] = self._evaluate(node)
            except Undefined as problem:
                raise Refusal(problem.code, problem.message, node.place, problem.hint) from None
        return self.values[node]

    def _evaluate(self, node: Node) -> Value:
        match node:
            case Number():
                quantity = Quantity(Term(node.figure.value), node.figure.unit)
                temperatures.refuse_below_absolute_zero(quantity)
                return quantity
            case Name():
                return self.scope.value_of(node)
            case Negation():
                return self.row_by_row(node, [node.operand], _opposite)
            case Sum():
                return self.row_by_row(node, node.operands, lambda *q: self._sum(node, q))
            case Product():
                self._within_product.update(o for o in node.operands if isinstance(o, Product))
                return self.row_by_row(node, node.operands, lambda *q: self._product(node, q))
            case Power():
                operands = node.base, node.exponent
                return self.row_by_row(node, operands, lambda *q: self.power(node, operands, *q))
            case Call():
                return self.function_for(node).evaluate(node, self)
            case Cells():
                return self._cells(node)
            case Row():
                return self._row(node)
        hint = "A comparison follows 'check' or 'where', or comes first in if() or solve()."
        raise Refusal("bad-argument", "a comparison is no value", node.place, hint)

    def row_by_row(
        self, node: Node, operands: Sequence[Node], compute: Callable[..., Quantity]
    ) -> Value:
        return self.each_row(node, [self.evaluate(operand) for operand in operands], compute)

    def each_row(
        self, node: Node, values: Sequence[Value], compute: Callable[..., Quantity]
    ) -> Value:
        columns = [value for value in values if isinstance(value, Column)]
        if not columns:
            return compute(*values)
        first = columns[0]
        if other := next((column for column in columns if column.table != first.table), None):
            message = f"columns of '{first.table}' and '{other.table}' cannot be combined"
            hint = "Rows are paired within one table only. Sum each first, or join the tables."
            raise Refusal("column-mismatch", message, node.place, hint)
        rows = []
        try:
            for self.row in range(len(first.rows)):
                rows.append(compute(*(in_row(value, self.row) for value in values)))
        except Undefined as problem:
            problem.message += f" in the row '{first.labels[len(rows)]}'"
            raise
        finally:
            self.row = None
        return Column(first.table, first.labels, tuple(rows))

    def convert(self, node: Node, quantity: Quantity, unit: Unit) -> Quantity:
        converted = quantity.to(unit)
        is_other = (
            converted.term is not quantity.term or unit.is_celsius != quantity.unit.is_celsius
        )
        if is_other and _sign(quantity.term):
            self.conversions.setdefault(node, []).append(Conversion(quantity, converted, self.row))
        return converted

    def in_one_unit(
        self,
        node: Node,
        operands: Sequence[Node],
        quantities: Sequence[Quantity],
        verb: str,
        signs: Sequence[str] = (),
    ) -> list[Quantity]:
        """All in the unit of the first. Temperatures that are added take that of their sum."""
        first = quantities[0]
        for operand, quantity in zip(operands, quantities, strict=True):
            if quantity.unit.dimension != first.unit.dimension:
                both = f"{describe(operands[0], first)} and {describe(operand, quantity)}"
                hint = "Both need the same dimension. Is a unit or a factor missing?"
                raise Refusal("unit-mismatch", f"cannot {verb} {both}", node.place, hint)
        if not temperatures.is_thermal(first):
            return [self.convert(node, quantity, first.unit) for quantity in quantities]
        if verb.startswith("add"):
            unit = temperatures.unit_of_sum(signs or "+" * len(quantities), quantities)
            return [quantity.to(unit) for quantity in quantities]
        with temperatures.refusing_at(node.place):
            unit = temperatures.common_unit(quantities)
        return [self.convert(node, quantity, unit) for quantity in quantities]

    def plain_number(self, node: Node, operand: Node, quantity: Quantity, role: str) -> Quantity:
        if quantity.unit.dimension:
            message = f"{role} must be a plain number, not {describe(operand, quantity)}"
            hint = "Multiply or divide it so that the units cancel."
            raise Refusal("unit-mismatch", message, operand.place, hint)
        return self.convert(node, quantity, PLAIN)

    def sides(self, relation: Relation) -> tuple[Value, Value]:
        """Both sides with the same rows, and in the same unit."""
        operands, right_rows = (relation.left, relation.right), []

        def align(*both: Quantity) -> Quantity:
            for operand, quantity in zip(operands, both, strict=True):
                if isinstance(operand, Product) and temperatures.is_thermal(quantity):
                    factors = [in_row(self.evaluate(f), self.row or 0) for f in operand.operands]
                    with self.blaming(operand):
                        temperatures.refuse_multiple(factors)
            # A limit with a name is shown as elsewhere; the other side is converted.
            step = (
                -1
                if isinstance(relation.right, Name) and not isinstance(relation.left, Name)
                else 1
            )
            aligned = self.in_one_unit(relation, operands[::step], both[::step], "compare")[::step]
            right_rows.append(aligned[1])
            return aligned[0]

        left = self.row_by_row(relation, operands, align)
        return left, replace(left, rows=tuple(right_rows)) if isinstance(
            left, Column
        ) else right_rows[0]

    def _sum(self, node: Sum, quantities: Sequence[Quantity]) -> Quantity:
        verb = "add" if "-" not in node.signs else "add or subtract"
        aligned = self.in_one_unit(node, node.operands, quantities, verb, node.signs)
        signed = [q if s == "+" else _negated(q) for s, q in zip(node.signs, aligned, strict=True)]
        side = common_side(quantity.side for quantity in signed)
        return Quantity(terms.total([quantity.term for quantity in signed]), aligned[0].unit, side)

    def _product(self, node: Product, quantities: Sequence[Quantity]) -> Quantity:
        temperatures.refuse_misread_factor(node.signs, quantities)
        factors = []
        for sign, operand, quantity in zip(node.signs, node.operands, quantities, strict=True):
            quantity = self.convert(node, quantity, quantity.unit.without_offset)
            if sign == "/":
                try:
                    term = terms.apply(terms.RECIPROCAL, quantity.term)
                except Undefined as problem:
                    problem.message += f": {plain(operand, 60)} is 0"
                    raise
                quantity = Quantity(term, quantity.unit**-1, Side(-quantity.side))
            factors.append(quantity)
        return self.multiplied(node, factors)

    def multiplied(self, node: Node, factors: Sequence[Quantity]) -> Quantity:
        term, unit = terms.apply(terms.MULTIPLY, *(factor.term for factor in factors)), PLAIN
        for factor in factors:
            unit *= factor.unit
        whole = _sign(term)
        side = common_side(Side(f.side * _sign(f.term) * whole) for f in factors if f.side)
        return self._simplified(node, Quantity(term, unit, side))

    def power(
        self, node: Node, operands: Sequence[Node], base: Quantity, exponent: Quantity
    ) -> Quantity:
        exponent = self.plain_number(node, operands[-1], exponent, "an exponent")
        base = self.convert(node, base, base.unit.without_offset.simplified)
        powers = [
            (atom, None if exponent.value is None else exponent.value * power)
            for atom, power in base.unit.powers
        ]
        if not all(power is not None and power.is_Integer for _, power in powers):
            message = f"this power of {describe(operands[0], base)} has no unit"
            hint = "Divide by a quantity of the same dimension first."
            raise Refusal("unit-mismatch", message, node.place, hint)
        term = terms.apply(terms.POWER, base.term, exponent.term)
        side = base.side * _sign(exponent.term) if _sign(base.term) > 0 and not exponent.side else 0
        unit = Unit.of((atom, int(power or 0)) for atom, power in powers)
        return self._simplified(node, Quantity(term, unit, Side(side)))

    def _simplified(self, node: Node, quantity: Quantity) -> Quantity:
        refuse_high_powers(quantity.unit, node.place)
        if node in self._within_product:  # its units may yet cancel, with no conversion
            return quantity
        return self.convert(node, quantity, quantity.unit.simplified)

    def function_for(self, call: Call) -> Function:
        function = self.scope.functions.get(call.function)
        if function is None:
            hint = did_you_mean(call.function, self.scope.functions, "Write '*' to multiply.")
            if call.function == "log":
                hint = "Write 'ln' or 'log10', or 'log2'."
            raise Refusal("unknown-function", f"no function '{call.function}'", call.place, hint)
        fewest, most = function.arguments
        if len(call.operands) < fewest or (most is not None and len(call.operands) > most):
            message = f"{call.function}() cannot take {len(call.operands)} argument(s)"
            raise Refusal("bad-argument", message, call.place, f"Write {function.usage}.")
        return function

    def _row(self, node: Row) -> Quantity:
        with terms.leniently() if isinstance(node.operand, Name) else nullcontext():
            column = self.evaluate(node.operand)  # another row may be blank
        if not isinstance(column, Column):
            message = f"{plain(node.operand, 60)} is one value, so it has no rows"
            raise Refusal("bad-argument", message, node.place, "Leave out the label.")
        return required(
            column.rows[row_labelled(node.label, column.labels, column.table, node.place)]
        )

    def _cells(self, node: Cells) -> Column:
        rows: list[Quantity] = []
        for cell in (cell for cell in node.operands if not is_blank(cell)):
            value = self.evaluate(cell)
            if isinstance(value, Column):
                hint = "Combine columns in a calc block."
                raise Refusal("column-mismatch", "a cell holds one value", cell.place, hint)
            if rows and value.unit.dimension != rows[0].unit.dimension:
                message = f"this column holds {rows[0].unit.kind} and {describe(cell, value)}"
                hint = "All rows of a column need the same dimension."
                raise Refusal("unit-mismatch", message, cell.place, hint)
            rows.append(value)
        given, unit = iter(rows), rows[0].unit if rows else PLAIN
        rows = [Quantity(Term(None), unit) if is_blank(c) else next(given) for c in node.operands]
        return Column(node.table, node.labels, tuple(rows))


def describe(node: Node, quantity: Quantity) -> str:
    """Such as "a time (D, 10 h)"."""
    written = "" if isinstance(node, Number) else f"{plain(node, 60)}, "
    return f"{quantity.unit.kind} ({written}{quantity})"


def common_side(sides: Iterable[Side]) -> Side:
    """What is computed from limits is a limit too, if they all pull one way."""
    pulling = set(sides) - {Side.NEAREST}
    return pulling.pop() if len(pulling) == 1 else Side.NEAREST


def _opposite(quantity: Quantity) -> Quantity:
    temperatures.refuse_celsius(quantity, "the opposite")
    return _negated(quantity)


def _negated(quantity: Quantity) -> Quantity:
    return Quantity(terms.negated(quantity.term), quantity.unit, Side(-quantity.side))


def _sign(term: Term) -> int:
    return 0 if term.value is None else reals.sign(term.value)
