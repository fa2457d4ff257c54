"""Distributions on parameters, carried through every result by sampling."""
