"""Finds the comment that describes a declaration. The parser itself passes over comments."""

import re

from dslc.source import Span

# A line of dashes or equals signs, perhaps around a title, heads a section and describes nothing.
RULED = re.compile(r"[-=*#~_]{3,}")


def comment_for(name: Span) -> str:
    """The `#` lines straight above the declaration, or else the comment that ends its line."""
    text = name.source.text
    end = name.start - name.column + 1
    lines: list[str] = []
    is_first_on_line = ";" not in text[end : name.start]
    while end > 0 and is_first_on_line:
        start = text.rfind("\n", 0, end - 1) + 1
        line = text[start:end].strip()
        if not line.startswith("#") or RULED.search(line):
            break
        lines.append(line.lstrip("#").strip())
        end = start
    if lines:
        return " ".join(reversed(lines)).strip()
    trailing = re.search(r";\s*(?:#+(.*)|/\*(.*)\*/\s*)$", name.line_text[name.column :])
    return (trailing[1] or trailing[2] or "").strip() if trailing else ""
