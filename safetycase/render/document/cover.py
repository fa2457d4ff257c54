"""What the title page and the margins of a document say."""

from __future__ import annotations

from dataclasses import dataclass, field

from safetycase.history.releases.control import Control
from safetycase.render.document.dom import Element
from safetycase.render.html.history.signatures import signed_as
from safetycase.words import Message, say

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


def facts_of(control: Control) -> list[Fact]:
    facts = (
        Fact(say("Case"), control.case, "one-line"),
        Fact(say("Version"), control.version, "one-line"),
        Fact(say("Status"), control.status, "warning" if control.is_draft else ""),
        Fact(say("Released"), control.released),
        Fact(say("Superseded by"), control.superseded_by),
        Fact(say("Authors"), "; ".join(control.authors)),
        Fact(say("Digest"), control.digest, "code"),
        Fact(say("Signatures"), signed_as(control)),
    )
    return [fact for fact in facts if fact.text]
