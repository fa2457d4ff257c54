"""The finished pages and downloads that a release keeps.

Links start with `site:` and name a page with the ending `.md`, so they suit any site's addresses.
"""

from __future__ import annotations

from base64 import b64decode, b64encode
from typing import Annotated, Literal

from pydantic import Field

from safetycase.history.storage.stored import Stored

_BASE64 = "^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?$"
_DATA = "^data:[A-Za-z0-9.+/-]+;base64,[A-Za-z0-9+/=]*$"

Role = Literal["text", "listing", "item"]  # an author's or the front page; generated; of one item


class StoredApproval(Stored):
    role: str
    name: str
    date: str = ""


class StoredDocument(Stored):
    number: str = ""
    organisation: str = ""
    classification: str = ""
    logo: str = ""  # its path below the case's address


class Cover(Stored):
    """What document control says of a case, so that showing it needs no source."""

    id: str
    title: str
    version: str
    digest: str
    status: str = ""
    changes: str = ""
    authors: tuple[str, ...] = ()
    approvals: tuple[StoredApproval, ...] = ()
    related: tuple[tuple[str, str, str], ...] = ()  # the address, title and version of each
    document: StoredDocument | None = None
    language: str = ""
    words: str = ""  # the text of the project's own translations
    description: str = ""  # as plain text


class StoredPage(Stored):
    title: str
    role: Role
    html: str
    prose: str | None = None  # an author's page after Markdown, with marks for what is computed
    by_plugins: bool = False  # its source alone does not give that
    summary: str = ""  # for search
    listed_in: tuple[str, str] | None = None  # the key and title of an item's register


class Download(Stored):
    listing: str  # the key of the page that offers it
    base64: Annotated[str, Field(pattern=_BASE64)] = ""
    refused: str = ""  # why there is none

    @property
    def content(self) -> bytes | str:
        return self.refused or b64decode(self.base64)

    @staticmethod
    def of(listing: str, content: bytes | str) -> Download:
        if isinstance(content, str):
            return Download(listing=listing, refused=content)
        return Download(listing=listing, base64=b64encode(content).decode())


class StoredCase(Stored):
    cover: Cover
    pages: dict[str, StoredPage]  # by key, in the order of reading
    files: dict[str, str]  # below the case's address → in the release
    downloads: dict[str, Download]  # by file name
    # Those that its pages took in from elsewhere on the site, by their path there.
    pictures: dict[str, Annotated[str, Field(pattern=_DATA)]] = Field(default_factory=dict)


class Recipe(Stored):
    """As much of the site's Markdown as can be repeated without the site."""

    extensions: dict[str, dict[str, bool | int | str]]
    directory_urls: bool


class StoredPages(Stored):
    build: str  # a hash of the tool's code, and of the versions of the libraries that it used
    markdown: Recipe
    parts: dict[str, StoredCase]  # as the manifest names them
