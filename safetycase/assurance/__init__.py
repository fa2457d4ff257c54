"""Traces, margins and the checks on a whole case."""
