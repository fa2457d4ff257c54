"""Gaps, warnings and failing verdicts, which no shortening of a document may take away."""

from __future__ import annotations

from safetycase.render.document.dom import Element

_CLASSES = {"sc-gap", "sc-bad", "sc-warn", "sc-draft"}
_SIGNS = ("⚠", "✗")
# The least that makes sense by itself.
_WHOLE = {"p", "li", "tr", "svg", "dl", "pre", "math"}


def has_alarm(element: Element) -> bool:
    return any(map(_is_alarm, element.walk()))


def _is_alarm(element: Element) -> bool:
    texts = (child for child in element.children if isinstance(child, str))
    return not _CLASSES.isdisjoint(element.classes) or any(s in t for t in texts for s in _SIGNS)


def only_alarms(element: Element) -> Element | None:
    """Each with what names it: a row with its table's head, a verdict with its derivation."""
    if not has_alarm(element):
        return None
    if element.tag in _WHOLE or _is_alarm(element) or "sc-derivation" in element.classes:
        return element
    if element.tag == "tbody" and any(each.get("rowspan") for each in element.walk()):
        return element
    kept = (
        child if child.tag in ("thead", "caption", "summary") else only_alarms(child)
        for child in element.elements
    )
    return Element(element.tag, element.attributes, [each for each in kept if each])
