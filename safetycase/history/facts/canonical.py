"""Formulas and values without their spelling. Stored fingerprints depend on every detail here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.unit_tables import CURRENT, MONEY, TEMPERATURE
from safetycase.calc.numbers.units import LENGTH, MASS, TIME, Unit
from safetycase.calc.syntax.tree import (
    Call,
    Cells,
    Local,
    Logic,
    Name,
    Negation,
    Node,
    Number,
    Over,
    Power,
    Product,
    Quoted,
    Relation,
    Row,
    Sum,
    Texts,
    Where,
)
from safetycase.calc.syntax.tree import children as children_of
from safetycase.history.storage.hashes import hash_data

_BASE_UNITS = {TIME: "h", LENGTH: "m", MASS: "kg", TEMPERATURE: "K", CURRENT: "A"}
_MARK_LENGTH = 16
_LARGEST = 1e308


def mark(data: Any) -> str:
    return hash_data(data)[:_MARK_LENGTH]


def canonical(node: Node) -> str:
    inner = [canonical(child) for child in children_of(node)]
    match node:
        case Number():
            return exact(node.figure.value, node.figure.unit)
        case Name():
            return f"'{node.name}'"
        case Negation():
            return _form("minus", inner)
        case Sum() | Product():
            return _form("", sorted(map(str.__add__, node.signs, inner)))
        case Power():
            return _form("power", inner)
        case Call() if " " in node.function:  # a method's own, which finds its inputs by name
            return _form(f"'{node.function}'", sorted(inner))
        case Cells():
            rows = zip(node.labels, inner, strict=True)
            return _form("rows", sorted(f"{label!r}:{cell}" for label, cell in rows))
        case Call():
            return _form(f"'{node.function}'", inner)
        case Relation() if ">" in node.sign:
            return _form(node.sign.replace(">", "<"), inner[::-1])
        case Relation():
            return _form(node.sign, sorted(inner) if node.sign == "==" else inner)
        case Local():
            return f"${node.name}"
        case Quoted():
            return _form("text", [repr(node.text)])
        case Texts():
            return _form("texts", [repr(node.name), repr(node.label)])
        case Row():
            return _form("row", [*inner, repr(node.label)])
        case Logic():
            return _form(node.word, inner)
        case Where():
            return _form("where", inner)
        case Over():
            return _form("for", [node.index, *inner])
    raise TypeError(node)


def _form(head: str, parts: Iterable[str]) -> str:
    return f"{head}({','.join(parts)})"


def exact(value: Real, unit: Unit) -> str:
    """In hexadecimal, since Python limits the length of a decimal number."""
    size = value * unit.size
    return f"{size.p:x}/{size.q:x}[{base_unit(unit)}]"


def base_unit(unit: Unit) -> str:
    named = ((_BASE_UNITS.get(base, base), power) for base, power in unit.dimension)
    powers = sorted((name.removeprefix(MONEY).removesuffix("]"), power) for name, power in named)
    return " ".join(name if power == 1 else f"{name}^{power}" for name, power in powers)


def in_base_units(value: Real, unit: Unit) -> float:
    return max(-_LARGEST, min(float(value * unit.size), _LARGEST))
