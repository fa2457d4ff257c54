"""Where things are on the site.

Links are written from the site's root with the prefix `site:`, and made relative once a
page is finished, so that a fragment can be used on any page.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from urllib.parse import quote

_ROOTED = re.compile(r'(href|src)="site:')
_UNSAFE = re.compile(r"[^\w.-]|_(?=[0-9a-f]+_)|^\.|\.$")
# MkDocs gives the first two the address of their folder; Windows refuses the others.
_RESERVED = re.compile(r"(?i:index|readme|(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?)")


def slug(text: str) -> str:
    """A file name or anchor that no other text shares."""
    if _RESERVED.fullmatch(text):
        return f"_{ord(text[0]):x}_{text[1:]}"
    return _UNSAFE.sub(lambda found: f"_{ord(found[0]):x}_", text)


def page_url(path: str, directory_urls: bool) -> str:
    """As MkDocs gives it, for a path without ending."""
    folder, slash, name = path.rpartition("/")
    if not directory_urls:
        return f"{path}.html"
    return folder + slash if name == "index" else f"{path}/"


@dataclass(frozen=True)
class Addresses:
    base: str  # such as `cases/crossing`
    directory_urls: bool

    def path(self, key: str) -> str:
        if key.startswith("items/"):
            key = "items/" + slug(key.removeprefix("items/"))
        return f"{self.base}/{key}"

    def page(self, key: str, anchor: str = "") -> str:
        url = quote(page_url(self.path(key), self.directory_urls))
        return f"site:{url}#{quote(anchor)}" if anchor else f"site:{url}"

    def file(self, path: str) -> str:
        return "site:" + quote(f"{self.base}/{path}")


def name_anchor(name: str) -> str:
    return f"v-{slug(name)}"


def relative(html: str, url: str, base: str = "") -> str:
    """For the page at `url`. Links within `base` take the short way."""
    if base and url.startswith(quote(base) + "/"):
        within = url.removeprefix(quote(base) + "/")
        html = html.replace(
            f'href="site:{quote(base)}/', 'href="' + ("../" * within.count("/") or "./")
        )
    return _ROOTED.sub(r'\1="' + ("../" * url.count("/") or "./"), html)
