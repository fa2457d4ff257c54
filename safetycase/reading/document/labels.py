"""Finds the headings of a page, and what it labels as a figure, table or equation."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from safetycase.findings import Place
from safetycase.model.pages import Form, Label

# Attributes as `attr_list` takes them, with a label of ours among them.
LABEL = re.compile(
    r"(?<!\\)\{:?(?P<before>(?:[^{}\n]{0,200} )?)"
    r"#(?P<name>(?P<kind>sec|annex|fig|tab|eq)-[\w.-]{1,100})(?P<after>(?: [^{}\n]{0,200})?)\}"
)
# These two match what stands before the label.
PICTURE = re.compile(
    r"(?P<margin>[ \t>]*+)(?P<picture>!\[(?P<caption>.{0,2000})\](?:\(.{0,2000}\)|\[[^\[\]]*+\])) *"
)
CAPTION = re.compile(r"(?P<margin>[ \t>]*+)[^\W\d_]*+:(?P<caption>.*)")
_HASHES = re.compile(r"(?P<margin>[ \t>]*+)(?P<hashes>#{1,6}+)(?!\d)(?P<title>.*)")
_UNDERLINE = re.compile(r"(?:=++|-++) *+")
_ATTRIBUTES = re.compile(r" \{[^{}]*+\}$")
_CODE = re.compile(r"(?<!`)(`++).{1,2000}?(?<!`)\1(?!`)")
_UNSEEN = re.compile(
    r"<!--(?:(?!<!--).)*?-->|<(script|style|pre|textarea|svg)\b(?:(?!<\1).)*?</\1>", re.DOTALL
)
_TYPED_SECTION = re.compile(
    r"[*_]*+(?:(?i:(?P<annex>annex|appendix|anhang|anlage)|part|chapter|section|teil|kapitel"
    r"|abschnitt)\s+(?P<worded>(?:\d{1,2}|[A-Z]|[IVX]+)(?:\.\d+)*)\b"
    r"|(?P<bare>\d{1,2}(?:\.\d+)*|[A-Z](?:\.\d+)+|(?:[A-Z]|[IVX]+)(?=[.)]))\\?[.):]?\s)"
)
_TYPED_CAPTION = re.compile(
    r"[ \t>*_]*+(?:!\[|<figcaption[^<>]*+>)?(?i:(?P<fig>figure|fig\.|abbildung|abb\.|bild)"
    r"|(?P<tab>table|tab\.|tabelle)|equation|eq\.|gleichung)\s*(?P<number>(?:[A-Z]\.?)?\d++"
    r"(?:[.-]\d++)*+)[*_]*+(?:\s*+[:.–—\]-]|\s++[A-ZÄÖÜ]|\s*+$)"
)
_ANY_BLOCK = r"(?:```|~~~|</\w+>)\s*$"
_STANDS_ABOVE = {
    "tab": re.compile(rf"\||{_ANY_BLOCK}"),
    "fig": re.compile(rf"!\[|<img\b|{_ANY_BLOCK}"),
    "eq": re.compile(rf"\$\$\s*$|\\\]\s*$|\\end\{{|{_ANY_BLOCK}"),
}

# Where the columns of a line were typed, and where that line starts among the page's parts.
Locate = Callable[[int, int, int], tuple[Place, tuple[int, int]]]


def find_labels(lines: Sequence[str], prose: Sequence[range], locate: Locate) -> Iterator[Label]:
    """`prose` has the lines that are neither code nor a block."""
    for run in prose:
        text = "\n".join(lines[run.start : run.stop])
        shown = _UNSEEN.sub(_blanked, _CODE.sub(_blanked, text)).split("\n")
        for index, line in zip(run, shown, strict=False):
            if line.strip():
                yield from _in_line(lines, index, line, locate)


def typed_number(title: str) -> str:
    """That with which an author has started a title. It may be empty."""
    found = _TYPED_SECTION.match(title)
    return (found["worded"] or found["bare"]) if found else ""


def _blanked(found: re.Match[str]) -> str:
    return re.sub(r"[^\n]", "\0" if found[0][0] == "`" else " ", found[0])


def _in_line(lines: Sequence[str], index: int, shown: str, locate: Locate) -> Iterator[Label]:
    line, labels = lines[index], list(LABEL.finditer(shown)) if "#" in shown else []
    last = labels[-1] if labels and not shown[labels[-1].end() :].strip(" \t#") else None

    def label(found: re.Match[str] | None, kind: str, form: Form, *rest: str) -> Label:
        place, at = locate(index, *(found.span() if found else (0, len(line))))
        return Label(found["name"] if found else "", kind, form, place, at, level, *rest)

    level, title = _heading(lines, index, shown)
    if level is not None:
        last = last if last and last["kind"] in ("sec", "annex") else None
        typed = _TYPED_SECTION.match(title)
        is_annex = (last and last["kind"] == "annex") or (typed and typed["annex"])
        yield label(last, "annex" if is_annex else "sec", "heading", title, typed_number(title))
    elif last and last["kind"] in _STANDS_ABOVE:
        yield label(last, last["kind"], *_captioned(lines, index, last))
    elif typed := _TYPED_CAPTION.match(shown):
        kind, last = "fig" if typed["fig"] else "tab" if typed["tab"] else "eq", None
        yield label(None, kind, "anchor", "", typed["number"])
    else:
        last = None
    yield from (label(each, each["kind"], "stray") for each in labels if each is not last)


def _heading(lines: Sequence[str], index: int, shown: str) -> tuple[int | None, str]:
    """The level is 0 within a quotation, a list or a box, where no heading is numbered."""
    if found := _HASHES.match(shown):
        level = 0 if found["margin"] else len(found["hashes"])
        title = lines[index][found.start("title") :]
    elif (
        index + 1 < len(lines)
        and _UNDERLINE.fullmatch(lines[index + 1])
        and not shown[0].isspace()
        and not _UNDERLINE.fullmatch(shown)
        and not (index and lines[index - 1].strip() not in ("", "---"))
    ):
        level, title = 1 if lines[index + 1][0] == "=" else 2, lines[index]
    else:
        return None, ""
    return level, _ATTRIBUTES.sub("", LABEL.sub("", title).rstrip(" \t#")).strip()


def _captioned(lines: Sequence[str], index: int, label: re.Match[str]) -> tuple[Form, str, str]:
    """The form, the caption, and the number that its author typed."""
    before, below = lines[index][: label.start()], _nearest(lines, range(index + 1, len(lines)))
    picture, caption = PICTURE.fullmatch(before), CAPTION.fullmatch(before)
    typed = _TYPED_CAPTION.match(before) or (picture and _TYPED_CAPTION.match(below))
    if typed and (typed.string is before or "![" not in typed[0]):
        return "anchor", "", typed["number"]
    if picture and below.startswith("///") and "caption" in below:  # it may number by itself
        return "anchor", picture["caption"], ""
    if picture:
        return "framed" if below.startswith("<figcaption") else "picture", picture["caption"], ""
    if caption and _STANDS_ABOVE[label["kind"]].search(_nearest(lines, range(index - 1, -1, -1))):
        return "caption", caption["caption"].strip(), ""
    return "stray", "", ""


def _nearest(lines: Sequence[str], indices: range) -> str:
    return next(filter(None, (lines[index].strip("> \t") for index in indices)), "")
