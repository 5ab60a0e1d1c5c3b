"""Gives consecutive columns to the numbers, of variables and helpers, that rows use."""

from typing import Any

import numpy as np

from dslc.arrays.vectors import Ints, ascending_distinct


class Numbering:
    def __init__(self, in_use: list[Ints], reserved: int) -> None:
        self._table: Any = None
        if reserved <= 8 * sum(map(len, in_use)) + 2**16:
            self._table = np.zeros(reserved, np.int32)
            for numbers in in_use:
                self._table[numbers] = 1
            self._used = np.flatnonzero(self._table)
        else:
            self._used = ascending_distinct(np.concatenate(in_use))
        self._columns = np.empty(len(self._used), np.int32)
        self.count = 0

    def claim(self, first: int, size: int) -> Ints:
        """Gives the next columns to those of these numbers in use. Returns their offsets."""
        own = slice(*self._used.searchsorted([first, first + size]))
        numbers = self._used[own]
        self._columns[own] = np.arange(self.count, self.count + len(numbers))
        if self._table is not None:
            self._table[numbers] = self._columns[own]
        self.count += len(numbers)
        return numbers - first

    def columns_of(self, numbers: Ints) -> Any:
        if self._table is not None:
            return self._table.take(numbers)
        return self._columns.take(self._used.searchsorted(numbers))
