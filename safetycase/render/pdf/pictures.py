"""Pictures and drawings, as files for Typst and the code that places them."""

from __future__ import annotations

import hashlib

from safetycase.findings import Findings
from safetycase.render.document.chapters import Chapter
from safetycase.render.document.dom import Element
from safetycase.render.document.drawings import POINTS_PER_PIXEL, Drawing
from safetycase.render.document.pictures import left_out, picture_of
from safetycase.render.document.targets import Targets
from safetycase.render.pdf.code import array, breakable, call, points, string, target


class Pictures:
    def __init__(self, targets: Targets, findings: Findings) -> None:
        self._targets, self._findings = targets, findings
        self.files: dict[str, bytes] = {}
        self.origins: dict[str, tuple[Chapter, str]] = {}  # by file name

    def drawing(self, chapter: Chapter, svg: Element, width: float, scale: float) -> str:
        drawing = Drawing(svg)
        links = (
            array(
                [target(to), *(f"{100 * n:.2f}%" for n in (at.left, at.top, at.width, at.height))]
            )
            for at in drawing.hotspots()
            if (to := self._targets.destination(chapter, at.href))
        )
        name = self._stored(drawing.file(), "svg", chapter, svg.get("aria-label")[:80])
        own_width = points(drawing.width * POINTS_PER_PIXEL * scale)
        if svg.get("aria-hidden") == "true":
            return call("ornament", name, points(width), width=own_width)
        alt = string(svg.get("aria-label"))
        return call("picture", name, points(width), width=own_width, alt=alt, links=array(links))

    def picture(self, chapter: Chapter, image: Element, width: float, height: float = 0) -> str:
        picture = picture_of(image, chapter, self._targets)
        if picture is None:
            return self.left_out(chapter, image)
        name = self._stored(picture.content, picture.ending, chapter, image.get("src")[:80])
        own_width = "auto" if picture.width is None else points(picture.width)
        if image.get("aria-hidden") == "true":
            return call("ornament", name, points(width), width=own_width)
        options = {"alt": string(image.get("alt"))} | ({"most": points(height)} if height else {})
        return call("picture", name, points(width), width=own_width, **options)

    def left_out(self, chapter: Chapter, element: Element) -> str:
        return call("missing", breakable(left_out(element, chapter, self._findings)))

    def _stored(self, content: bytes, ending: str, chapter: Chapter, origin: str) -> str:
        name = f"{hashlib.sha256(content).hexdigest()[:24]}.{ending}"
        self.files[name], self.origins[name] = content, (chapter, origin)
        return string(name)
