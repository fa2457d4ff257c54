"""Trees to MathML Core, in the author's order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from safetycase.calc.numbers.figures import Figure, in_plural
from safetycase.calc.numbers.units import Unit
from safetycase.calc.syntax import brackets, tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.tree import (
    Call,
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
from safetycase.markup import Html, fragment, tag
from safetycase.words import Language, numeral, translated
from safetycase.words.languages import spoken
from safetycase.words.notation import unit_word

_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "-": "−", "*": "×"}
_LARGE_OPERATORS = {"sum": "∑", "product": "∏"}
_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}
_WORDS = {"and", "or", "where"}  # of the language, so never translated
_LINE_WIDTH = 58  # in characters; MathML does not break lines by itself


def symbol(name: str) -> Html:
    """`HR_design` has an index; `safety_factor` is two words."""
    base, _, index = name.partition("_")
    if index and "." not in name and (base.isupper() or 0 < len(base) <= 2):
        return fragment(base, tag("sub", index))
    return fragment(name)


class MathML:
    def __init__(
        self,
        link: Callable[[str], Html] = symbol,
        short: Callable[[str], str] = str,
    ) -> None:
        """`link` gives the HTML of a name, and `short` the symbol that it has at the moment."""
        self._name, self._short = cache(lambda name, _: tag("mi", link(name))), short

    def line(self, left: Node | None, sign: str, right: Node) -> Html:
        content = fragment(left and self.node(left), _operator(sign, "infix"), self.node(right))
        return _math(content, [left, sign, right], "true")

    def inline(self, node: Node) -> Html:
        return _math(self.node(node), [node])

    def node(self, node: Node, bracketed: bool = False) -> Html:
        """Always one element."""
        if bracketed:
            return _in_brackets(self.node(node))
        match node:
            case Number():
                return number(node.figure)
            case Name():
                name = self._name(node.name, self._short(node.name))
                return tag("msub", name, tag("mtext", node.row)) if node.row else name
            case Negation():
                operand = self.node(node.operand, brackets.after_minus(node.operand))
                return tag("mrow", _operator("-"), operand)
            case Sum():
                terms = (
                    self.node(o, brackets.in_sum(o, not i)) for i, o in enumerate(node.operands)
                )
                return _chain(
                    list(zip(node.signs, terms, map(self._width, node.operands), strict=True))
                )
            case Product():
                return self._product(node)
            case Power():
                base = self.node(node.base, brackets.as_base(node.base))
                return tag("msup", base, self.node(node.exponent))
            case Relation():
                left, right = self.node(node.left), self.node(node.right)
                return tag("mrow", left, _operator(node.sign), right)
            case Call():
                return self._call(node)
            case Local():
                return tag("mi", symbol(node.name))
            case Quoted():
                return tag("mtext", f"“{node.text}”")
            case Texts():
                name = tag("mi", node.name)
                return name if node.label is None else tag("msub", name, tag("mtext", node.label))
            case Row():
                return tag("msub", self.node(node.operand), tag("mtext", node.label))
            case Logic():
                parts = [self.node(o, brackets.in_logic(o, node.word)) for o in node.operands]
                if node.word == "not":
                    return tag("mrow", tag("mi", "not", mathvariant="normal"), parts[0])
                widths = (self._width(each) + len(node.word) for each in node.operands)
                return _chain([(node.word, *each) for each in zip(parts, widths, strict=True)])
            case Where():
                return _chain(
                    [("where", self.node(o), self._width(o) + len("where")) for o in node.operands]
                )
        return self._arguments(node.operands)

    def _product(self, node: Product) -> Html:
        """A division puts the factors before it above a bar; the next factor starts afresh."""
        groups: list[tuple[list[Node], list[Node]]] = []
        for sign, operand in zip(node.signs, node.operands, strict=True):
            if not groups or (sign == "*" and groups[-1][1]):
                groups.append(([], []))
            groups[-1][sign == "/"].append(operand)
        links = []
        for above, below in groups:
            if below:
                width = max(sum(map(self._width, above)), sum(map(self._width, below)))
                links.append(("*", tag("mfrac", self._factors(above), self._factors(below)), width))
            else:
                links += [
                    ("*", self._factor(o, not (links or i)), self._width(o))
                    for i, o in enumerate(above)
                ]
        return _chain(links)

    def _factors(self, operands: Sequence[Node]) -> Html:
        if len(operands) == 1:
            # Without brackets, the later lines of a broken sum could pass for terms after the bar.
            alone = self.node(operands[0])
            return _in_brackets(alone) if alone.startswith("<mtable") else alone
        return _chain(
            [("*", self._factor(o, not i), self._width(o)) for i, o in enumerate(operands)]
        )

    def _factor(self, operand: Node, first: bool) -> Html:
        is_fraction = (
            isinstance(operand, Product)
            and "/*" not in "".join(operand.signs)
            and "/" in operand.signs
        )
        # Without brackets, `1000/year × 10 h` would leave open what is divided.
        is_rate = isinstance(operand, Number) and any(n < 0 for _, n in operand.figure.unit.powers)
        is_bracketed = brackets.in_product(operand, first) and not is_fraction
        return self.node(operand, is_bracketed or is_rate)

    def _call(self, call: Call) -> Html:
        if len(call.operands) == 1:
            if isinstance(over := call.operands[0], Over):
                return self._over(call.function, over)
            inner = self.node(call.operands[0])
            if call.function == "sqrt":
                return tag("msqrt", inner)
            if fences := _FENCES.get(call.function):
                left, right = _operator(fences[0], "prefix"), _operator(fences[1], "postfix")
                return tag("mrow", left, inner, right)
            if call.function in _LARGE_OPERATORS:
                return tag("mrow", _operator(_LARGE_OPERATORS[call.function]), _in_brackets(inner))
        name = tag("mi", call.function, mathvariant="normal")
        return tag("mrow", name, self._arguments(call.operands))

    def _over(self, function: str, over: Over) -> Html:
        term, first, last = map(self.node, over.operands)
        sign = _LARGE_OPERATORS.get(function)
        operator = _operator(sign) if sign else tag("mi", function, mathvariant="normal")
        start = tag("mrow", tag("mi", symbol(over.index)), _operator("=="), first)
        return tag("mrow", tag("munderover", operator, start, last), _in_brackets(term))

    def _arguments(self, operands: Sequence[Node]) -> Html:
        comma = spoken().separator
        return _in_brackets(_chain([(comma, self.node(o), self._width(o)) for o in operands]))

    def _width(self, node: Node) -> int:
        match node:
            case Number():
                return len(node.figure.typed) + 2 + 2 * (node.figure.parts[1] is not None)
            case Name():
                return len(self._short(node.name)) + len(node.row) + 2
            case Local() | Quoted() | Texts() | Row():
                return len(plain(node)) + 2
            case Product() if node.signs[-1] == "/":
                return max(
                    self._width(node.operands[-1]), sum(map(self._width, node.operands[:-1]))
                )
        own = len(node.function) if isinstance(node, Call) else 0
        return min(own + 1 + sum(map(self._width, tree.children(node))), _LINE_WIDTH)


def _math(content: Html, parts: Sequence[Node | str | None], display: str | None = None) -> Html:
    """One with links is a group, since screen readers may hide links within the role `math`."""
    if "<a " not in content:
        return tag("math", content, displaystyle=display)
    said = (p if isinstance(p, str) else translated(plain(p)) for p in parts if p)
    label = " ".join(said).replace("==", "=")
    return tag("math", content, displaystyle=display, role="group", aria_label=label)


@cache
def _operator(sign: str, form: str | None = None) -> Html:
    if sign in _WORDS:
        gap = tag("mspace", width="0.3em")
        return tag("mrow", gap, tag("mo", sign), gap, form=form)
    return tag("mo", _SIGNS.get(sign, sign), form=form)


def _in_brackets(inner: Html) -> Html:
    return tag("mrow", _operator("("), inner, _operator(")"))


def _chain(links: Sequence[tuple[str, Html, int]]) -> Html:
    """Operands with their sign and width, broken before a sign where they are too wide."""
    if len(links) == 1:
        return links[0][1]
    lines, used = [[links[0][1]]], links[0][2]
    for sign, operand, width in links[1:]:
        if used + width > _LINE_WIDTH and used > 8:
            lines.append([_operator(sign, "infix"), operand])
            used = width
        else:
            lines[-1] += [_operator(sign), operand]
            used += width
    if len(lines) == 1:
        return tag("mrow", *lines[0])
    return tag("mtable", [tag("mtr", tag("mtd", *line)) for line in lines], displaystyle="true")


def number(shown: Figure) -> Html:
    return _number(shown.number < 0, *shown.printed_parts, shown.unit, spoken())


@lru_cache(maxsize=1024)  # a derivation repeats its figures from line to line
def _number(is_negative: bool, digits: str, exponent: int | None, unit: Unit, _: Language) -> Html:
    parts = [_operator("-")] * is_negative + [tag("mn", numeral(digits))]
    if exponent is not None:
        parts.append(_power_of_ten(exponent))
    if unit:
        parts.append(_unit(unit, digits != "1" or exponent is not None))
    return parts[0] if len(parts) == 1 else tag("mrow", *parts)


@cache
def _power_of_ten(exponent: int) -> Html:
    return tag("mo", "×", class_="sc-ten") + tag("msup", tag("mn", "10"), _integer(exponent))


def _integer(value: int) -> Html:
    return tag("mn", value) if value >= 0 else tag("mrow", _operator("-"), tag("mn", -value))


def _unit(unit: Unit, is_several: bool) -> Html:
    """As prose writes it."""
    parts: list[Html] = []
    for atom, exponent in sorted(unit.powers, key=lambda power: power[1] < 0):
        is_plural = is_several and exponent == 1 and not parts
        word = unit_word(in_plural(atom.symbol) if is_plural else atom.symbol, is_plural)
        sign = "/" if exponent < 0 else "·" if parts else ""
        # Only a single letter would be set in italics.
        name = (
            tag("mi", sign + word)
            if sign
            else tag("mi", word, class_="sc-unit", mathvariant="normal")
        )
        parts.append(name if abs(exponent) == 1 else tag("msup", name, _integer(abs(exponent))))
    return fragment(parts)
