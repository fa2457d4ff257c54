"""Event trees: from a hazard, through barriers, to its outcomes."""
