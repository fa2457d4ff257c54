"""Alternative text: made from the content of formulas and drawings, and asked of pictures."""

from __future__ import annotations

import re
from collections.abc import Iterator

from safetycase.render.document.chapters import Chapter
from safetycase.render.document.dom import Element
from safetycase.render.document.shortfalls import Shortfalls
from safetycase.words import say, translated

_SIGNS = {
    "mfrac": (" / ",),
    **dict.fromkeys(("msub", "munder"), ("_",)),
    **dict.fromkeys(("msup", "mover"), ("^",)),
    **dict.fromkeys(("msubsup", "munderover"), ("_", "^")),
}
_SIMPLE = re.compile(r"[−-]?[\w.,:∑∏]+")
_LONGEST = 4_000  # characters for a drawing


def describe(chapter: Chapter, shortfalls: Shortfalls) -> None:
    """Sets `aria-label` and `alt`. What is `aria-hidden` is an ornament, and gets none."""
    for element, caption in _objects(chapter.tree, ""):
        if element.tag == "math":
            text = element.get("alttext") or element.get("aria-label") or in_line(element)
            element.attributes["aria-label"] = text.strip() or translated(say("Formula"))
        elif element.get("aria-hidden") != "true":
            is_picture = element.tag == "img"
            own = element.get("alt").strip() if is_picture else _content_of(element)
            text = own or element.get("title").strip() or caption
            element.attributes["alt" if is_picture else "aria-label"] = text or _lacking(
                element, chapter, shortfalls
            )


def _objects(parent: Element, caption: str) -> Iterator[tuple[Element, str]]:
    if parent.tag == "figure":
        caption = _one_line(" ".join(e.text for e in parent.elements if e.tag == "figcaption"))
    for child in parent.elements:
        if child.tag in ("math", "svg", "img"):
            yield child, caption
        elif not child.is_unseen:
            yield from _objects(child, caption)


def _lacking(element: Element, chapter: Chapter, shortfalls: Shortfalls) -> str:
    message = say(
        "the picture '{name}' has no alternative text", name=element.get("src")[:60] or "svg"
    )
    hint = "Say what it shows: ![Track layout](layout.svg), or a <title> in a drawing."
    shortfalls.add("no-alternative-text", message, chapter.place, hint)
    return translated(say("A picture without a description"))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def in_line(node: Element) -> str:
    """A formula as one would type it."""
    return _one_line(_typed(node))


def _typed(node: Element | str) -> str:
    if isinstance(node, str) or node.is_unseen:
        return node if isinstance(node, str) else ""
    if node.tag in _SIGNS and len(parts := node.elements) == len(_SIGNS[node.tag]) + 1:
        first, *others = map(_operand, parts)
        text = first + "".join(map(str.__add__, _SIGNS[node.tag], others))
        return f" ({text}) " if node.tag == "mfrac" else f" {text} "
    if node.tag == "mroot" and len(parts := node.elements) == 2:
        return f" {_operand(parts[0])}^(1 / {_operand(parts[1])}) "
    inner = "".join(map(_typed, node.children))
    match node.tag:
        case "msqrt":
            return f" √({_one_line(inner)}) "
        case "sub" | "sup":
            return f"{'_' if node.tag == 'sub' else '^'}{inner}"
        case "mtr" if len(node.elements) > 1:
            return f" [{', '.join(map(in_line, node.elements))}] "
    return f" {inner} " if node.tag.startswith("m") else inner


def _operand(node: Element) -> str:
    text = in_line(node)
    return text if node.tag == "mfrac" or _SIMPLE.fullmatch(text) else f"({text})"


def _content_of(drawing: Element) -> str:
    """Its title, then each part's title or else its words."""
    said = dict.fromkeys(map(_one_line, [drawing.get("aria-label"), *_words(drawing, True)]))
    text = "; ".join(filter(None, said))
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST].rpartition(' ')[0]} …"


def _words(element: Element, is_whole: bool = False) -> Iterator[str]:
    if element.tag == "text":
        yield element.text
        return
    titles = [each.text for each in element.elements if each.tag in ("title", "desc")]
    yield from titles
    inner = [words for each in element.elements for words in _words(each)]
    if titles and not is_whole:
        told = " ".join(titles)
        inner = [" ".join(words for words in inner if words.strip(" …") not in told)]
    yield from inner
