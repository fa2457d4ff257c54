"""What other plugins and the theme's features need, to work beside the cases."""

from __future__ import annotations

import re
from html import unescape
from urllib.parse import quote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import BasePlugin
from mkdocs.structure.pages import Page

AFTER_I18N = -150  # static-i18n works at -100

_ANCHOR = re.compile(r'id="(?<=\sid=")([^"<>]+)"')
_DRAWING = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
_LINK_IN_DRAWING = re.compile(
    r'<foreignObject\b.*?</foreignObject>|(<\w+(?:\s+[\w:-]+="[^"]*")*?\s+)href=', re.DOTALL
)
_TAG_WITHOUT_ID = re.compile(r'<(?!input|label)/?\w+(?=>|\s(?!(?:[^<>]*\s)?id=")[^<>]*>)')


def _i18n(config: MkDocsConfig) -> BasePlugin | None:  # type: ignore[type-arg]
    plugins = config.plugins.values()
    return next((p for p in plugins if type(p).__module__.startswith("mkdocs_static_i18n")), None)


def has_languages(config: MkDocsConfig) -> bool:
    """static-i18n takes every page for a file in docs/, and so must not meet the cases'."""
    return _i18n(config) is not None


def is_further_language(config: MkDocsConfig) -> bool:
    """static-i18n builds once more for each. A case has one language, and one address."""
    return bool(getattr(_i18n(config), "building", False))


def navigates_instantly(config: MkDocsConfig) -> bool:
    features = config.theme.get("features") or ()
    return any(str(each).startswith("navigation.instant") for each in features)


def with_xlinks(content: str) -> str:
    """Instant navigation assigns to every `href` of a page, which throws within SVG."""

    def link(found: re.Match[str]) -> str:
        return f"{found[1]}xlink:href=" if found[1] else found[0]

    return _DRAWING.sub(lambda drawing: _LINK_IN_DRAWING.sub(link, drawing[0]), content)


def tell_of_content(page: Page, content: str) -> None:
    """To those who took note of the page before its values and tables were in it."""
    anchors = set(map(unescape, _ANCHOR.findall(content)))
    page.present_anchor_ids = {*(page.present_anchor_ids or ()), *anchors, *map(quote, anchors)}
    if hasattr(page, "html"):
        # print-site renames an ID all along its line, so no text may share a line with another's.
        page.html = _TAG_WITHOUT_ID.sub("\\g<0>\n", content)
