"""What the caller of an export decides about a document."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Those of a site without a mkdocs.yml, and two that only give a meaning to what had none.
EXTENSIONS: dict[str, dict[str, Any]] = {
    **{name: {} for name in ("toc", "tables", "admonition", "attr_list", "def_list", "footnotes")},
    **{name: {} for name in ("abbr", "md_in_html", "pymdownx.details", "pymdownx.superfences")},
    "pymdownx.highlight": {},
    "pymdownx.tabbed": {},
}


@dataclass(frozen=True)
class SiteMarkdown:
    extensions: Mapping[str, Mapping[str, Any]] = field(default_factory=lambda: EXTENSIONS)
    unused: tuple[str, ...] = ()  # what the site has beyond these


@dataclass(frozen=True)
class Wishes:
    annexes: tuple[str, ...] = ("all",)
    markdown: SiteMarkdown = SiteMarkdown()
    template: Path | None = None  # for Word
