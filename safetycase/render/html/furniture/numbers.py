"""Puts the numbers into an author's page.

Before Markdown each label becomes an empty element, which changes no heading's anchor. After it,
that element becomes the number, and gathers its caption and what it labels.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from markdown import Markdown
from markdown.treeprocessors import Treeprocessor

from safetycase.markup import Html, fragment, tag
from safetycase.model.document import Numbering
from safetycase.model.pages import Label, Page, Part
from safetycase.reading.document.labels import CAPTION, LABEL, PICTURE
from safetycase.words import say

_NOTED = "\ufdd3"  # around a label's index, at the end of its line or before the first value in it
_NOTE = re.compile(f"{_NOTED}([0-9]+){_NOTED}")
_MARK = re.compile(r'<span (?:id="[^"]*" )?data-sc-label="(\d{1,9})"(?: id="[^"]*")?></span>')
_HASHES = re.compile(r"[ \t>]*#*[ \t]*")
_LAST_END = re.compile(r"</(\w+)>\s*\Z")
_LAST_PARAGRAPH = re.compile(r".*(<p>)", re.DOTALL)
_AFTER_ATTR_LIST = 7  # and before the table of contents


def called(kind: str, number: str) -> str:
    return {
        "sec": say("Section {number}", number=number),
        "annex": say("Annex {number}", number=number),
        "fig": say("Figure {number}", number=number),
        "tab": say("Table {number}", number=number),
        "eq": say("Equation {number}", number=number),
    }[kind]


def before_title(number: str) -> Html:
    return fragment(tag("span", number, class_="sc-number"), " ") if number else Html()


def unlabelled(heading: str) -> str:
    return LABEL.sub("", _NOTE.sub("", heading)).rstrip() if _NOTED in heading else heading


class NumberedPage:
    def __init__(self, page: Page, numbering: Numbering) -> None:
        self._page, self._given = page, numbering.given
        self._labels = [
            each
            for each in page.labels
            if each in self._given or (each.name and each.form != "stray")
        ]

    def parts(self) -> Iterator[Part]:
        """The page's, with a note in each line that `marked` has to change."""
        parts = list(self._page.parts)
        for index, part in enumerate(parts):
            if isinstance(part, str):
                parts[index] = part.replace(_NOTED, "\ufffd")
        for index, label in reversed(list(enumerate(self._labels))):
            text = parts[label.at[0]]
            assert isinstance(text, str)
            end = text.find("\n", label.at[1])
            end = len(text) if end < 0 else end
            parts[label.at[0]] = f"{text[:end]}{_NOTED}{index}{_NOTED}{text[end:]}"
        return iter(parts)

    def marked(self, markdown: str) -> str:
        if not self._labels:
            return markdown
        return "\n".join(map(self._line, markdown.split("\n")))

    def _line(self, noted: str) -> str:
        if not (note := _NOTE.search(noted)):
            return noted
        line, label = _NOTE.sub("", noted), self._labels[int(note[1])]
        found = [each for each in LABEL.finditer(line) if each["name"] == label.name]
        is_heading = label.form == "heading"
        mark = str(tag("span", id=None if is_heading else label.name, data_sc_label=note[1]))
        before, rest = line, ""
        if found:
            before, rest = line[: found[-1].start()], found[-1]["before"] + found[-1]["after"]
        if is_heading:
            start = _HASHES.match(before)
            assert start
            # With the colon, a template plugin does not take it for a comment.
            end = f" {{: #{label.name} {rest.strip()}}}" if found else ""
            return f"{start[0]}{mark * (label in self._given)}{before[start.end() :].rstrip()}{end}"
        rest = f"{{: {rest.strip()}}}" if rest.strip() else ""
        if label.form == "picture" and (shown := PICTURE.fullmatch(before)):
            body = f"{shown['picture']}{rest}{mark}{shown['caption']}"
        elif label.form == "caption" and (shown := CAPTION.fullmatch(before)):
            body = f"{mark}{shown['caption'].strip()}"
        else:
            return f"{before.rstrip()}{rest}{mark}"
        gap = shown["margin"].rstrip()
        return f"{gap}\n{shown['margin']}{body}\n{gap}"

    def with_numbers(self, html: str) -> str:
        if not self._labels:
            return html
        done, *pieces = _MARK.split(html)
        for index, after in zip(pieces[::2], pieces[1::2], strict=True):
            known = self._labels[int(index) :]
            done = self._joined(done, known[0], after) if known else done + after
        return done

    def _joined(self, before: str, label: Label, after: str) -> str:
        number, anchor = self._given.get(label, ""), str(tag("span", id=label.name))
        if label.form == "heading":
            return f"{before}{before_title(number)}{after}"
        if not number:
            return f"{before}{anchor}{after}"
        shown = before_title(called(label.kind, number))
        if label.form == "framed" and (opening := re.search("<figcaption[^<>]*>", after)):
            return f"{before}{anchor}{after[: opening.end()]}{shown}{after[opening.end() :]}"
        paragraph = _LAST_PARAGRAPH.match(before)
        start, end = paragraph.start(1) if paragraph else -1, after.find("</p>")
        if start < 0 or end < 0 or "</p>" in before[start:]:  # in HTML that Markdown left alone
            return f"{before}{anchor}{shown}{after}"
        picture, caption = Html(before[start + 3 :]), Html(f"{shown}{after[:end]}".rstrip())
        before, after = before[:start], after[end + 4 :]
        if label.form == "picture":
            return f"{before}{_figure(label, picture, caption)}{after}"
        start = _start_of_last(before)
        return f"{before[:start]}{_figure(label, Html(before[start:].rstrip()), caption)}{after}"


def _figure(label: Label, content: Html, caption: Html) -> Html:
    look = {"fig": "sc-figure", "tab": "sc-figure sc-tabled", "eq": "sc-figure sc-equation"}
    if label.kind == "tab" and content.startswith("<table") and "<caption" not in content:
        opening, end, rest = content.partition(">")
        table = Html(f"{opening}{end}{tag('caption', caption)}{rest}")
        return tag("div", table, id=label.name, class_="sc-tabled")
    parts = [content, tag("figcaption", caption)]
    ordered = parts if label.kind == "fig" else parts[::-1]
    return tag("figure", ordered, id=label.name, class_=look[label.kind])


def _start_of_last(html: str) -> int:
    """Of the element with which this ends; or its end, if with none."""
    last, depth = _LAST_END.search(html[-200:]), 0
    for each in reversed(list(re.finditer(rf"<(/?){last[1]}[\s>]", html))) if last else ():
        depth += 1 if each[1] else -1
        if not depth:
            return each.start()
    return len(html)


class _HeadingAnchors(Treeprocessor):
    def run(self, root: Element) -> None:
        for heading in (each for each in root.iter() if re.fullmatch("h[1-6]", str(each.tag))):
            holder, end = (heading[-1], "tail") if len(heading) else (heading, "text")
            text = getattr(holder, end) or ""
            if (found := LABEL.search(text)) and found.end() == len(text):
                heading.set("id", found["name"])
                setattr(holder, end, text[: found.start()].rstrip())


def read_labels(markdown: Markdown) -> None:
    """A heading's label is its anchor, also on a site without `attr_list`."""
    processor = _HeadingAnchors()
    markdown.treeprocessors.register(processor, "safetycase-labels", _AFTER_ATTR_LIST)
