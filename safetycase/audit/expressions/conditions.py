"""Conditions, rows, indices and the case's own functions, translated a second time."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from sympy import Add, Integer, S

from safetycase.audit.expressions.translation import OF_ALL, Translator, row_by_row
from safetycase.audit.numbers import jumps
from safetycase.audit.numbers.amounts import Amount, Expression, Rows, common_dimension, single
from safetycase.audit.report import Disagreement, NotCovered, NoValue
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.tree import (
    Call,
    Local,
    Logic,
    Name,
    Node,
    Over,
    Quoted,
    Relation,
    Row,
    Texts,
    Where,
)

_MOST_TERMS = 10_000
_OF_PLAIN_NUMBERS = {
    "ceil": jumps.Ceiling,
    "floor": jumps.Floor,
    "factorial": jumps.Factorial,
    "binomial": jumps.Binomial,
}


def _either(condition: Amount, then: Amount, otherwise: Amount) -> Amount:
    dimension, holds = common_dimension([then, otherwise]), condition.expression
    if holds.is_Integer:
        return then if holds else otherwise
    return Amount(jumps.Either(holds, then.expression, otherwise.expression), dimension)


def _compared(sign: str, left: Amount, right: Amount) -> Amount:
    common_dimension([left, right])
    return Amount(jumps.COMPARISONS[sign](left.expression, right.expression))


def _truths(found: Iterator[bool]) -> Rows:
    return Rows(tuple(Amount(Integer(int(each))) for each in found), True)


def _among(function: str, conditions: Sequence[Amount], values: Sequence[Amount]) -> Amount:
    pairs = [
        (c.expression, x) for c, x in zip(conditions, values, strict=True) if c.expression != 0
    ]
    if pairs and all(holds == 1 for holds, _ in pairs):
        return OF_ALL[function]([x for _, x in pairs])
    arguments = (
        part
        for holds, x in pairs or [(S.Zero, values[0])]
        for part in (holds, jumps.Either(holds, x.expression, S.Zero))
    )
    return Amount(jumps.AMONG[function](*arguments), common_dimension(values))


class _Given(NamedTuple):
    rows: Rows
    written: Node
    around: Mapping[str, _Given]  # what is in force where it is written


class Conditions(Translator):
    _given: Mapping[str, _Given] = {}  # the arguments and indices that are in force

    @abstractmethod
    def texts(self, column: str) -> Sequence[str]: ...

    @abstractmethod
    def labels(self, name: str) -> Sequence[str] | None:
        """Of a table or a column."""

    def rows(self, node: Node) -> Rows:
        match node:
            case Local():
                return self._given[node.name].rows
            case Row():
                rows = self.rows(node.operand)
                return self._row(rows, self._labels_in(node.operand), node.label)
            case Call(operands=(Where() as where,)):
                return single(self._filtered(node.function, *where.operands))
            case Call(operands=(Over() as over,)):
                return self._over(node.function, over)
            case Call(function="if"):
                truth = self.truth(node.operands[0])
                with self._in_a_branch():
                    return row_by_row(_either, truth, *map(self.rows, node.operands[1:]))
            case Call(function="lookup"):
                return self._lookup(*node.operands)
            case Call() if special := _OF_PLAIN_NUMBERS.get(node.function):
                operands = map(self.rows, node.operands)
                return row_by_row(lambda *xs: Amount(special(*(x.plain() for x in xs))), *operands)
            case Call() if node.body and node.body.formula:
                given = zip(node.body.arguments, node.operands, strict=True)
                arguments = {name: _Given(self.rows(x), x, self._given) for name, x in given}
                with self._with(arguments):
                    return self.rows(node.body.formula)
        return super().rows(node)

    def _labels_in(self, node: Node) -> Sequence[str]:
        """Those of the first column that its rows come from."""
        if isinstance(node, Local):
            given = self._given[node.name]
            with self._with(given.around):
                return self._labels_in(given.written)
        if isinstance(node, Texts):
            return self.labels(node.name.partition(".")[0]) or ()
        if isinstance(node, Name):
            return self.labels(node.name) or ()
        if isinstance(node, Over):  # its term has the index in it
            names = (self.labels(each.name) for each in tree.names(node))
            return next(filter(None, names), ())
        is_lookup = isinstance(node, Call) and node.function == "lookup"
        for child in tree.children(node)[2 * is_lookup :]:
            is_value = not isinstance(child, Relation | Logic | Texts | Quoted | Over)
            if (not is_value or self.rows(child).is_column) and (found := self._labels_in(child)):
                return found
        return ()

    @contextmanager
    def _with(self, given: Mapping[str, _Given]) -> Iterator[None]:
        before, self._given = self._given, given
        try:
            yield
        finally:
            self._given = before

    @contextmanager
    def _in_a_branch(self) -> Iterator[None]:
        before, self.is_in_a_branch = self.is_in_a_branch, True
        try:
            yield
        finally:
            self.is_in_a_branch = before

    def _row(self, rows: Rows, labels: Sequence[str], label: str) -> Rows:
        if len(labels) != len(rows.amounts):
            raise NotCovered("the labels of its rows are not at hand")
        found = [x for x, own in zip(rows.amounts, labels, strict=True) if own.strip() == label]
        if len(found) != 1:
            raise Disagreement(f"{len(found)} rows have the label '{label}'")
        return single(found[0])

    def truth(self, node: Node) -> Rows:
        if isinstance(node, Logic):
            yes, no = single(Amount(S.One)), single(Amount(S.Zero))
            truth = self.truth(node.operands[0])
            for operand in node.operands[1:]:
                with self._in_a_branch():
                    later = self.truth(operand)
                truth = row_by_row(
                    _either, truth, *((later, no) if node.word == "and" else (yes, later))
                )
            return row_by_row(_either, truth, no, yes) if node.word == "not" else truth
        if not isinstance(node, Relation):
            raise Disagreement("a value stands for a condition")
        match node.left, node.right:
            case (Texts() as column, Quoted() as text) | (Quoted() as text, Texts() as column):
                wanted = node.sign == "=="
                rows = _truths((cell == text.text) == wanted for cell in self.texts(column.name))
                return self._own_row(rows, column)
        return row_by_row(
            partial(_compared, node.sign), self.rows(node.left), self.rows(node.right)
        )

    def _own_row(self, rows: Rows, column: Texts) -> Rows:
        if column.label is None:
            return rows
        return self._row(rows, self._labels_in(column), column.label)

    def _filtered(self, function: str, operand: Node, condition: Node) -> Amount:
        truth = self.truth(condition)
        if function == "count" and truth.is_column:
            return Amount(Add(*(each.expression for each in truth.amounts)))
        if function == "count":
            return truth.amounts[0] * len(self._labels_in(operand))
        with self._in_a_branch():
            values = self.rows(operand)
        conditions = row_by_row(lambda c, _: c, truth, values).amounts
        return _among(function, conditions, row_by_row(lambda _, x: x, truth, values).amounts)

    def _lookup(self, wanted: Node, keys: Node, key: Node) -> Rows:
        values = self.rows(wanted).amounts

        def pick(matches: Rows) -> Amount:
            found = _among("sum", matches.amounts, values)
            spare = 1 - Add(*(each.expression for each in matches.amounts))
            if spare == 0:
                return found
            return Amount(jumps.Provided(found.expression, spare), found.dimension)

        if not isinstance(keys, Texts):
            numbers, same = self.rows(keys), partial(_compared, "==")
            return row_by_row(lambda x: pick(row_by_row(same, numbers, single(x))), self.rows(key))
        cells = self.texts(keys.name)
        if isinstance(key, Quoted):
            return single(pick(_truths(cell == key.text for cell in cells)))
        if not isinstance(key, Texts):
            raise Disagreement("a number is looked up among texts")
        rows = (pick(_truths(cell == text for cell in cells)) for text in self.texts(key.name))
        return self._own_row(Rows(tuple(rows), True), key)

    def _over(self, function: str, over: Over) -> Rows:
        formula, first, last = over.operands
        ranges: list[tuple[range, tuple[Expression, ...]]] = []

        def note(*ends: Amount) -> Amount:
            ranges.append(self._range(*(each.plain() for each in ends)))
            return Amount(Integer(len(ranges) - 1))

        numbers, terms = row_by_row(note, self.rows(first), self.rows(last)), {}
        for index in sorted({index for indices, _ in ranges for index in indices}):
            given = _Given(single(Amount(Integer(index))), over, {})
            with self._with({**self._given, over.index: given}), self._in_a_branch():
                terms[index] = self.rows(formula)

        def of_row(number: Amount, *amounts: Amount) -> Amount:
            (indices, shifts), by_index = (
                ranges[number.expression],
                dict(zip(terms, amounts, strict=True)),
            )
            whole = OF_ALL[function]([by_index[index] for index in indices])
            if not any(shifts):
                return whole
            return Amount(jumps.Unmoved(whole.expression, *shifts), whole.dimension)

        return row_by_row(of_row, numbers, *terms.values())

    def _range(self, first: Expression, last: Expression) -> tuple[range, tuple[Expression, ...]]:
        """One that is faulty may stand in a branch that is not taken, and then never fits."""
        try:
            low, high = self.value_of(first), self.value_of(last)
        except NoValue:
            return range(1, 2), (S.One,)
        if not (low.is_Integer and high.is_Integer and 0 <= high - low < _MOST_TERMS):
            return range(1, 2), (S.One,)
        return range(int(low), int(high) + 1), (first - low, last - high)
