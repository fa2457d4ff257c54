"""What stands around each page of a case. It is today's, also around the pages of a release."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from safetycase.history.editions.edition import Edition
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.comments import page_subject
from safetycase.render.addresses import Addresses, relative
from safetycase.render.html.history.control import control_table, masthead
from safetycase.render.html.history.switcher import Shelved, Switcher
from safetycase.render.html.parts.elements import link, remark
from safetycase.words import say, speaking
from safetycase.words.languages import spoken

if TYPE_CHECKING:
    from safetycase.history.storage.pages import Role
    from safetycase.render.html.pages.written_pages import WrittenPage

T = TypeVar("T")


@dataclass(frozen=True)
class Leaf:
    """One page of a case, without its frame."""

    key: str
    title: str
    role: Role
    html: Callable[[], Html] | None  # None for an author's page that waits for Markdown
    written: WrittenPage | None = None
    prose: str | None = None  # what Markdown made of it for a release
    summary: str = ""  # for search
    listed_in: tuple[str, str] | None = None  # the key and title of an item's register


class Frame:
    def __init__(
        self,
        edition: Edition,
        addresses: Addresses,
        shelf: list[Shelved],
        related: Sequence[tuple[str, str, str]],
    ) -> None:
        """`shelf` is shared by all versions. `related` has each address, title and version."""
        self.edition, self.control, self.addresses = edition, edition.control, addresses
        self.shelf, self.related = shelf, related
        # What is offered beside a listing, by its page and the file's name, or why it is not.
        self.downloads: Mapping[str, Mapping[str, bytes | str]] = {}
        self._switcher = Switcher(edition, addresses, shelf, ())
        self._stamp = cache(self._stamp_of)

    def in_its_language(self, work: Callable[..., T], *arguments: object) -> T:
        """All that is rendered of a case is rendered in here."""
        with speaking(self.edition.language):
            return work(*arguments)

    def shelve(self, leaves: Iterable[Leaf]) -> None:
        """Offers this version in the switcher of each."""
        titles = {each.key: None if each.role == "item" else each.title for each in leaves}
        contents = [(key, title) for key, title in titles.items() if title is not None]
        self._switcher = Switcher(self.edition, self.addresses, self.shelf, contents)
        self.shelf.append(Shelved(self.control, self.addresses, titles, not self.edition.origin))

    def around(self, leaf: Leaf, body: Html, url: str) -> Html:
        """For the page at `url`."""
        parts = self._stamp(leaf.listed_in), self._switcher.html(leaf.key), self._offers(leaf.key)
        control = self.document_control(leaf.key)
        head = masthead(self.control, self.addresses)
        look = "sc-page sc-doubted" if self.edition.objections else "sc-page"
        language = spoken().code if self.edition.language else None
        html = tag(
            "div", head, parts, body, control, class_=look, lang=language, data_about=_about(leaf)
        )
        return Html(relative(html, url, self.addresses.base))

    def doubts(self) -> Html:
        """What each page of the site says about itself, for a document to say once."""
        return self._switcher.doubts_of_all()

    def document_control(self, key: str) -> Html:
        if key != "index":
            return Html()
        related = [
            (Addresses(base, self.addresses.directory_urls).page("index"), title, version)
            for base, title, version in self.related
        ]
        return control_table(self.control, related)

    def _offers(self, key: str) -> Html:
        offers = [self._offer(*each) for each in self.downloads.get(key, {}).items()]
        return remark(say("Download: {files}", files=joined(offers))) if offers else Html()

    def _offer(self, name: str, content: bytes | str) -> str:
        form = say("CSV") if name.endswith(".csv") else say("XLSX")
        if isinstance(content, str):
            return say("no {format}, since {reason}", format=form, reason=content)
        return link(self.addresses.file(f"registers/{name}"), form, download=True)

    def _stamp_of(self, register: tuple[str, str] | None) -> Html:
        control, page = self.control, self.addresses.page
        look = "sc-status sc-draft" if control.is_draft or control.superseded_by else "sc-status"
        parts = [
            link(page("index"), control.title),
            say("Version {version}", version=control.version),
            tag("strong", control.status, class_=look),
            *([link(page(register[0]), register[1])] if register else []),
        ]
        digest = say("Digest {digest}", digest=control.digest)
        line = fragment(joined(parts, " · "), " ", tag("span", digest, class_="sc-stamp-digest"))
        words = None if spoken().name == "en" else spoken().name
        edition = {"data_case": control.case, "data_version": control.version, "data_words": words}
        return tag("p", line, class_="sc-stamp", **edition)


def _about(leaf: Leaf) -> str | None:
    """What a comment on this page is about. For an item, the heading says it."""
    if leaf.role == "item":
        return None
    is_listing = leaf.role == "listing" and leaf.key.startswith(("registers/", "history/"))
    return page_subject("index" if is_listing else leaf.key)
