"""Python values in; data statements out, which are then checked like those of any file."""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from dslc.errors import Code, ModelError, counted, suggestion
from dslc.formats.reading.text import plain
from dslc.source import Source
from dslc.syntax import statements as st

_LARGEST_EXACT = 2**53
Declarations = Mapping[str, st.Declaration]


def data_source(name: str, value: Any, declarations: Declarations) -> Source:
    declared = declarations.get(name)
    if isinstance(declared, st.SetDeclaration):
        sets = _entries(name, value) if declared.domain else [((), value)]
        lines = [f"set {name}{_subscripts(name, i)} :={_members(name, own)};" for i, own in sets]
    elif isinstance(declared, st.ParameterDeclaration):
        entries = _entries(name, value) if declared.domain else [((), value)]
        values = [f"  {_subscripts(name, i)} {_word(name, each)}" for i, each in entries]
        lines = [f"param {name} :=", *values, ";"]
    else:
        message = f"{name} is not a set or a parameter of the model"
        raise ModelError(Code.UNKNOWN_NAME, message, hint=suggestion(str(name), declarations))
    return Source(f"<{name} from Python>", plain("\n".join(["data;", *lines, ""])))


def _is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "itertuples")


def _index(key: Any) -> tuple[Any, ...]:
    return tuple(key) if isinstance(key, tuple | list) else (key,)


def _entries(name: str, value: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Of a dict, a series, or a data frame whose columns are the last subscript."""
    if _is_frame(value):
        for column, series in value.items():
            yield from (((*i, *_index(column)), each) for i, each in _entries(name, series))
    elif hasattr(value, "items"):
        # As in a table, an empty cell gives no value.
        given = value.dropna() if hasattr(value, "dropna") else value
        yield from ((_index(key), each) for key, each in given.items())
    else:
        message = f"{name} is indexed, but was given a value of type {type(value).__name__}"
        raise ModelError(Code.TYPE, message, hint="give a dict, a series or a data frame")


def _members(name: str, members: Any) -> str:
    if isinstance(members, str) or not isinstance(members, Iterable):
        message = f"{name} is a set, but was given a value of type {type(members).__name__}"
        raise ModelError(Code.TYPE, message, hint="give a list of members or of tuples")
    rows = members.itertuples(index=False) if _is_frame(members) else members  # type: ignore[attr-defined]
    rows = [_index(list(row) if getattr(row, "ndim", 0) else row) for row in rows]
    if len(sizes := set(map(len, rows))) > 1:
        message = f"{name} has members of {min(sizes)} and of {counted(max(sizes), 'component')}"
        raise ModelError(Code.SUBSCRIPTS, message, hint="give them all the same number")
    words = [",".join(_word(name, part) for part in row) for row in rows]
    # A Python set has no order that lasts from one run to the next.
    return "".join(f"\n  ({w})" for w in (sorted(words) if isinstance(members, set) else words))


def _subscripts(name: str, index: tuple[Any, ...]) -> str:
    return f"[{','.join(_word(name, part) for part in index)}]" if index else ""


def _word(name: str, value: Any) -> str:
    if getattr(value, "shape", None) == () and value.dtype.kind not in "mM":  # not a time
        value = value.item()
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT:
        message = f"{name} was given a whole number above 2^53, which would be rounded"
        raise ModelError(
            Code.TYPE, message, hint="give an identifier as text, an amount as a float"
        )
    if isinstance(value, str) and not {"\n", "\r"} & set(value):
        return "'" + value.replace("'", "''") + "'"
    if isinstance(value, int | float | Fraction) and not math.isnan(value):
        return repr(float(value)).replace("inf", "Infinity").removesuffix(".0")
    message = f"{name} was given {value!r}, which is neither a number nor one line of text"
    raise ModelError(Code.TYPE, message, hint="convert it, or leave it out")
