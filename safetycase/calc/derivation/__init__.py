"""Derivations: the steps that an assessor follows with a pocket calculator."""
