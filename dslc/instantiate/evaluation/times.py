"""`gmtime`, `str2time` and `time2str`: seconds since 1970 in UTC, to and from text.

The C library's conversions are not used: their names follow the locale, and their specifiers
differ from MathProg's and between systems.
"""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.members import Member, as_text
from dslc.arrays.vectors import Floats, spread
from dslc.errors import Code
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

_EPOCH = datetime(1970, 1, 1)
_EARLIEST, _LATEST = -62135596800, 64092211199  # the years 1 to 4000
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_PIECE = re.compile(r"%?.", re.DOTALL)
_SHORTHANDS = {"%D": "%m/%d/%y", "%F": "%Y-%m-%d", "%R": "%H:%M", "%T": "%H:%M:%S", "%h": "%b"}
_WRITERS: dict[str, Callable[[datetime], str]] = {
    "%a": lambda t: _DAYS[t.weekday()][:3],
    "%A": lambda t: _DAYS[t.weekday()],
    "%b": lambda t: _MONTHS[t.month - 1][:3],
    "%B": lambda t: _MONTHS[t.month - 1],
    "%C": lambda t: f"{t.year // 100:02}",
    "%d": lambda t: f"{t.day:02}",
    "%e": lambda t: f"{t.day:2}",
    "%g": lambda t: f"{t.isocalendar().year % 100:02}",
    "%G": lambda t: f"{t.isocalendar().year:04}",
    "%H": lambda t: f"{t.hour:02}",
    "%I": lambda t: f"{t.hour % 12 or 12:02}",
    "%j": lambda t: f"{t.timetuple().tm_yday:03}",
    "%k": lambda t: f"{t.hour:2}",
    "%l": lambda t: f"{t.hour % 12 or 12:2}",
    "%m": lambda t: f"{t.month:02}",
    "%M": lambda t: f"{t.minute:02}",
    "%p": lambda t: "AM" if t.hour < 12 else "PM",
    "%P": lambda t: "am" if t.hour < 12 else "pm",
    "%S": lambda t: f"{t.second:02}",
    "%u": lambda t: str(t.isoweekday()),
    "%U": lambda t: f"{(t.timetuple().tm_yday + 6 - t.isoweekday() % 7) // 7:02}",
    "%V": lambda t: f"{t.isocalendar().week:02}",
    "%w": lambda t: str(t.isoweekday() % 7),
    "%W": lambda t: f"{(t.timetuple().tm_yday + 6 - t.weekday()) // 7:02}",
    "%y": lambda t: f"{t.year % 100:02}",
    "%Y": lambda t: f"{t.year:04}",
    "%%": lambda t: "%",
}

_TWO_DIGITS = "[0-9]{1,2}"
_MONTH_NAME = "|".join(name[:n] for name in _MONTHS for n in range(len(name), 2, -1))
# For each specifier: the part of the time that it gives, and how that is written.
_READERS = {
    "%b": ("month", f"(?i:{_MONTH_NAME})"),
    "%h": ("month", f"(?i:{_MONTH_NAME})"),
    "%d": ("day", _TWO_DIGITS),
    "%H": ("hour", _TWO_DIGITS),
    "%m": ("month", _TWO_DIGITS),
    "%M": ("minute", _TWO_DIGITS),
    "%S": ("second", _TWO_DIGITS),
    "%y": ("year", _TWO_DIGITS),
    "%Y": ("year", "[0-9]{1,4}"),
    "%z": ("offset", "Z|[+-](?:[01][0-9]|2[0-3])(?::?[0-5][0-9])?"),
}
_RANGES = {
    "year": (1, 4000),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 23),
    "minute": (0, 59),
    "second": (0, 60),
}


def time_to_text(seconds: float, form: str) -> str:
    if not _EARLIEST <= seconds <= _LATEST:
        raise ValueError(f"the time {as_text(seconds)} is outside the years 1 to 4000")
    moment = _EPOCH + timedelta(seconds=math.floor(seconds + 0.5))

    def written(piece: str) -> str:
        if piece in _SHORTHANDS:
            return time_to_text(seconds, _SHORTHANDS[piece])
        if piece[0] == "%" and piece not in _WRITERS:
            raise ValueError(f"time2str has no specifier {piece}")
        return _WRITERS[piece](moment) if piece[0] == "%" else piece

    return "".join(map(written, _PIECE.findall(form)))


def text_to_time(text: str, form: str) -> float:
    parts = {name: least for name, (least, _) in _RANGES.items()} | {"year": 1970}
    parts |= _read_parts(text, form)
    for name, (least, most) in _RANGES.items():
        if not least <= parts[name] <= most:
            raise ValueError(f"'{text}' has the {name} {parts[name]}, outside {least} to {most}")
    try:
        day = datetime(parts["year"], parts["month"], parts["day"])
    except ValueError:
        raise ValueError(f"'{text}' is a day that its month does not have") from None
    minutes = 60 * parts["hour"] + parts["minute"] - parts.get("offset", 0)
    return (day - _EPOCH).total_seconds() + 60 * minutes + parts["second"]


def _read_parts(text: str, form: str) -> dict[str, int]:
    """As in MathProg, text after the end of the format is passed over."""
    parts: dict[str, int] = {}
    rest = text
    for piece in _PIECE.findall(form):
        if piece == " ":
            continue
        if piece[0] == "%" and piece != "%%" and piece not in _READERS:
            raise ValueError(f"str2time has no specifier {piece}")
        name, pattern = _READERS.get(piece, ("", re.escape(piece[-1])))
        match = re.match(f" *({pattern})", rest)
        if match is None:
            found = f"'{rest}'" if rest else "nothing"
            wanted = f"the {name}" if name else f"'{piece[-1]}'"
            raise ValueError(f"'{text}' does not fit '{form}': expected {wanted}, found {found}")
        if name in parts:
            raise ValueError(f"'{form}' gives the {name} twice")
        if name:
            parts[name] = _part(piece, match[1])
        rest = rest[match.end() :]
    return parts


def _part(specifier: str, text: str) -> int:
    if specifier == "%z":
        minutes = 0 if text == "Z" else 60 * int(text[1:3]) + int(text[3:].lstrip(":") or 0)
        return -minutes if text[0] == "-" else minutes
    if specifier == "%y":
        return int(text) + (2000 if int(text) <= 68 else 1900)
    if text.isdigit():
        return int(text)
    return [month[:3] for month in _MONTHS].index(text[:3].title()) + 1


def _converted(
    ev: Evaluator,
    node: ex.Call,
    frame: Frame,
    convert: Callable[[Any, str], Member],
    inputs: list[Any],
) -> Floats:
    results: list[Member] = []
    for each, form in zip(inputs, ev.texts(node.arguments[1], frame), strict=True):
        try:
            results.append(convert(each, form))
        except ValueError as error:
            raise ev.error(Code.FORMAT, str(error), node.span, frame, len(results)) from None
    return ev.symbols.encode(results)


def _str2time(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    return _converted(ev, node, frame, text_to_time, ev.texts(node.arguments[0], frame))


def _time2str(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    seconds = spread(ev.numbers(node.arguments[0], frame), frame.size).tolist()
    return _converted(ev, node, frame, time_to_text, seconds)


FUNCTIONS: dict[str, Callable[[Evaluator, ex.Call, Frame], Floats]] = {
    "gmtime": lambda ev, node, frame: np.full(frame.size, float(int(time.time()))),
    "str2time": _str2time,
    "time2str": _time2str,
}
