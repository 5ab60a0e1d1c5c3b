"""After a syntax error: drops the broken statement from the parser and finds the next one."""

import re
from typing import Any

from lark import Tree

from dslc.source import Source
from dslc.syntax.scanner import Token

_TO_SEMICOLON = re.compile(r"""(?:[^;'"#/]+|'[^'\n]*'|"[^"\n]*"|#.*|/\*[\s\S]*?\*/|['"/])*+;?""")
_AFTER_BLOCK = re.compile(
    r"^\}|^(?=(?:set|param|var|s\.t|subject|m\w+mize|data)\b)|\Z", re.MULTILINE
)
_NAME = re.compile(r"(?:(?:set|param|var|m\w+mize|subj\w*\s+to)\b|s\.t\.)?\s*(\w*)")
_TABBING_HEADER = re.compile(r"param\s*(?:default\s+\S+\s*)?:([\w\s,:]*)")


def names_at(source: Source, start: int) -> list[str]:
    """The names that the broken statement at `start` was probably about."""
    match = _TABBING_HEADER.match(source.text, start) or _NAME.match(source.text, start)
    return re.findall(r"\w+", match[1]) if match else []


def after_semicolon(source: Source, position: int) -> int:
    match = _TO_SEMICOLON.match(source.text, position)
    return match.end() if match else len(source.text)


def abandon_statement(state: Any, source: Source, position: int, last: Token | None) -> int:
    """Returns where to go on. All that is whole in the parser is one tree, at its bottom."""
    states, values = state.state_stack, state.value_stack
    kept = int(bool(values) and isinstance(values[0], Tree))
    is_in_block = any(
        getattr(each, "text", "") in ("for", "if", "repeat") for each in values[kept : kept + 1]
    )
    del values[kept:], states[kept + 1 :]
    if last and last.text == ";" and not is_in_block:  # it was whole, and its action refused it
        return last.span.end
    block_end = _AFTER_BLOCK.search(source.text, position) if is_in_block else None
    return block_end.end() if block_end else after_semicolon(source, position)
