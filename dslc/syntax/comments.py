"""Finds the comment that describes a declaration. The parser itself passes over comments."""

import re

from dslc.source import Span

# A line of dashes or equals signs, perhaps around a title, heads a section and describes nothing.
RULED = re.compile(r"[-=*#~_]{3,}")
_REST_OF_STATEMENT = re.compile(r"""(?:[^;'"#/]+|'[^'\n]*'|"[^"\n]*"|#.*|/\*[\s\S]*?\*/|/)*+;""")
_FOLLOWING = re.compile(r"[ \t]*#+(.*)|[ \t]*\n?[ \t]*/\*([\s\S]*?)\*/")
_BLOCK_ABOVE = re.compile(r"(?:\A|\n[ \t]*\n)[ \t]*/\*((?:(?!\*/)[\s\S])*)\*/[ \t]*\n\Z")
SYMBOL = re.compile(r"(?:^| )\$([^$\s][^$]*)\$$")
_LONGEST_BLOCK = 2000


def comment_for(name: Span) -> str:
    """The comment straight above the declaration, or else the one that follows its semicolon."""
    text = name.source.text
    line_start = name.start - name.column + 1
    above = "" if ";" in text[line_start : name.start] else _above(text, line_start)
    rest = _REST_OF_STATEMENT.match(text, name.end)
    following = _FOLLOWING.match(text, rest.end()) if rest else None
    return " ".join((above or (following and (following[1] or following[2])) or "").split())


def prose_for(name: Span) -> str:
    """The comment without its typesetting symbol."""
    return SYMBOL.sub("", comment_for(name))


def _above(text: str, end: int) -> str:
    if block := _BLOCK_ABOVE.search(text, max(0, end - _LONGEST_BLOCK), end):
        return block[1]
    lines: list[str] = []
    while end > 0:
        start = text.rfind("\n", 0, end - 1) + 1
        line = text[start:end].strip()
        if not line.startswith("#") or RULED.search(line):
            break
        lines.append(line.lstrip("#"))
        end = start
    return " ".join(reversed(lines))
