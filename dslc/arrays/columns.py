"""Columns of members: plain values, or integer codes into an axis of distinct values.

A look-up through a coded column translates the short axis once and then only gathers.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from dslc.arrays.members import Member, Symbols, identities, is_text
from dslc.arrays.vectors import Floats, Ints, spread, take


class Located(NamedTuple):
    codes: Ints  # -1 for a member that is not there
    complete: bool  # true when there is surely no -1


class Axis:
    """Distinct members. A member's code is its place."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self.size = len(values)

    @cached_property
    def has_text(self) -> bool:
        return bool(is_text(self.values).any())

    @cached_property
    def _sorted(self) -> tuple[Ints, Ints]:
        keys = identities(self.values)
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    @cached_property
    def _translations(self) -> "WeakKeyDictionary[Axis, Located]":
        return WeakKeyDictionary()

    def find(self, values: Floats) -> Ints:
        if self.size == 0:
            return np.full(len(values), -1)
        keys, order = self._sorted
        wanted = identities(values)
        places = keys.searchsorted(wanted)
        return np.where(
            keys.take(places, mode="clip") == wanted, order.take(places, mode="clip"), -1
        )

    def translation(self, other: "Axis") -> Located:
        """The code here of each member of `other`."""
        if other not in self._translations:
            codes = self.find(other.values)
            self._translations[other] = Located(codes, not (codes < 0).any())
        return self._translations[other]

    def locate(self, column: "Column") -> Located:
        if not isinstance(column, Coded):
            return Located(self.find(column), False)
        if column.axis is self:
            return Located(column.codes, True)
        if len(column.codes) < column.axis.size // 64:
            return Located(self.find(decode(column)), False)
        codes, complete = self.translation(column.axis)
        return Located(codes.take(column.codes), complete)


class RangeAxis(Axis):
    """Consecutive whole numbers, whose codes are computed and not searched for."""

    def __init__(self, first: int, size: int) -> None:
        super().__init__(np.arange(first, first + size, dtype=np.float64))
        self._first = first

    def find(self, values: Floats) -> Ints:
        offsets = values - self._first
        inside = (offsets >= 0) & (offsets < self.size) & (values == np.floor(values))
        return np.where(inside, offsets, -1).astype(np.int64)


class Coded(NamedTuple):
    axis: Axis
    codes: Ints


Column = Coded | Floats


def decode(column: Column) -> Floats:
    return column.axis.values.take(column.codes) if isinstance(column, Coded) else column


def encode(column: Column, size: int) -> Coded:
    """The column coded, and at its full length."""
    if not isinstance(column, Coded):
        distinct, codes = np.unique(identities(column), return_inverse=True)
        column = Coded(Axis(distinct.view(np.float64)), codes)
    return Coded(column.axis, spread(column.codes, size))


def select(column: Column, rows: Ints | None) -> Column:
    if isinstance(column, Coded):
        return Coded(column.axis, take(column.codes, rows))
    return take(column, rows)


def concatenate(columns: Sequence[Coded]) -> Coded:
    """Full-length columns end to end."""
    axis = columns[0].axis
    if all(column.axis is axis for column in columns):
        return Coded(axis, np.concatenate([column.codes for column in columns]))
    values = np.concatenate([decode(column) for column in columns])
    return encode(values, len(values))


def members_of(column: Column, size: int, symbols: Symbols) -> list[Member]:
    if isinstance(column, Coded) and column.axis.size < size:
        distinct = symbols.decode(column.axis.values)
        return [distinct[code] for code in spread(column.codes, size).tolist()]
    members = symbols.decode(decode(column))
    return members if len(members) == size else members * size


def tuples_of(columns: Sequence[Column], size: int, symbols: Symbols) -> list[tuple[Member, ...]]:
    if not columns:
        return [()] * size
    return list(zip(*(members_of(column, size, symbols) for column in columns), strict=True))


def tuple_at(columns: Sequence[Column], row: int, symbols: Symbols) -> tuple[Member, ...]:
    return tuples_of([select(column, np.array([row])) for column in columns], 1, symbols)[0]
