"""A user's file in; its text out, or for CSV and xlsx a sheet of cells."""
