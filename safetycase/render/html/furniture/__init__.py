"""Numbers, cross-references, the list of references and the glossary."""
