"""Pictures and drawings in the formats that every Word and LibreOffice shows. Typst draws SVG."""

from __future__ import annotations

import io
import struct
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from docx.image.exceptions import UnrecognizedImageError
from docx.oxml.ns import nsmap
from docx.parts.document import DocumentPart

from safetycase.render.document.dom import Unprintable
from safetycase.render.document.fonts import fonts, missing_glyphs
from safetycase.render.document.pictures import Picture
from safetycase.render.word.ooxml import Xml, xml

_PIXELS_PER_INCH = 220  # Word reduces a picture to this when it saves
_UNITS_PER_POINT = 12_700
_PAGE = """\
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#context {{
  let size = measure(image("{name}", width: {width}))
  let by = calc.min(1, {across:.2f}pt / size.width, {down:.2f}pt / size.height)
  image("{name}", width: size.width * by, height: size.height * by)
}}
"""


class Pictures:
    def __init__(self, part: DocumentPart) -> None:
        self._part, self._fonts = part, cache(fonts)
        self._stored = cache(self._store)
        self._count = 10_000  # above those in a template's header

    def inline(self, picture: Picture, text: str, across: float, down: float) -> Xml:
        """Shrunk to fit. Without `text` it is an ornament."""
        relation, width, height = self._stored(picture, across, down)
        self._count += 1
        size, name = {"cx": width, "cy": height}, {"id": self._count, "name": self._count}
        place = xml("a:xfrm", xml("a:off", x=0, y=0), xml("a:ext", **size))
        shown = xml(
            "pic:pic",
            xml("pic:nvPicPr", xml("pic:cNvPr", **name, descr=text), xml("pic:cNvPicPr")),
            xml(
                "pic:blipFill", xml("a:blip", r_embed=relation), xml("a:stretch", xml("a:fillRect"))
            ),
            xml("pic:spPr", place, xml("a:prstGeom", xml("a:avLst"), prst="rect")),
        )
        graphic = xml("a:graphic", xml("a:graphicData", shown, uri=nsmap["pic"]))
        parts = xml("wp:extent", **size), xml("wp:docPr", **name, descr=text), graphic
        return xml("w:drawing", xml("wp:inline", *parts, distT=0, distB=0, distL=0, distR=0))

    def _store(self, picture: Picture, across: float, down: float) -> tuple[str, int, int]:
        """Every picture is drawn, which gives its size and shows whether it is whole."""
        drawn = self._drawn(picture, across, down)
        scale = 72 * _UNITS_PER_POINT / _PIXELS_PER_INCH
        width, height = (round(scale * pixels) for pixels in struct.unpack(">II", drawn[16:24]))
        # Not every Word turns a photograph as its Exif data say.
        if picture.ending in ("png", "jpg") and b"Exif\0" not in picture.content[:1000]:
            with suppress(UnrecognizedImageError, ZeroDivisionError):
                return self._part.get_or_add_image(io.BytesIO(picture.content))[0], width, height
        return self._part.get_or_add_image(io.BytesIO(drawn))[0], width, height

    def _drawn(self, picture: Picture, across: float, down: float) -> bytes:
        import typst

        name, width = f"picture.{picture.ending}", f"{picture.width}pt" if picture.width else "auto"
        with tempfile.TemporaryDirectory(prefix="safetycase-") as scratch:
            main = Path(scratch) / "main.typ"
            main.write_text(_PAGE.format(name=name, width=width, across=across, down=down), "ascii")
            main.with_name(name).write_bytes(picture.content)
            try:
                compiler = self._compiler(main, picture)
                png, warnings = compiler.compile_with_warnings(format="png", ppi=_PIXELS_PER_INCH)
            except typst.TypstError as error:
                raise Unprintable(error.message) from None
        for warning in warnings:  # each stands for something that was not drawn
            raise Unprintable(warning.message)
        assert isinstance(png, bytes)
        return png

    def _compiler(self, main: Path, picture: Picture) -> Any:
        """With fonts that have every letter. Typst tells of a lacking one only for PDF/A."""
        import typst

        missing = ""
        for with_system_fonts in (False, True):
            own = self._fonts(with_system_fonts)
            compiler = typst.Compiler(str(main), root=str(main.parent), font_paths=own)
            try:
                if picture.ending == "svg":
                    compiler.compile(pdf_standards=["a-2b"], timestamp=0)
            except typst.TypstError as error:
                if missing := missing_glyphs(error.diagnostic):
                    continue
            return compiler
        raise Unprintable(f"no font has U+{ord(missing[0]):04X}")
