"""`init --from`: from a workbook to the mapping that reads it."""
