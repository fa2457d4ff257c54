"""The grammar of number formats, such as `[>=1000]0.0," km";0" m"`."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

_LONGEST_FORMAT = 255
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|(?P<padding>[_*].)|\[(?P<bracket>[^\]]*)\]'
    r"|(?P<code>(?i:general|e[+-]|am?/pm?)|(?<=[0#?])/(?=[0-9#?])|[0-9#?.,%@;A-Za-z\"\[])"
    r"|(?P<bare>.)",
    re.DOTALL,
)
_CONDITION = re.compile(r"(<=|>=|<>|[<>=]) *([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)")
_COLOUR = re.compile(r"black|blue|cyan|green|magenta|red|white|yellow|colou?r ?\d+", re.I)
_SCRIPT_OR_CALENDAR = re.compile(r"(?:DBNum|NatNum)\d|~\w+", re.I)
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_NOT_NEGATIVE = ((">=", 0.0), (">", 0.0))
_NEGATIVE = (("<", 0.0), ("<=", 0.0))
# Over one character a token: `G` is General, `E` the exponent, `_` a space and `'` other text.
_NUMBER = re.compile(
    r"(?P<before>[_'%]*)"
    r"(?P<digits>G"
    r"|(?:[0#?][0#?,]*_+)?[0#?]+_*/_*(?:[0#?]+|[1-9][0-9]*)"
    r"|(?=\.?[0#?])(?:[0#?]+(?:[,_][0#?]+)*)?(?:,*\.[0#?]*(?:_[0#?]+)*)?(?:E[0#?]+)?)"
    r"(?P<commas>,*)(?P<after>[_'%]*)"
)
_SPACES = re.compile(r"\s+")

Shows = Literal["number", "date", "text", "words", "unknown"]


@dataclass(frozen=True)
class Section:
    """What stands between two semicolons."""

    shows: Shows  # "words" has no place for the value
    codes: str  # lower case, without literal text and colours
    template: str  # the literal text, with a NUL for each digit that is always shown
    before: str = ""
    after: str = ""
    thousands: int = 0  # how often the value is divided by 1000
    percents: int = 0  # and multiplied by 100
    is_coloured: bool = False
    condition: tuple[str, float] | None = None


def section_for(value: float, code: str) -> tuple[Section, bool] | None:
    """The section that shows a value, and whether it is shown with its own minus sign."""
    every = sections(code)
    numeric = every[:-1] if len(every) > 1 and every[-1].shows == "text" else every[:3]
    first = numeric[0]
    usual = [(">" if len(numeric) > 2 else ">=", 0.0), ("<", 0.0), None]
    for index, section in enumerate(numeric):
        condition = section.condition or (usual[index] if index < len(numeric) - 1 else None)
        if condition is None or _COMPARE[condition[0]](value, condition[1]):
            if index == 1 and condition is None and first.condition in (None, *_NOT_NEGATIVE):
                return section, False
            return section, condition not in _NEGATIVE
    return None


@lru_cache(maxsize=1024)
def sections(code: str) -> tuple[Section, ...]:
    if len(code) > _LONGEST_FORMAT:
        return (Section("unknown", "", ""),)
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code or "General"):
        if token[0] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts)) if len(parts) <= 4 else (Section("unknown", "", ""),)


def _section(tokens: list[re.Match[str]]) -> Section:
    shape, texts = "", list[str]()  # one character and one text a token
    codes = template = ""
    is_coloured, condition = False, None
    for token in tokens:
        kind = token.lastgroup or ""
        text = token[kind]
        if kind == "bracket":
            if compared := _CONDITION.fullmatch(text):
                condition = compared[1], float(compared[2])
            elif text.startswith("$"):  # a currency, a locale or both
                kind, text = "currency", text[1:].partition("-")[0]
            elif _COLOUR.fullmatch(text):
                is_coloured = True
            elif not _SCRIPT_OR_CALENDAR.fullmatch(text):
                kind, text = "code", text if re.fullmatch("[hms]+", text, re.I) else "["
        if kind == "code":
            text = text.lower()
            shape += {"general": "G", "e+": "E", "e-": "E"}.get(text, text[0])
            codes += "#" if text == "general" else text
            template += "\0" if text == "0" else ""
            texts.append(text)
        elif kind not in ("bracket", "padding") and text:
            shape += "_" if text.isspace() or text in "'’" else "'"
            template += "" if kind == "currency" else text
            texts.append(_SPACES.sub(" ", text))
    shows: Shows = "unknown"
    before, after, thousands = "", "", 0
    if re.search("[ymdhs]", codes):
        shows = "date"
    elif number := _NUMBER.fullmatch(shape):
        shows, thousands = "number", len(number["commas"]) + _commas_before_point(number["digits"])
        before, after = "".join(texts[: number.end(1)]), "".join(texts[number.start("after") :])
    elif re.fullmatch("[_']*@[_']*", shape):
        at = shape.index("@")
        shows, before, after = "text", "".join(texts[:at]), "".join(texts[at + 1 :])
    elif re.fullmatch("[_']*", shape):
        shows, before = "words", "".join(texts)
    percents = shape.count("%")
    return Section(
        shows, codes, template, before, after, thousands, percents, is_coloured, condition
    )


def _commas_before_point(digits: str) -> int:
    whole = digits.partition(".")[0]
    return len(whole) - len(whole.rstrip(","))
