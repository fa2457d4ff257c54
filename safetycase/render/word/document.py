"""One case as a Word file: title page, contents, its pages, and the annexes."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence

from babel.core import get_global
from docx.document import Document
from docx.oxml.ns import qn

from safetycase.findings import Findings
from safetycase.history.releases.control import Control
from safetycase.history.storage.stamps import creation_time
from safetycase.render.document.assembly import assemble
from safetycase.render.document.chapters import Chapter, refusing
from safetycase.render.document.wishes import Wishes
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.render.word import front, styles
from safetycase.render.word.conversion import Converter, Shared
from safetycase.render.word.lists import Lists
from safetycase.render.word.ooxml import Xml, declare_prefixes, every, is_a, remove, xml
from safetycase.render.word.paragraphs import Setting, Writer, unused_bookmarks
from safetycase.render.word.pictures import Pictures
from safetycase.render.word.template import blank
from safetycase.render.xml_text import xml_line
from safetycase.words import translated
from safetycase.words.languages import spoken

_PICTURE_SHARE = 0.85  # of the page's height, which leaves room for a heading and a caption
_LONGEST_PROPERTY = 255


def as_docx(
    publication: Publication | StoredPublication, findings: Findings, wishes: Wishes
) -> bytes:
    """Raises `Refusal` rather than leave anything out unseen."""
    start = blank(wishes.template, findings)
    document = assemble(publication, findings, wishes)
    file, control, language = start.file, document.cover.control, _language()
    writer = Writer(file.part, styles.Styles(file.styles.element, language, start.width))
    lists, tallest = Lists(file.part.numbering_part.element), _PICTURE_SHARE * start.height
    shared = Shared(writer, document.targets, Pictures(file.part), lists, findings, tallest)
    setting = Setting(start.width)

    def from_new_page(chapters: Sequence[Chapter]) -> list[Xml]:
        blocks: list[Xml] = []
        for chapter in chapters:
            with refusing(chapter.title, chapter.place):
                blocks += Converter(chapter, shared).whole(setting)
        if blocks and is_a(blocks[0], "w:p"):
            look = blocks[0][0]
            look.insert(1 + (look.find(qn("w:keepNext")) is not None), xml("w:pageBreakBefore"))
        elif blocks:
            blocks.insert(0, writer.paragraph(Setting(0, styles.GAP), new_page=True))
        return blocks

    first = document.body[0]
    with refusing(first.title, document.place):
        cover = front.title_page(document.cover, Converter(first, shared), writer, setting)
    chapters = [*from_new_page(document.body), *from_new_page(document.annexes)]
    declare_prefixes(file.element)
    end = file.element.body[-1]
    for block in (*cover, *front.contents(shared.contents, writer), *chapters):
        end.addprevious(block)
    remove(unused_bookmarks(file.element.body))
    for header, footer in start.margins:
        # A template that was once an export would still state that one's version and status.
        own = writer.styles.id(styles.MARGIN)
        marks = (each for margin in (header, footer) for each in every(margin, "w:pStyle"))
        lines = (each.getparent().getparent() for each in marks if each.get(qn("w:val")) == own)
        remove(line for line in lines if line.getparent() in (header, footer))
        header.append(front.header(control, writer))
        footer.append(front.footer(control, writer))
    _describe(file, control, language)
    return _packed(file)


def _language() -> str:
    """With a region, by which Word chooses its dictionary."""
    code = spoken().code.replace("_", "-")
    if "-" in code:
        return code
    likely = "en_GB" if code == "en" else get_global("likely_subtags").get(code, "")
    return f"{code}-{likely.rpartition('_')[2]}" if likely else code


def _describe(file: Document, control: Control, language: str) -> None:
    properties = file.core_properties
    texts = {
        "title": control.title,
        "author": "; ".join(control.authors),
        "last_modified_by": "",
        "identifier": control.number or control.case,
        "version": control.version,
        "content_status": control.status,
        "category": control.classification,
        "comments": control.digest,
        "language": language,
    }
    for name, text in texts.items():
        setattr(properties, name, xml_line(translated(text))[:_LONGEST_PROPERTY])
    properties.created = properties.modified = creation_time()


def _packed(file: Document) -> bytes:
    """Again, since python-docx dates each part by the clock."""
    saved, packed = io.BytesIO(), io.BytesIO()
    file.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.compress_type = 0, zipfile.ZIP_DEFLATED
            target.writestr(entry, source.read(name))
    return packed.getvalue()
