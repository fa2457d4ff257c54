"""What stands around the chapters: title page, contents, header and footer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from safetycase.history.releases.control import Control
from safetycase.render.document import cover
from safetycase.render.document.alternatives import in_line
from safetycase.render.document.dom import Element
from safetycase.render.document.targets import Destination
from safetycase.render.word import styles
from safetycase.render.word.conversion import LISTED_LEVELS, Converter
from safetycase.render.word.ooxml import Xml, field_end, field_start, page_field, value, xml
from safetycase.render.word.paragraphs import Setting, Writer
from safetycase.words import say, translated

_LOGO_WIDTH, _LOGO_HEIGHT = 170, 70
_ROOM_TO_SIGN = 640  # twips
_PAGE_FIELDS = {"\ufdd0": "PAGE", "\ufdd1": "NUMPAGES"}


def title_page(front: cover.Cover, beside: Converter, writer: Writer, body: Setting) -> list[Xml]:
    blocks = []
    if front.logo:
        logo = beside.picture(front.logo, Setting(_LOGO_WIDTH), _LOGO_HEIGHT)
        blocks.append(writer.paragraph(replace(body, align="right"), *logo))
    blocks.append(_said(cover.KIND, "Subtitle", writer))
    blocks.append(_said(front.control.title, "Title", writer))
    facts = Element("table", {}, [*map(_fact, front.facts)])
    blocks += beside.content(Element("div", {}, [front.description, facts, front.notices]), body)
    blocks.append(_said(cover.APPROVALS, "TOC Heading", writer))
    if front.control.is_draft:
        blocks.append(_said(cover.DRAFT, styles.ALERT, writer))
    if not front.control.approvals:
        return [*blocks, _said(cover.UNAPPROVED, styles.BODY, writer)]
    return [*blocks, *_approvals(front.control, beside, writer, body)]


def _said(words: str, style: str, writer: Writer, new_page: bool = False) -> Xml:
    setting = Setting(0, style)
    runs = writer.text(" ".join(translated(words).split()), setting)
    return writer.paragraph(setting, *runs, new_page=new_page)


def _fact(fact: cover.Fact) -> Element:
    text = translated(fact.text)
    looks = {
        "code": Element("code", {}, [text]),
        "warning": Element("b", {"class": "sc-warn"}, [text]),
    }
    cells = (
        Element("th", {}, [translated(fact.title)]),
        Element("td", {}, [looks.get(fact.look, text)]),
    )
    return Element("tr", {}, [*cells])


def _approvals(control: Control, beside: Converter, writer: Writer, body: Setting) -> list[Xml]:
    widths = [body.width * share / 12 for share in (3, 3, 2, 4)]
    plain, rows = Setting(0, styles.CELLS[9]), list[Xml]()
    for texts in (
        cover.APPROVAL_COLUMNS,
        *((a.role, a.name, a.date, "") for a in control.approvals),
    ):
        setting = plain if rows else plain.marked("b")
        look = xml("w:trHeight", val=_ROOM_TO_SIGN) if rows else xml("w:tblHeader")
        paragraphs = (
            writer.paragraph(setting, *writer.text(translated(t), setting)) for t in texts
        )
        cells = (
            beside.tables.cell(width, [paragraph], setting, value("w:vAlign", "center"))
            for width, paragraph in zip(widths, paragraphs, strict=True)
        )
        rows.append(xml("w:tr", xml("w:trPr", xml("w:cantSplit"), look), *cells))
    return beside.tables.table(styles.TABLE, widths, rows, body, has_head=True)


def contents(entries: Sequence[tuple[int, str, Element]], writer: Writer) -> Iterator[Xml]:
    """A field that Word fills again, with its entries in it for programs that do not."""
    yield _said(cover.CONTENTS, "TOC Heading", writer, new_page=True)
    lines = []
    for level, bookmark, heading in entries:
        setting = Setting(0, f"toc {level}")
        page = [xml("w:r", xml("w:tab")), *page_field(f"PAGEREF {bookmark} \\h")]
        to = Destination(bookmark.removeprefix("_"))
        link = writer.link(to, *writer.text(in_line(heading), setting), *page)
        lines.append(writer.paragraph(setting, link))
    if lines:
        lines[0][1:1] = field_start(f'TOC \\o "1-{LISTED_LEVELS}" \\h \\z')
        lines[-1].append(field_end())
    yield from lines


def header(control: Control, writer: Writer) -> Xml:
    setting = Setting(0, styles.MARGIN)
    version = say("Version {version}", version=control.version)
    parts = [
        (each, setting) for each in (control.organisation, control.number, control.case, version)
    ]
    draft = replace(setting.marked("b"), letters=styles.WARN)
    parts.append((control.status, draft if control.is_draft else setting))
    parts.append((control.classification, setting.marked("b")))
    runs: list[Xml] = []
    for words, look in parts:
        if words:
            runs += [
                *writer.text(" · " if runs else "", setting),
                *writer.text(translated(words), look),
            ]
    return writer.paragraph(setting, *runs)


def footer(control: Control, writer: Writer) -> Xml:
    setting = Setting(0, styles.MARGIN)
    runs = writer.text(translated(say("Digest {digest}", digest=control.digest)), setting)
    runs.append(xml("w:r", xml("w:tab")))
    number, total = _PAGE_FIELDS
    page = translated(say("page {number} of {total}", number=number, total=total))
    for part in re.split(f"({number}|{total})", page):
        runs += (
            page_field(_PAGE_FIELDS[part]) if part in _PAGE_FIELDS else writer.text(part, setting)
        )
    return writer.paragraph(setting, *runs)
