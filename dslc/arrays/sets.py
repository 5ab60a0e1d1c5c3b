"""A set for each row of a frame, and the operations on such sets. All keep the members' order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dslc.arrays.columns import Coded, Column, RangeAxis, select
from dslc.arrays.frame import Frame
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import Bools, Ints, spread, starts_of, take


@dataclass(frozen=True, eq=False)
class Sets:
    """Without `groups`, every row has the one set `relation`.

    With it, the relation holds many sets, told apart by its first column, and `groups` says which
    of them each row has.
    """

    relation: Relation
    groups: Ints | None = None

    @staticmethod
    def per_row(size: int, rows: Ints, columns: Sequence[Column]) -> "Sets":
        """For a frame of `size` rows, from members listed with the row that each belongs to."""
        if size == 1:
            return Sets(Relation(columns, len(rows)))
        owner = Coded(RangeAxis(0, size), rows)
        return Sets(Relation([owner, *columns], len(rows)), np.arange(size))

    def only(self) -> Relation:
        """The set of a frame with one row."""
        if self.groups is None:
            return self.relation
        rows, columns = self.members(1)
        return Relation(columns, len(rows))

    def distinct(self) -> "Sets":
        return Sets(self.relation.distinct(), self.groups)

    def counts(self, wanted: Mapping[int, Column] | None = None) -> Ints:
        """How many members each row has whose components at the given places are as wanted."""
        places, keys = self._key(wanted or {})
        if not places:
            return np.array([self.relation.size])
        index = self.relation.index(places)
        return index.counts.take(index.groups(keys))

    def members(
        self, size: int, wanted: Mapping[int, Column] | None = None
    ) -> tuple[Ints, list[Coded]]:
        """Row by row, the members whose components at the given places are as wanted.

        Returns the row of each, and their components.
        """
        if self.relation.size == 0:
            return np.empty(0, np.int64), list(self.relation.columns[self.groups is not None :])
        places, keys = self._key(wanted or {})
        if places:
            index = self.relation.index(places)
            rows, matches = index.rows_of(index.groups(keys), size)
        else:
            rows = np.repeat(np.arange(size), self.relation.size)
            matches = np.tile(np.arange(self.relation.size), size)
        return rows, self.relation.columns_at(matches)[self.groups is not None :]

    def find(self, columns: Sequence[Column]) -> Ints:
        """Where in the relation each row's set has the row's tuple, or -1."""
        if self.relation.size == 0:
            return np.full(1, -1)
        return self.relation.find(self._key(dict(enumerate(columns)))[1])

    def contain(self, columns: Sequence[Column]) -> Bools:
        return self.find(columns) >= 0

    def at(self, rows: Ints) -> "Sets":
        """The sets of some rows."""
        return self if self.groups is None else Sets(self.relation, take(self.groups, rows))

    def listed(self, size: int) -> tuple[Ints, Ints, list[Coded]]:
        """Where each row's members start and how many they are, in one list of components."""
        if self.groups is None:
            return np.zeros(1, np.int64), self.counts(), list(self.relation.columns)
        counts = spread(self.counts(), size)
        return starts_of(counts)[:-1], counts, self.members(size)[1]

    def _key(self, wanted: Mapping[int, Column]) -> tuple[list[int], list[Column]]:
        if self.groups is None:
            return list(wanted), list(wanted.values())
        owner = Coded(self.relation.columns[0].axis, self.groups)
        return [0, *(place + 1 for place in wanted)], [owner, *wanted.values()]


class Join(NamedTuple):
    """Pairs each row of a frame with those members of its set that have the wanted components."""

    sets: Sets
    wanted: Mapping[int, Column]  # by the component's place
    named: Mapping[str, int]  # the new columns, and the place of each

    def total(self, size: int) -> int:
        counts = self.sets.counts(self.wanted)
        return int(counts.sum()) * (size if len(counts) == 1 else 1)

    def at(self, rows: Ints) -> "Join":
        wanted = {place: select(column, rows) for place, column in self.wanted.items()}
        return Join(self.sets.at(rows), wanted, self.named)

    def onto(self, frame: Frame) -> Frame:
        relation = self.sets.relation
        if relation.size == 1 and not self.wanted and self.sets.groups is None:
            return frame.child(None, dict(zip(self.named, relation.columns, strict=True)))
        rows, columns = self.sets.members(frame.size, self.wanted)
        return frame.child(rows, {name: columns[place] for name, place in self.named.items()})


def rows_needed(size: int, *operands: Sets) -> int:
    """One row is enough to compute with sets that all rows share."""
    return 1 if all(operand.groups is None for operand in operands) else size


def chained(size: int, parts: Sequence[tuple[Ints, Sequence[Column]]]) -> Sets:
    """Each row's members from all parts in turn. A part is as `Sets.members` gives it."""
    filled = [part for part in parts if len(part[0])] or parts[:1]
    members = Relation.joined_end_to_end([Relation(cols, len(rows)) for rows, cols in filled])
    return Sets.per_row(size, np.concatenate([rows for rows, _ in filled]), members.columns)


def filtered(size: int, left: Sets, right: Sets, inside: bool) -> tuple[Ints, list[Coded]]:
    """The members of `left` that are inside `right`, or those that are not."""
    rows, columns = left.members(size)
    if len(rows) == 0:
        return rows, columns
    kept = np.flatnonzero(spread(right.at(rows).contain(columns) == inside, len(rows)))
    return rows.take(kept), [Coded(axis, codes.take(kept)) for axis, codes in columns]


def combine(operator: str, left: Sets, right: Sets, size: int) -> Sets:
    size = rows_needed(size, left, right)
    if operator == "cross":
        rows, firsts = left.members(size)
        pairs, seconds = right.at(rows).members(len(rows))
        firsts = [Coded(axis, codes.take(pairs)) for axis, codes in firsts]
        return Sets.per_row(size, rows.take(pairs), firsts + seconds)
    if operator == "union":
        parts = [left.members(size)]
    else:
        parts = [filtered(size, left, right, inside=operator == "inter")]
    if operator in ("union", "symdiff"):
        parts.append(filtered(size, right, left, inside=False))
    return chained(size, parts)
