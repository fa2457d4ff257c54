"""Markov models: states, constant rates between them, and periodic proof tests."""
