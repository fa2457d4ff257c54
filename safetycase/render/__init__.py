"""Results turned into pages, pictures and exports. Nothing is computed here."""
