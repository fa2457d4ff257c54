"""What several commands share."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import click

from safetycase.findings import Finding, fails
from safetycase.reading.folders import Layout, case_file, find_layout
from safetycase.render.reports.grouping import grouped_texts

path_argument = click.argument("path", type=click.Path(exists=True, path_type=Path), default=".")
strict_option = click.option("--strict", is_flag=True, help="Fail on warnings too.")


def layout_of(path: Path) -> Layout:
    layout = find_layout(path)
    if not layout.chosen:
        raise click.UsageError(
            f"there is no case.yaml under '{path}'. Start one with 'safetycase init'."
        )
    return layout


def writable_layout(path: Path) -> Layout:
    from safetycase.history.releases.releases import is_release

    layout = layout_of(path)
    if any(is_release(parent) for folder in layout.chosen for parent in folder.parents):
        raise click.UsageError(f"'{path}' lies in a release, and a release never changes.")
    return layout


def case_around(path: Path) -> Path | None:
    path = path.resolve()
    return next(filter(case_file, (path, *path.parents)), None)


def default_folder(name: str) -> Path:
    """For output. It is in the current folder, or beside the case in which that lies."""
    case = case_around(Path.cwd())
    return case.with_name(f"{case.name}-{name}") if case else Path(name)


def stop_on(findings: Iterable[Finding], outcome: str, strict: bool = False) -> None:
    """Ends the command if any of the findings fails it."""
    if failing := [finding for finding in findings if fails([finding], strict)]:
        print_findings(failing, err=True)
        raise click.ClickException(outcome)


def print_findings(findings: Iterable[Finding], err: bool = False) -> None:
    colours = {"error": "red", "warning": "yellow", "note": "cyan"}
    for finding, text in grouped_texts(findings):
        label = f"{finding.severity}[{finding.code}]"
        text = text.replace(label, click.style(label, fg=colours[finding.severity]), 1)
        click.echo(text + "\n", err=err)
