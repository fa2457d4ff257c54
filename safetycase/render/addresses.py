"""Where things are on the site.

Links are written from the site's root with the prefix `site:`, and made relative once a
page is finished, so that a fragment can be used on any page.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import quote

from safetycase.model.case import Origin
from safetycase.reading.folders import RELEASES

_UNSAFE = re.compile(r"[^\w.-]|_(?=[0-9a-f]+_)|^\.|\.$")
# MkDocs gives the first two the address of their folder; Windows refuses the others.
_RESERVED = re.compile(r"(?i:index|readme|(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?)")
_STORED_PAGE = re.compile(r'="site:([^"#?]*)\.md(?=["#?])')
_NEEDS_QUOTING = re.compile(r"[^A-Za-z0-9_.~/-]").search
_NO_PAGE = "%2Emd"  # the ending of a file that is published as it is


def quoted(path: str) -> str:
    """As `quote`, which is slow to find that there is nothing to do."""
    return quote(path) if _NEEDS_QUOTING(path) else path


def slug(text: str) -> str:
    """A file name or anchor that no other text shares."""
    if _RESERVED.fullmatch(text):
        return f"_{ord(text[0]):x}_{text[1:]}"
    return _UNSAFE.sub(lambda found: f"_{ord(found[0]):x}_", text)


def base_of(case: Origin | str) -> str:
    """Of a frozen case, or of the working copy with this ID. A release's address never changes."""
    if isinstance(case, str):
        return f"cases/{slug(case)}"
    base = f"cases/{slug(case.case)}/{RELEASES}/{slug(case.version)}"
    return f"{base}/_related/{slug(case.part.split('/')[1])}" if case.part else base


def page_url(path: str, directory_urls: bool | None) -> str:
    """As MkDocs gives it, for a path without ending. None gives it as a release stores it."""
    folder, slash, name = path.rpartition("/")
    if not directory_urls:
        return f"{path}.md" if directory_urls is None else f"{path}.html"
    return folder + slash if name == "index" else f"{path}/"


def with_page_urls(stored: str, directory_urls: bool | None) -> str:
    """The links of a stored page, as this site has them."""

    def url(found: re.Match[str]) -> str:
        folder, slash, name = found[1].rpartition("/")
        path = f"{folder}{slash}index" if name == "README" else found[1]
        return f'="site:{page_url(path, directory_urls)}'

    return _STORED_PAGE.sub(url, stored).replace(f'{_NO_PAGE}"', '.md"')


def on_site(path: str, anchor: str, directory_urls: bool | None) -> str:
    """The link to a file or a Markdown page, by its path from the site's root."""
    if path.endswith(".md"):
        path = page_url(re.sub(r"(?<![^/])README$", "index", path[:-3]), directory_urls)
    return f"site:{quote(path)}{'#' * bool(anchor)}{anchor}"


def moved(html: str, bases: Mapping[str, str]) -> str:
    """Leads each link below one of these addresses to its replacement. The first that fits wins."""
    if not bases:
        return html
    new = {f'="site:{quote(old)}/': f'="site:{quote(to)}/' for old, to in bases.items()}
    return re.sub("|".join(map(re.escape, new)), lambda found: new[found[0]], html)


@dataclass(frozen=True)
class Addresses:
    base: str  # such as `cases/crossing`
    directory_urls: bool | None
    _urls: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    def path(self, key: str) -> str:
        if key.startswith("items/"):
            key = "items/" + slug(key.removeprefix("items/"))
        return f"{self.base}/{key}"

    def page(self, key: str, anchor: str = "") -> str:
        url = self._urls.get(key)
        if url is None:
            url = self._urls[key] = "site:" + quoted(page_url(self.path(key), self.directory_urls))
        return f"{url}#{quoted(anchor)}" if anchor else url

    def file(self, path: str) -> str:
        url = "site:" + quote(f"{self.base}/{path}")
        is_like_a_page = self.directory_urls is None and url.endswith(".md")
        return url.removesuffix(".md") + _NO_PAGE if is_like_a_page else url


def name_anchor(name: str) -> str:
    return f"v-{slug(name)}"


def relative(html: str, url: str, base: str = "") -> str:
    """For the page at `url`. Links within `base` take the short way."""
    own = quoted(base) + "/"
    if base and url.startswith(own):
        up = "../" * url.count("/", len(own)) or "./"
        html = html.replace(f'href="site:{own}', f'href="{up}')
    if '="site:' not in html:
        return html
    root = "../" * url.count("/") or "./"
    for attribute in ("href", "src", "data"):
        html = html.replace(f'{attribute}="site:', f'{attribute}="{root}')
    return html
