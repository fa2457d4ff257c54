"""`safetycase explain`."""

from __future__ import annotations

from pathlib import Path

import click

from safetycase.cli.common import layout_of, print_findings
from safetycase.findings import did_you_mean, fails


@click.command("explain")
@click.argument("subject", metavar="NAME|ID")
@click.argument("place", metavar="[PATH]", default=".")
def command(subject: str, place: str) -> None:
    """Print the derivation of a name, the trace of an item, or an argument.

    Write CASE:NAME to choose among several cases.
    """
    from safetycase.methods.argument.study import ArgumentStudy
    from safetycase.project import Project
    from safetycase.render.reports import arguments, explanation

    if not Path(place).exists() and Path(subject).exists():  # other commands take PATH first
        subject, place = place, subject
    project = Project(layout_of(Path(place)))
    found, known = 0, set[str]()
    for evaluated in project.chosen:
        case, target = evaluated.case, subject.removeprefix(f"{evaluated.case.id}:")
        # Any other prefix is that of a case which this one runs again.
        if ":" in target and target.partition(":")[0] not in evaluated.results.program.lenders:
            continue
        evaluated.runner.require(target)
        known |= {*case.items, *evaluated.results.program.definitions}
        if target in case.items:
            lines = explanation.of_item(case.items[target], evaluated)
        elif target in evaluated.results.named:
            lines = explanation.of_name(target, evaluated)
        elif target in evaluated.results.program.own_functions:
            lines = explanation.of_function(target, evaluated)
        elif isinstance(study := evaluated.studies.get(target), ArgumentStudy):
            lines = arguments.argument_lines(study)
        else:
            continue
        click.echo(
            "\n".join([*[""] * bool(found), f"Case {case.id}, version {case.version}", *lines])
        )
        found += 1
    if fails(project.findings):
        print_findings(
            (finding for finding in project.findings if finding.severity == "error"), err=True
        )
        raise SystemExit(1)
    if not found:
        name = subject.rpartition(":")[2]
        raise click.UsageError(f"there is no name or ID '{subject}'. {did_you_mean(name, known)}")
