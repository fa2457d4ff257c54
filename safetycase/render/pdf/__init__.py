"""The PDF: the HTML of a publication, converted to Typst and set there."""
