"""Hands publications to MkDocs. Only this package, the plugin and two commands import it."""
