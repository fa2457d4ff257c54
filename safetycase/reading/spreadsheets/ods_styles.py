"""The styles of an ODS file. Number styles become format codes, to be read as those of XLSX are."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from safetycase.reading.spreadsheets.archive import local_name
from safetycase.reading.spreadsheets.formats import changes_meaning
from safetycase.reading.spreadsheets.styles import Run, Style

STYLE_TAGS = ("style", "number-style", "percentage-style", "currency-style", "text-style")

_MOST_ANCESTORS = 20
_MOST_DIGITS = 30
_SHOWN = re.compile(
    r"(?P<before>\D*?)[-−]?(?P<digits>[.,]?\d(?:[.,'’\s]?\d)*)(?P<power>[eE][+-]?\d{1,3})?"
    r"(?:/(?P<denominator>[1-9]\d*))?(?P<after>.*)"
)


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


class Styles:
    def __init__(self) -> None:
        self._properties: dict[tuple[str, str], dict[str, str]] = {}  # by family and name
        self._conditional: dict[str, list[str]] = {}
        self._numbers: dict[str, Element] = {}
        self._of_cells: dict[str, Style] = {}

    def add(self, style: Element) -> None:
        own = _attributes(style)
        name = own.get("name", "")
        if local_name(style) != "style":
            self._numbers[name] = style
            return
        for child in style:
            if local_name(child) == "map":
                applied = _attributes(child).get("apply-style-name", "")
                self._conditional.setdefault(name, []).append(applied)
            else:
                own |= _attributes(child)
        self._properties[own.get("family", ""), name] = own

    def hides(self, table_style: str) -> bool:
        return self._properties.get(("table", table_style), {}).get("display") == "false"

    def of_cell(self, name: str) -> Style:
        """Its code is empty where the file gives none."""
        if name not in self._of_cells:
            lineage = list(self._lineage("table-cell", name))
            merged = {key: value for own in reversed(lineage) for key, value in own.items()}
            is_bold = re.fullmatch("bold|[6-9]00", merged.get("font-weight", "")) is not None
            code = self._code(merged.get("data-style-name", ""))
            self._of_cells[name] = Style(code, bool(_is_struck(lineage)), is_bold)
        return self._of_cells[name]

    def conditional(self, name: str) -> tuple[bool, bool]:
        """Whether a condition may strike such a cell through, or change its number format."""
        styles = [self.of_cell(applied) for applied in self._conditional.get(name, ())]
        formats = any(style.code and changes_meaning(style.code) for style in styles)
        return any(style.is_struck for style in styles), formats

    def of_run(self, name: str, outer: Run) -> Run:
        if not name:
            return outer
        lineage = list(self._lineage("text", name))
        is_raised = any(re.match("super|[1-9]", own.get("text-position", "")) for own in lineage)
        is_struck = _is_struck(lineage)
        return Run(
            "", is_raised or outer.is_raised, outer.is_struck if is_struck is None else is_struck
        )

    def _lineage(self, family: str, name: str) -> Iterator[dict[str, str]]:
        for _ in range(_MOST_ANCESTORS):
            if not (
                own := self._properties.get((family, name)) or self._properties.get(("", name))
            ):
                return
            yield own
            name = own.get("parent-style-name", "")

    def _code(self, name: str) -> str:
        if (style := self._numbers.get(name)) is None:
            return ""
        parts = []
        for each in (_attributes(child) for child in style if local_name(child) == "map"):
            condition = each.get("condition", "").removeprefix("value()").replace("!=", "<>")
            applied = self._numbers.get(each.get("apply-style-name", ""))
            parts.append(f"[{condition}]{'[?]' if applied is None else _section(applied)}")
        return ";".join([*parts, _section(style)])


def _is_struck(lineage: list[dict[str, str]]) -> bool | None:
    for own in lineage:
        if lines := {own.get(f"text-line-through-{key}") for key in ("style", "type")} - {None}:
            return "none" not in lines
    return None


def _section(style: Element) -> str:
    code = ""
    for part in style:
        tag, own = local_name(part), _attributes(part)
        if tag in ("text", "currency-symbol"):
            code += _literal(part.text or "", local_name(style) == "percentage-style")
        elif tag == "number":
            code += _digits(part, own)
        elif tag == "text-properties":
            code += "[Red]" if "color" in own else ""
        elif tag not in ("map", "fill-character"):
            known = {"scientific-number": "0.0E+0", "fraction": "?/?", "text-content": "@"}
            code += known.get(tag, f"[{tag}]")
    return code or '""'


def _literal(text: str, is_percentage: bool) -> str:
    pieces = text.split("%") if is_percentage else [text]
    return "%".join('"' + piece.replace('"', '"\\""') + '"' if piece else "" for piece in pieces)


def _digits(number: Element, own: dict[str, str]) -> str:
    thousands = math.log10(max(float(own.get("display-factor", 1)), 0.1)) / 3
    if not thousands.is_integer():
        return f"[divided by {own['display-factor']}]"
    if "decimal-places" not in own and not len(number) and not thousands:
        return "General"
    zeros, places, least = (
        min(int(own.get(key, own.get("decimal-places", 0))), _MOST_DIGITS)
        for key in ("min-integer-digits", "decimal-places", "min-decimal-places")
    )
    whole, decimals = list("0" * zeros or "#"), list(("0" * least).ljust(places, "#"))
    for embedded in number:
        position = min(int(_attributes(embedded).get("position", 0)), _MOST_DIGITS)
        text = _literal(embedded.text or "", False)
        if position < 0:  # among the decimals
            decimals.insert(-1 - position, text)
        else:
            whole[:0] = "#" * (position + 1 - len(whole))
            whole[-1 - position] += text
    grouping = "#," if own.get("grouping") == "true" else ""
    fraction = "." + "".join(decimals) if decimals else ""
    return grouping + "".join(whole) + fraction + "," * int(thousands)


def format_shown_by(shown: str, value: float, is_percentage: bool) -> str:
    """A format code that shows the value so. It is an unknown one if the two do not agree."""
    if not shown:
        return "0%" if is_percentage else "General"
    match = _SHOWN.fullmatch(shown) if len(shown) < 200 else None
    if match is None or not _rounds_to(abs(value) * (100 if is_percentage else 1), match):
        return f"[{shown}]"
    before, after = (_literal(match[side], is_percentage) for side in ("before", "after"))
    return f"{before}General{after}"


def _rounds_to(value: float, shown: re.Match[str]) -> bool:
    if shown["denominator"]:
        *whole, numerator = (re.sub(r"\D", "", part) for part in shown["digits"].split())
        denominator = int(shown["denominator"])
        fraction = int("".join(whole) or 0) + int(numerator) / denominator
        return abs(fraction - value) <= 0.5 / denominator
    for mark in ".,":
        whole_part, _, decimals = re.sub(rf"[^\d{mark}]", "", shown["digits"]).partition(mark)
        if mark not in decimals:
            number = Decimal(f"0{whole_part}.{decimals}{shown['power'] or ''}")
            step = Decimal(1).scaleb(int(number.as_tuple().exponent))
            if abs(float(number) - value) <= float(step) * 0.51 + value * 1e-14:
                return True
    return False
