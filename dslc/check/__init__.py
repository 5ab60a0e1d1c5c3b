"""Resolves names and gives each expression its kind. Needs no data."""
