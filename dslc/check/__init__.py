"""A parsed tree in; out, one whose names are resolved and whose expressions have a kind."""
