"""Rows of members in; a CSV or xlsx file out, which appears whole or not at all."""
