"""Which members of an entity are dropped or fixed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.vectors import Bools, Ints
from dslc.instantiate.entities.assignments import Assignments

if TYPE_CHECKING:
    from dslc.instantiate.entities.entity import Entity


class DropFixFlags:
    def __init__(self, owner: Entity[Any], unlisted: bool = False) -> None:
        self._owner, self._listed, self._unlisted = owner, Assignments(owner), unlisted

    @property
    def uniform(self) -> bool | None:
        """The mark, if all members are sure to have the same."""
        return self._unlisted if self._listed.is_empty else None

    def set(self, positions: Ints | None, mark: bool) -> None:
        """None stands for all members, those that the domain gains later too."""
        if positions is None:
            self._listed, self._unlisted = Assignments(self._owner), mark
        else:
            self._listed.put(positions, np.array([float(mark)]))

    def at(self, positions: Ints) -> Bools:
        if self.uniform is not None:
            return np.full(len(positions), self._unlisted)
        flags, is_listed = self._listed.cells().get(positions)
        return np.where(is_listed, flags != 0, self._unlisted)

    def marked_one_by_one(self) -> Ints:
        if self._listed.is_empty:
            return np.empty(0, np.int64)
        positions, flags = self._listed.cells().items()
        return positions.compress(flags != 0)
