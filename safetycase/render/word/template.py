"""The file that a document starts from: an empty one, or a company's with only its look left."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml
from docx.package import Package
from docx.parts.document import DocumentPart
from docx.parts.numbering import NumberingPart
from docx.parts.settings import SettingsPart
from docx.parts.styles import StylesPart
from docx.shared import Twips
from lxml import etree

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.reading.files import read_bytes
from safetycase.render.word.ooxml import Xml, every, is_a, remove, value, xml
from safetycase.words import say

_TYPES = "[Content_Types].xml"
_AS_TEMPLATE, _AS_DOCUMENT = b"wordprocessingml.template.main", b"wordprocessingml.document.main"
_MOST_UNPACKED = 200_000_000
_LEAST_ROOM = 250  # points, across and down
_A4 = {"page_width": 11906, "page_height": 16838}
_MARGINS = {"left_margin": 1134, "right_margin": 1134, "top_margin": 1304, "bottom_margin": 1304}
_DISTANCES = {"header_distance": 680, "footer_distance": 624, "gutter": 0}
# By the end of a relationship's type. The rest belongs to the template's text and history.
_KEPT_PARTS = ("styles", "numbering", "theme", "fontTable", "customXml")
_KEPT_PARTS_OF_PACKAGE = ("officeDocument", "custom-properties", "classificationlabels")
_REFERENCES = ("w:headerReference", "w:footerReference")


@dataclass(frozen=True)
class Blank:
    file: Document
    width: float  # of the text, in points
    height: float
    margins: list[tuple[Xml, Xml]]  # each header with its footer


def blank(template: Path | None, findings: Findings) -> Blank:
    if template is None:
        return _prepared(_empty())
    place = Place(Source(template))
    content = read_bytes(template, place)
    try:
        file = _opened(content)
        has_text = any((each.text or "").strip() for each in every(file.element.body, "w:t"))
        prepared = _prepared(file)
    except Exception as error:  # those of zipfile, zlib, lxml and python-docx have no common class
        reason = str(error) if isinstance(error, _Unfit) else "it is damaged, or no Word file"
        message = f"'{template.name}' cannot serve as a template: {reason}"
        hint = "Save it in Word as a plain .docx or .dotx, without macros or a password."
        raise Refusal("bad-template", message, place, hint) from None
    if has_text:
        message = say("the text of the template '{name}' is not taken over", name=template.name)
        findings.note("template-text", message, place, "It gives styles, page and header.")
    return prepared


class _Unfit(Exception):
    pass


def _empty() -> Document:
    package = Package()
    root = _own(xml("w:document", xml("w:body", xml("w:sectPr"))))
    name = PackURI("/word/document.xml")
    part = DocumentPart(name, CONTENT_TYPE.WML_DOCUMENT_MAIN, root, package)
    package.relate_to(part, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
    document: Document = part.document
    return document


def _own(element: Xml) -> Xml:
    """With the classes of python-docx."""
    return parse_xml(etree.tostring(element))


def _opened(content: bytes) -> Document:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise _Unfit("it has a password, or the format of Word 97")
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(each.file_size for each in source.infolist()) > _MOST_UNPACKED:
            raise _Unfit(f"it unpacks to more than {_MOST_UNPACKED // 1_000_000} MB")
        if b"macroEnabled" in source.read(_TYPES):
            raise _Unfit("it may hold macros")
        if b"purl.oclc.org/ooxml" in source.read("_rels/.rels"):
            raise _Unfit("it is saved as Strict Open XML")
        for name in dict.fromkeys(source.namelist()):
            data = source.read(name)
            target.writestr(
                name, data.replace(_AS_TEMPLATE, _AS_DOCUMENT) if name == _TYPES else data
            )
    document: Document = Package.open(copy).main_document_part.document
    return document


def _prepared(file: Document) -> Blank:
    _keep_last_page(file)
    part, section = file.part, file.sections[0]
    settings = _settings(part.settings.element)
    used = {each.get(qn("r:id")) for each in every(file.element, *_REFERENCES)}
    package: Xml = part.package
    for holder, kept in ((part, _KEPT_PARTS), (package, _KEPT_PARTS_OF_PACKAGE)):
        for key, relation in list(holder.rels.items()):
            if relation.reltype.rpartition("/")[2] not in kept and (holder, key) not in (
                (part, each) for each in used
            ):
                del holder.rels[key]
    _add_lacking_parts(part, settings)
    for name, usual in (_A4 | _MARGINS | _DISTANCES).items():
        if getattr(section, name) is None:
            setattr(section, name, Twips(usual))
    points = {name: abs(getattr(section, name).pt) for name in (*_A4, *_MARGINS, "gutter")}
    width = points["page_width"] - sum(points[n] for n in ("left_margin", "right_margin", "gutter"))
    height = points["page_height"] - points["top_margin"] - points["bottom_margin"]
    if min(width, height) < _LEAST_ROOM:
        raise _Unfit("its page leaves too little room within the margins")
    return Blank(file, width, height, list(_margins(file)))


def _keep_last_page(file: Document) -> None:
    """The last section is that of the running text. It may inherit its header from one before."""
    body = file.element.body
    last = body.get_or_add_sectPr()
    remove(every(last, "w:sectPrChange", "w:printerSettings", "w:cols", "w:pgNumType"))
    references = {(e.tag, e.get(qn("w:type"))): e for e in every(body, *_REFERENCES)}
    remove(every(last, *_REFERENCES))
    last[:0] = references.values()
    body[:] = [last]


def _settings(old: Xml) -> Xml:
    """Word is to fill in the page numbers of the contents when it opens the file."""

    def kept(name: str) -> Xml | None:
        return next((each for each in old if is_a(each, name)), None)

    word = "http://schemas.microsoft.com/office/word"
    return xml(
        "w:settings",
        kept("w:embedTrueTypeFonts"),
        kept("w:mirrorMargins"),
        kept("w:defaultTabStop"),
        kept("w:evenAndOddHeaders"),
        value("w:updateFields", "true"),
        xml("w:compat", xml("w:compatSetting", name="compatibilityMode", uri=word, val=15)),
        kept("w:clrSchemeMapping"),
    )


def _add_lacking_parts(part: DocumentPart, settings: Xml) -> None:
    present = {relation.reltype: relation for relation in part.rels.values()}
    for kind, name, root in (
        (StylesPart, "STYLES", xml("w:styles")),
        (NumberingPart, "NUMBERING", xml("w:numbering")),
        (SettingsPart, "SETTINGS", settings),
    ):
        relation = getattr(RELATIONSHIP_TYPE, name)
        if relation not in present:
            path, content = (
                PackURI(f"/word/{name.lower()}.xml"),
                getattr(CONTENT_TYPE, f"WML_{name}"),
            )
            package: Xml = part.package
            part.relate_to(kind(path, content, _own(root), package), relation)
        elif (
            not isinstance(found := present[relation].target_part, kind)
            or found.element.tag != root.tag
        ):
            raise ValueError(name)


def _margins(file: Document) -> Iterator[tuple[Xml, Xml]]:
    section = file.sections[0]
    pairs = [(section.header, section.footer)]
    if section.different_first_page_header_footer:
        pairs.append((section.first_page_header, section.first_page_footer))
    if file.settings.odd_and_even_pages_header_footer:
        pairs.append((section.even_page_header, section.even_page_footer))
    for pair in pairs:
        for margin in (each for each in pair if each.is_linked_to_previous):
            margin.is_linked_to_previous = False
            margin.part.element.clear()
        header, footer = (each.part.element for each in pair)
        if not (is_a(header, "w:hdr") and is_a(footer, "w:ftr")):
            raise ValueError(header.tag)
        yield header, footer
