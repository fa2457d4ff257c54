"""Numbers, cross-references, and terms that are explained in place."""
