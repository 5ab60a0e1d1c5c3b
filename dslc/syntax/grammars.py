"""Compiles a grammar from `grammar/`, keeping the parse tables in the user's cache folder."""

import contextlib
import os
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark

from dslc.resources import bundled


@cache
def compile_grammar(name: str, actions: type) -> Lark:
    """`actions` has a method for each rule, and no state."""
    options: dict[str, Any] = {"transformer": actions()}
    text = (bundled("grammar") / f"{name}.lark").read_text(encoding="utf-8")
    if tables := _cache_file(name):
        # Lark checks the file against the grammar and its own version, and rewrites a stale one.
        with contextlib.suppress(OSError):
            return Lark(text, parser="lalr", cache=str(tables), **options)
    return Lark(text, parser="lalr", **options)


def _cache_file(name: str) -> Path | None:
    # The tables are a pickle, so Lark's default, the shared temporary folder, is no safe place.
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "dslc"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder / f"{name}.tables"
