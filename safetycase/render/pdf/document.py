"""One case as a PDF: title page, contents, its pages, and the registers and items as annexes."""

from __future__ import annotations

import re
from importlib.resources import files

from safetycase.findings import Findings
from safetycase.render.document import cover
from safetycase.render.document.assembly import assemble
from safetycase.render.document.chapters import Chapter, refusing
from safetycase.render.document.wishes import Wishes
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.render.pdf.code import array, breakable, call, sequence, string, worded
from safetycase.render.pdf.conversion import Converter
from safetycase.render.pdf.pictures import Pictures
from safetycase.render.pdf.typesetting import require_typst, typeset
from safetycase.words import say
from safetycase.words.languages import spoken

_TEXT_WIDTH = 498  # in points, as template.typ sets the page
_LOGO_WIDTH, _LOGO_HEIGHT = 170, 70
_LOOKS = {
    "code": ["mono", "one-line"],
    "warning": ["warn", "strong"],
    "one-line": ["one-line"],
    "": [],
}


def as_pdf(
    publication: Publication | StoredPublication, findings: Findings, wishes: Wishes
) -> bytes:
    """Raises `Refusal` rather than leave anything out unseen."""
    require_typst(publication.frame.edition.place)
    document = assemble(publication, findings, wishes)
    pictures = Pictures(document.targets, findings)

    def converted(chapter: Chapter) -> str:
        with refusing(chapter.title, chapter.place):
            return Converter(chapter, document.targets, pictures).code(_TEXT_WIDTH)

    front = document.cover
    beside = Converter(document.body[0], document.targets, pictures)
    frame = _frame(front)
    for name, part in (("description", front.description), ("notices", front.notices)):
        frame[name] = beside.part(part, _TEXT_WIDTH)
    if front.logo:
        frame["logo"] = pictures.picture(document.body[0], front.logo, _LOGO_WIDTH, _LOGO_HEIGHT)
    body = [*map(converted, document.body)]
    body.append(call("annexes", sequence(map(converted, document.annexes))))
    template = (files(__package__) / "template.typ").read_text(encoding="utf-8")
    return typeset(
        f"{template}\n#{call('safety-case', sequence(body), **frame)}\n", pictures, document
    )


def _fact(fact: cover.Fact) -> str:
    code = string(fact.text) if fact.look in ("code", "one-line") else breakable(fact.text)
    for look in _LOOKS[fact.look]:
        code = call(look, code)
    return array([worded(fact.title), code])


def _frame(front: cover.Cover) -> dict[str, str]:
    """What `safety-case` of template.typ sets around the chapters."""
    control = front.control
    status = breakable(control.status)
    status = call("strong", call("warn", status)) if control.is_draft else status
    approvals = (
        array(breakable(text or "") for text in (each.role, each.name, each.date))
        for each in control.approvals
    )
    words = {
        "header": say(
            "{case} · Version {version} · {status}",
            case=string(control.case),
            version=string(control.version),
            status=status,
        ),
        "digest": say("Digest {digest}", digest=call("mono", string(control.digest))),
        "page": say("page {number} of {total}", number="page-number", total="page-count"),
        "kind": cover.KIND,
        "approvals": cover.APPROVALS,
        "draft": cover.DRAFT,
        "unapproved": cover.UNAPPROVED,
        **dict(zip(("role", "name", "date", "signature"), cover.APPROVAL_COLUMNS, strict=True)),
        "contents": cover.CONTENTS,
    }
    return {
        "lang": string(re.split("[-_]", spoken().code)[0]),  # Typst takes no region here
        "words": array(f"{key}: {worded(message)}" for key, message in words.items()),
        "name": string(control.title),
        "title": breakable(control.title),
        "issuer": string(" · ".join(filter(None, (control.organisation, control.number)))),
        "classification": string(control.classification),
        "draft": str(control.is_draft).lower(),
        "facts": array(map(_fact, front.facts)),
        "approvals": array(approvals),
    }
