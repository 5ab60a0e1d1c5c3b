"""What the last solve left behind for suffixes such as `.dual`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.errors import NoSolutionError
from dslc.tables.arrays import Floats, Ints

if TYPE_CHECKING:
    from dslc.instantiate.assembly import Assembled
    from dslc.instantiate.entity import Entity


@dataclass(frozen=True, eq=False)
class LastSolve:
    """Before any solve, and for members that were not in the problem, every dual is 0."""

    assembled: Assembled | None = None
    has_values: bool = False
    # Row duals and reduced costs, or None. For an integer problem they cost another solve.
    find_duals: Callable[[], tuple[Floats, Floats] | None] = lambda: None

    def duals(self, constraint: Entity[Any], positions: Ints) -> Floats:
        return self._look_up(constraint, positions, is_row=True)

    def reduced_costs(self, variable: Entity[Any], positions: Ints) -> Floats:
        return self._look_up(variable, positions, is_row=False)

    @cached_property
    def _found(self) -> tuple[Floats, Floats] | None:
        return self.find_duals()

    def _look_up(self, entity: Entity[Any], positions: Ints, is_row: bool) -> Floats:
        blocks = self.assembled and (self.assembled.rows if is_row else self.assembled.columns)
        if not blocks or entity.name not in blocks:
            return np.zeros(len(positions))
        if self._found is None:
            raise NoSolutionError(f"the dual of {entity.name}")
        places = blocks[entity.name].find(positions)
        return np.where(places < 0, 0.0, self._found[0 if is_row else 1].take(places))
