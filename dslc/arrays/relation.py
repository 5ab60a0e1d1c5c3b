"""An ordered table of tuples: the members of a set."""

from collections.abc import Sequence

import numpy as np

from dslc.arrays.columns import Axis, Coded, Column, concatenate, decode, encode
from dslc.arrays.keys import KeyIndex
from dslc.arrays.vectors import Ints


class Relation:
    def __init__(self, columns: Sequence[Column], size: int) -> None:
        self.columns = tuple(encode(column, size) for column in columns)
        self.size = size
        self.axis: Axis | None = None  # set when the rows are exactly one axis, in its order
        self._indexes: dict[tuple[int, ...], KeyIndex] = {}

    @staticmethod
    def along(axis: Axis) -> "Relation":
        relation = Relation([Coded(axis, np.arange(axis.size))], axis.size)
        relation.axis = axis
        return relation

    @staticmethod
    def empty(dimen: int) -> "Relation":
        return Relation([np.empty(0)] * dimen, 0)

    @staticmethod
    def joined_end_to_end(parts: Sequence["Relation"]) -> "Relation":
        columns = zip(*(part.columns for part in parts), strict=True)
        return Relation([concatenate(column) for column in columns], sum(p.size for p in parts))

    @property
    def dimen(self) -> int:
        return len(self.columns)

    def index(self, places: Sequence[int] | None = None) -> KeyIndex:
        """The index on the columns at `places`, or on all."""
        key = tuple(range(self.dimen) if places is None else places)
        if key not in self._indexes:
            self._indexes[key] = KeyIndex([self.columns[place] for place in key], self.size)
        return self._indexes[key]

    def find(self, columns: Sequence[Column]) -> Ints:
        """The row of each tuple, or -1."""
        if self.axis:
            return self.axis.locate(columns[0]).codes
        index = self.index()
        return index.first_rows.take(index.groups(columns))

    def columns_at(self, rows: Ints) -> list[Coded]:
        if self.axis:
            return [Coded(self.axis, rows)]
        return [Coded(axis, codes.take(rows)) for axis, codes in self.columns]

    def subset(self, rows: Ints) -> "Relation":
        return Relation(self.columns_at(rows), len(rows))

    def distinct(self) -> "Relation":
        """The first of each tuple, in order."""
        index = self.index()
        if index.group_count == self.size:
            return self
        return self.subset(np.sort(index.first_rows[:-1]))

    def first_repeat(self) -> int | None:
        """The first row that repeats an earlier one."""
        if self.axis or self.index().group_count == self.size:
            return None
        return int(np.argmax(self.find(self.columns) != np.arange(self.size)))

    def compacted(self) -> "Relation":
        """Distinct rows of one column get an axis of their own, which makes look-ups direct."""
        if self.dimen != 1 or self.axis:
            return self
        return Relation.along(Axis(decode(self.columns[0])))
