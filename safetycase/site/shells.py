"""Today's theme around stored pages, which no plugin gets to see.

The theme is rendered once for each depth of address, around marks that each page then fills.
"""

from __future__ import annotations

import logging
import re
from typing import NamedTuple

from mkdocs.exceptions import PluginError
from mkdocs.structure.toc import AnchorLink, TableOfContents

from safetycase.markup import Html, tag

FOLDER = "zqscshell"
TITLE = "zqsctitleqz"
CONTENT = tag("h1", "zqsccontentqz")  # a theme adds a heading where it sees none

_TOP = "sc-content"  # where the link that skips the navigation leads
_ANCHOR, _HEADING = "zqscanchorqz", "zqscheadingqz"
_ENTRY = rf"<li\b(?:(?!<li\b).){{0,500}}?{_ANCHOR}.{{0,1000}}?</li>"
_IN_ENTRY = re.compile(f"{_ANCHOR}|{_HEADING}")


def _is_for_users(record: logging.LogRecord) -> bool:
    """MkDocs reports each shell as a page that it skipped."""
    return record.levelno > logging.INFO or FOLDER not in record.getMessage()


logging.getLogger("mkdocs.commands.build").addFilter(_is_for_users)


class Shape(NamedTuple):
    """All in which the theme differs between stored pages."""

    depth: int  # of the address
    wide: bool
    has_headings: bool

    def path(self, directory_urls: bool) -> str:
        folders = f"{FOLDER}/" * (self.depth - directory_urls)
        return f"{folders}{FOLDER}-{self.wide:d}{self.has_headings:d}"

    @property
    def toc(self) -> TableOfContents:
        top = AnchorLink(TITLE, _TOP, 1)
        top.children += [AnchorLink(_HEADING, _ANCHOR, 2)] * self.has_headings
        return TableOfContents([top])


class Shell:
    def __init__(self, themed: str, url: str) -> None:
        require_content(themed)
        self._url = url
        marks = f"({_ENTRY}|{TITLE}|{CONTENT}|{re.escape(url)}|{_ANCHOR}|{_HEADING})"
        # A minifier drops the quotes around a mark, and what fills it needs them.
        bare = rf"(?<=\w=)[^\s\"'<>=]*(?:{TITLE}|{_ANCHOR}|{_HEADING})[^\s\"'<>=]*(?=[\s>])"
        themed = re.sub(bare, r'"\g<0>"', themed)
        self._pieces = re.split(marks, themed, flags=re.DOTALL)

    def filled(self, title: str, content: Html, url: str, toc: TableOfContents) -> str:
        """`title` is escaped already."""
        content = tag("span", id=_TOP) + content
        known = {TITLE: title, CONTENT: content, self._url: url, _ANCHOR: "", _HEADING: ""}
        pieces = self._pieces.copy()
        pieces[1::2] = (
            known[mark] if mark in known else "".join(_entry(mark, each) for each in toc)
            for mark in pieces[1::2]
        )
        return "".join(pieces)


def require_content(themed: str) -> None:
    if CONTENT not in themed:
        raise PluginError("the theme or a plugin leaves out the content of a released page")


def _entry(template: str, heading: AnchorLink) -> str:
    return _IN_ENTRY.sub(lambda mark: heading.id if mark[0] == _ANCHOR else heading.title, template)
