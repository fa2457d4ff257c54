"""Attributes that change what a page says, as plain elements: other styles do not apply."""

from __future__ import annotations

import re

from safetycase.render.document.dom import Element

_HIDDEN = re.compile(r"(?:^|;)\s*(?:display\s*:\s*none|visibility\s*:\s*hidden)\b", re.IGNORECASE)
_STRUCK = re.compile(r"(?:^|;)\s*text-decoration(?:-line)?\s*:[^;]*line-through", re.IGNORECASE)
_NUMBER = re.compile(r"\s*\+?([0-9]{1,9})")


def is_hidden(element: Element) -> bool:
    is_marked = "hidden" in element.attributes and element.get("hidden") != "until-found"
    return is_marked or bool(_HIDDEN.search(element.get("style")))


def strike_if_styled(element: Element) -> None:
    """Or a withdrawn sentence would read as one that holds."""
    if _STRUCK.search(element.get("style")):
        _strike(element)


def _strike(element: Element) -> None:
    for index, child in enumerate(element.children):
        if isinstance(child, str) or child.tag in ("math", "svg"):
            if not isinstance(child, str) or child.strip():
                element.children[index] = Element("s", {}, [child])
        else:
            _strike(child)


def number_as_shown(entries: Element) -> None:
    """A list that counts down or jumps becomes several that each count up from their start."""
    items = [each for each in entries.elements if each.tag == "li"]
    step = -1 if "reversed" in entries.attributes else 1
    if not items or (step == 1 and not any(each.get("value") for each in items)):
        return
    number = _number(entries.get("start"), len(items) if step < 0 else 1) - step
    lists: list[Element] = []
    for child in entries.children:
        before = number
        if isinstance(child, Element) and child.tag == "li":
            number = _number(child.attributes.pop("value", ""), number + step)
            if not lists or number != before + 1:
                lists.append(Element("ol", {"type": entries.get("type"), "start": str(number)}))
        if lists:
            lists[-1].children.append(child)
    ahead = entries.children[: entries.children.index(items[0])]
    entries.tag, entries.children = "div", [*ahead, *lists]


def _number(written: str, otherwise: int) -> int:
    return int(found[1]) if (found := _NUMBER.match(written)) else otherwise
