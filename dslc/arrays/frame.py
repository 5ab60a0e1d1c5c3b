"""A frame: one row for each live combination of indices.

A frame holds only the columns that it adds, and each row's number in its parent. Outer columns are
gathered when they are first asked for.
"""

from collections.abc import Mapping

import numpy as np

from dslc.arrays.columns import Column, select
from dslc.arrays.vectors import Bools, Ints, spread


class Frame:
    __slots__ = ("_columns", "names", "parent", "parent_rows", "size")

    def __init__(
        self,
        size: int = 1,
        columns: Mapping[str, Column] | None = None,
        parent: "Frame | None" = None,
        parent_rows: Ints | None = None,
    ) -> None:
        self.size = size
        self.parent = parent
        self.parent_rows = parent_rows  # (size,), or None when the rows are the parent's
        self._columns = dict(columns or {})
        self.names: tuple[str, ...] = (*(parent.names if parent else ()), *self._columns)

    def column(self, name: str) -> Column:
        column = self._columns.get(name)
        if column is None:
            assert self.parent is not None
            column = self._columns[name] = select(self.parent.column(name), self.parent_rows)
        return column

    def child(
        self, parent_rows: Ints | None, columns: Mapping[str, Column] | None = None
    ) -> "Frame":
        size = self.size if parent_rows is None else len(parent_rows)
        return Frame(size, columns, self, parent_rows)

    def where(self, mask: Bools) -> "Frame":
        """The rows where `mask` holds; this frame itself if that is all of them."""
        return self if mask.all() else self.child(np.flatnonzero(spread(mask, self.size)))

    def row(self, number: int) -> "Frame":
        """One row, as a frame with no parent."""
        rows = np.array([number])
        return Frame(1, {name: select(self.column(name), rows) for name in self.names})

    def rows_in(self, ancestor: "Frame") -> Ints:
        """The row of `ancestor` that each row comes from."""
        frame, rows = self, None
        while frame is not ancestor:
            assert frame.parent is not None
            if frame.parent_rows is not None:
                rows = frame.parent_rows if rows is None else frame.parent_rows.take(rows)
            frame = frame.parent
        return np.arange(self.size) if rows is None else rows
