"""`safetycase serve`."""

from __future__ import annotations

from pathlib import Path

import click

from safetycase.cli.common import layout_of, path_argument


@click.command("serve")
@path_argument
@click.option("-a", "--dev-addr", metavar="HOST:PORT", help="The default is 127.0.0.1:8000.")
def command(path: Path, dev_addr: str | None) -> None:
    """Show the site, and rebuild it whenever a file is saved."""
    from safetycase.site.building import serve_site

    layout_of(path)
    serve_site(path if path.is_dir() else path.parent, dev_addr)
