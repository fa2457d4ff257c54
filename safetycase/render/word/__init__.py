"""One case as a Word file, from the same trees as the PDF. `document.py` is the way in."""
