"""Runs a related case again for `set`, and makes its names and checks those of this case."""
