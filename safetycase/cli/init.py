"""`safetycase init`."""

from __future__ import annotations

import json
from importlib.resources import files
from pathlib import Path

import click

from safetycase.cli.common import layout_of, print_findings
from safetycase.findings import fails
from safetycase.render.reports.text import summary

_SCHEMA_FILE = "safetycase.schema.json"


@click.command("init")
@click.argument("path", type=click.Path(file_okay=False, path_type=Path), default=".")
@click.option(
    "--from",
    "workbook",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Start from this hazard log.",
)
@click.option("--sheet", "sheets", multiple=True, help="With --from: a sheet to read.")
@click.option(
    "--header", default="", help="With --from: the header's row, rows or the table's cells."
)
def command(path: Path, workbook: Path | None, sheets: tuple[str, ...], header: str) -> None:
    """Start a project: EN 50129's six parts, a calculation and a CI job; or from a hazard log."""
    if workbook:
        _start_from(workbook, sheets, header, path)
        return
    if sheets or header:
        raise click.UsageError("--sheet and --header need --from.")
    _write({name: text.encode() for name, text in _starter_files().items()}, path)
    where = "" if path == Path() else f" {path}"
    click.echo(f"\nNext: safetycase check --strict{where}, then safetycase serve{where}")


def _start_from(workbook: Path, sheets: tuple[str, ...], header: str, path: Path) -> None:
    from safetycase.cli.adoption.case import adopt
    from safetycase.project import Project

    adopted = adopt(workbook, sheets, header)
    folder = f"cases/{adopted.id}"
    if (path / folder).exists() or (path / folder).is_symlink():
        raise click.ClickException(f"'{path / folder}' exists already. Nothing was written.")
    planned = {
        name: text.replace("cases/my-case/", f"{folder}/").encode()
        for name, text in _starter_files().items()
        if not name.startswith("cases/")
    }
    click.echo("\n".join(adopted.account).rstrip() + "\n")
    _write(planned | {f"{folder}/{name}": data for name, data in adopted.files.items()}, path)
    findings = Project(layout_of(path / folder)).findings
    click.echo("\nThe case reads its own copy of the workbook.\n")
    print_findings(each for each in findings if each.severity == "error")
    click.echo(summary(findings, 1))
    if fails(findings):
        raise click.ClickException("The case is written, and builds once these errors are mended.")
    where = "" if path == Path() else f" {path}"
    if b"undecided" in adopted.files["case.yaml"]:
        click.echo(f"Settle each 'undecided' in {path / folder / 'case.yaml'}.")
    click.echo(f"Next: safetycase check{where}, then safetycase serve{where}")


def _write(planned: dict[str, bytes], path: Path) -> None:
    in_the_way = [name for name in planned if name.startswith("cases/") and (path / name).exists()]
    if in_the_way:
        raise click.ClickException(f"'{path / in_the_way[0]}' exists already. Nothing was written.")
    for name, data in planned.items():
        target = path / name
        if target.exists() or target.is_symlink():
            advice = "; add 'safetycase' to its plugins" if name == "mkdocs.yml" else ""
            click.echo(f"Kept your {target}{advice}")
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(data)
        click.echo(f"Wrote {target}")


def _starter_files() -> dict[str, str]:
    import yaml

    from safetycase.model.schema import case_schema
    from safetycase.site.building import default_config

    starter = Path(str(files(__package__) / "starter"))
    # Packaging tools drop or obey files whose name starts with a dot.
    found = {
        file.relative_to(starter).as_posix().replace("dot-", "."): file.read_text(encoding="utf-8")
        for file in sorted(starter.rglob("*"))
        if file.is_file()
    }
    return {
        "mkdocs.yml": yaml.safe_dump(default_config("Safety case"), sort_keys=False),
        **found,
        _SCHEMA_FILE: json.dumps(case_schema(own=()), indent=1) + "\n",
    }
