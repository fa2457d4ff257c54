"""What stands above each page of a case that has versions: the switcher and the banners."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from safetycase.history.editions.edition import Edition, EvaluatedEdition, StoredEdition
from safetycase.history.releases.control import Control
from safetycase.history.storage.stamps import tool_version
from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.addresses import Addresses
from safetycase.render.html.parts.elements import bullets, grid, link, remark, row, small
from safetycase.words import say
from safetycase.words.notation import recalled

VERSIONS, CHANGES, REVIEWS = "history/versions", "history/changes", "history/reviews"


@dataclass(frozen=True, eq=False)
class Shelved:
    """A version as the switcher offers it."""

    control: Control
    addresses: Addresses
    keys: Container[str]
    is_working_copy: bool = False

    def page(self, key: str) -> str:
        return self.addresses.page(key if key in self.keys else "index")


class Switcher:
    """A site has many pages for each version, so what they share is written once."""

    def __init__(
        self,
        edition: Edition,
        addresses: Addresses,
        shelf: Sequence[Shelved],  # newest first
        contents: Sequence[tuple[str, str]],
    ) -> None:
        self.edition, self.addresses, self.shelf = edition, addresses, shelf
        self._titles, self._label = dict(contents), cache(_label)

    def html(self, key: str) -> Html:
        menus, edition = [], self.edition
        if self.shelf[1:]:
            versions = [self._version(each, key) for each in self.shelf]
            menus.append(_menu(say("Versions"), versions, "sc-switcher"))
        if edition.origin:
            pages = dict(self._entries)
            if key in pages:
                pages[key] = self._page(key, is_current=True)
            menus.append(_menu(say("Pages of this version"), [*pages.values()], "sc-contents"))
        if not (menus or edition.drift or edition.objections or self._afresh):
            return Html()
        return fragment(tag("div", menus, class_="sc-switches"), self._status(key), self._doubts)

    @cached_property
    def _entries(self) -> dict[str, Html]:
        return {key: self._page(key, is_current=False) for key in self._titles}

    def _page(self, key: str, is_current: bool) -> Html:
        return tag("li", _entry(self.addresses.page(key), self._titles[key], is_current))

    def _version(self, other: Shelved, key: str) -> Html:
        name, about = self._label(other, key in other.keys)
        entry = _entry(other.page(key), name, other.addresses is self.addresses)
        return tag("li", entry, about)

    def doubts_of_all(self) -> Html:
        afresh = self._afresh and say(
            "Released with safetycase {tool}. These pages are written afresh from the frozen "
            "sources by safetycase {today}, without the site's plugins.",
            tool=self._release.tool if self._release else "",
            today=tool_version(),
        )
        return fragment(self._objections(), self._drift(), afresh and remark(afresh))

    @property
    def _release(self) -> Edition | None:
        return self.edition if self.edition.origin else getattr(self.edition, "same", None)

    @cached_property
    def _doubts(self) -> Html:
        return fragment(self._objections(), self._drift(), self._afresh)

    @cached_property
    def _afresh(self) -> Html | None:
        """On a release that kept no pages, and on a working copy that equals one."""
        release = self._release
        if not isinstance(release, EvaluatedEdition) or release.tool == tool_version():
            return None
        text = say(
            "Released with safetycase {tool}. This page is written afresh from the frozen sources "
            "by safetycase {today}, without the site's plugins.",
            tool=release.tool,
            today=tool_version(),
        )
        return remark(text)

    def _objections(self) -> Html | None:
        if not self.edition.objections:
            return None
        text = say(
            "This was released with safetycase {tool}. The version that built this site finds "
            "fault with it, so no verdict on these pages can be relied on:",
            tool=self.edition.tool,
        )
        found = (
            (each.place.brief, ": ", each.message, " (", tag("code", each.code), ")")
            for each in self.edition.objections
        )
        return banner(alert(say("Fails today's checks."), text), bullets(found))

    def _status(self, key: str) -> Html | None:
        control, origin = self.edition.control, self.edition.origin
        if control.superseded_by:
            latest: str = say("version {version}", version=control.superseded_by)
            for each in self.shelf:
                if not each.is_working_copy and each.control.version == control.superseded_by:
                    latest = link(each.page(key), latest)
            text = say(
                "This is version {version}. The latest release is {latest}.",
                version=control.version,
                latest=latest,
            )
            return banner(alert(say("Superseded."), text))
        if control.is_draft and (last := next(iter(self.edition.comparisons), None)):
            changes = say("what changed since release {version}", version=last)
            text = say(
                "This differs from every release. See {changes}.",
                changes=link(self.addresses.page(CHANGES), changes),
            )
            return banner(alert(say("Draft."), text))
        if origin and origin.part:
            return banner(
                say(
                    "{a_frozen_copy} as it stood when {case} {version} was released. "
                    "It does not say whether this case was itself released.",
                    a_frozen_copy=tag("strong", say("A frozen copy,")),
                    case=origin.case,
                    version=origin.version,
                )
            )
        return None

    def _drift(self) -> Html | None:
        if not self.edition.drift:
            return None
        text = say(
            "This was released with safetycase {tool}. The released figures are those below. "
            "Worked steps, margins and charts on these pages show today's calculation.",
            tool=self.edition.tool,
        )
        if isinstance(getattr(self.edition, "same", None), StoredEdition):
            text = say(
                "This was released with safetycase {tool}. These pages show it as it was released.",
                tool=self.edition.tool,
            )
        rows = (
            row(each.label, recalled(each.released), recalled(each.now))
            for each in self.edition.drift
        )
        table = grid((say("Value"), say("Released"), say("Today")), rows)
        return banner(alert(say("Computed otherwise today."), text), table)


def alert(gist: str, text: str) -> Html:
    return fragment(tag("strong", "⚠ ", gist), " ", text)


def banner(text: str, details: Html | None = None) -> Html:
    if details is None:
        return tag("p", text, class_="sc-gap sc-banner")
    return tag("div", tag("p", text), details, class_="sc-gap sc-banner")


def _label(version: Shelved, has_the_page: bool) -> tuple[Html, Html]:
    control = version.control
    name = control.version
    if version.is_working_copy:
        name = say("Current: {version}", version=name)
    about: str = joined(filter(None, (control.status, control.released)))
    if not has_the_page:
        about = say("{status}; has no such page", status=about)
    return fragment(name), fragment(" ", small(about))


def _menu(title: str, entries: list[Html], look: str) -> Html:
    return tag("details", tag("summary", title), tag("ul", entries), class_=look)


def _entry(href: str, title: str, is_current: bool) -> Html:
    return link(href, title, aria_current="page" if is_current else None)
