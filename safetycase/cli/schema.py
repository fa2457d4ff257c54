"""`safetycase schema`."""

from __future__ import annotations

import json

import click


@click.command("schema")
def command() -> None:
    """Print the JSON Schema of a case's YAML files, for editors."""
    from safetycase.model.schema import case_schema

    click.echo(json.dumps(case_schema(), indent=1))
