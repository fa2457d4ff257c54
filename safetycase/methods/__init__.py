"""Risk assessment methods, one file or folder each."""
