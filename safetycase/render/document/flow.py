"""Which elements are blocks, and what kind of block each is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from safetycase.render.document.chapters import HEADINGS
from safetycase.render.document.dom import Element
from safetycase.render.document.pictures import EMBEDDED

_BLOCKS = {
    **dict.fromkeys(("blockquote", "details"), "aside"),
    **dict.fromkeys(("summary", "dt", "label"), "lead"),
    **{"dd": "indented", "figcaption": "remark"},
}
_BLOCK_CLASSES = {
    **dict.fromkeys(
        ("admonition", "sc-standing", "sc-comment", "sc-banner", "tabbed-content"), "aside"
    ),
    **dict.fromkeys(("admonition-title", "sc-heading"), "lead"),
    **dict.fromkeys(("sc-caption", "footnote"), "remark"),
    **dict.fromkeys(("sc-gap", "warning", "danger", "caution"), "alert"),
    **{"sc-derivation": "derivation", "sc-title": "with-next", "sc-curves": "together"},
}
_PLAIN_BLOCKS = {"p", "div", "section", "article", "aside", "figure", "header", "footer", "nav"}
_PLAIN_BLOCKS |= {"main", "dl", "li", "address", "center", "form", "fieldset", "tr", "td", "th"}
SIDE_BY_SIDE = "side by side"  # no tag that a page could have
ALL_BLOCKS = {SIDE_BY_SIDE, *_BLOCKS, *_PLAIN_BLOCKS, *HEADINGS, "ul", "ol", "pre", "hr", "table"}
Node = Element | str


def is_block(node: Node) -> bool:
    """Also an unknown element around blocks."""
    if isinstance(node, str) or node.is_unseen or node.tag in ("svg", "math", *EMBEDDED):
        return False
    return node.tag in ALL_BLOCKS or any(map(is_block, node.children))


def is_step(node: Node) -> bool:
    if isinstance(node, str) or "sc-step" not in node.classes:
        return False
    return len(node.elements) == len(node.children) == 2


def is_caption(node: Node) -> bool:
    return isinstance(node, Element) and node.tag == "figcaption"


def is_short(element: Element) -> bool:
    """Whether it surely fits on one page."""
    lines = sum(each.tag in ("p", "math", "mfrac", "mtr", "tr", "svg") for each in element.walk())
    return lines <= 16 and len(element.text) < 800


def is_run_in_heading(element: Element) -> bool:
    only = element.children[0] if len(element.children) == 1 else ""
    return element.tag == "p" and isinstance(only, Element) and only.tag == "strong"


def trimmed(nodes: Sequence[Node]) -> list[Node]:
    """Without the white space that a browser drops at the ends of a line."""
    kept = list(nodes)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        while kept and isinstance(text := kept[end], str):
            if stripped := strip(text, " \t\n\r\f"):
                kept[end] = stripped
                break
            del kept[end]
    return kept


def block_look(element: Element) -> str:
    """Named as the function of the PDF's template that sets it. A plain block has none."""
    looks = [_BLOCK_CLASSES[name] for name in element.classes if name in _BLOCK_CLASSES]
    return looks[-1] if looks else _BLOCKS.get(element.tag, "")


def items_of(element: Element) -> Iterator[Element]:
    """Of a list. What stands in it outside any item becomes one."""
    return (
        child if isinstance(child, Element) and child.tag == "li" else Element("li", {}, [child])
        for child in element.children
        if isinstance(child, Element) or child.strip()
    )
