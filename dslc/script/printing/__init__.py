"""`display`, `print`, `printf`, `expand`, `show` and `render` in; text out."""
