"""Tokens to trees. Nothing that a user writes is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Context
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Any, NamedTuple

import lark

from safetycase.calc.numbers.units import PLAIN, Unit, Vocabulary
from safetycase.calc.syntax import forms, lexer
from safetycase.calc.syntax.keywords import with_keywords
from safetycase.calc.syntax.lexer import Token
from safetycase.calc.syntax.statements import (
    Check,
    Definition,
    FunctionDefinition,
    Stated,
    Statement,
    Unknown,
)
from safetycase.calc.syntax.tree import (
    Body,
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
    Where,
)
from safetycase.findings import Place, Refusal
from safetycase.model.text import Text

DEEPEST_NESTING = 60
LONGEST_STATEMENT = 100_000

# A quotation left open takes the rest of its line, or each later mark would scan that again.
_STRING_OR_REMARK = re.compile(
    r'"(?:[^"\\\n]|\\.)*+"?|because\s*[“„«](?:.*[”“»]|.*)|[“„«][^\n”“»]*+[”“»]?|#(.*)'
)
_FUNCTION_HEAD = re.compile(rf"\s*({lexer.WORD})\s*\([^()]*\)\s*=(?!=)")
_STARTS_STATEMENT = re.compile(rf"\s*(?:(?:check|stated|unknown)\s|{lexer.WORD}\s*=(?!=))")
_DEFINED_NAME = re.compile(rf"\s*(?:unknown\s+({lexer.WORD})|({lexer.WORD})\s*(?::?=|:|\Z))")
_DECIMAL_COMMA = re.compile(r"(?<![\w.^])(?<![eE^][-+−])[0-9]+,[0-9]")


def split_statements(block: Text) -> Iterator[Text]:
    """One statement a line; an open bracket continues it."""
    source, first_line = block.place.source, block.place.line
    lines: list[str] = []
    start = open_brackets = 0
    for number, line in enumerate(block.split("\n")):
        code = _STRING_OR_REMARK.sub("", line)
        if lines and (open_brackets <= 0 or _STARTS_STATEMENT.match(code) or function_name(code)):
            yield Text("\n".join(lines).rstrip(), Place(source, first_line + start))
            lines = []
        if not lines:
            start, open_brackets = number, 0
        if lines or code.strip():
            lines.append(line)
            open_brackets += code.count("(") - code.count(")")
    if lines:
        yield Text("\n".join(lines).rstrip(), Place(source, first_line + start))


def defined_name(text: str) -> str | None:
    """The name that a line sets out to define, even if the rest cannot be read."""
    found = _DEFINED_NAME.match(text)
    return found[1] or found[2] if found else None


def function_name(text: str) -> str | None:
    """The function that a line sets out to define."""
    found = _FUNCTION_HEAD.match(text)
    return found[1] if found else None


def parse_function(text: Text, units: Vocabulary, home: str = "") -> FunctionDefinition:
    """For a line that has a `function_name`."""
    function: FunctionDefinition = _parse(text, units, "statement")
    return replace(function, remark=_remark(text), home=home)


def _remark(text: str) -> str:
    return " ".join(found[1].strip() for found in _STRING_OR_REMARK.finditer(text) if found[1])


def parse_statement(text: Text, units: Vocabulary, home: str = "") -> Statement:
    statement: Statement = _parse(text, units, "statement")
    return replace(statement, remark=_remark(text), home=home)


def parse_value(text: Text, units: Vocabulary) -> tuple[Node, Unit | None]:
    """An expression, and its `in` unit if it has one."""
    expression, unit = _parse(text, units, "value")
    return expression, unit


def parse_condition(text: Text, units: Vocabulary) -> Relation:
    relation: Relation = _parse(text, units, "condition")
    return relation


@cache
def _grammar() -> lark.Lark:
    class NoLexer(lark.lexer.Lexer):
        def __init__(self, _: Any) -> None: ...
        def lex(self, *_: Any) -> Iterator[lark.Token]:
            return iter(())

    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    starts = ["statement", "value", "condition"]
    return lark.Lark(grammar, parser="lalr", lexer=NoLexer, start=starts)


def _parse(text: Text, units: Vocabulary, start: str) -> Any:
    if len(text) > LONGEST_STATEMENT:
        message = f"this statement is longer than {LONGEST_STATEMENT} characters"
        raise Refusal("too-complex", message, text.place, "Split it, or move the data to a table.")
    tokens = with_keywords(lexer.tokens(text, units))
    if start == "value" and [token.type for token in tokens] == ["NUMBER"]:
        return tokens[0].value, None
    _refuse_decimal_comma(text, tokens)
    parser: Any = _grammar().parse_interactive(start=start)
    for index, token in enumerate(tokens):
        try:
            parser.feed_token(lark.Token(token.type, token))
        except lark.UnexpectedToken:
            raise _unexpected(text, tokens, index, units) from None
    try:
        parsed = parser.feed_eof()
    except lark.UnexpectedToken:
        raise _unfinished(text, tokens, start) from None
    return _Builder(text, units).build(parsed, 0)


class _Span(NamedTuple):
    """A node, and the part of the text it covers with its brackets."""

    node: Any
    start: int
    end: int


class _Builder:
    def __init__(self, text: Text, units: Vocabulary) -> None:
        self.text, self.units = text, units

    def build(self, parsed: Any, depth: int) -> Any:
        if depth > DEEPEST_NESTING:
            message = f"this formula is nested more than {DEEPEST_NESTING} deep"
            raise Refusal("too-complex", message, self.text.place, "Give its parts names.")
        if isinstance(parsed, lark.Token):
            return parsed.value
        if parsed is None:
            return None
        parts = [self.build(child, depth + 1) for child in parsed.children]
        return getattr(self, parsed.data)(*parts)

    def _place(self, first: Token | _Span, last: Token | _Span) -> Place:
        return self.text.place_of(first.start, last.end)

    def _own_name(self, token: Token) -> str:
        if not re.fullmatch(lexer.WORD, token.value):
            message = f"'{token.value}' cannot be defined here"
            hint = "A name holds letters, digits and '_'."
            raise Refusal("bad-name", message, self._place(token, token), hint)
        return str(token.value)

    def definition(self, name: Token, value: _Span, unit: Token | None) -> Definition:
        own, place = self._own_name(name), self._place(name, name)
        shown = unit.value if unit else None
        return Definition(name=own, expression=value.node, unit=shown, place=place)

    def function(self, name: Token, _: Token, *rest: Any) -> FunctionDefinition:
        arguments: list[str] = []
        for token in rest[:-2]:
            if token.value in arguments:
                message, place = (
                    f"two arguments are called '{token.value}'",
                    self._place(token, token),
                )
                raise Refusal("duplicate-name", message, place, "Rename one of them.")
            arguments.append(self._own_name(token))
        body = Body(tuple(arguments), forms.with_locals(rest[-1].node, arguments))
        return FunctionDefinition(
            name=self._own_name(name), body=body, place=self._place(name, name)
        )

    def unknown(self, name: Token, unit: Token | None) -> Unknown:
        own, place = self._own_name(name), self._place(name, name)
        return Unknown(name=own, unit=unit.value if unit else PLAIN, place=place)

    def check(self, relation: _Span) -> Check:
        forms.require_numeric(relation.node)
        return Check(relation=relation.node, place=relation.node.place)

    def stated(self, name: _Span, printed: Number, because: Token | None) -> Stated:
        subject, reason = name.node, _unquoted(because) if because else ""
        return Stated(subject=subject, printed=printed, because=reason, place=subject.place)

    def printed(self, minus: Token | None, token: Token) -> Number:
        number: Number = token.value
        negated = replace(number.figure, number=number.figure.number.copy_negate())
        return replace(number, figure=negated) if minus else number

    def value(self, value: _Span, unit: Token | None) -> tuple[Node, Unit | None]:
        return value.node, unit.value if unit else None

    def condition(self, relation: _Span) -> Any:
        forms.require_numeric(relation.node)
        return relation.node

    def relation(self, left: _Span, sign: Token, right: _Span) -> _Span:
        node = forms.comparison(left.node, sign.value, right.node, self._place(left, right))
        return _Span(node, left.start, right.end)

    def either(self, *parts: _Span) -> _Span:
        return self._logic("or", parts[0], parts)

    def both(self, *parts: _Span) -> _Span:
        return self._logic("and", parts[0], parts)

    def denied(self, word: Token, operand: _Span) -> _Span:
        return self._logic("not", word, (operand,))

    def _logic(self, word: str, first: Token | _Span, parts: tuple[_Span, ...]) -> _Span:
        node = Logic(word, tuple(part.node for part in parts), self._place(first, parts[-1]))
        return _Span(node, first.start, parts[-1].end)

    def where(self, rows: _Span, condition: _Span) -> _Span:
        node = Where((rows.node, condition.node), self._place(rows, condition))
        return _Span(node, rows.start, condition.end)

    def over(self, term: _Span, name: Token, first: _Span, last: _Span) -> _Span:
        index = self._own_name(name)
        operands = forms.with_locals(term.node, [index]), first.node, last.node
        return _Span(Over(index, operands, self._place(term, last)), term.start, last.end)

    def quoted(self, token: Token) -> _Span:
        return _Span(Quoted(_unquoted(token), self._place(token, token)), token.start, token.end)

    def row(self, name: Token, label: Token, closing: Token) -> _Span:
        node = Row(self.name(name).node, _unquoted(label), self._place(name, closing))
        return _Span(node, name.start, closing.end)

    def sum(self, *parts: Any) -> _Span:
        return self._chain(Sum, "+", parts)

    def product(self, *parts: Any) -> _Span:
        return self._chain(Product, "*", parts)

    def _chain(self, kind: type[Sum | Product], first_sign: str, parts: tuple[Any, ...]) -> _Span:
        spelling = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "DIVIDE": "/"}
        signs = (first_sign, *(spelling[token.type] for token in parts[1::2]))
        node = kind(tuple(p.node for p in parts[::2]), signs, self._place(parts[0], parts[-1]))
        return _Span(node, parts[0].start, parts[-1].end)

    def prefixed(self, sign: Token, operand: _Span) -> _Span:
        number = operand.node
        is_bare = isinstance(number, Number) and self.text[operand.start] != "("
        if sign.type == "MINUS" and is_bare and number.figure.unit.is_celsius:
            # -40 °C is 233.15 K, and not the opposite of 313.15 K.
            below_zero = replace(
                number.figure, number=Context(prec=lexer.MOST_DIGITS).minus(number.figure.number)
            )
            place, typed = self._place(sign, operand), self.text[sign.start : operand.end]
            number = replace(number, figure=below_zero, place=place, typed=typed)
            return _Span(number, sign.start, operand.end)
        negation = Negation(operand.node, self._place(sign, operand))
        return _Span(negation if sign.type == "MINUS" else operand.node, sign.start, operand.end)

    def power(self, base: _Span, exponent: _Span) -> _Span:
        node = Power(base.node, exponent.node, self._place(base, exponent))
        return _Span(node, base.start, exponent.end)

    def number(self, token: Token) -> _Span:
        return _Span(token.value, token.start, token.end)

    def name(self, token: Token) -> _Span:
        return _Span(Name(token.value, self._place(token, token)), token.start, token.end)

    def call(self, name: Token, _: Token, *rest: Any) -> _Span:
        operands = tuple(part.node for part in rest[:-1] if part)
        node = forms.call(name.value, operands, self._place(name, rest[-1]), self.units)
        return _Span(node, name.start, rest[-1].end)

    def bracketed(self, opening: Token, inner: _Span, closing: Token) -> _Span:
        return _Span(inner.node, opening.start, closing.end)


def _unquoted(token: Token) -> str:
    return re.sub(r'\\(["\\])', r"\1", token.value[1:-1]).strip()


def _refuse_decimal_comma(text: Text, tokens: list[Token]) -> None:
    for before, token in pairwise(tokens):
        if (before.type, token.type) == ("NUMBER", "_COMMA") and (
            found := _DECIMAL_COMMA.match(text, before.start)
        ):
            message = "this comma may be a decimal comma, or may separate two values"
            hint = "In a formula write a decimal point, and a space after a separating comma."
            raise Refusal("ambiguous-number", message, text.place_of(*found.span()), hint)


def _unexpected(text: Text, tokens: list[Token], index: int, units: Vocabulary) -> Refusal:
    token, before = tokens[index], tokens[index - 1].type if index else ""
    word = text[token.start : token.end]
    if before == "NUMBER" and token.type == "NAME" and word not in units.atoms:
        return lexer.unknown_unit(text, token.start, token.end, units)
    if token.type == "_IN" and function_name(text):
        hint = "A function has no 'in'. Give the unit where its result is named."
    elif word in lexer.KEYWORDS or (index == 1 and tokens[0].value in lexer.KEYWORDS):
        hint = f"These words are no names: {', '.join(sorted(lexer.KEYWORDS))}."
    elif token.type == "_ASSIGN":
        hint = "Compare with '==', '<=' or '>='; one '=' defines the name before it."
    elif token.type in ("COMPARISON", "UNEQUAL"):
        hint = "A comparison follows 'check' or 'where', is in if() or solve(), and has two sides."
    elif token.type in ("_AND", "_OR", "NOT"):
        hint = "It goes with comparisons, in if() or after 'where'. A check holds one comparison."
    elif token.type in ("_WHERE", "_FOR", "_RANGE"):
        hint = "Write sum(parts.lam where parts.lam > 1 FIT), or sum(p^k for k in 1..n)."
    elif "_OPEN_ROW" in (token.type, before) or token.type == "CLOSE_ROW":
        hint = 'Brackets are round, but for a row by its label: parts.lam["K1"].'
    elif (
        token.type == "CLOSE" and before in ("NAME", "NUMBER") and _lacks_condition(tokens[:index])
    ):
        hint = "A comparison belongs here, as in 'x > 0'; an index runs as in 'for k in 1..n'."
    elif token.type == "CLOSE":
        hint = "A value or an opening bracket is missing before it."
    elif before == "NAME" and index == 1:
        hint = "A line is 'NAME = formula', or starts with 'unknown', 'check' or 'stated'."
    elif token.type in ("NAME", "NUMBER", "OPEN") and before in ("NAME", "NUMBER", "CLOSE"):
        hint = "An operator is missing: write '*' to multiply. Units follow numbers only."
    else:
        hint = "A number, a name or a bracket belongs here."
    place = text.place_of(token.start, token.end)
    return Refusal("syntax-error", f"'{word or '^'}' is not expected here", place, hint)


def _lacks_condition(tokens: list[Token]) -> bool:
    return any(token.type in ("_WHERE", "_FOR", "_AND", "_OR", "NOT") for token in tokens)


def _unfinished(text: Text, tokens: list[Token], start: str) -> Refusal:
    if not tokens:
        return Refusal("syntax-error", "the value is empty", text.place, "Write a number or name.")
    still_open: list[Token] = []
    for token in tokens:
        if token.type == "OPEN":
            still_open.append(token)
        elif token.type == "CLOSE":
            still_open.pop()
    if still_open:
        place = text.place_of(still_open[-1].start, still_open[-1].end)
        return Refusal("syntax-error", "this bracket is never closed", place, "Add ')'.")
    hint = "Something is missing after this. Only an open bracket continues a line."
    if start == "condition" or tokens[0].type == "_CHECK":
        hint = "A condition has two sides, as in 'D <= 12 h'."
    place = text.place_of(tokens[-1].start, tokens[-1].end)
    return Refusal("syntax-error", "the statement ends too early", place, hint)
