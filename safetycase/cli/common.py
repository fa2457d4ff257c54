"""What several commands share."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import click

from safetycase.findings import Finding
from safetycase.reading.folders import Layout, find_layout
from safetycase.render.reports.text import finding_text

path_argument = click.argument("path", type=click.Path(exists=True, path_type=Path), default=".")
strict_option = click.option("--strict", is_flag=True, help="Fail on warnings too.")


def layout_of(path: Path) -> Layout:
    layout = find_layout(path)
    if not layout.chosen:
        raise click.UsageError(
            f"there is no case.yaml under '{path}'. Start one with 'safetycase init'."
        )
    return layout


def print_findings(findings: Iterable[Finding], err: bool = False) -> None:
    colours = {"error": "red", "warning": "yellow", "note": "cyan"}
    for finding in findings:
        label = f"{finding.severity}[{finding.code}]"
        text = finding_text(finding).replace(
            label, click.style(label, fg=colours[finding.severity]), 1
        )
        click.echo(text + "\n", err=err)
