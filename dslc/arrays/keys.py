"""Groups a table's rows by some of its columns, for look-ups and for joins that keep order."""

from collections.abc import Sequence

import numpy as np

from dslc.arrays.columns import Coded, Column
from dslc.arrays.vectors import Ints, expand_runs, run_boundaries, spread

LARGEST_KEY = 2**62
_ALWAYS_DENSE = 2**14


def search_sorted(known: Ints, wanted: Ints) -> Ints:
    """The place of each wanted value in the ascending `known`, or -1."""
    if len(known) == 0:
        return np.full(len(wanted), -1)
    places = known.searchsorted(wanted)
    return np.where(known.take(places, mode="clip") == wanted, places, -1)


class KeyIndex:
    """Each row's codes are packed into one integer, renumbered whenever it would overflow."""

    def __init__(self, columns: Sequence[Coded], size: int) -> None:
        self._axes = [column.axis for column in columns]
        self._renumberings: dict[int, Ints] = {}
        keys, capacity = np.zeros(size, np.int64), 1
        for place, (axis, codes) in enumerate(columns):
            if capacity * axis.size > LARGEST_KEY:
                self._renumberings[place], keys = np.unique(keys, return_inverse=True)
                capacity = len(self._renumberings[place])
            keys, capacity = keys * axis.size + codes, capacity * axis.size
        self._capacity = capacity
        self._order = np.argsort(keys, kind="stable")
        keys = keys.take(self._order)
        firsts = run_boundaries(keys)
        self._keys = keys.take(firsts)
        self._dense: Ints | None = None
        # One entry past the last group, so that a miss (-1) reads as no rows.
        self._firsts = np.append(firsts, 0)
        self.counts = np.append(np.diff(firsts, append=size), 0)
        self.first_rows = np.append(self._order.take(firsts), -1)

    @property
    def group_count(self) -> int:
        return len(self._keys)

    def groups(self, columns: Sequence[Column]) -> Ints:
        """The group with each row's key, or -1."""
        keys, missing = np.zeros(1, np.int64), None
        for place, (axis, column) in enumerate(zip(self._axes, columns, strict=True)):
            if place in self._renumberings:
                keys = search_sorted(self._renumberings[place], keys)
                missing = keys < 0 if missing is None else missing | (keys < 0)
            codes, complete = axis.locate(column)
            if not complete:
                missing = codes < 0 if missing is None else missing | (codes < 0)
            keys = keys * axis.size + codes if place else codes
        if missing is not None:
            keys = np.where(missing, -1, keys)
        if self._dense is None and self._capacity <= max(_ALWAYS_DENSE, 4 * len(keys)):
            self._dense = np.full(self._capacity + 1, -1)
            self._dense[self._keys] = np.arange(len(self._keys))
        return search_sorted(self._keys, keys) if self._dense is None else self._dense.take(keys)

    def rows_of(self, groups: Ints, size: int) -> tuple[Ints, Ints]:
        """Pairs each of `size` probing rows with every row of its group."""
        groups = spread(groups, size)
        probes, places = expand_runs(self._firsts.take(groups), self.counts.take(groups))
        return probes, self._order.take(places)
