"""Files in and out: text, tables, and the MPS and LP exports."""
