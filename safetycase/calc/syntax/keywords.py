"""Words that are keywords only where no name can stand, so that a case may use them as names."""

from __future__ import annotations

from collections.abc import Iterable

from safetycase.calc.syntax.lexer import Token

_INFIX = frozenset({"and", "or", "where", "for"})
_ENDS_OPERAND = frozenset({"NAME", "NUMBER", "STRING", "CLOSE", "CLOSE_ROW"})
_STARTS_OPERAND = frozenset({"NAME", "NUMBER", "STRING", "OPEN"})


def with_keywords(read: Iterable[Token]) -> list[Token]:
    tokens = list(read)
    for index, token in enumerate(tokens):
        if token.type != "NAME":
            continue
        follows_operand = index > 0 and tokens[index - 1].type in _ENDS_OPERAND
        if follows_operand and token.value in _INFIX:
            tokens[index] = token._replace(type="_" + token.value.upper())
        elif token.value == "not" and index > 0 and _is_operand(tokens[index + 1 : index + 3]):
            tokens[index] = token._replace(type="NOT")
    return tokens


def _is_operand(ahead: list[Token]) -> bool:
    """In `x > not and y > 1`, what follows `not` is none."""
    starts = [token.type in _STARTS_OPERAND for token in ahead]
    is_infix = starts == [True, True] and ahead[0].type == "NAME" and ahead[0].value in _INFIX
    return any(starts[:1]) and not is_infix
