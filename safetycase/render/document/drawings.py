"""Inline SVG as a picture of its own, and the places where its links and anchors lie."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

from safetycase.render.document.dom import Element, Unprintable
from safetycase.render.html.diagrams.svg import FONT_SIZE, text_width
from safetycase.render.xml_text import xml_text

POINTS_PER_PIXEL = 0.75

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_TRANSLATION = re.compile(rf"translate\(\s*({_NUMBER})(?:[\s,]+({_NUMBER}))?\s*\)")
_VARIABLE = re.compile(r"var\(--[\w-]+(?:,\s*([^()]+))?\)")
_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
_LEFT_OF_ANCHOR = {"middle": 0.5, "end": 1.0}
_LARGEST = 1e9
_EXPONENT = re.compile("([⁻⁰¹²³⁴-⁹]+)")
# In the text font a raised 6, 8 and 9 are too small to tell apart.
_EXPONENT_LOOK = {"font-family": "STIX Two Math", "font-size": "120%"}
_FONT = "Libertinus Serif"  # built into Typst, and narrower than the site's


@dataclass(frozen=True)
class Hotspot:
    """In shares of the drawing's width and height."""

    href: str
    left: float
    top: float
    width: float
    height: float


class Drawing:
    def __init__(self, svg: Element) -> None:
        self._svg = svg
        view = [float(n) for n in re.findall(_NUMBER, svg.get("viewBox") or svg.get("viewbox"))]
        width, height = _length(svg.get("width")), _length(svg.get("height"))
        # A browser gives these to a drawing without a size.
        self._view = view if len(view) == 4 else [0, 0, width or 300, height or 150]
        if not all(0 < size < _LARGEST for size in (*self._view[2:], width or 1, height or 1)):
            raise Unprintable("a drawing has no usable size")
        self.width = width or self._view[2]
        self.height = height or self.width * self._view[3] / self._view[2]

    def file(self) -> bytes:
        root = _as_xml(self._svg)
        root.attrib |= {"xmlns": "http://www.w3.org/2000/svg", "font-family": _FONT}
        root.attrib |= {"width": f"{self.width:g}", "height": f"{self.height:g}"}
        return xml_text(root).encode()

    def hotspots(self) -> Iterator[Hotspot]:
        """Typst drops the links of a picture, so each line of linked text is covered with one."""
        return self._hotspots(self._svg, "", -self._view[0], -self._view[1])

    def _hotspots(self, element: Element, href: str, x: float, y: float) -> Iterator[Hotspot]:
        if transform := element.get("transform"):
            if not (moved := _TRANSLATION.fullmatch(transform)):
                return
            x, y = x + float(moved[1]), y + float(moved[2] or 0)
        if element.tag == "a":
            href = element.get("href") or element.get("xlink:href")
        if element.tag == "text" and href:
            width = text_width(element.text)
            left = x + _length(element.get("x"))
            left -= width * _LEFT_OF_ANCHOR.get(element.get("text-anchor"), 0)
            top = y + _length(element.get("y")) - FONT_SIZE
            across, down = self._view[2:]
            yield Hotspot(href, left / across, top / down, width / across, 1.3 * FONT_SIZE / down)
        for child in element.elements:
            yield from self._hotspots(child, href, x, y)


def _length(written: str) -> float:
    found = re.fullmatch(rf"\s*({_NUMBER})(?:px)?\s*", written)
    return float(found[1]) if found else 0


def _as_xml(element: Element) -> ElementTree.Element:
    href = element.get("href") or element.get("xlink:href")
    if element.tag.lower() == "foreignobject" or not _XML_NAME.fullmatch(element.tag):
        raise Unprintable(f"a drawing holds <{element.tag}>, which cannot be set")
    if element.tag != "a" and href and not href.startswith(("#", "data:")):
        raise Unprintable(f"a drawing takes a part from '{href[:80]}'")
    attributes = {
        name: _VARIABLE.sub(lambda found: found[1] or "currentColor", value)
        for name, value in element.attributes.items()
        if _XML_NAME.fullmatch(name) and name not in ("font-family", "xmlns")
    }
    xml = ElementTree.Element(element.tag, attributes | ({"href": href} if href else {}))
    for child in element.children:
        if isinstance(child, Element):
            xml.append(_as_xml(child))
            continue
        parts = _EXPONENT.split(child) if element.tag in ("text", "tspan") else [child]
        for index, part in enumerate(parts):
            if index % 2:
                ElementTree.SubElement(xml, "tspan", _EXPONENT_LOOK).text = part
            elif len(xml):
                xml[-1].tail = (xml[-1].tail or "") + part
            else:
                xml.text = (xml.text or "") + part
    return xml
