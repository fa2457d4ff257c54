"""`python -m safetycase`."""

from safetycase.cli import main

main(prog_name="safetycase")
