"""Where conditions, texts, filters and indices may stand, and what the names in them mean."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from safetycase.calc.numbers.units import Vocabulary
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.lexicon import Lexicon
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import (
    Call,
    Local,
    Logic,
    Name,
    Node,
    Number,
    Over,
    Quoted,
    Relation,
    Row,
    Texts,
    Where,
)
from safetycase.findings import Place, Refusal

_OVER_AN_INDEX = ("sum", "product", "min", "max")
_FILTERED = (*_OVER_AN_INDEX, "count")
# These are worked out once for the place where they are written.
_ONCE = ("lowest", "highest", "percentile", "mean")


def comparison(left: Node, sign: str, right: Node, place: Place) -> Relation:
    if not (isinstance(left, Quoted) or isinstance(right, Quoted)):
        return Relation(left, sign, right, place)
    if sign not in ("==", "!="):
        raise Refusal("syntax-error", "texts have no order", place, "Compare with '==' or '!='.")
    if isinstance(left, Quoted):
        return Relation(left, sign, _as_texts(right), place)
    return Relation(_as_texts(left), sign, right, place)


def _as_texts(node: Node) -> Texts:
    if isinstance(node, Name | Row) and "." in node.name:
        return Texts(node.name, node.place, node.label if isinstance(node, Row) else None)
    message = f"a text is compared with a column of a table, not with {plain(node, 60)}"
    raise Refusal("syntax-error", message, node.place, 'Write parts.effect == "dangerous".')


def require_numeric(node: Node) -> None:
    """For a comparison outside `if` and `where`."""
    if isinstance(node, Logic):
        message = f"'{node.word}' belongs in if() or after 'where'"
        raise Refusal("syntax-error", message, node.place, "Write one check for each comparison.")
    if isinstance(node, Relation) and (node.sign == "!=" or tree.compares_texts(node)):
        message = "texts and '!=' belong in if() or after 'where'"
        hint = "Here, compare numbers with <, <=, >, >= or ==."
        raise Refusal("syntax-error", message, node.place, hint)


def call(function: str, operands: Sequence[Node], place: Place, units: Vocabulary) -> Call:
    for position, operand in enumerate(operands):
        if isinstance(operand, Where | Over):
            _require_sole_argument(function, operand, len(operands))
        elif isinstance(operand, Quoted) and (function, position) != ("lookup", 2):
            hint = "A text is compared with a column, labels a row, or is the key of lookup()."
            raise Refusal("syntax-error", "a text is no value", operand.place, hint)
        elif (function, position) != ("if", 0):
            require_numeric(operand)
    if function == "lookup" and len(operands) == 3:
        operands = [operands[0], *_keys(operands[1], operands[2], units)]
    body = units.bodies.get(function) if isinstance(units, Lexicon) else None
    return Call(function, tuple(operands), place, body)


def _require_sole_argument(function: str, operand: Where | Over, count: int) -> None:
    word, takers = ("where", _FILTERED) if isinstance(operand, Where) else ("for", _OVER_AN_INDEX)
    if function not in takers or count > 1:
        message = f"'{word}' belongs to the only argument of one of: {', '.join(takers)}"
        hint = "Write sum(parts.lam where parts.lam > 1 FIT), or sum(p^k for k in 1..n)."
        raise Refusal("syntax-error", message, operand.place, hint)


def _keys(column: Node, key: Node, units: Vocabulary) -> tuple[Node, Node]:
    if isinstance(key, Quoted):
        return _as_texts(column), key
    holds_words = units.holds_words if isinstance(units, Lexicon) else None
    if holds_words and isinstance(column, Name) and isinstance(key, Name | Row):
        both = holds_words(column.name), holds_words(key.name)
        if None not in both and any(both):
            return _as_texts(column), _as_texts(key)
    return column, key


def with_locals(formula: Node, names: Collection[str]) -> Node:
    """Within a function or a sum, its arguments or its index hide the case's names."""
    if isinstance(formula, Name) and formula.name in names:
        return Local(formula.name, formula.place)
    if isinstance(formula, Call) and formula.function in _ONCE:
        message = f"{formula.function}() cannot stand in a function or in a sum over an index"
        raise Refusal("bad-argument", message, formula.place, "Give its result a name.")
    if isinstance(formula, Number) and (clash := set(formula.unit_names) & set(names)):
        word = min(clash)
        message = f"'{word}' is a unit, and here an argument or an index too"
        hint = f"Write '/ {word}' or '* {word}' with spaces, or rename it to use the unit."
        raise Refusal("ambiguous-unit", message, formula.place, hint)
    return tree.with_children(formula, lambda child: with_locals(child, names))


def put_in(formula: Node, given: Mapping[str, Node]) -> Node:
    """With trees in place of arguments or an index. What holds none of them is not copied."""
    if isinstance(formula, Local):
        return given.get(formula.name, formula)
    if isinstance(formula, Over) and formula.index in given:
        term, *ends = formula.operands
        term = put_in(term, {name: x for name, x in given.items() if name != formula.index})
        return Over(formula.index, (term, *(put_in(end, given) for end in ends)), formula.place)
    copy = tree.with_children(formula, lambda child: put_in(child, given))
    return formula if tree.children(copy) == tree.children(formula) else copy
