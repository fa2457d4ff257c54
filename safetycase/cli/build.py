"""`safetycase build`."""

from __future__ import annotations

from pathlib import Path

import click

from safetycase.cli.common import layout_of, path_argument, strict_option
from safetycase.reading.folders import Layout, is_built_site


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
    target = (out or configured_site_dir(path) or _default_folder(layout)).resolve()
    if any(target.is_relative_to(case) or case.is_relative_to(target) for case in layout.chosen):
        raise click.UsageError(f"'{target}' is within a case, or holds one. Choose another --out.")
    holds_files = target.is_dir() and any(
        not entry.name.startswith(".") for entry in target.iterdir()
    )
    if holds_files and not is_built_site(target):
        raise click.UsageError(
            f"'{target}' holds files that safetycase did not build. Choose another --out."
        )
    build_site(path, target, strict)
    click.echo(f"Built {target / 'index.html'}")


def _default_folder(layout: Layout) -> Path:
    inside = next(
        (case for case in layout.chosen if Path.cwd().resolve().is_relative_to(case)), None
    )
    return inside.with_name(f"{inside.name}-site") if inside else Path("site")
