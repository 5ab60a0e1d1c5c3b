"""Runs a model's statements in order: declarations, data, `let`, `for`, `solve`, `printf`, ..."""
