"""The labels, numbers and logo of a case."""
