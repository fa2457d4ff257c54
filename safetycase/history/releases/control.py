"""Document control: which version this is, who stands for it, and whether it is a draft."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING

from safetycase.findings import Findings
from safetycase.history.releases.releases import Release
from safetycase.history.signatures.signatures import signatures_of
from safetycase.model.document import Document
from safetycase.model.text import one_line
from safetycase.words import dated, say

if TYPE_CHECKING:
    from safetycase.history.storage.pages import Cover
    from safetycase.model.header import Header


@dataclass(frozen=True)
class Approval:
    role: str
    name: str
    date: str  # empty where none is given


@dataclass(frozen=True)
class Signer:
    """As a signature's file claims. Only `verify --signers` proves it."""

    role: str
    name: str  # may be empty
    date: str
    key: str  # its fingerprint


@dataclass(frozen=True)
class Control:
    case: str  # the ID
    title: str
    changes: str
    version: str
    status: str  # "Draft" wherever the content differs from a release
    is_draft: bool
    digest: str
    authors: tuple[str, ...]
    approvals: tuple[Approval, ...]
    released: str = ""  # the date
    superseded_by: str = ""
    seal: str = ""
    signers: tuple[Signer, ...] = ()
    # What the case says under `document`. Each may be empty.
    number: str = ""
    organisation: str = ""
    classification: str = ""
    logo: str = ""  # a key of the publication's `files`


def control_of(
    header: Header | Cover, digest: str, release: Release | None, latest: Release | None
) -> Control:
    """`release` is the one that has this very content."""
    later = latest.version if release and latest and latest.version != release.version else ""
    status = say("Superseded") if later else say("Released") if release else say("Draft")
    if release and not later and header.status and header.status.casefold() != "released":
        status = say("Released ({status})", status=header.status)
    document = header.document or Document()
    return Control(
        case=str(header.id),
        title=str(header.title),
        changes=str(header.changes or ""),
        version=str(header.version),
        status=status,
        is_draft=release is None,
        digest=digest,
        authors=tuple(map(str, header.authors)),
        approvals=tuple(
            Approval(str(each.role), str(each.name), dated(str(each.date or "")))
            for each in header.approvals
        ),
        released=dated(release.manifest.date) if release else "",
        superseded_by=later,
        seal=release.manifest.seal if release else "",
        signers=signers_of(release) if release else (),
        number=one_line(document.number or ""),
        organisation=one_line(document.organisation or ""),
        classification=one_line(document.classification or ""),
        logo=f"files/logo{PurePath(document.logo).suffix.lower()}" if document.logo else "",
    )


def signers_of(release: Release) -> tuple[Signer, ...]:
    """A file that does not fit the release is left out here, and reported with its case."""
    return tuple(
        Signer(each.said.role, each.said.name, dated(each.said.date.isoformat()), each.key)
        for each in signatures_of(release.subject, release.folder.parent, Findings())
    )
