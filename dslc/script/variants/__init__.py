"""Variants and `--set` in; out, the names that they mention, shadow or change in vain."""
