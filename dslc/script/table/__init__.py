"""A `table` statement in; data read from a sheet, or rows written to one, out."""
