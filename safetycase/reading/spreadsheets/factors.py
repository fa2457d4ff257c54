"""Factors in headers, such as `(E-6)`, `fpmh` and `k€`: those we read, and signs of others."""

from __future__ import annotations

import re

CURRENCY = re.compile(r"[€£₩$¥]|EUR|GBP|KRW|USD|CHF|JPY|CNY|INR|AUD|CAD|SEK|NOK|DKK|PLN|CZK|HUF")
_MONEY = re.compile(
    r"(?:(?P<k>k|K|T|Tsd\.?|1[ .,']?000)|(?P<M>M|Mio\.?|[Mm]illions?))? ?"
    rf"(?P<currency>{CURRENCY.pattern})"
    r" ?(?:(?P<k2>[kK]|['’]?000s?)|(?P<M2>[mM]|[Mm]illions?))?"
    r"(?: ?(?:/|per |pro ) ?(?P<per>[^\W\d]+))?"
)
_BARE_EXPONENT = re.compile(r"[×x*·]? ?[eE] ?([-−–+]) ?0?([0-9]{1,2})(?![0-9])")
_PER_MILLION_HOURS = re.compile(r"(?:failures )?per million hours|fpmh", re.IGNORECASE)

_LARGE_NUMBERS = (
    r"(?:hundred|thousand|[mb]illion|milliard|millier|milliarde|miljoen|miljon|tusen)(?:s|en|er)?"
    r"|tausende?|tsd|mio|mrd|mln|mld|mn|bn|mila|migliaia|milion[ei]|miliard[oi]|mill[oó]n(?:es)?"
    r"|milh(?:ão|ões|ares)|duizend|tys|tis|тыс|млн|млрд|lakhs?|crores?"
)
_FACTOR = re.compile(
    rf"\b(?:{_LARGE_NUMBERS}|fp[mb][hkmc]|pp[bt]|pmh|[kKMG]h|M(?:km|hrs?)|[kMT]Euros?)\b"
    r"|(?<![\d.,])10 ?(?:\^|\*\*|[⁻⁺²³⁴-⁹¹])|(?<![\w.,-])[×x]?10[-−–][0-9]{1,2}\b"
    r"|(?:\d|(?<!\w)[×x]?)[eE][-−–+]\d|(?<![^\W\d])\d[eE]\d|[(\[] ?E-?0?[369] ?[)\]/]"
    r"|(?:[×*/÷]|\b(?:x|per|pro|je|par|por|in|en)) ?(?:10+|1[ .,']000)(?![\w%]| %)"
    r"|(?:[/]|\b(?:per|pro|je|par|por)) ?10+[a-z]|[(\[] ?['’]?000s? ?[)\]]"
    rf"|(?<!\w)(?:[kmt]|bn) ?(?:{CURRENCY.pattern})(?!\w)"
    rf"|(?<!\w)(?:{CURRENCY.pattern}) ?(?:[km]|bn|['’]?000s?)\b"
    r"|\blog ?(?:10|₁₀)\b|[(\[] ?(?:-?log|lg|ln|mill?\.|mill|pcm|fpm) ?[)\]]|[(\[] ?[µμ] ?/"
    r"|\((?:in )?(?-i:k)\)|\(in [km]\)|(?:[(\[]|단위 ?: ?)(?:천|만|백만|억|千|万|百万|億|亿)",
    re.IGNORECASE,
)
_SHARE_OR_THOUSAND = re.compile(
    r"[%‰]|\b(?:ppm|FITs?|pct|per ?cent|prozent|percentuale|pourcent|promille|per ?mille)\b"
    r"|\b1[ .,']?000\b|\bv\. ?H\.",
    re.IGNORECASE,
)
_UNIT_WITH_FACTOR = re.compile(r"\b(?:FIT|ppm)\b|[%‰]")


def money_unit(text: str) -> str:
    """`k€` for `T€` or `€ '000`, and nothing for what is no money."""
    match = _MONEY.fullmatch(text)
    if match is None:
        return ""
    prefix = "".join(name[0] for name in ("k", "k2", "M", "M2") if match[name])
    per = f"/{match['per']}" if match["per"] else ""
    return prefix + match["currency"] + per if len(prefix) < 2 else ""


def spelt_out(unit: str) -> str:
    """A factor as the calc language writes it. Any other unit stays as it is."""
    if _PER_MILLION_HOURS.fullmatch(unit):
        return "1e-6/h"
    if power := _BARE_EXPONENT.match(unit):
        return f"1e{'' if power[1] == '+' else '-'}{power[2]}{unit[power.end() :]}"
    return money_unit(unit) if is_money_with_factor(unit) else unit


def is_money_with_factor(unit: str) -> bool:
    return money_unit(unit).startswith(("k", "M"))


def hints_at_factor(text: str) -> bool:
    return _FACTOR.search(text) is not None


def hints_at_scale(text: str) -> bool:
    """Also by weaker signs, which any unit beside them explains."""
    return hints_at_factor(text) or _SHARE_OR_THOUSAND.search(text) is not None


def states_factor(title: str) -> bool:
    """As "Amounts in k€" does, while "THR of 1e-9/h" only names a value."""
    leads = re.finditer(r"\b(?:in|en|per|pro|je|par|x|units?:) |[(\[×]", title[:300], re.IGNORECASE)
    return any(_FACTOR.match(title, at) for lead in leads for at in lead.span())


def holds_factor(unit: str) -> bool:
    return hints_at_factor(unit) or _UNIT_WITH_FACTOR.search(unit) is not None
