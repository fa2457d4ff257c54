"""The Markdown extensions that a mkdocs.yml names. None of the code that it names is imported."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml

from safetycase.render.document.wishes import EXTENSIONS, SiteMarkdown

FOREIGN_FENCE = "sc-foreign"
# Pages arrive with their includes made, and paper has no colours for code.
_NOT_NEEDED = ("pymdownx.snippets", "pymdownx.highlight", "codehilite", "fenced_code", "meta")
_MOST_PARENTS = 10


class _Loader(yaml.SafeLoader):
    pass


def _tagged(loader: _Loader, tag: str, node: yaml.Node) -> object:
    """`!ENV` as in MkDocs. Of code, only its name is kept."""
    if tag != "!ENV":
        return (tag,)
    given = loader.construct_sequence(node) if isinstance(node, yaml.SequenceNode) else [node.value]
    names, default = (given[:-1], given[-1]) if given[1:] else (given, None)
    return next((yaml.safe_load(os.environ[n]) for n in names if n in os.environ), default)


_Loader.add_multi_constructor("", _tagged)


def site_markdown(config: Path | None, is_self_contained: Callable[[str], bool]) -> SiteMarkdown:
    if config is None:
        return SiteMarkdown()
    try:
        named = _named(config, _MOST_PARENTS)
    except (OSError, ValueError, TypeError, AttributeError, RecursionError, yaml.YAMLError):
        return SiteMarkdown(unused=(config.name,))
    extensions, unused = dict(EXTENSIONS), []
    for name, options in named.items():
        if name in _NOT_NEEDED:
            continue
        if is_self_contained(name) and _loads(name, usable := _usable(name, options)):
            extensions[name] = usable
        else:
            unused.append(name)
    return SiteMarkdown(extensions, tuple(unused))


def _named(config: Path, parents: int) -> dict[str, dict[str, Any]]:
    settings = yaml.load(config.read_bytes(), _Loader) or {}
    listed = settings.get("markdown_extensions")
    own = {name.removeprefix("markdown.extensions."): given for name, given in _entries(listed)}
    if "INHERIT" not in settings or isinstance(listed, list) or not parents:
        return own  # MkDocs merges mappings, and replaces lists
    inherited = _named(config.parent / settings["INHERIT"], parents - 1)
    return inherited | {name: inherited.get(name, {}) | given for name, given in own.items()}


def _entries(listed: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    for entry in listed if isinstance(listed, list) else [listed or {}]:
        for name, options in ({entry: None} if isinstance(entry, str) else entry).items():
            yield name, dict(options or {})


def _usable(name: str, options: dict[str, Any]) -> dict[str, Any]:
    usable = {key: value for key, value in options.items() if _is_data(value)}
    if name == "pymdownx.emoji":
        usable.pop("options", None)  # it names folders to read
        if "material" in str(options.get("emoji_index")):
            from material.extensions import emoji

            usable |= {"emoji_index": emoji.twemoji, "emoji_generator": emoji.to_svg}
    if name == "pymdownx.superfences" and isinstance(fences := options.get("custom_fences"), list):
        names = (str(each.get("name")) for each in fences if isinstance(each, dict))
        usable["custom_fences"] = [{"name": n, "class": f"{FOREIGN_FENCE} {n}"} for n in names]
    return usable


def _is_data(value: object) -> bool:
    if isinstance(value, dict | list):
        return all(map(_is_data, value.values() if isinstance(value, dict) else value))
    return isinstance(value, bool | int | str)


def _loads(name: str, options: dict[str, Any]) -> bool:
    from markdown import Markdown

    try:
        Markdown(extensions=[name], extension_configs={name: options})
    except Exception:  # an extension may raise anything over an option that it does not know
        return False
    return True
