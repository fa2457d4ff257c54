"""One case as a paged document, in terms that PDF and Word share. `assembly.py` is the way in."""
