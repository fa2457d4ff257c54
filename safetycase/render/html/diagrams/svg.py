"""Pieces of SVG. All text goes through here, and is translated before it is measured.

Everything is drawn in `currentColor` with presentation attributes, so that one drawing serves
light pages, dark pages and the PDF.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from safetycase.markup import Html, fragment, tag
from safetycase.render.xml_text import xml_line
from safetycase.words import translated

FONT_SIZE = 11
LINE = 14
NAMESPACE = "http://www.w3.org/2000/svg"

_SAFE_LINK = re.compile(r"(?i)https?:|mailto:|site:|[^:/?#]*([/?#]|\Z)")
# Widths in ems, a little above Arial's.
_WIDTHS = {
    **dict.fromkeys("ijl.,:;'!|Ift ", 0.3),
    **dict.fromkeys("r()[]-/", 0.36),
    **dict.fromkeys("mwM%", 0.89),
    **dict.fromkeys("W@…—→", 1.02),
}


def _line(text: str) -> str:
    return xml_line(translated(text))


@cache
def _ems(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    return 0.76 if letter.isupper() else 0.58


@lru_cache(maxsize=50_000)
def text_width(text: str) -> float:
    return FONT_SIZE * sum(map(_ems, text))


def wrap(text: str, width: float, most_lines: int | None = None) -> list[str]:
    """Lines that fit. Past `most_lines` the text ends in "…". A no-break space holds."""
    lines = [""]
    for word in re.findall(r"[^ \t\r\n]+", translated(text)):
        joined = f"{lines[-1]} {word}" if lines[-1] else word
        if text_width(joined) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and text_width(lines[-1] + letter) > width:
                # After a separator if there is one, but never inside an exponent such as 1e-9.
                parts = re.fullmatch(r"(.{3,}(?:_|[-./](?=\D)))(.*)", lines[-1])
                lines[-1:] = parts.groups() if parts else (lines[-1], "")
            lines[-1] += letter
    if most_lines is not None and len(lines) > most_lines:
        return [*lines[: most_lines - 1], lines[most_lines - 1][:-2] + "…"]
    return lines if lines[0] else []


def text(
    x: float, top: float, lines: Iterable[str], anchor: str = "middle", bold: bool = False
) -> Html:
    aligned = None if anchor == "start" else anchor
    look = {"text_anchor": aligned, "font_weight": "bold" if bold else None, "fill": "currentColor"}
    return fragment(
        tag("text", _line(line), x=f"{x:g}", y=f"{top + LINE * row + FONT_SIZE:g}", **look)
        for row, line in enumerate(lines)
    )


def path(steps: str, x: float = 0, y: float = 0, tinted: bool = False, faint: bool = False) -> Html:
    look = {"fill": "currentColor", "fill_opacity": "0.06"} if tinted else {"fill": "none"}
    look |= {"stroke_opacity": "0.3", "stroke_dasharray": "3 4"} if faint else {}
    moved = f"translate({x:g} {y:g})" if x or y else None
    return tag("path", d=steps, transform=moved, stroke="currentColor", **look)


def box(left: float, top: float, width: float, height: float) -> Html:
    return path(f"M{left:g} {top:g}h{width:g}v{height:g}h{-width:g}z", tinted=True)


def group(content: Html, label: str, href: str = "") -> Html:
    """Content with a tooltip, as a link if `href` leads into the site, to the web or to mail."""
    label = _line(label)
    if href and _SAFE_LINK.match(href):
        return tag("a", tag("title", label), content, href=xml_line(href), aria_label=label)
    return tag("g", tag("title", label), content)


def document(
    content: Iterable[Html], width: float, height: float, title: str, anchor: str = ""
) -> Html:
    """One line of SVG. Its role is not "img", which would hide its links from screen readers."""
    return tag(
        "svg",
        tag("title", _line(title)),
        content,
        xmlns=NAMESPACE,
        id=xml_line(anchor) or None,
        role="group",
        aria_label=_line(title),
        width=f"{width:g}",
        height=f"{height:g}",
        viewBox=f"-0.5 -0.5 {width:g} {height:g}",
        style="max-width:100%;height:auto",
        font_family="Arial, Liberation Sans, Helvetica, sans-serif",
        font_size=FONT_SIZE,
    )
