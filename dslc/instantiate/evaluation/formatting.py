"""C-style formats, for `printf` and `sprintf`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from dslc.arrays.frame import Frame
from dslc.arrays.members import Member, as_text, as_written, parse_number
from dslc.errors import Code, counted
from dslc.syntax.expressions import Expression, Kind, Spread, components

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

_DIRECTIVE = re.compile(r"\\(.?)|%([-+ #0]*(?:\d{1,4}|\*)?(?:\.(?:\*|\d{0,3}))?)(.?)", re.DOTALL)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}

Converter = Callable[[Member], object]


class _FormatError(Exception):
    pass


def listed_members(ev: Evaluator, items: Sequence[Expression], frame: Frame) -> list[list[Member]]:
    """The values of the items, for each row."""
    rows: list[list[Member]] = [[] for _ in range(frame.size)]
    for item in items if frame.size else ():
        if isinstance(item, Spread):
            inner = ev.expand(item.domain, frame)
            listed = listed_members(ev, components(item.body), inner)
            for row, members in zip(inner.rows_in(frame).tolist(), listed, strict=True):
                rows[row] += members
        else:
            for members, member in zip(rows, ev.members(item, frame), strict=True):
                members.append(member)
    return rows


def format_rows(
    ev: Evaluator, template: Expression, arguments: Sequence[Expression], frame: Frame
) -> list[str]:
    """The formatted text of each row."""
    kinds = tuple(argument.kind is Kind.LOGICAL for argument in arguments)
    texts, lines = ev.texts(template, frame) if frame.size else [], []
    for row, (text, members) in enumerate(
        zip(texts, listed_members(ev, arguments, frame), strict=True)
    ):
        try:
            conditions = kinds if len(kinds) == len(members) else (False,) * len(members)
            pattern, converters = _compile(text, conditions)
            # As in MathProg, arguments past the format's last conversion are ignored.
            values = (convert(m) for convert, m in zip(converters, members, strict=False))
            lines.append(pattern % tuple(values))
        except _FormatError as error:
            raise ev.error(Code.FORMAT, str(error), template.span, frame, row) from None
    return lines


@lru_cache(maxsize=1024)
def _compile(text: str, conditions: tuple[bool, ...]) -> tuple[str, list[Converter]]:
    """The format as Python's % operator takes it, and what to do to each argument first."""
    converters: list[Converter] = []

    def translate(match: re.Match[str]) -> str:
        escaped, layout, letter = match.groups()
        if escaped is not None:
            return _ESCAPES.get(escaped, escaped.replace("%", "%%"))
        if letter == "%" and not layout:
            return "%%"
        if letter not in _CONVERTERS:
            raise _FormatError(f"'{match[0]}' is not a conversion; use %d, %f, %e, %g or %s")
        converters.extend([_width] * layout.count("*"))
        is_condition = conditions[len(converters) :][:1] == (True,)
        converters.append(_truth if is_condition and letter == "s" else _CONVERTERS[letter])
        return f"%{layout}{letter.replace('q', 's')}"

    pattern = _DIRECTIVE.sub(translate, text)
    if len(converters) > len(conditions):
        needed = counted(len(converters), "value")
        raise _FormatError(f"the format needs {needed}, but has {len(conditions)}")
    return pattern, converters


def _number(member: Member) -> float:
    number = parse_number(member) if isinstance(member, str) else member
    if number is None:
        raise _FormatError(f"the format needs a number, but has the text '{member}'")
    return number


def _whole(member: Member) -> int:
    number = _number(member)
    if math.isinf(number):
        raise _FormatError("%d cannot show Infinity; use %g")
    return math.floor(number + 0.5)


def _width(member: Member) -> int:
    if abs(width := _whole(member)) > 9999:
        raise _FormatError(f"a width or precision of {width} is too large")
    return width


def _truth(member: Member) -> str:
    return "T" if member else "F"


_CONVERTERS: dict[str, Converter] = {
    **dict.fromkeys("di", _whole),
    **dict.fromkeys("fFeEgG", _number),
    "s": as_text,
    "q": as_written,
}
