"""What solves have left behind for the suffixes `.dual`, `.rc` and `.unbdd`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dslc.arrays.vectors import Floats, Ints
from dslc.errors import NoSolutionError

if TYPE_CHECKING:
    from dslc.instantiate.entities.entity import Entity
    from dslc.instantiate.entities.placement import Assembled, Block

Lazy = Callable[[], Floats | None]


class Extras(NamedTuple):
    """Each may cost another solve, so it is found only when it is asked for."""

    duals: Lazy
    reduced_costs: Lazy
    ray: Lazy


class Solves:
    """As in AMPL, a name keeps what the last solve with it gave. All else has 0."""

    def __init__(self) -> None:
        self.has_values = False
        self._last_with: dict[str, tuple[Block, Extras]] = {}
        self._maximised: dict[str, bool] = {}

    def add(self, assembled: Assembled, extras: Extras, has_values: bool) -> None:
        self.has_values, extras = has_values, Extras(*map(cache, extras))
        for name, block in (assembled.rows | assembled.columns).items():
            self._last_with[name] = block, extras
            self._maximised[name] = assembled.problem.maximize

    def duals(self, constraint: Entity[Any], positions: Ints) -> Floats:
        return self._look_up(constraint, positions, "duals", "dual")

    def reduced_costs(self, variable: Entity[Any], positions: Ints) -> Floats:
        return self._look_up(variable, positions, "reduced_costs", "rc")

    def of_bound(self, variable: Entity[Any], positions: Ints, is_upper: bool) -> Floats:
        """The reduced costs that are due to the upper bounds, or to the lower."""
        costs = self.reduced_costs(variable, positions)
        gains_from_rising = (costs > 0) == self._maximised.get(variable.name, False)
        return np.where(gains_from_rising == is_upper, costs, 0.0)

    def ray(self, variable: Entity[Any], positions: Ints) -> Floats:
        return self._look_up(variable, positions, "ray", "unbdd")

    def _look_up(self, entity: Entity[Any], positions: Ints, extra: str, suffix: str) -> Floats:
        block, extras = self._last_with.get(entity.name, (None, None))
        if block is None or block.entity is not entity:
            return np.zeros(len(positions))
        found = getattr(extras, extra)()
        if found is None:
            raise NoSolutionError(f"{entity.name}.{suffix}")
        places = block.find(positions)
        return np.where(places < 0, 0.0, found.take(places))
