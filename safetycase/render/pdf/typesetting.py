"""Runs Typst in a folder that holds nothing but the document, and explains what it refuses."""

from __future__ import annotations

import tempfile
import unicodedata
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from safetycase.findings import Place, Refusal, Source
from safetycase.history.storage.stamps import creation_time
from safetycase.render.document.assembly import Document
from safetycase.render.document.chapters import Chapter
from safetycase.render.document.fonts import fonts, missing_glyphs
from safetycase.render.pdf.code import string
from safetycase.render.pdf.pictures import Pictures
from safetycase.words import say

# PDF/A also makes Typst refuse a character that it has no glyph for.
_ARCHIVAL: list[Any] = ["a-2b"]
_ACCESSIBLE: list[Any] = [*_ARCHIVAL, "ua-1"]


def require_typst(place: Place) -> None:
    if find_spec("typst") is None:
        message, hint = "the PDF needs the package 'typst'", "Run: pip install typst"
        raise Refusal("missing-extra", message, Place(place.source), hint)


def typeset(source: str, pictures: Pictures, document: Document) -> bytes:
    import typst

    place = document.place
    with tempfile.TemporaryDirectory(prefix="safetycase-") as scratch:
        main = Path(scratch) / "main.typ"
        main.write_bytes(source.encode(errors="replace"))
        for name, content in pictures.files.items():
            main.with_name(name).write_bytes(content)
        # The machine's own fonts come in only where needed, since they make the bytes its own.
        with_system_fonts, standards = False, _ACCESSIBLE
        while True:
            try:
                pdf, warnings = typst.Compiler(
                    str(main), root=scratch, font_paths=fonts(with_system_fonts)
                ).compile_with_warnings(
                    pdf_standards=standards,
                    pdf_tags=True,
                    timestamp=int(creation_time().timestamp()),
                )
            except typst.TypstError as error:
                if missing := missing_glyphs(error.diagnostic):
                    if with_system_fonts:
                        raise _no_glyph(
                            missing, place, document.sources, document.chapters
                        ) from None
                    with_system_fonts = True
                elif standards == _ACCESSIBLE and "PDF/UA" in error.message:
                    _report_not_accessible(error.message, document)
                    standards = _ARCHIVAL
                else:
                    raise _failure(error.message, main, pictures, place) from None
                continue
            for warning in warnings:  # each stands for something that was not set as asked
                raise _failure(warning.message, main, pictures, place)
            assert isinstance(pdf, bytes)
            return pdf


def _report_not_accessible(reason: str, document: Document) -> None:
    message = say("the PDF is tagged, but is no PDF/UA: {reason}", reason=reason)
    hint = "Look for an empty heading, or for raw HTML such as a link around paragraphs."
    document.shortfalls.add("not-pdf-ua", message, Place(document.place.source), hint)


def _failure(message: str, main: Path, pictures: Pictures, place: Place) -> Refusal:
    for name, (chapter, origin) in pictures.origins.items():
        if not _can_be_set(main.with_name(name)):
            message = f"the picture '{origin}' cannot go into the PDF: {message}"
            return Refusal("unprintable", message, chapter.place, "Save it afresh, as a PNG file.")
    hint = "Look for raw HTML or unusual characters in the pages."
    return Refusal("unprintable", f"Typst cannot set the PDF: {message}", place, hint)


def _can_be_set(picture: Path) -> bool:
    """Typst does not say which picture it failed on."""
    import typst

    trial = picture.with_name("trial.typ")
    trial.write_bytes(f"#image({string(picture.name)})".encode())
    try:
        return not typst.Compiler(str(trial), ignore_system_fonts=True).compile_with_warnings()[1]
    except typst.TypstError:
        return False


def _no_glyph(
    missing: str, place: Place, sources: Sequence[Source], chapters: Sequence[Chapter]
) -> Refusal:
    letters = list(dict.fromkeys(missing))
    named = [f"U+{ord(each):04X} {unicodedata.name(each, '')}".strip() for each in letters[:5]]
    more = f" and {len(letters) - 5} more" * (len(letters) > 5)
    return Refusal(
        "missing-glyph",
        f"no font has {', '.join(named)}{more}",
        _place_of(letters[0], place, sources, chapters),
        "Install a font that has them, such as one of the Noto family, or write it otherwise.",
    )


def _place_of(
    letter: str, place: Place, sources: Sequence[Source], chapters: Sequence[Chapter]
) -> Place:
    sources = [place.source, *(chapter.place.source for chapter in chapters), *sources]
    for source in dict.fromkeys(sources):
        for number, line in enumerate(source.lines, 1):
            if letter in line:
                return Place(source, number, line.index(letter) + 1)
    holders = (chapter.place for chapter in reversed(chapters) if letter in chapter.tree.text)
    return next(holders, place)
