"""The content of the pictures that pages name, and what stands for those that cannot be had."""

from __future__ import annotations

import base64
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import unquote_to_bytes

from safetycase.findings import Findings
from safetycase.reading.files import read_bytes
from safetycase.render.document.chapters import Chapter
from safetycase.render.document.dom import Element
from safetycase.render.document.drawings import POINTS_PER_PIXEL
from safetycase.render.document.targets import Targets
from safetycase.words import Message, say

EMBEDDED = {"iframe", "video", "audio", "object", "embed", "canvas"}
_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"GIF8": "gif", b"RIFF": "webp"}


@dataclass(frozen=True)
class Picture:
    content: bytes
    ending: str  # png, jpg, gif, webp or svg
    width: float | None  # in points, where the page gives one


def picture_of(image: Element, chapter: Chapter, targets: Targets) -> Picture | None:
    content = _content(image.get("src"), chapter, targets)
    ending = next((e for start, e in _SIGNATURES.items() if content.startswith(start)), "")
    if not ending and b"<svg" not in content[:10_000]:
        return None
    given = image.get("width").removesuffix("px")[:5]
    width = int(given) * POINTS_PER_PIXEL if given.isdecimal() else None
    return Picture(content, ending or "svg", width)


def left_out(element: Element, chapter: Chapter, findings: Findings) -> Message:
    """Warns, and gives the words with which the document itself says that something is missing."""
    sources = (each.get("src") or each.get("data") for each in element.walk())
    source = next(filter(None, sources), f"<{element.tag}>")[:200]
    findings.warning(
        "not-in-pdf",
        f"'{source}' of '{chapter.title}' is only named in the document",
        chapter.place,
        "Put it into the case as a PNG, JPEG, GIF, WebP or SVG file.",
    )
    words = [element.get("alt"), *element.text.split(), f"({source})"]
    return say("Not shown: {what}", what=" ".join(filter(None, words)))


def _content(source: str, chapter: Chapter, targets: Targets) -> bytes:
    if source.startswith("data:"):
        kind, _, data = source.partition(",")
        with suppress(ValueError):
            return base64.b64decode(data) if kind.endswith("base64") else unquote_to_bytes(data)
    file = targets.file(chapter, source)
    return read_bytes(file, chapter.place) if file else b""
