"""An author's page through Markdown alone, so that nothing but its source can reach it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markdown import Markdown

from safetycase.history.storage.pages import Recipe
from safetycase.markup import fragment
from safetycase.render.html.furniture.numbers import read_labels
from safetycase.render.html.pages.written_pages import PLACEHOLDER, WrittenPage, without_metadata
from safetycase.render.storing.links import JUST_BEFORE_MKDOCS, LinkWriter, StoredLinks
from safetycase.words import say

# Those that read no file and run no code. A release names its own, so no other is ever imported.
_SELF_CONTAINED = re.compile(
    r"(?:markdown\.extensions\.)?(?:abbr|admonition|attr_list|codehilite|def_list|extra"
    r"|fenced_code|footnotes|md_in_html|meta|nl2br|sane_lists|smarty|tables|toc)"
    r"|pymdownx\.(?:arithmatex|betterem|caret|critic|details|emoji|escapeall|extra|fancylists"
    r"|highlight|inlinehilite|keys|magiclink|mark|progressbar|quotes|saneheaders|smartsymbols"
    r"|superfences|tabbed|tasklist|tilde|blocks\.(?:admonition|caption|definition|details|html|tab))"
)


def is_self_contained(extension: str) -> bool:
    return bool(_SELF_CONTAINED.fullmatch(extension))


@dataclass(frozen=True)
class Prose:
    extensions: Mapping[str, Mapping[str, Any]]
    directory_urls: bool
    has_plugins: bool = False  # that would have filled the placeholders of an older release

    @staticmethod
    def of(recipe: Recipe) -> Prose:
        return Prose(Prose(recipe.extensions, False).recipe.extensions, recipe.directory_urls)

    @property
    def recipe(self) -> Recipe:
        """Without options that are functions, and without those that Pygments would be handed."""
        extensions = {
            name: {
                key: value
                for key, value in options.items()
                if type(value) in (bool, int, str) and not name.endswith("codehilite")
            }
            for name, options in self._usable.items()
        }
        return Recipe(extensions=extensions, directory_urls=self.directory_urls)

    @property
    def _usable(self) -> dict[str, Mapping[str, Any]]:
        return {name: given for name, given in self.extensions.items() if is_self_contained(name)}

    def html(self, written: WrittenPage) -> str:
        """With the marks of what is computed."""
        source = without_metadata(written.markdown)
        if self.has_plugins:
            source = PLACEHOLDER.sub(_never_frozen, source)
        links = StoredLinks(written.context.evaluated.case, written.page.key, self.directory_urls)
        markdown = Markdown(extensions=list(self._usable), extension_configs=self._usable)
        read_labels(markdown)
        markdown.treeprocessors.register(LinkWriter(links), "safetycase", JUST_BEFORE_MKDOCS)
        return links.in_raw_html(markdown.convert(source))


def _never_frozen(found: re.Match[str]) -> str:
    statement = say("(⚠ what a plugin put in for this was not frozen with the release)")
    return f"{found[0]} {fragment(statement)}"
