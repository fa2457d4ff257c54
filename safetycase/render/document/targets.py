"""Where the site's links lead within the document, and the files that its pictures come from."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import SplitResult, quote, unquote, urlsplit

from safetycase.render.addresses import Addresses
from safetycase.render.document.chapters import Chapter

_OUTSIDE = ("http", "https", "mailto", "ftp")
_LONGEST_ADDRESS = 8_000  # that Typst takes


_WITHIN = "document"

Moved = dict[tuple[str, str], tuple[str, str]]  # from and to the key of a chapter and an anchor


def within_document(key: str, anchor: str) -> str:
    """The address of a link that the site does not have."""
    return f"{_WITHIN}:{quote(key)}#{quote(anchor)}"


@dataclass(frozen=True)
class Destination:
    name: str  # a label of letters and digits, or an address on the web
    is_outside: bool = False


class Targets:
    def __init__(
        self,
        addresses: Addresses,
        files: Mapping[str, Path],
        chapters: Iterable[Chapter],
        moved: Moved,
    ) -> None:
        self._addresses = addresses
        self._files = {f"{self._addresses.base}/{path}": file for path, file in files.items()}
        self._labels: dict[tuple[str, str], str] = {}  # by path on the site, and anchor
        self._unplaced: dict[Chapter, dict[str, str]] = {}
        for chapter in chapters:
            anchors = dict.fromkeys(["", *(each.get("id") for each in chapter.tree.walk())])
            own = {anchor: f"t{n}" for n, anchor in enumerate(anchors, len(self._labels))}
            self._unplaced[chapter] = own
            self._labels |= {(self._path(chapter), anchor): own[anchor] for anchor in own}
        for (key, anchor), to in moved.items():
            for _ in moved:  # its twin may have gone in turn
                if to not in moved:
                    break
                to = moved[to]
            if label := self._labels.get((addresses.path(to[0]), to[1])):
                self._labels.setdefault((addresses.path(key), anchor), label)

    def _path(self, chapter: Chapter) -> str:
        return self._addresses.path(chapter.key)

    def anchors(self, chapter: Chapter, ids: Iterable[str]) -> list[str]:
        """Their labels. Each is placed once, however often its element is set."""
        labels = (self._unplaced[chapter].pop(anchor, None) for anchor in ids)
        return [label for label in labels if label]

    def remaining_anchors(self, chapter: Chapter) -> list[str]:
        return self.anchors(chapter, list(self._unplaced[chapter]))

    def destination(self, chapter: Chapter, href: str) -> Destination | None:
        """None for what lies beside the document, such as another case."""
        url = _split(href)
        if url.scheme in _OUTSIDE:
            fits = len(href.encode()) < _LONGEST_ADDRESS
            return Destination(href.strip(), is_outside=True) if fits else None
        if url.scheme not in ("", "site", _WITHIN) or url.netloc or not href:
            return None
        page = _page_path(self._resolved(chapter, url)) if url.path else self._path(chapter)
        if url.scheme == _WITHIN:
            page = self._addresses.path(unquote(url.path))
        label = self._labels.get((page, unquote(url.fragment))) or self._labels.get((page, ""))
        return Destination(label) if label else None

    def file(self, chapter: Chapter, source: str) -> Path | None:
        """Only one that the site publishes too."""
        url = _split(source)
        is_own = url.scheme in ("", "site") and not url.netloc
        return self._files.get(self._resolved(chapter, url)) if is_own else None

    def _resolved(self, chapter: Chapter, url: SplitResult) -> str:
        folder = "" if url.scheme else posixpath.dirname(self._addresses.path(chapter.key))
        return posixpath.normpath(posixpath.join(folder, unquote(url.path)))


def _split(href: str) -> SplitResult:
    try:
        return urlsplit(href.strip())
    except ValueError:
        return urlsplit("invalid:")


def _page_path(path: str) -> str:
    stem, ending = posixpath.splitext(path)
    return stem if ending in (".md", ".html") else path
