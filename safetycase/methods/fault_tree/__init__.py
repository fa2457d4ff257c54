"""Exact fault tree analysis. `analysis.Analysis` is the way in."""
