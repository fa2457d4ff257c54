"""`safetycase build`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click

from safetycase.cli.common import (
    case_around,
    default_folder,
    layout_of,
    path_argument,
    strict_option,
)
from safetycase.reading.folders import LITTER, is_built_site

_LIST_OF_BUILT = ".safetycase-built.json"


@click.command("build")
@path_argument
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), help="The folder for the site."
)
@strict_option
def command(path: Path, out: Path | None, strict: bool) -> None:
    """Build the site. A case with errors leaves the last site as it was."""
    from safetycase.site.building import build_site, configured_site_dir

    layout = layout_of(path)
    path = path if path.is_dir() else path.parent
    configured = None if out else configured_site_dir(path)
    target = out or configured or default_folder("site")
    target = target.resolve()
    if case_around(target) or any(case.is_relative_to(target) for case in layout.chosen):
        raise click.UsageError(f"'{target}' is within a case, or holds one. Choose another --out.")
    if blocking := next((parent for parent in target.parents if parent.is_file()), None):
        raise click.UsageError(f"'{blocking}' is a file. Choose another --out.")
    # `mkdocs build` fills the configured folder too, and leaves no list.
    if not (configured and is_built_site(target)) and (foreign := _first_foreign(target)):
        raise click.UsageError(
            f"'{target}' holds files that safetycase did not build, such as '{foreign}'. "
            "Move them, or choose another --out."
        )
    build_site(path, target, strict)
    (target / _LIST_OF_BUILT).unlink(missing_ok=True)
    (target / _LIST_OF_BUILT).write_text(json.dumps(sorted(_content(target))), encoding="utf-8")
    click.echo(f"Built {target / 'index.html'}")


def _content(folder: Path) -> Iterator[str]:
    """What a build would replace, but for what file managers leave behind."""
    for top in folder.iterdir() if folder.is_dir() else ():
        if not top.name.startswith("."):
            for path in chain([top], top.rglob("*")):
                if path.name not in LITTER:
                    yield path.relative_to(folder).as_posix()


def _first_foreign(folder: Path) -> str | None:
    try:
        built = set(json.loads((folder / _LIST_OF_BUILT).read_bytes()))
    except (OSError, ValueError, TypeError):
        built = set()
    return next((name for name in _content(folder) if name not in built), None)
