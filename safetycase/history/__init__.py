"""Reviews, releases, and what changed between versions."""
