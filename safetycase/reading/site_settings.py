"""The plugin's options in `mkdocs.yml`, as MkDocs finds them. No tag of the file runs code."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from safetycase.findings import Place, Refusal, Source
from safetycase.reading.files import read_bytes

_MOST_LEVELS = 10  # of files that inherit, and of groups of plugins
_DEEPEST_OPTION = 3  # plugins, a plugin, its option


class _Loader(yaml.SafeLoader):
    pass


def _from_environment(loader: _Loader, node: yaml.Node) -> Any:
    """`!ENV NAME`, or `!ENV [NAME, OTHER, default]`."""
    names: list[Any] = list(node.value) if isinstance(node, yaml.SequenceNode) else [node]
    default = loader.construct_object(names.pop()) if len(names) > 1 else None
    for name in names:
        if (value := os.environ.get(str(loader.construct_scalar(name)))) is not None:
            tag = loader.resolve(yaml.ScalarNode, value, (True, False))  # type: ignore[no-untyped-call]
            return loader.construct_object(yaml.ScalarNode(tag, value))
    return default


_Loader.add_constructor("!ENV", _from_environment)
_Loader.add_constructor("tag:yaml.org,2002:python/str", lambda _, node: node.value)
_Loader.add_multi_constructor("", lambda *_: NotImplemented)


def configured_cases_dir(config: Path) -> str | None:
    """None if the file leaves it to the default. Raises `Refusal`."""
    found = set()
    for options in _own_options(_plugins(config, config, _MOST_LEVELS), _MOST_LEVELS):
        folder = options.get("path") or options.get("cases_dir")
        if not isinstance(folder, str | None) or "\0" in (folder or ""):
            raise _unknown(config, "'cases_dir' is not text", "Write the folder's name in quotes.")
        found.add(folder)
    if len(found) > 1:
        raise _unknown(config, "the plugin is listed with several folders", "List it once.")
    return next(iter(found), None)


def _plugins(path: Path, config: Path, levels: int) -> Any:
    try:
        settings = yaml.load(read_bytes(path, Place(Source(config))), _Loader)
    except Refusal as refusal:
        raise _unknown(config, refusal.finding.message, refusal.finding.hint) from None
    except (yaml.YAMLError, RecursionError, ValueError, LookupError, AttributeError) as error:
        line = getattr(getattr(error, "problem_mark", None), "line", 0) + 1
        fault = f"line {line} of {path.name} is not YAML in UTF-8"
        raise _unknown(config, fault, "Mend it.", line if path == config else 1) from None
    if not isinstance(settings, dict):
        return None
    own = settings.get("plugins", {})
    if "INHERIT" not in settings or not isinstance(own, dict):  # only mappings are merged
        return own
    if not (levels and isinstance(settings["INHERIT"], str)):
        raise _unknown(config, "'INHERIT' names no file, or leads in a circle", "Correct it.")
    parent = Path(os.path.normpath(path.parent / settings["INHERIT"]))
    inherited = _plugins(parent, config, levels - 1)
    return _merged(inherited, own, _DEEPEST_OPTION) if "plugins" in settings else inherited


def _merged(inherited: Any, own: Any, levels: int) -> Any:
    if not (levels and isinstance(inherited, dict) and isinstance(own, dict)):
        return own
    return inherited | {k: _merged(inherited.get(k), v, levels - 1) for k, v in own.items()}


def _own_options(plugins: Any, levels: int) -> Iterator[dict[Any, Any]]:
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        named = {entry: None} if isinstance(entry, str) else entry
        for name, given in named.items() if isinstance(named, dict) else ():
            options = given if isinstance(given, dict) else {}
            if name == "safetycase":
                yield options
            elif name in ("group", "material/group") and levels and options.get("enabled"):
                yield from _own_options(options.get("plugins"), levels - 1)


def _unknown(config: Path, fault: str, hint: str, line: int = 1) -> Refusal:
    message = f"it is not known where the site's cases lie: {fault}"
    return Refusal("site-config", message, Place(Source(config), line), hint)
