"""Text to tokens. A number takes the unit behind it along."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Context, Decimal
from typing import Any, NamedTuple

from safetycase.calc.numbers.figures import Figure
from safetycase.calc.numbers.units import Atom, Unit, Vocabulary
from safetycase.calc.syntax.tree import Number
from safetycase.calc.syntax.unit_hints import unit_meant
from safetycase.calc.syntax.unit_words import CURRENCY, SIGN, is_own_name, typed_unit
from safetycase.findings import Place, Refusal
from safetycase.model.text import Text

MOST_DIGITS = 100
LARGEST_TYPED_EXPONENT = 300
HIGHEST_UNIT_POWER = 20
KEYWORDS = frozenset({"in", "unknown", "check", "stated", "because"})

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻⁺−–‑‐", "0123456789-+----")
WORD = rf"[^\W\d{_RAISED}][^\W{_RAISED}]*"
_SPACE = r"[^\S\n]*+"
_INTEGER = r"[-+−–‑‐]?[0-9]+"
_RAISED_INTEGER = rf"[⁻⁺]?[{_RAISED}]+"
_GOES_ON = r"[0-9]|\.(?!\.)|[eE][-+]?[0-9]"
_EXPONENT = rf"(?:\^|\*\*)(?:{_INTEGER}(?!{_GOES_ON})|\({_INTEGER}\))|{_RAISED_INTEGER}"
_TEN = rf"10(?:{_EXPONENT})(?![{_RAISED}]|\s*(?:\^|\*\*))"
_DIGITS = r"(?:[0-9]++(?:\.(?!\.)[0-9]*+)?|\.[0-9]++)"

_TOKEN = re.compile(
    rf"""(?P<SKIP>\s+|\#.*)
    |(?P<_RANGE>\.\.)|(?P<UNEQUAL>!=|≠)
    |(?P<NUMBER>(?:(?P<currency>{CURRENCY}){_SPACE})?
        (?:(?:(?P<factor>{_DIGITS}){_SPACE}[*×·⋅x]{_SPACE})?(?P<ten>{_TEN})
        |(?P<digits>{_DIGITS})(?:[eE](?P<exponent>{_INTEGER}))?))
    |(?P<ELSEWHERE>\[\[[^\[\]\n:]+:[^\[\]\n]+\]\])
    |(?P<NAME>(?:{WORD}:)?{WORD}(?:\.{WORD})*)
    |(?P<STRING>"(?:[^"\\\n]|\\.)*"|[“„«][^\n”“»]*[”“»])
    |(?P<COMPARISON><=|>=|==|[<>≤≥⩽⩾])
    |(?P<RAISED>{_RAISED_INTEGER})
    |(?P<_POWER>\^|\*\*)|(?P<PLUS>\+)|(?P<MINUS>[-−–‑‐])|(?P<TIMES>[*×·⋅])|(?P<DIVIDE>[/÷])
    |(?P<_OPEN_ROW>\[)|(?P<CLOSE_ROW>\])
    |(?P<OPEN>\()|(?P<CLOSE>\))|(?P<_COMMA>,)|(?P<_ASSIGN>=)""",
    re.VERBOSE,
)
_UNIT_WORD = rf"({SIGN}|(?>{WORD}))(?!\(|[.:][^\W\d])({_EXPONENT})?"
_FIRST_UNIT = re.compile(rf"{_SPACE}(/?){_UNIT_WORD}")
_NEXT_UNIT = re.compile(rf"([/*·⋅]){_UNIT_WORD}")
_GROUP_BELOW = re.compile(rf"({_SPACE})/\(([^\s()]+)\)(?![\^{_RAISED}⁻]|\*\*)")
_POWER_AHEAD = re.compile(rf"\s*(?:\^|\*\*)|{_RAISED_INTEGER}")
_UNIT_CLAUSE = re.compile(r"\s*+((?:[^\S\n]*+[^#\s]++)*+)")
_LOST_EXPONENT = re.compile(r"[-−–‑‐]([0-9]++)(?![.]|[eE][-+]?[0-9])")
_NEXT_GROUP = re.compile(r"[ \xa0\u2009\u202f'’][0-9]{3}(?![0-9])")
_REASON = re.compile(r"[“„«][^\n]*[”“»]")  # it may hold quotations of its own
_COMPARISONS = {"≠": "!=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">="}


class Token(NamedTuple):
    type: str
    value: Any
    start: int
    end: int


def tokens(text: Text, units: Vocabulary) -> Iterator[Token]:
    position, previous = 0, ""
    last_words = "", ""
    while position < len(text):
        found = _TOKEN.match(text, position)
        if not found:
            raise _stray(text, position)
        kind, word, (start, position) = found.lastgroup or "", found[0], found.span()
        if kind == "SKIP":
            continue
        if last_words[1] == "because" and (reason := _REASON.match(text, start)):
            kind, word, position = "STRING", reason[0], reason.end()
        is_index = last_words[0] == "for" and previous == "NAME"
        last_words = last_words[1], word
        if kind == "NUMBER":
            number, position = _number(text, found, units, previous)
            yield Token(kind, number, start, position)
        elif kind == "RAISED":
            exponent = _decimal(_integer(word), "0", text, found)
            yield Token("_POWER", "^", start, start)
            yield Token(
                "NUMBER", Number(Figure(exponent), text.place_of(*found.span())), *found.span()
            )
        elif kind == "ELSEWHERE":
            yield Token("NAME", word[2:-2].strip(), start, position)
        elif word in KEYWORDS:
            yield Token("_" + word.upper(), word, start, position)
            clause = _UNIT_CLAUSE.match(text, position) if word == "in" and not is_index else None
            if clause and clause[1]:
                yield Token("UNIT", read_unit(text, *clause.span(1), units), *clause.span(1))
                position = clause.end()
        else:
            yield Token(kind, _COMPARISONS.get(word, word), start, position)
        if (previous, kind) not in (("_POWER", "MINUS"), ("_POWER", "PLUS")):
            previous = kind


def read_unit(text: Text, start: int, end: int, units: Vocabulary) -> Unit:
    """A unit that stands alone, as after `in`."""
    powers, position = _unit_powers(text[:end], start + text.startswith("1", start), units, None)
    if position == end:
        return _unit(powers, text, start, end)
    words = (w for w in re.finditer(f"°?{WORD}", text[start:end]) if w[0] not in units.atoms)
    if strange := next(words, None):
        raise unknown_unit(text, start + strange.start(), start + strange.end(), units)
    message = f"'{text[start:end]}' is not a unit"
    hint = "A unit holds no spaces and ends the line: 'in 1/h', 'in km/h'."
    raise Refusal("syntax-error", message, text.place_of(start, end), hint)


def unknown_unit(text: Text, start: int, end: int, units: Vocabulary) -> Refusal:
    word = text[start:end]
    ways = f"Write '* {word}' to multiply, or list it under 'units' in case.yaml to count it."
    hint = f"Did you mean '{meant}'? {ways}" if (meant := unit_meant(word, units)) else ways
    return Refusal(
        "unknown-unit", f"'{word}' is not a unit", text.place_of(start, end), hint.strip()
    )


def _number(
    text: Text, found: re.Match[str], units: Vocabulary, previous: str
) -> tuple[Number, int]:
    if found["factor"] and previous == "_POWER":
        message = f"'{found[0]}' after a power may be the exponent, or the exponent and a factor"
        hint = "Add brackets: '(x^2) * 10^-6' or 'x^(2*10^-6)'."
        raise Refusal("ambiguous-number", message, text.place_of(*found.span()), hint)
    if found["ten"]:
        value = _decimal(found["factor"] or "1", _integer(found["ten"][2:]), text, found)
    else:
        value = _decimal(found["digits"], found["exponent"] or "0", text, found)
    powers, end = _unit_powers(text, found.end(), units, text)
    if currency := found["currency"]:
        if powers and powers[0][1] > 0:
            message = f"'{text[found.start() : end]}' has a unit on both sides"
            hint = f"Write millions as '{currency}2e6' or '2 M{currency}'."
            raise Refusal("ambiguous-number", message, text.place_of(found.start(), end), hint)
        _refuse_lookalikes(text, found, previous)
        powers.insert(0, (units.atoms[currency], 1))
    if not powers:
        _refuse_lookalikes(text, found, previous)
    place = text.place_of(found.start(), end)
    if powers and _POWER_AHEAD.match(text, end):
        message = "this power may belong to the unit, or to the number with its unit"
        raise Refusal("syntax-error", message, place, "Write '(2 h)^x', or a whole power: '2 h^2'.")
    words = tuple(atom.symbol for atom, _ in powers)
    unit = _unit(powers, text, found.start(), end)
    return Number(Figure(value, unit), place, text[found.start() : end], words), end


def _refuse_lookalikes(text: Text, found: re.Match[str], previous: str) -> None:
    start, end = found.span()
    if found[0] == "10" and previous != "_POWER" and (lost := _LOST_EXPONENT.match(text, end)):
        typed, place = text[start : lost.end()], text.place_of(start, lost.end())
        message = f"'{typed}' may be a subtraction, or a power of ten that lost its raised exponent"
        hint = f"Write 10^-{lost[1]} for the power, or 10 - {lost[1]} for the difference."
        raise Refusal("ambiguous-number", message, place, hint)
    if group := _NEXT_GROUP.match(text, end):
        message = f"'{text[start : group.end()]}' may be one number in groups, or two numbers"
        hint = "In a formula write digits without grouping, and an operator between two numbers."
        raise Refusal("ambiguous-number", message, text.place_of(start, group.end()), hint)


def _unit(powers: list[tuple[Atom, int]], text: Text, start: int, end: int) -> Unit:
    unit = typed_unit(powers)
    refuse_high_powers(unit, text.place_of(start, end))
    return unit


def refuse_high_powers(unit: Unit, place: Place) -> None:
    if any(abs(power) > HIGHEST_UNIT_POWER for _, power in unit.powers):
        message = f"a unit is raised to more than the power {HIGHEST_UNIT_POWER}"
        raise Refusal("out-of-range", message, place, "Check the exponents.")


def _integer(exponent: str) -> str:
    return exponent.translate(_LOWERED).strip("^*()")


def _decimal(digits: str, exponent: str, text: Text, found: re.Match[str]) -> Decimal:
    if len(digits) > MOST_DIGITS or len(exponent) > 6:
        raise _too_large(text, found)
    value = Decimal(f"{digits}e{_integer(exponent)}")
    if abs(value.adjusted()) > LARGEST_TYPED_EXPONENT:
        raise _too_large(text, found)
    # Trailing zeros of a whole number are no significant digits.
    return value if "." in digits else value.normalize(Context(prec=MOST_DIGITS))


def _too_large(text: Text, found: re.Match[str]) -> Refusal:
    hint = f"A number has at most {MOST_DIGITS} digits and lies within 1e±{LARGEST_TYPED_EXPONENT}."
    return Refusal(
        "out-of-range", "this number is out of range", text.place_of(*found.span()), hint
    )


def _unit_powers(
    text: str, position: int, units: Vocabulary, statement: str | None
) -> tuple[list[tuple[Atom, int]], int]:
    """As much of the text as is a unit. Without a `statement`, no name can stand there."""
    powers: list[tuple[Atom, int]] = []
    below_line = False
    while True:
        found = (_NEXT_UNIT if powers else _FIRST_UNIT).match(text, position)
        if found and found[2] in units.atoms:
            exponent = _integer(found[3] or "1")
            # In `1/h*km` the product may be meant below the line or beside it.
            unclear = below_line and found[1] != "/"
            follows_operator = bool(found[1]) or not position
            is_name = statement and follows_operator and is_own_name(found[2], statement, units)
            if len(exponent) > 3 or unclear or is_name:
                return powers, position
            powers.append((units.atoms[found[2]], int(exponent) * (-1 if found[1] == "/" else 1)))
            position, below_line = found.end(), found[1] == "/"
            continue
        group = _GROUP_BELOW.match(text, position)
        if not group or (powers and group[1]):
            return powers, position
        below, end = _unit_powers(group[2], 0, units, statement)
        if end < len(group[2]):
            return powers, position
        powers += [(atom, -exponent) for atom, exponent in below]
        position, below_line = group.end(), True


def _stray(text: Text, position: int) -> Refusal:
    character = text[position]
    hints = {
        '"': "Close the quotation on the same line.",
        "°": "A temperature is a number with '°C' or 'K', and an angle is a plain number.",
        "%": "Percent follows a number: '4 %'.",
        "!": "Compare with <, <=, >, >=, == or !=. Write factorial(n), and 'not'.",
        "&": "Write 'and'.",
        "|": "Write 'or', or abs(x).",
        "'": 'A text stands in double quotes: "dangerous".',
        ";": "Separate arguments with a comma, and put each statement on a line of its own.",
    }
    shown = f"'{character}'" if character.isprintable() else f"the character U+{ord(character):04X}"
    hint = hints.get(character, "Remove it, or put '#' before a remark.")
    place = text.place_of(position, position + 1)
    return Refusal("syntax-error", f"{shown} has no meaning here", place, hint)
