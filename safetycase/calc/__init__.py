"""The calculation language: grammar, units, evaluation, solving, derivations."""
