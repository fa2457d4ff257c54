"""What a line of a calculation says, and where on the site it is shown."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from safetycase.calc.graph.terms import Bounds
from safetycase.calc.graph.values import Value
from safetycase.calc.numbers.figures import Side
from safetycase.calc.numbers.units import Unit
from safetycase.calc.syntax.tree import Body, Name, Node, Number, Relation, Row
from safetycase.findings import Place


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    place: Place
    remark: str = ""
    home: str = ""  # the page that shows it, without ending: `risk`, `items/H-1`


@dataclass(frozen=True, eq=False, kw_only=True)
class Definition(Line):
    name: str
    expression: Node
    unit: Unit | None = None
    kind: Literal["result", "parameter", "column"] = "result"
    source: str = ""
    assumptions: tuple[str, ...] = ()
    side: Side = Side.NEAREST  # where the name is known to be a limit
    on_demand: bool = False  # evaluated only if something uses it
    # Sees the value before anything uses it, and may raise `Refusal`.
    accept: Callable[[Value], None] | None = None
    bounds: Bounds | None = None  # which its samples must keep, since `accept` sees none


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionDefinition(Line):
    name: str
    body: Body


@dataclass(frozen=True, eq=False, kw_only=True)
class Unknown(Line):
    name: str
    unit: Unit


@dataclass(frozen=True, eq=False, kw_only=True)
class Check(Line):
    relation: Relation
    item: str = ""  # the hazard or rule that it belongs to
    code: str = "check-failed"
    hint: str = "Change the inputs or the design; the check states what the case needs."
    counts_for_margins: bool = True
    is_sampled: bool = True
    # For the range in which a method is valid: what a failure means. It is then a warning.
    caution: str = ""
    of_scores: bool = False  # their quotient is no factor in risk, so none is shown


@dataclass(frozen=True, eq=False, kw_only=True)
class Stated(Line):
    subject: Name | Row
    printed: Number
    because: str = ""


Statement: TypeAlias = Definition | FunctionDefinition | Unknown | Check | Stated
