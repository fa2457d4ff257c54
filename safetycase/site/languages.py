"""The language of what belongs to no one case."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

from safetycase.render.html.pages.page_titles import as_theme_text
from safetycase.render.html.publication import Publication
from safetycase.words import Language, say, speaking, translated

_SWITCHES = {each: each for each in (say("Switch to dark"), say("Switch to light"))}


def common_language(publications: Sequence[Publication]) -> Language | None:
    languages = [each.case.language for each in publications]
    return languages[0] if len({each and each.code for each in languages}) == 1 else None


def translate_theme(config: MkDocsConfig, language: Language) -> None:
    """For the site that the commands make up. A project's own says `theme: {language: …}`."""
    for code in (language.code.partition("-")[0], language.code):
        if any(
            Path(each, f"partials/languages/{code}.html").exists() for each in config.theme.dirs
        ):
            config.theme["language"] = code
    with speaking(language):
        config.site_name = as_theme_text(say("Safety cases"))
        for toggle in (each["toggle"] for each in config.theme["palette"]):
            toggle["name"] = translated(_SWITCHES.get(toggle["name"], toggle["name"]))
