"""Elements of a Word file. Text only ever becomes the content of one, so none becomes markup."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

from docx.oxml.ns import nsmap, qn
from lxml import etree

from safetycase.render.xml_text import xml_characters

Xml: TypeAlias = Any  # an element of lxml, which has no types

_PREFIXES = {prefix: nsmap[prefix] for prefix in ("w", "m", "r", "wp", "a", "pic")}
_qualified = cache(qn)


def xml(name: str, /, *children: Xml | str | None, **attributes: object) -> Xml:
    """Attributes of `w:` and `m:` elements take that prefix, and `r_id` stands for `r:id`."""
    prefix = name.partition(":")[0]
    element = etree.Element(_qualified(name), nsmap={prefix: _PREFIXES[prefix]})
    for key, value in attributes.items():
        if "_" in key:
            key = _qualified(key.replace("_", ":"))
        elif prefix in ("w", "m"):
            key = _qualified(f"{prefix}:{key}")
        element.set(key, xml_characters(str(value)))
    for child in children:
        if isinstance(child, str):
            element.text = xml_characters(child)
        elif child is not None:
            element.append(child)
    return element


def value(name: str, val: object) -> Xml:
    return xml(name, val=val)


def flag(name: str, is_set: bool) -> Xml | None:
    return xml(name) if is_set else None


def characters(text: str) -> Xml:
    return xml("w:t", text, xml_space="preserve")


def field_start(instruction: str) -> list[Xml]:
    return [
        xml("w:r", xml("w:fldChar", fldCharType="begin")),
        xml("w:r", xml("w:instrText", f" {instruction} ", xml_space="preserve")),
        xml("w:r", xml("w:fldChar", fldCharType="separate")),
    ]


def field_end() -> Xml:
    return xml("w:r", xml("w:fldChar", fldCharType="end"))


def page_field(instruction: str) -> list[Xml]:
    """Only the program that lays the pages out knows the number, so none is made up here."""
    return [*field_start(instruction), xml("w:r", characters("–")), field_end()]


def twips(points: float) -> int:
    return round(20 * points)


def is_a(element: Xml, name: str) -> bool:
    return bool(element.tag == _qualified(name))


def every(root: Xml, *names: str) -> list[Xml]:
    return list(root.iter(*map(_qualified, names)))


def remove(elements: Iterable[Xml]) -> None:
    for element in list(elements):
        element.getparent().remove(element)


def declare_prefixes(root: Xml) -> None:
    """Once, at the top. Those of a template stay, since its `mc:Ignorable` names them."""
    etree.cleanup_namespaces(root, _PREFIXES, [*_PREFIXES, *filter(None, root.nsmap)])
