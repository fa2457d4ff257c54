"""The command line. Each command has a module, which is imported only when it runs."""

from __future__ import annotations

import io
import os
import sys
from importlib import import_module
from pkgutil import iter_modules

import click

from safetycase.cli.common import print_findings
from safetycase.findings import Refusal
from safetycase.long_work import leave_memory_to_the_system

COMMANDS = sorted({each.name for each in iter_modules(__path__) if not each.ispkg} - {"common"})


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            leave_memory_to_the_system()
            # Nothing here multiplies matrices, and numpy starts faster without threads for that.
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
            return super().invoke(ctx)
        except Refusal as refusal:
            print_findings([refusal.finding], err=True)
            raise SystemExit(1) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="safetycase")
def main() -> None:
    """Evaluate, check and publish safety cases.

    PATH is a case, a folder of cases, or a project with a mkdocs.yml. The exit status is 0
    if all is sound, 1 if errors were found, and 2 for wrong usage.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
