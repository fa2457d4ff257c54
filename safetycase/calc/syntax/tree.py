"""Expressions in the author's order. Nodes compare by identity."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from safetycase.calc.numbers.figures import Figure
from safetycase.findings import Place


@dataclass(frozen=True, slots=True, eq=False)
class Number:
    figure: Figure
    place: Place
    typed: str = ""
    unit_names: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Name:
    name: str  # `D`, `accidents.C`, `other-case:THR`
    place: Place
    row: str = ""  # in derivations only: one row of a column


@dataclass(frozen=True, slots=True, eq=False)
class Negation:
    operand: Node
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Sum:
    operands: tuple[Node, ...]
    signs: tuple[str, ...]  # "+" or "-" before each operand; the first is "+"
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Product:
    operands: tuple[Node, ...]
    signs: tuple[str, ...]  # "*" or "/" before each operand; the first is "*"
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Power:
    base: Node
    exponent: Node
    place: Place


@dataclass(eq=False)
class Body:
    """Of one of the case's own functions. Calls may be read before it is."""

    arguments: tuple[str, ...] = ()
    formula: Node | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    function: str
    operands: tuple[Node, ...]
    place: Place
    body: Body | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Relation:
    left: Node
    sign: str  # <, <=, >, >=, ==; in `if` and `where` also !=
    right: Node
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Cells:
    """One column of a table."""

    table: str
    labels: tuple[str, ...]
    operands: tuple[Node, ...]
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Local:
    """An argument of an own function, or the index of a sum."""

    name: str
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Quoted:
    text: str
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Texts:
    """A column of a table, or one row of it, read as text."""

    name: str
    place: Place
    label: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """`parts.lam["K1"]`."""

    operand: Node
    label: str
    place: Place

    @property
    def name(self) -> str:
        """Of the column."""
        return self.operand.name if isinstance(self.operand, Name | Local) else ""


@dataclass(frozen=True, slots=True, eq=False)
class Logic:
    word: str  # and, or, not
    operands: tuple[Node, ...]
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Where:
    """The only argument of `sum` and its like."""

    operands: tuple[Node, ...]  # the rows, and the condition
    place: Place


@dataclass(frozen=True, slots=True, eq=False)
class Over:
    """`p^k for k in 1..n`, the only argument of `sum` and its like."""

    index: str
    operands: tuple[Node, ...]  # the term, the first index and the last
    place: Place


Leaf: TypeAlias = Number | Name | Local | Quoted | Texts
Arithmetic: TypeAlias = Negation | Sum | Product | Power
Node: TypeAlias = Leaf | Arithmetic | Call | Relation | Cells | Row | Logic | Where | Over

_BLANK = "none given"

TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Number() | Name() | Local() | Quoted() | Texts():
            return ()
        case Negation() | Row():
            return (node.operand,)
        case Power():
            return node.base, node.exponent
        case Relation():
            return node.left, node.right
    return node.operands


def with_children(node: Node, change: Callable[[Node], Node]) -> Node:
    match node:
        case Number() | Name() | Local() | Quoted() | Texts():
            return node
        case Row():
            return Row(change(node.operand), node.label, node.place)
        case Negation():
            return Negation(change(node.operand), node.place)
        case Power():
            return Power(change(node.base), change(node.exponent), node.place)
        case Relation():
            return Relation(change(node.left), node.sign, change(node.right), node.place)
    return replace(node, operands=tuple(map(change, node.operands)))


def walk(root: Node) -> Iterator[Node]:
    """Every node, from left to right, and once those of each own function that is called."""
    waiting, entered = [root], set()
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Call) and node.body and node.body.formula and node.body not in entered:
            entered.add(node.body)
            waiting.append(node.body.formula)
        waiting.extend(reversed(children(node)))


def blank(place: Place) -> Call:
    """The cell of an item that lacks the field."""
    return Call(_BLANK, (), place)


def is_blank(node: Node) -> bool:
    return isinstance(node, Call) and node.function == _BLANK


def compares_texts(relation: Relation) -> bool:
    return isinstance(relation.left, Quoted | Texts)


def names(root: Node) -> list[Name]:
    return [node for node in walk(root) if isinstance(node, Name)]
