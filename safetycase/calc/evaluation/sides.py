"""What each name is, and so the side to which its figure may err."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from enum import IntEnum

from safetycase.calc.evaluation.program import Program
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import Side
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import (
    Call,
    Name,
    Negation,
    Node,
    Number,
    Power,
    Product,
    Relation,
    Row,
    Sum,
    Where,
)

_PART_OF_NAME = r"(?:^|(?<!_at)[_.:])(?:{})s?(?:$|[_\d])"
_TOLERABLE = re.compile(_PART_OF_NAME.format("THR|TFFR|TIR"), re.IGNORECASE)
_BUDGET = re.compile(_PART_OF_NAME.format("budget"), re.IGNORECASE)
_LIMIT = re.compile(_PART_OF_NAME.format("THR|TFFR|TIR|budget|min|max|limit|allowed"), re.I)
_RISING = frozenset(
    ("sum", "product", "min", "max", "sqrt", "exp", "ln", "log10", "log2", "ceil", "floor")
)
_EXTREMES = frozenset(("lowest", "highest"))
_BOUNDS = _EXTREMES | {"solve", "rate_bound", "mtbf_bound", "thr_from_nrv"}


class Role(IntEnum):
    """Why a name has a side. Of several, the highest decides its rounding."""

    LIMITED = 1  # a rule holds it against a limit
    RATE = 2  # a hazard's rate stands for it
    NAMED = 3
    BOUND = 4
    RULE_LIMIT = 5
    DECLARED = 6
    TOLERABLE = 7  # a THR, a TFFR or a budget is or stands for it


def is_rule(check: Check) -> bool:
    return check.code == "rule-not-met"


def harder_sides(relation: Relation) -> tuple[Side, Side]:
    """The way in which each side makes the relation harder to meet."""
    left = Side(("<" in relation.sign) - (">" in relation.sign))
    return left, Side(-left)


def limit_in(relation: Relation, program: Program) -> int:
    """0 if the left side looks more like the limit, else 1."""

    def likeness(node: Node) -> tuple[bool, bool, bool]:
        names = [name.name for name in tree.names(node)]
        found = [program.definitions.get(name) for name in names]
        own = [each for each in found if isinstance(each, Definition)]
        is_limit = any(map(_LIMIT.search, names)) or any(d.side is Side.DOWN for d in own)
        return not names, is_limit, all(each.kind == "result" for each in own)

    return int(likeness(relation.right) >= likeness(relation.left))


def pulls(root: Node, side: Side, stop_at: Container[str] = ()) -> Iterator[tuple[Name, Side]]:
    """The way each name must go to move a formula of positive values; NEAREST if unclear."""
    waiting = [(root, int(side))]
    while waiting:
        node, way = waiting.pop()
        if isinstance(node, Name):
            yield node, Side(way)
        elif not (isinstance(node, Call) and node.function in stop_at):
            slopes = zip(tree.children(node), _slopes(node), strict=True)
            waiting += [(child, way * slope) for child, slope in slopes]


def _slopes(node: Node) -> list[int]:
    match node:
        case Negation():
            return [-1]
        case Sum():
            return [1 if sign == "+" else -1 for sign in node.signs]
        case Product():
            signs = [_typed_sign(operand) or 1 for operand in node.operands]
            whole = -1 if signs.count(-1) % 2 else 1
            pairs = zip(node.signs, signs, strict=True)
            return [whole * own * (1 if sign == "*" else -1) for sign, own in pairs]
        case Row():
            return [1]
        case Where():
            return [1, 0]
        case Power():
            return [_typed_sign(node.exponent), 0]
    return [int(isinstance(node, Call) and node.function in _RISING)] * len(tree.children(node))


def _typed_sign(node: Node) -> int:
    if isinstance(node, Negation):
        return -(_typed_sign(node.operand) or 1)
    return int(node.figure.number.compare(0)) if isinstance(node, Number) else 0


def _agreed(sides: Iterable[Side]) -> Side:
    found = set(sides)
    return found.pop() if len(found) == 1 else Side.NEAREST


class Sides:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._roles: dict[str, set[tuple[Role, Side]]] = defaultdict(set)
        # The ways in which checks and items get worse with a name. They never give it a side.
        self._pulls: dict[str, set[Side]] = defaultdict(set)
        self._held: dict[str, set[Side]] = defaultdict(set)  # by rules, against a plain number
        self._under: dict[str, list[str]] = defaultdict(list)  # the names that it is checked under
        self._passed_on: dict[str, set[Side]] = defaultdict(set)  # safe sides of its formula
        roots: list[tuple[Node, Side]] = []
        for definition in program.definitions.values():
            if isinstance(definition, Definition) and definition.side:
                roots.append((definition.expression, definition.side))
                self._declare(definition)
        for check in program.checks:
            relation = check.relation
            roots += zip((relation.left, relation.right), harder_sides(relation), strict=True)
            self._read(check)
        self._pull(roots)

    def _declare(self, definition: Definition) -> None:
        is_limit = definition.side is Side.DOWN
        role = Role.TOLERABLE if is_limit else Role.DECLARED
        self._roles[definition.name].add((role, definition.side))
        if isinstance(definition.expression, Name):
            self._give(definition.expression.name, role if is_limit else Role.RATE, definition.side)

    def _give(self, name: str, role: Role, side: Side) -> None:
        """Also to what the name only stands for."""
        while (role, side) not in self._roles[name]:
            self._roles[name].add((role, side))
            if isinstance(formula := self._formula(name), Name):
                name = formula.name

    def _formula(self, name: str) -> Node | None:
        definition = self._program.definitions.get(name)
        return definition.expression if isinstance(definition, Definition) else None

    def _read(self, check: Check) -> None:
        relation = check.relation
        nodes, sides = (relation.left, relation.right), harder_sides(relation)
        smaller, larger = nodes[:: sides[0] or 1]
        if sides[0] and isinstance(smaller, Name) and isinstance(larger, Name):
            self._under[smaller.name].append(larger.name)
        if not is_rule(check):
            return
        limit = limit_in(relation, self._program)
        for index, node in enumerate(nodes):
            found = {(name.name, side) for name, side in pulls(node, sides[index])}
            for name, side in found if len(found) == 1 else ():
                if not tree.names(nodes[1 - index]):
                    self._held[name].add(side)
                elif side:
                    self._give(name, Role.RULE_LIMIT if index == limit else Role.LIMITED, side)

    def _pull(self, waiting: list[tuple[Node, Side]]) -> None:
        while waiting:
            for name, side in pulls(*waiting.pop()):
                if side not in self._pulls[name.name]:
                    self._pulls[name.name].add(side)
                    roles = self._roles.get(name.name, ())
                    is_root = any(role >= Role.DECLARED for role, _ in roles)
                    if not is_root and (formula := self._formula(name.name)):
                        waiting.append((formula, side))

    def rounding(
        self, definition: Definition, computed: Quantity, used: Mapping[str, Side]
    ) -> Side:
        """For a name whose formula gave `computed`, from names with the sides in `used`."""
        name, formula = definition.name, definition.expression
        if definition.side:
            self._declare(definition)  # it may have been added since the run began
        self._read_name(name, computed)
        if isinstance(formula, Call) and formula.function in _BOUNDS and computed.side:
            self._roles[name].add((Role.BOUND, computed.side))
            if formula.function in _EXTREMES:  # the best case of a limit is no limit
                self._passed_on[name].add(self._follows(formula.operands[0]))
        elif computed.side and (follows := self._follows(formula)) == computed.side:
            self._passed_on[name].add(follows)
        if roles := self._roles.get(name):
            highest = max(roles)[0]
            return _agreed(side for role, side in roles if role == highest)
        return self._inherited(definition, computed.side, used)

    def _read_name(self, name: str, value: Quantity) -> None:
        if _BUDGET.search(name) or (value.unit.is_rate and _TOLERABLE.search(name)):
            self._roles[name].add((Role.NAMED, Side.DOWN))

    def _inherited(self, definition: Definition, side: Side, used: Mapping[str, Side]) -> Side:
        """A limit times something else may be its opposite, so the use must bear the side out."""
        ways = self._pulls.get(definition.name, set())
        if not side or -side in ways:
            return Side.NEAREST
        is_pure = all(
            used[name.name] and way in (used[name.name], Side.NEAREST)
            for name, way in pulls(definition.expression, side, stop_at=_BOUNDS)
        )
        is_named = side is Side.DOWN and _TOLERABLE.search(definition.name)
        return side if is_pure or is_named or ways == {side} else Side.NEAREST

    def _follows(self, formula: Node) -> Side:
        """The safe side of a formula that holds nothing but figures with one, as `1 / THR`."""
        numbers = (node.figure for node in tree.walk(formula) if isinstance(node, Number))
        if any(number.number != 1 or number.unit for number in numbers):
            return Side.NEAREST
        return _agreed(Side(self._own(name.name) * way) for name, way in pulls(formula, Side.UP))

    def _claims(self, name: str) -> set[Side]:
        roles = (side for _, side in self._roles.get(name, ()))
        return {*roles, *self._held.get(name, ()), *self._passed_on.get(name, ())}

    def _own(self, name: str) -> Side:
        return _agreed(self._claims(name))

    def safe(self, name: str, value: Quantity) -> Side:
        """Where a printed figure may err without harm. NEAREST unless all roles agree."""
        self._read_name(name, value)
        if name in self._roles or name in self._held:
            return self._own(name)
        claims = self._claims(name)
        if any(self._own(limit) is Side.DOWN for limit in self._under.get(name, ())):
            claims.add(Side.UP)
        return _agreed([*claims, *self._pulls.get(name, ())]) if claims else Side.NEAREST
