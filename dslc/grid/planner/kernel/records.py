"""Records in C's layout, so that interpreted and compiled code work on the very same memory."""

import ctypes
from collections.abc import Sequence
from typing import Any, TypeVar, cast, get_args

import numpy as np


class Record(ctypes.Structure):
    """Its fields are 8 bytes each: an int, a float, or a Sequence of other records."""


class Changing(Record):
    """A record that a move may change, once it has saved it. Its first field is `stamp`."""

    stamp: int  # the last move that saved it


R = TypeVar("R", bound=Record)


def record(kind: type[R]) -> type[R]:
    """Lay out a class by its annotations."""
    plain: dict[type, Any] = {int: ctypes.c_int64, float: ctypes.c_double}
    kind._fields_ = [
        (name, plain.get(hint) or ctypes.POINTER(get_args(hint)[0]))
        for name, hint in kind.__annotations__.items()
    ]
    return kind


record(Changing)


class Memory:
    """Hands out zeroed tables. The changing ones lie in one block, so a plan is copied at once."""

    def __init__(self, most_changing_bytes: int) -> None:
        self._block = np.zeros(most_changing_bytes, np.uint8)
        self.copies = np.zeros(most_changing_bytes, np.uint8)  # of saved records, laid out alike
        self._used = 0
        self._fixed: list[Any] = []  # compiled code holds bare addresses, which keep nothing alive
        self.changing_records = 0

    def table(self, kind: type[R], count: int) -> Sequence[R]:
        size = ctypes.sizeof(kind) * count
        if issubclass(kind, Changing):
            rows: Any = (kind * count).from_buffer(self._block.data, self._used)
            self._used += size
            self.changing_records += count
        else:
            rows = (kind * count)()
            self._fixed.append(rows)
        return cast(Sequence[R], rows)

    @property
    def plan(self) -> np.ndarray:
        """All the changing records, as bytes."""
        return self._block[: self._used]
