"""Values at some of a domain's positions: dense arrays for a small domain, sorted for a large."""

import numpy as np

from dslc.arrays.keys import search_sorted
from dslc.arrays.vectors import Bools, Floats, Ints, spread

_LARGEST_DENSE = 2**22


class Cells:
    def __init__(self, size: int) -> None:
        self.is_empty = True
        self._dense = size <= _LARGEST_DENSE
        # Zeroed memory costs nothing until it is written.
        self._values = np.zeros(size if self._dense else 0)
        self._known = np.zeros(len(self._values), np.bool_)
        self._positions = np.empty(0, np.int64)

    def get(self, positions: Ints) -> tuple[Floats, Bools]:
        """The values, and which of them are known. The others are 0."""
        if self.is_empty:
            return np.zeros(len(positions)), np.zeros(len(positions), np.bool_)
        if self._dense:
            return self._values.take(positions), self._known.take(positions)
        places = search_sorted(self._positions, positions)
        known = places >= 0
        return np.where(known, self._values.take(places), 0.0), known

    def put(self, positions: Ints, values: Floats) -> None:
        """Of several values for one position, the last stays."""
        if len(positions) == 0:
            return
        self.is_empty = False
        if self._dense:
            self._values[positions] = values
            self._known[positions] = True
            return
        newest_first = np.concatenate([self._positions, positions])[::-1]
        self._positions, kept = np.unique(newest_first, return_index=True)
        self._values = np.concatenate([self._values, spread(values, len(positions))])[::-1][kept]

    def items(self) -> tuple[Ints, Floats]:
        """The known positions, ascending, and their values."""
        if not self._dense or self.is_empty:
            return self._positions, self._values[: len(self._positions)]
        positions = np.flatnonzero(self._known)
        return positions, self._values.take(positions)
