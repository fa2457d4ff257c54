"""The one way to write HTML, MathML and SVG. All that is not `Html` is text, and is escaped."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache

from safetycase.words import Language, Message, translated
from safetycase.words.languages import spoken

_EMPTY = frozenset(("br", "hr", "img", "input", "link", "meta"))
_NAMING = frozenset(("class_", "id", "href"))  # the same in every language


class Html(str):
    """Finished markup. Call it only on what a Markdown renderer or this module has written."""

    __slots__ = ()

    def __add__(self, other: object) -> Html:
        return Html("".join((self, _written(other))))

    def __radd__(self, other: object) -> Html:
        return Html(_written(other) + str(self))


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """An element. `class_` is `class`, and `data_order` is `data-order`.

    A child is text, a message, `Html`, or an iterable of these. None is left out, as is an
    attribute of None or False.
    """
    opening, closing = _ends(name)
    if attributes:
        opening = "<" + name
        for key, value in attributes.items():
            if value is None:
                continue
            if type(value) is str:
                opening += _attribute(key, value)
            elif type(value) is int:
                opening += _attribute(key, str(value))
            elif value is True:
                opening += f" {_spelt(key)}"
            elif value is not False:
                opening += _attribute(key, str(value) if key in _NAMING else translated(value))
        opening += ">"
    if not closing:
        return Html(opening)
    parts = [opening]
    for child in children:  # most are finished, and a call for each would show in a large build
        parts.append(child if type(child) is Html else _written(child))
    parts.append(closing)
    return Html("".join(parts))


def fragment(*children: object) -> Html:
    """Children side by side, with no element around them."""
    return Html("".join(map(_written, children)))


def joined(parts: Iterable[object], separator: object = ", ") -> Html:
    return Html(str.join(_written(separator), map(_written, parts)))


@cache
def _ends(name: str) -> tuple[str, str]:
    return f"<{name}>", "" if name in _EMPTY else f"</{name}>"


@lru_cache(maxsize=2048)
def _attribute(key: str, value: str) -> str:
    return f' {_spelt(key)}="{_escaped(value)}"'.replace("\n", "&#10;")


@cache
def _spelt(key: str) -> str:
    return key.rstrip("_").replace("_", "-")


def _escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&#34;").replace("'", "&#39;")


@lru_cache(maxsize=2048)
def _sentence(template: str, _: Language) -> str:
    """One without blanks."""
    return Message(template, "", {}).filled(_written)


def _written(child: object) -> str:
    if type(child) is Html:
        return child
    if type(child) is str:
        return _escaped(child)
    if child is None:
        return ""
    if type(child) is list or type(child) is tuple:
        return "".join(map(_written, child))
    if isinstance(child, Message):
        if type(child) is Message and not child.values:
            return _sentence(child.template, spoken())
        return child.filled(_written)
    if isinstance(child, str):
        return _escaped(str(child))
    if not isinstance(child, Iterable):
        return _escaped(translated(child))
    return "".join(map(_written, child))
