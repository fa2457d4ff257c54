"""A related case, run again on the values of the case that builds on it."""
