"""What the title page and the margins of a document say."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from safetycase.history.releases.control import Control
from safetycase.markup import fragment, tag
from safetycase.render.document.chapters import Chapter
from safetycase.render.document.dom import Element, parse
from safetycase.render.html.history.signatures import signed_as
from safetycase.render.html.publication import Publication
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.words import Message, say, translated

KIND, CONTENTS, APPROVALS = say("Safety case"), say("Contents"), say("Approvals")
DRAFT = say("This is a draft. It is no release, and no approval is known to cover it.")
UNAPPROVED = say("None is recorded.")
APPROVAL_COLUMNS = say("Role"), say("Name"), say("Date"), say("Signature")


@dataclass(frozen=True)
class Fact:
    title: Message
    text: str
    look: str = ""  # "code", "warning", "one-line" or none


@dataclass(frozen=True)
class Cover:
    control: Control
    facts: list[Fact]
    # HTML of the first chapter's kind, for below the title and for below the facts.
    description: Element = field(default_factory=lambda: Element("div"))
    notices: Element = field(default_factory=lambda: Element("div"))
    logo: Element | None = None  # an <img>


def cover_of(
    publication: Publication | StoredPublication, first: Chapter, lacks: Message | None
) -> Cover:
    frame, control = publication.frame, publication.frame.control
    if isinstance(publication, Publication):
        text = publication.description
    else:
        text = publication.stored.cover.description
    description = Element("div", {}, [Element("p", {}, [text])] if text else [])
    if text:  # the front page may begin with the same words
        first.tree.children = [
            each
            for each in first.tree.children
            if isinstance(each, str) or each.tag != "p" or each.text.split() != text.split()
        ]
    notices = parse(fragment(frame.doubts(), lacks and tag("p", lacks, class_="sc-gap")))
    source = {"src": frame.addresses.file(control.logo), "alt": translated(say("Logo"))}
    logo = Element("img", source) if control.logo else None
    return Cover(control, _facts(control, frame.related), description, notices, logo)


def _facts(control: Control, related: Iterable[tuple[str, str, str]]) -> list[Fact]:
    others = (say("{case}, version {version}", case=t, version=v) for _, t, v in related)
    facts = (
        Fact(say("Organisation"), control.organisation),
        Fact(say("Document number"), control.number),
        Fact(say("Classification"), control.classification),
        Fact(say("Case"), control.case, "one-line"),
        Fact(say("Version"), control.version, "one-line"),
        Fact(say("Status"), control.status, "warning" if control.is_draft else ""),
        Fact(say("Released"), control.released),
        Fact(say("Superseded by"), control.superseded_by),
        Fact(say("Authors"), "; ".join(control.authors)),
        Fact(say("Changes"), control.changes),
        Fact(say("Related cases"), "; ".join(map(translated, others))),
        Fact(say("Digest"), control.digest, "code"),
        Fact(say("Signatures"), signed_as(control)),
    )
    return [fact for fact in facts if fact.text]
