"""`safetycase export`."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from safetycase.cli.common import (
    case_around,
    default_folder,
    layout_of,
    path_argument,
    print_findings,
    strict_option,
)
from safetycase.findings import Finding, Findings, fails
from safetycase.history.storage.files import write_new
from safetycase.render.document.wishes import Wishes
from safetycase.render.formats import DOCUMENTS, FORMATS, Files, files_of, is_kept, wishes_for

_ENDINGS = {*(f".{name}" for name in FORMATS), ".xml"}


@click.command("export")
@path_argument
@click.option("--format", "form", type=click.Choice(list(FORMATS)), required=True)
@click.option(
    "--out", type=click.Path(path_type=Path), help="A folder, or a file where one results."
)
@strict_option
@click.option("--version", metavar="V", help="A release, in place of the working copy.")
@click.option(
    "--annexes",
    metavar="LIST",
    help="Of a document: all, none, registers, methods, history, items, or single ones by name.",
)
@click.option(
    "--template",
    type=click.Path(path_type=Path),
    help="A .docx or .dotx file that gives Word its styles, page, header and footer.",
)
def command(
    path: Path,
    form: str,
    out: Path | None,
    strict: bool,
    version: str | None,
    annexes: str | None,
    template: Path | None,
) -> None:
    """Write the cases in another format. A case with errors writes nothing."""
    from safetycase.history.editions.shelves import Shelves
    from safetycase.project import Project

    if annexes is not None and form not in DOCUMENTS:
        raise click.UsageError(f"--annexes is for a document, and {form} has none.")
    if template is not None and form != "docx":
        raise click.UsageError(f"--template is for docx, not for {form}.")
    project, wishes = Project(layout_of(path)), Wishes()
    if form in DOCUMENTS:
        names = ["all"] if annexes is None else [name.strip() for name in annexes.split(",")]
        wishes = wishes_for(project.layout.root, names, template)
    # A release holds all that it needs, so faults of the working copy are none of its own.
    if version is None or len(project.chosen) < len(project.layout.chosen):
        _report(project.findings, strict)
    else:
        # Without a later release that is lost, this one would pass for the latest.
        _report(
            [f for each in project.chosen for f in project.timeline(each).holdings.faults], strict
        )
    shelves, findings = Shelves(project.reached_from), Findings()
    files: Files = {}
    contents = {}
    with findings.catching():
        for evaluated in project.chosen:
            edition = shelves.for_export(evaluated, version, is_kept(form), findings)
            files |= files_of(edition, form, findings, wishes)
        targets = _targets(list(files), out or default_folder("exports"), form)
        if template and template.resolve() in (each.resolve() for each in targets.values()):
            raise click.UsageError(f"'{template}' would be overwritten. Choose another --out.")
        contents = {targets[name]: make() for name, make in files.items()}
    _report(list(findings), strict, with_notes=form in DOCUMENTS)
    _write(contents)
    for target in contents:
        click.echo(f"Wrote {target}")
    if not contents:
        click.echo(f"There is nothing to export as {form}.")


def _report(findings: Sequence[Finding], strict: bool, with_notes: bool = False) -> None:
    """`check` prints the notes of a case, but knows none of those about its document."""
    print_findings((each for each in findings if with_notes or each.severity != "note"), err=True)
    if fails(findings, strict):
        raise click.ClickException("nothing was exported")


def _targets(names: Sequence[str], out: Path, form: str) -> dict[str, Path]:
    targets = {name: out / name for name in names}
    if names and not out.is_dir() and (out.exists() or out.suffix.lower() in _ENDINGS):
        if len(names) > 1:
            raise click.UsageError(f"{len(names)} files result here. Give --out a folder.")
        if out.suffix.lower() != Path(names[0]).suffix:
            raise click.UsageError(f"'{out}' is no name for a {form} file. Choose another --out.")
        targets = {names[0]: out}
    for target in targets.values():
        if case_around(target.parent):
            raise click.UsageError(f"'{target}' is within a case. Choose another --out.")
        if target.is_dir():
            raise click.UsageError(f"'{target}' is a folder. Choose another --out.")
    return targets


def _write(contents: Mapping[Path, bytes]) -> None:
    """All are written aside before any takes its place."""
    with ExitStack() as stack:
        staged = {}
        for target, content in contents.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            aside = tempfile.TemporaryDirectory(prefix=".safetycase-", dir=target.parent)
            staged[target] = Path(stack.enter_context(aside)) / target.name
            write_new(staged[target], content)
        for target, whole in staged.items():
            whole.replace(target)
